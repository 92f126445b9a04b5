// Package simd holds the kernels' inner loops in AVX2, on four 64-bit words at a time.
//
// Each function does as much of its job as fills whole vectors, and gives the count that is done. The caller's plain Go
// does the rest, which is all of it on another processor. The functions check their bounds, and sums and products wrap
// as those of Go do. The program in gen writes the assembly.
package simd

import "math"

//go:generate go run -C gen . -out avx2_amd64.s

// Lanes is the number of words in a vector.
const Lanes = 4

// Enabled says whether the functions do any work. Only a test may change it, and only to clear and restore it.
var Enabled = hasAVX2()

// Whole gives how many of so many words the functions take.
func Whole(words int) int {
	if !Enabled {
		return 0
	}
	return words &^ (Lanes - 1)
}

// Narrow reports whether numbers up to this magnitude suit the fast product, which reads only the low 32 bits of its factors.
func Narrow(magnitude int64) bool { return -math.MaxInt32 <= magnitude && magnitude <= math.MaxInt32 }

// Merge ORs code + offset over the codes.
func Merge(codes []int64, offset int64) (done int, bits int64) {
	if done = Whole(len(codes)); done > 0 {
		bits = merge(codes[:done], offset)
	}
	return done, bits
}

// A Rounder drops the low bits of a sum: it adds a bias and floors.
type Rounder struct {
	Drop              uint // below 64
	Bias              int64
	IfNegative, IfOdd int64 // more bias, for a negative sum and for an odd floor; IfOdd is 0 or 1
}

// A Limiter brings codes between Lo and Hi. If it Wraps, Hi − Lo + 1 must be a power of two.
type Limiter struct {
	Lo, Hi int64
	Wraps  bool
}

// Quantize shifts each sum left, rounds it and limits it. It counts those that overflowed.
func Quantize(sums []int64, shift uint, r *Rounder, l *Limiter) (done int, overflows int64) {
	if done = Whole(len(sums)); done > 0 {
		overflows = quantize(sums[:done], shift, r, l)
	}
	return done, overflows
}

// A MulAdd is round(a·b << ProductShift + c << AddendShift) << ResultShift.
type MulAdd struct {
	ProductShift, AddendShift, ResultShift uint
	Rounder                                Rounder
}

// Apply sets each word of y from those of a, b and c. Any of them may be y itself.
func (m *MulAdd) Apply(y, a, b, c []int64) (done int) {
	if done = Whole(len(y)); done > 0 {
		mulAdd(y[:done], a[:done], b[:done], c[:done], m)
	}
	return done
}

// Parabolic is the piecewise-parabolic interpolator in one pass, on the samples x0 to x3:
//
//	slope = Inner((x3 − x2 − x1 + x0)·(AlphaMu·μ − Alpha) + (x2 − x1)·ChordScale)
//	y     = Limiter(Outer(slope·(μ·MuScale) + x1·BaseScale))
//
// It works in 32 bits, on two vectors at a time. Each sum with its bias must fit that, and so must the limits.
type Parabolic struct {
	AlphaMu, Alpha, ChordScale int64
	MuScale, BaseScale         int64
	Inner, Outer               Rounder
	Limiter                    Limiter
}

// Apply sets y[k] from mu[k] and the samples x[k + i·pitch]. It counts the outputs that overflowed.
func (p *Parabolic) Apply(y, mu, x []int64, pitch uint) (done int, overflows int64) {
	if done = Whole(len(y)/2) * 2; done > 0 {
		overflows = parabolic(y[:done], mu[:done], x[:3*pitch+uint(done)], pitch, p)
	}
	return done, overflows
}

// A Pace moves a time on by Stride + StrideRest/Unit codes of μ. A time is likewise a place, and a rest below Unit.
type Pace struct {
	Stride, StrideRest, Unit int64
	MuBits                   uint
}

// Space splits places into whole samples and μ. It takes the first vector of times, and each next one is a Pace later.
func (p *Pace) Space(starts []int, mus []int64, places, rests *[Lanes]int64) (done int) {
	if done = Whole(len(starts)); done > 0 {
		space(starts[:done], mus[:done], places, rests, p)
	}
	return done
}

// Gather sets first[k] and second[k] to x[starts[k]] and the word after it. Only the bits of mask count in a start.
func Gather(first, second, x []int64, starts []int, mask uint) (done int) {
	if done = Whole(len(starts)); done > 0 {
		gather(first[:done], second[:done], x[:mask+2], starts[:done], mask)
	}
	return done
}

// Dots sets y[k] to the dot product of the words of a from aStarts[k] on with those of b from bStarts[k] on.
// All words must be Narrow, but for those that meet a zero. The length must be a multiple of Lanes, and above 0.
func Dots(y, a, b []int64, aStarts, bStarts []int, length int) (done int) {
	if done = Whole(len(y)); done == 0 {
		return 0
	}
	aStarts, bStarts = aStarts[:done], bStarts[:done]
	lastA, lastB, outside := len(a)-length, len(b)-length, 0
	for k, start := range aStarts {
		outside |= start | (lastA - start) | bStarts[k] | (lastB - bStarts[k])
	}
	if outside < 0 || length <= 0 || length%Lanes != 0 {
		panic("simd: a dot product is out of bounds")
	}
	dots(y[:done], a, b, aStarts, bStarts, length)
	return done
}
