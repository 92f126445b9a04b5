package kernel

import (
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/simd"
)

// farrowBeams reads each element through an interpolator. It keeps nothing from call to call.
type farrowBeams struct {
	Array
	interpolator Interpolator
	beams        []simd.Sum // on u
	word         *quantizer // nil if a beam's sum needs more than a word
	wide         func(int128.Int) (int64, bool)

	window []int64 // a copy, since an Interpolator needs the capacity for a whole batch
	u      []int64 // a batch of each element's interpolants
	mu     [MaxBatch]int64
	at     Instants // kept here, so that no call allocates
}

// newFarrowBeams gives nil if an interpolant needs more than a word.
func newFarrowBeams(a Array) Beams {
	d := *a.Farrow
	growth := bitLen(magnitudes(slices.Concat(d.Table...))>>d.CoefBits+int64(len(d.Table))) + 1
	format := fixedpt.Format{Signed: true, Width: a.Input.Width + growth + d.GuardBits, Frac: a.Input.Frac + d.GuardBits}
	if format.Width >= wordBits {
		return nil
	}
	d.Input, d.Output = a.Input, fixedpt.Quantizer{Format: format, Round: d.InnerRound}
	interpolator := Farrow(d)
	if interpolator == nil {
		return nil
	}
	f := &farrowBeams{
		Array: a, interpolator: interpolator, wide: resize128(a.SumFrac, a.Output),
		word:   newQuantizer(format.Width+bitLen(a.largestWeighting()), a.SumFrac, a.Output),
		window: make([]int64, MaxBatch+len(d.Table[0])), u: make([]int64, a.Elements*gatheredPitch),
	}
	for weights := range slices.Chunk(a.Weights, a.Elements) {
		f.beams = append(f.beams, simd.NewSum(termsOf(weights, gatheredPitch), largest(format)))
	}
	return f
}

func (*farrowBeams) Forget() {}

// oldest gives how many inputs before an output's own the window of a delay starts.
func (a Array) oldest(delay int64) int {
	return (int(delay)+a.Upsample-1)/a.Upsample + len(a.Farrow.Table[0]) - 1
}

func (f *farrowBeams) Outputs(y [][]int64, first int64, x [][]int64, origin int64) (overflows int64) {
	length := len(y[0])
	f.at = Instants{OnEverySample: true, Start: EverySample[:length], Mu: f.mu[:length]}
	at := &f.at
	for b, beam := range y {
		for n, samples := range x {
			delay := f.Delays[b*f.Elements+n]
			copy(f.window[:length+len(f.Farrow.Table[0])-1], samples[int(first-origin)-f.oldest(delay):])
			mus, mu := at.Mu, -delay&int64(f.Upsample-1)
			for k := range mus {
				mus[k] = mu
			}
			f.interpolator.Interpolate(f.u[n*gatheredPitch:][:length], f.window, at)
		}
		overflows += f.weigh(beam, &f.beams[b])
	}
	return overflows
}

func (f *farrowBeams) weigh(beam []int64, weights *simd.Sum) (overflows int64) {
	if f.word != nil {
		sum64(beam, f.u, weights, 1)
		return f.word.quantize(beam)
	}
	for k := range beam {
		var sum int128.Int
		for _, t := range weights.Terms() {
			sum = sum.Add(int128.From(f.u[k+t.Offset]).Mul(t.Factor))
		}
		code, overflowed := f.wide(sum)
		beam[k] = code
		overflows += count(overflowed)
	}
	return overflows
}

// farrowCost counts the products by μ as those of the filter.
func (a Array) farrowCost() (cost Cost) {
	reach := make([]int, a.Elements)
	for i, delay := range a.Delays {
		reach[i%a.Elements] = max(reach[i%a.Elements], a.oldest(delay))
	}
	for _, words := range reach {
		cost.Words += words
	}
	cost.Weights = float64(len(a.Weights))
	cost.Filter = cost.Weights * float64(len(a.Farrow.Table)-1)
	return cost
}
