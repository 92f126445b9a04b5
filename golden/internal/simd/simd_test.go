package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The tests of package golden hold the arithmetic to the models' definitions. These are about lengths and bounds.

func needVectors(t *testing.T) {
	if !Enabled {
		t.Skip("the processor has no AVX2")
	}
}

func randomWords(r *rand.Rand, n, bits int) []int64 {
	words := make([]int64, n)
	for i := range words {
		words[i] = int64(r.Uint64()) >> (64 - bits)
	}
	return words
}

func TestEachLoopSetsItsWholeVectorsAndNothingElse(t *testing.T) {
	needVectors(t)
	r := rand.New(rand.NewPCG(1, 1))
	narrow, wide, starts := randomWords(r, 130, 31), randomWords(r, 130, 64), r.Perm(100)
	sum := func(x []int64, magnitude, a, b int64) (func([]int64) int, func(int) int64) {
		s := NewSum([]Term{{0, a}, {7, b}}, magnitude)
		return func(y []int64) int { return s.Apply(y, x) }, func(k int) int64 { return a*x[k] + b*x[k+7] }
	}
	check := func(apply func(y []int64) (done int), want func(k int) int64) {
		t.Helper()
		for length := range len(starts) {
			all := randomWords(r, 120, 64)
			expected := slices.Clone(all)
			done := apply(all[5:][:length])
			for k := range done {
				expected[5+k] = want(k)
			}
			if done > length || done <= length-2*Lanes || !slices.Equal(all, expected) {
				t.Fatalf("%d of %d are done: got %v, want %v", done, length, all, expected)
			}
		}
	}
	check(sum(wide, 1<<62, 1, 1))
	check(sum(narrow, 1<<30, -1<<31+1, 1<<31-1))
	check(sum(narrow, 1<<30, 1<<31, 3))
	check(sum(wide, 1<<62, wide[0], wide[1]))
	check(func(y []int64) int { return new(NewSum(nil, 0)).Apply(y, wide) }, func(int) int64 { return 0 })
	check(func(y []int64) int { return (&MulAdd{1, 2, 3, Rounder{Drop: 5}}).Apply(y, wide, wide[1:], wide[2:]) },
		func(k int) int64 { return (wide[k]*wide[k+1]<<1 + wide[k+2]<<2) >> 5 << 3 })
	check(func(y []int64) int { return Gather(make([]int64, len(y)), y, wide, starts[:len(y)], 63) },
		func(k int) int64 { return wide[starts[k]&63+1] })
	check(func(y []int64) int { return Dots(y, narrow, narrow[1:], starts, starts[1:], 12) }, func(k int) (dot int64) {
		for i := range 12 {
			dot += narrow[starts[k]+i] * narrow[1+starts[k+1]+i]
		}
		return dot
	})
	check(func(y []int64) int {
		done, _ := Quantize(y, 0, &Rounder{}, &Limiter{Lo: 9, Hi: 9})
		return done
	}, func(int) int64 { return 9 })
	check(func(y []int64) int {
		done, _ := (&Parabolic{BaseScale: 1, Limiter: Limiter{Lo: -1 << 31, Hi: 1<<31 - 1}}).Apply(y, wide, narrow, 10)
		return done
	}, func(k int) int64 { return narrow[k+10] })
	check(func(y []int64) int {
		pace := Pace{Stride: 9, StrideRest: 1, Unit: 3, MuBits: 20}
		return pace.Space(make([]int, len(y)), y, &[4]int64{0, 2, 4, 7}, &[4]int64{0, 1, 2, 0})
	}, func(k int) int64 { return int64(7 * k / 3) })
}

func TestAShortOperandPanicsBeforeItIsRead(t *testing.T) {
	needVectors(t)
	y, enough, short := make([]int64, 8), make([]int64, 16), make([]int64, 7)
	sum, first := NewSum([]Term{{9, 1}}, 1), make([]int, 8)
	for name, call := range map[string]func(){
		"sum":          func() { sum.Apply(y, enough) },
		"sum before":   func() { NewSum([]Term{{-1, 1}}, 1) },
		"multiply":     func() { new(MulAdd).Apply(y, enough, enough, short) },
		"parabolic":    func() { new(Parabolic).Apply(y, enough, enough, 3) },
		"gather":       func() { Gather(y, y, enough, first, 15) },
		"space":        func() { new(Pace).Space(first, short, new([Lanes]int64), new([Lanes]int64)) },
		"dots after":   func() { Dots(y, enough, enough, first, []int{7: 13}, 4) },
		"dots before":  func() { Dots(y, enough, enough, []int{7: -1}, first, 4) },
		"dots partial": func() { Dots(y, enough, enough, first, first, 3) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it was taken")
				}
			}()
			call()
		})
	}
}
