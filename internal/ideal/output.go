package ideal

import (
	"math"

	"bittrue/fixedpt"
)

// output is the last rounding of a block, and its overflow.
type output struct {
	scale  float64 // from the units of a sum to output codes
	outer  float64 // the rounding's largest error
	lo, hi float64
	wraps  bool
}

// newOutput takes sums in units of 2^−frac.
func newOutput(q fixedpt.Quantizer, frac int) output {
	lo, hi := q.Format.Limits()
	if q.Overflow == fixedpt.SatSym && lo < 0 {
		lo++
	}
	return output{math.Ldexp(1, q.Format.Frac-frac), roundingError(q.Round), float64(lo), float64(hi), q.Overflow == fixedpt.Wrap}
}

func roundingError(mode fixedpt.Round) float64 {
	if mode == fixedpt.Floor || mode == fixedpt.Ceil || mode == fixedpt.TowardZero {
		return 1
	}
	return 0.5
}

// finish gives the estimate for a sum, from which the golden model's is at most bound away.
func (o *output) finish(sum, bound float64) Estimate {
	e := Estimate{Code: sum * o.scale, Bound: (bound*o.scale + o.outer) * (1 + 0x1p-40)}
	switch {
	case o.wraps:
		e.Period = o.hi - o.lo + 1
	case e.Code < o.lo:
		e.Code = o.lo
	case e.Code > o.hi:
		e.Code = o.hi
	}
	return e
}
