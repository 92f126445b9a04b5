package kernel

import (
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/simd"
)

const (
	// shortestVectorBatch is the fewest outputs that repay the setting up of an interpolator's vector loops.
	shortestVectorBatch = 16
	// gatheredPitch is a cache line more than a batch, so that the columns do not compete for the same sets.
	gatheredPitch = MaxBatch + 8
)

// Constant operands, with which a simd.MulAdd only adds or only rounds.
var zeros, ones, minusOnes = constant(0), constant(1), constant(-1)

func constant(word int64) []int64 { return slices.Repeat([]int64{word}, MaxBatch) }

// largest gives the largest magnitude of a code.
func largest(f fixedpt.Format) int64 {
	lo, hi := f.Limits()
	return max(-lo, hi)
}

func allNarrow(words []int64) bool {
	return simd.Narrow(slices.Min(words)) && simd.Narrow(slices.Max(words))
}

// columns holds the windows of a batch side by side: sample i of output k is x[k + i·pitch].
type columns struct {
	x     []int64
	pitch int // 1 or gatheredPitch
}

// A columnKernel is an Interpolator on columns, for a batch of whole pairs of vectors.
type columnKernel interface {
	interpolate(y, mu []int64, c columns) (overflows int64)
}

// vectorized gives the whole pairs of vectors of a batch to one kernel, and the rest to a plain one.
type vectorized struct {
	vector   columnKernel
	plain    Interpolator
	taps     int
	gathered []int64
	rest     Instants // kept here, so that no call allocates
}

func vectorize(plain Interpolator, vector columnKernel, taps int) Interpolator {
	if !simd.Enabled {
		return plain
	}
	return &vectorized{vector: vector, plain: plain, taps: taps, gathered: make([]int64, taps*gatheredPitch)}
}

func (v *vectorized) Interpolate(y, x []int64, at *Instants) int64 {
	whole := simd.Whole(len(y)/2) * 2
	if whole < shortestVectorBatch {
		return v.plain.Interpolate(y, x, at)
	}
	c := columns{x, 1}
	if !at.OnEverySample {
		c = v.gather(x, at.Start[:whole])
	}
	overflows := v.vector.interpolate(y[:whole], at.Mu[:whole], c)
	if whole < len(y) {
		v.rest = Instants{Start: at.Start[whole:], Mu: at.Mu[whole:]}
		overflows += v.plain.Interpolate(y[whole:], x, &v.rest)
	}
	return overflows
}

func (v *vectorized) gather(x []int64, starts []int) columns {
	for i := 0; i < v.taps; i += 2 {
		i := min(i, v.taps-2) // an odd last column goes with the one before it
		simd.Gather(v.gathered[i*gatheredPitch:], v.gathered[(i+1)*gatheredPitch:], x[i:], starts, MaxBatch-1)
	}
	return columns{v.gathered, gatheredPitch}
}

// A rowSum is the dot product of a row with each window of some columns.
type rowSum struct{ adjacent, gathered simd.Sum }

func newRowSum(row []int64, magnitude int64) *rowSum {
	return &rowSum{simd.NewSum(termsOf(row, 1), magnitude), simd.NewSum(termsOf(row, gatheredPitch), magnitude)}
}

func termsOf(row []int64, pitch int) (terms []simd.Term) {
	for i, coef := range row {
		if coef != 0 {
			terms = append(terms, simd.Term{Offset: i * pitch, Factor: coef})
		}
	}
	return terms
}

func (r *rowSum) apply(v []int64, c columns) {
	if c.pitch == 1 {
		r.adjacent.Apply(v, c.x)
	} else {
		r.gathered.Apply(v, c.x)
	}
}
