package kernel

import (
	"math"
	"math/big"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
)

// Array is the arithmetic of a beamformer under one table. The fields are those of golden.BeamformerConfig.
type Array struct {
	Input              fixedpt.Format
	Output             fixedpt.Quantizer
	SumFrac            int // the fraction bits of an exact output
	Elements           int
	Upsample, Decimate int
	Coefficients       []int64
	Stages             []Stage // if not nil, the filter of Coefficients as a cascade, from the slow rate up
	Farrow             *Design // if not nil, the interpolator that takes the place of the filter; it has no ports
	Delays, Weights    []int64 // one for each element of beam 0, then of beam 1, and so on
	FilterFirst        bool    // each element is filtered before the sum, and not each beam after it
	WeightsPerBeam     bool    // beams may differ in their weights; this needs FilterFirst
	Drop               int     // the low bits of each interpolant that are cleared; this needs WeightsPerBeam
}

// Beams computes the outputs of a beamformer. It keeps partial sums from call to call, and starts as after silence.
type Beams interface {
	// Outputs fills y[b] with the outputs of beam b from the output numbered first on, and counts those that overflowed.
	// x[n] holds the inputs of element n from the one numbered origin on, and must hold all that bear on those outputs.
	// Calls may skip outputs, but may not go back.
	Outputs(y [][]int64, first int64, x [][]int64, origin int64) (overflows int64)
	// Forget drops the partial sums, so that the next call may be for any outputs of any signal.
	Forget()
}

// NewBeams gives the kernel of a, or nil if its outputs need more than 126 bits.
// Sums on the way may wrap, since only the outputs must fit.
func NewBeams(a Array) Beams {
	if a.Farrow != nil {
		return newFarrowBeams(a)
	}
	weights := a.largestWeighting()
	gain := new(big.Int).Mul(big.NewInt(weights), big.NewInt(magnitudes(a.Coefficients)))
	if a.Drop > 0 { // clearing the low bits takes an interpolant further below zero
		gain.Add(gain, new(big.Int).Lsh(big.NewInt(weights), uint(a.Drop)))
	}
	sums := a.Input.Range().Mul(fixedpt.Range{Lo: new(big.Int).Neg(gain), Hi: gain})
	switch bits := sums.Format().Width + 1; {
	case bits <= 64:
		b := newBeams(a, evaluator[int64]{load: load64, sum: sum64, floor: floor64}, resize64(a.SumFrac, a.Output))
		if q := newQuantizer(bits, a.SumFrac, a.Output); q != nil {
			b.quantize = strided(q)
		}
		return b
	case bits <= 126:
		return newBeams(a, evaluator[int128.Int]{load: load128, sum: sum128, floor: floor128}, resize128(a.SumFrac, a.Output))
	}
	return nil
}

// largestWeighting gives the most to which the magnitudes of one beam's weights sum.
func (a Array) largestWeighting() (weights int64) {
	for beam := range slices.Chunk(a.Weights, a.Elements) {
		weights = max(weights, magnitudes(beam))
	}
	return weights
}

type beams[T any] struct {
	evaluator[T]
	plan *beamPlan
	next int64 // the number of the first input that the network has not yet taken

	// quantize sets the outputs of one phase, from y[0] on.
	quantize func(y []int64, sums []T, phases, stride int) (overflows int64)
}

func newBeams[T any](a Array, e evaluator[T], resize func(T) (int64, bool)) *beams[T] {
	plan := newBeamPlan(a)
	e.allocate(plan.network, plan.magnitudes(a.Elements, largest(a.Input)))
	return &beams[T]{evaluator: e, plan: plan, quantize: func(y []int64, sums []T, phases, stride int) (overflows int64) {
		for j, i := 0, 0; j < len(y); j, i = j+phases, i+stride {
			code, overflowed := resize(sums[i])
			y[j] = code
			overflows += count(overflowed)
		}
		return overflows
	}}
}

func (b *beams[T]) Forget() { b.next = math.MinInt64 }

func (b *beams[T]) Outputs(y [][]int64, first int64, x [][]int64, origin int64) (overflows int64) {
	p := b.plan
	inputOf := func(k int) int64 { return (first + int64(k)) * int64(p.Decimate) / int64(p.Upsample) }
	// After a gap the lines hold stale sums, but none of those bears on the outputs.
	b.next = max(b.next, origin)
	for k := 0; k < len(y[0]); {
		for b.next <= inputOf(k) {
			wanted := inputOf(len(y[0])-1) + 1 - b.next
			b.next += int64(b.advance(x, int(b.next-origin), int(wanted), int(b.next%int64(p.stride))))
		}
		ready := min(int((b.next*int64(p.Upsample)-1)/int64(p.Decimate)+1-first), len(y[0]))
		// The outputs of one phase lie on one line, a stride apart.
		for j := k; j < min(k+p.phases, ready); j++ {
			phase, start := (first+int64(j))%int64(p.phases), b.end-int(b.next-inputOf(j))
			for beam, lines := range p.results {
				overflows += b.quantize(y[beam][j:ready], b.block(lines[phase])[start:], p.phases, p.stride)
			}
		}
		k = ready
	}
	return overflows
}

// strided gives the quantize of beams whose sums suit q.
func strided(q *quantizer) func(y, sums []int64, phases, stride int) int64 {
	picked := make([]int64, 0, MaxBatch)
	return func(y, sums []int64, phases, stride int) int64 {
		if phases == 1 && stride == 1 {
			copy(y, sums)
			return q.quantize(y)
		}
		picked = picked[:0]
		for j, i := 0, 0; j < len(y); j, i = j+phases, i+stride {
			picked = append(picked, sums[i])
		}
		overflows := q.quantize(picked)
		for i, code := range picked {
			y[i*phases] = code
		}
		return overflows
	}
}
