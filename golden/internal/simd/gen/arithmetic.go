package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// swapHalves is the VPSHUFD that exchanges the two halves of each word.
const swapHalves = 0xb1

// addCrossTerms completes a product of whole words, which AVX2 lacks. Low is the product of the factors' low halves,
// and the halves of cross are the products of one's low half with the other's high half.
func addCrossTerms(cross, low VecVirtual) {
	high := YMM()
	VPSRLQ(Imm(32), cross, high)
	VPADDD(high, cross, cross)
	VPSLLQ(Imm(32), cross, cross)
	VPADDQ(cross, low, low)
}

// A rounder holds a simd.Rounder. AVX2 has no arithmetic shift of words, so the bias also adds 2^63, which makes
// every sum positive for a logical shift. What is left of that after the shift is the excess.
type rounder struct {
	drop, bias, excess, ifNegative, ifOdd VecVirtual
	varies                                Register
}

// varies gives a word that is not zero if the bias of a simd.Rounder depends on the sum.
func varies(rounder gotypes.Component) Register {
	both := load(rounder.Field("IfNegative"))
	ORQ(load(rounder.Field("IfOdd")), both)
	return both
}

func newRounder(c gotypes.Component) rounder {
	top := GP64()
	MOVQ(U64(1<<63), top)
	r := rounder{field(c, "Drop"), field(c, "Bias"), broadcast(top), field(c, "IfNegative"), field(c, "IfOdd"), varies(c)}
	VPADDQ(r.excess, r.bias, r.bias)
	VPSRLVQ(r.drop, r.excess, r.excess)
	return r
}

func (r rounder) round(sum VecVirtual, varies bool) {
	if varies {
		negative, odd := zero(), YMM()
		VPCMPGTQ(sum, negative, negative)
		VPAND(r.ifNegative, negative, negative)
		VPSRLVQ(r.drop, sum, odd)
		VPAND(r.ifOdd, odd, odd)
		VPADDQ(negative, sum, sum)
		VPADDQ(odd, sum, sum)
	}
	VPADDQ(r.bias, sum, sum)
	VPSRLVQ(r.drop, sum, sum)
	VPSUBQ(r.excess, sum, sum)
}

// A limiter holds a simd.Limiter, and each lane's count of overflows.
type limiter struct {
	lo, hi, span, overflows VecVirtual
	wraps                   Register
}

func newLimiter(c gotypes.Component) limiter {
	l := limiter{field(c, "Lo"), field(c, "Hi"), YMM(), zero(), load(c.Field("Wraps"))}
	VPSUBQ(l.lo, l.hi, l.span)
	return l
}

func (l limiter) limit(code VecVirtual, wraps bool) {
	below, above := YMM(), YMM()
	VPCMPGTQ(code, l.lo, below)
	VPCMPGTQ(l.hi, code, above)
	if wraps {
		VPSUBQ(l.lo, code, code)
		VPAND(l.span, code, code)
		VPADDQ(l.lo, code, code)
	} else {
		VBLENDVPD(below, l.lo, code, code)
		VBLENDVPD(above, l.hi, code, code)
	}
	VPOR(below, above, above)
	VPSUBQ(above, l.overflows, l.overflows) // a true comparison is −1
}
