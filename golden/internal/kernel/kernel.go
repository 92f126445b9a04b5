// Package kernel holds the fast paths of the models: the same bits as the definitions in package golden, in 64-bit or
// 128-bit arithmetic, a batch at a time.
//
// A constructor proves from the design's ranges which arithmetic is wide enough. It gives nil if none is, and the model
// then runs its definition. The tests of package golden hold each kernel to that definition.
package kernel

import (
	"math/bits"

	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
)

// MaxBatch is the most samples in a batch. It keeps a kernel's buffers in the first-level cache.
const MaxBatch = 512

// Design is the arithmetic of an interpolator. The fields are those of golden.InterpolatorConfig.
type Design struct {
	Input                       fixedpt.Format
	Output                      fixedpt.Quantizer
	Table                       [][]int64
	CoefBits, MuBits, GuardBits int
	InnerRound                  fixedpt.Round
	Apart                       Apart
}

// An Interpolator computes the outputs of one channel.
type Interpolator interface {
	// Interpolate sets y to the outputs at the given instants of x, and counts those that overflowed.
	// So that a kernel can do without bounds checks, x must have the capacity for MaxBatch windows, and Slack more.
	Interpolate(y, x []int64, at *Instants) (overflows int64)
}

// dot64 takes four terms at a time, since the compiler unrolls no loop.
func dot64(row, window []int64) (sum int64) {
	window = window[:len(row)]
	i := 0
	for ; i < len(row)-3; i += 4 {
		sum += row[i]*window[i] + row[i+1]*window[i+1] + row[i+2]*window[i+2] + row[i+3]*window[i+3]
	}
	for ; i < len(row); i++ {
		sum += row[i] * window[i]
	}
	return sum
}

func dot128(row, window []int64) (sum int128.Int) {
	for i, coef := range row {
		sum = sum.Add(int128.From(coef).Mul(window[i]))
	}
	return sum
}

func total(codes []int64) (sum int64) {
	for _, code := range codes {
		sum += code
	}
	return sum
}

func magnitudes(codes []int64) (sum int64) {
	for _, code := range codes {
		sum += max(code, -code)
	}
	return sum
}

func bitLen(magnitude int64) int { return bits.Len64(uint64(magnitude)) }

func count(overflowed bool) int64 {
	if overflowed {
		return 1
	}
	return 0
}
