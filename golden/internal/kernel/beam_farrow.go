package kernel

import (
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
)

// farrowBeams reads each element through an interpolator. It keeps nothing from call to call.
type farrowBeams struct {
	Array
	interpolator Interpolator
	resize       func(int128.Int) (int64, bool)

	window []int64 // a copy, since an Interpolator needs the capacity for a whole batch
	mu, u  [MaxBatch]int64
	at     Instants // kept here, so that no call allocates
	sums   [MaxBatch]int128.Int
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
	return &farrowBeams{
		Array: a, interpolator: interpolator, resize: resize128(a.SumFrac, a.Output), window: make([]int64, MaxBatch+len(d.Table[0])),
	}
}

func (*farrowBeams) Forget() {}

// oldest gives how many inputs before an output's own the window of a delay starts.
func (a Array) oldest(delay int64) int {
	return (int(delay)+a.Upsample-1)/a.Upsample + len(a.Farrow.Table[0]) - 1
}

func (f *farrowBeams) Outputs(y [][]int64, first int64, x [][]int64, origin int64) (overflows int64) {
	length := len(y[0])
	f.at = Instants{OnEverySample: true, Start: EverySample[:length], Mu: f.mu[:length]}
	at, u, sums := &f.at, f.u[:length], f.sums[:length]
	for b, beam := range y {
		clear(sums)
		for n, samples := range x {
			delay, weight := f.Delays[b*f.Elements+n], f.Weights[b*f.Elements+n]
			copy(f.window[:length+len(f.Farrow.Table[0])-1], samples[int(first-origin)-f.oldest(delay):])
			for k := range at.Mu {
				at.Mu[k] = -delay & int64(f.Upsample-1)
			}
			f.interpolator.Interpolate(u, f.window, at)
			for k, code := range u {
				sums[k] = sums[k].Add(int128.From(code).Mul(weight))
			}
		}
		for k, sum := range sums {
			code, overflowed := f.resize(sum)
			beam[k] = code
			overflows += count(overflowed)
		}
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
