package kernel

import (
	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/simd"
)

// wordBits is the widest sum that the 64-bit kernels take. It leaves a bit for a rounder's bias.
const wordBits = 63

// A rounder drops the low bits of a sum of wordBits: it adds a bias and floors. Unlike a
// fixedpt.Resizer it is small enough to inline, and no branch depends on the data.
type rounder struct {
	simd.Rounder
	constant bool // the bias does not depend on the sum
}

func newRounder(drop int, mode fixedpt.Round) rounder {
	if drop <= 0 {
		return rounder{constant: true}
	}
	r, half := rounder{Rounder: simd.Rounder{Drop: uint(drop)}}, int64(1)<<(drop-1)
	switch mode {
	case fixedpt.Ceil:
		r.Bias = 2*half - 1
	case fixedpt.TowardZero:
		r.IfNegative = 2*half - 1
	case fixedpt.HalfUp:
		r.Bias = half
	case fixedpt.HalfDown:
		r.Bias = half - 1
	case fixedpt.HalfAway:
		r.Bias, r.IfNegative = half, -1
	case fixedpt.HalfZero:
		r.Bias, r.IfNegative = half-1, 1
	case fixedpt.HalfEven:
		r.Bias, r.IfOdd = half-1, 1
	}
	r.constant = r.IfNegative == 0 && r.IfOdd == 0
	return r
}

func (r *rounder) round(sum int64) int64 {
	if !r.constant {
		sum += sum>>63&r.IfNegative + sum>>(r.Drop&63)&r.IfOdd
	}
	return (sum + r.Bias) >> (r.Drop & 63) // the mask spares the check for longer shifts
}

// A limiter brings rounded codes into a port's format.
type limiter struct{ simd.Limiter }

func newLimiter(q fixedpt.Quantizer) limiter {
	limits := q.Range()
	return limiter{simd.Limiter{Lo: limits.Lo.Int64(), Hi: limits.Hi.Int64(), Wraps: q.Overflow == fixedpt.Wrap}}
}

func (l *limiter) limit(codes []int64) (overflows int64) {
	lo, hi := l.Lo, l.Hi
	for k, code := range codes {
		if uint64(code-lo) <= uint64(hi-lo) {
			continue
		}
		overflows++
		if l.Wraps {
			codes[k] = (code-lo)&(hi-lo) + lo
		} else {
			codes[k] = min(max(code, lo), hi)
		}
	}
	return overflows
}

// A quantizer brings a batch of exact sums into a port's format.
type quantizer struct {
	gained uint // the fraction bits that the output has beyond the sum's
	rounder
	limiter
}

// newQuantizer is for signed sums of so many bits, frac of them fraction bits. It gives nil if it would need more than a word.
func newQuantizer(bits, frac int, to fixedpt.Quantizer) *quantizer {
	drop := frac - to.Format.Frac
	gained := max(-drop, 0)
	if bits+gained > wordBits || drop >= wordBits {
		return nil
	}
	return &quantizer{uint(gained), newRounder(drop, to.Round), newLimiter(to)}
}

func (q *quantizer) quantize(sums []int64) int64 {
	done, overflows := simd.Quantize(sums, q.gained, &q.Rounder, &q.Limiter)
	rest := sums[done:]
	for k, sum := range rest {
		rest[k] = q.round(sum << (q.gained & 63))
	}
	return overflows + q.limit(rest)
}

// resize64 gives the function that brings a sum with frac fraction bits into a port's format.
func resize64(frac int, to fixedpt.Quantizer) func(int64) (y int64, overflowed bool) {
	r, err := fixedpt.NewResizer(frac, to)
	if err != nil {
		panic(err) // the config was validated
	}
	return r.Resize
}

// resize128 is resize64 for a sum of up to 126 bits.
func resize128(frac int, to fixedpt.Quantizer) func(int128.Int) (y int64, overflowed bool) {
	fit := resize64(min(frac, to.Format.Frac), to)
	drop := min(max(frac-to.Format.Frac, 0), 127) // that far down, only the sum's sign matters
	return func(sum int128.Int) (int64, bool) { return fit(sum.Round(drop, to.Round).Fold()) }
}

// Resize128 is resize128 for a model whose definition is in 128 bits.
func Resize128(frac int, to fixedpt.Quantizer) func(int128.Int) (y int64, overflowed bool) {
	return resize128(frac, to)
}
