package kernel

import (
	"math/bits"

	"bittrue/golden/internal/simd"
)

// Instants says where the outputs of a batch lie. Both lists have the same length, of at most MaxBatch.
type Instants struct {
	OnEverySample bool    // Start is EverySample, and the outputs have room for a whole batch
	Start         []int   // the index of the oldest sample of each output's window; it is below MaxBatch
	Mu            []int64 // the code of each output's μ
}

// NewInstants gives room for a batch of instants.
func NewInstants() Instants {
	return Instants{Start: make([]int, MaxBatch), Mu: make([]int64, MaxBatch)}
}

// EverySample is the Start of a batch that has one output for each input. It must not be modified.
var EverySample = func() []int {
	starts := make([]int, MaxBatch)
	for n := range starts {
		starts[n] = n
	}
	return starts
}()

// Space makes the instants count times that lie step apart, from first on. Times are in 1/unit of a sample.
// It keeps the remainder of each μ, so that it divides only at the start. No time may reach 2^(63−muBits) samples.
func (at *Instants) Space(count int, first, step, unit int64, muBits int) {
	split := func(time int64) (codes, rest int64) {
		hi, lo := bits.Mul64(uint64(time), 1<<muBits)
		q, r := bits.Div64(hi, lo, uint64(unit))
		return int64(q), int64(r)
	}
	at.Start, at.Mu = at.Start[:count], at.Mu[:count]
	done := 0
	if simd.Whole(count) >= shortestVectorBatch {
		var places, rests [simd.Lanes]int64
		for lane := range places {
			places[lane], rests[lane] = split(first + int64(lane)*step)
		}
		pace := simd.Pace{Unit: unit, MuBits: uint(muBits)}
		pace.Stride, pace.StrideRest = split(simd.Lanes * step)
		done = pace.Space(at.Start, at.Mu, &places, &rests)
	}
	place, rest := split(first + int64(done)*step)
	stride, strideRest := split(step)
	fillEvenly(at.Start[done:], at.Mu[done:], place, rest, stride+1, strideRest-unit, unit, muBits)
}

// fillEvenly takes a stride that includes a carry, and gives that back where the rest goes below zero.
func fillEvenly(starts []int, mus []int64, place, rest, stride, strideRest, unit int64, muBits int) {
	mus, mask := mus[:len(starts)], int64(1)<<muBits-1
	for k := range starts {
		starts[k], mus[k] = int(place>>(muBits&63)), place&mask
		rest += strideRest
		borrow := rest >> 63
		place, rest = place+stride+borrow, rest+unit&borrow
	}
}
