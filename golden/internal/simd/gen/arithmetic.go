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
	drop                            VecVirtual
	bias, excess, ifNegative, ifOdd Mem
	varies                          Register // not zero if the bias depends on the sum
}

func newRounder(c gotypes.Component) rounder {
	r := rounder{drop: broadcast(load(c.Field("Drop")))}
	top := GP64()
	MOVQ(U64(1<<63), top)
	bias, excess := broadcast(load(c.Field("Bias"))), broadcast(top)
	VPADDQ(excess, bias, bias)
	VPSRLVQ(r.drop, excess, excess)
	ifNegative, ifOdd := load(c.Field("IfNegative")), load(c.Field("IfOdd"))
	r.bias, r.excess, r.ifNegative, r.ifOdd = spilled(bias), spilled(excess), spilled(broadcast(ifNegative)), spilled(broadcast(ifOdd))
	ORQ(ifNegative, ifOdd)
	r.varies = ifOdd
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
	lo, hi, overflows VecVirtual
	span              Mem
	wraps             Register
}

func newLimiter(c gotypes.Component) limiter {
	l := limiter{lo: broadcast(load(c.Field("Lo"))), hi: broadcast(load(c.Field("Hi"))), overflows: zero(), wraps: load(c.Field("Wraps"))}
	span := YMM()
	VPSUBQ(l.lo, l.hi, span)
	l.span = spilled(span)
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

// count returns the number of overflows.
func (l limiter) count() { reduce(l.overflows, func(a, b, sum Op) { VPADDQ(a, b, sum) }) }
