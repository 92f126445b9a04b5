package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// parabolic works on the low halves of eight words at a time.
func parabolic() {
	Implement("parabolic")
	k, end, p := zeroIndex(), load(Param("y").Len()), Dereference(Param("p"))
	y, mus, pitch := words("y", k), words("mu", k), load(Param("pitch"))
	x := []Mem{words("x", k)}
	for i := range 3 {
		next := GP64()
		LEAQ(Mem{Base: x[i].Base, Index: pitch, Scale: wordBytes}, next)
		x = append(x, Mem{Base: next, Index: k, Scale: wordBytes})
	}
	alphaMu, alpha, chordScale := halves(p, "AlphaMu"), halves(p, "Alpha"), halves(p, "ChordScale")
	muScale, baseScale := halves(p, "MuScale"), halves(p, "BaseScale")
	limiter, fitting := p.Field("Limiter"), zero()
	lo, hi := halves(limiter, "Lo"), halves(limiter, "Hi")
	inner, outer, anyVaries := newHalfRounder(p.Field("Inner")), newHalfRounder(p.Field("Outer")), varies(p.Field("Inner"))
	ORQ(varies(p.Field("Outer")), anyVaries)

	modes(k, end, anyVaries, load(limiter.Field("Wraps")), 2, func(varies, wraps bool) {
		v := pack(x[0])
		VPADDD(pack(x[3]), v, v)
		base, chord := pack(x[1]), pack(x[2])
		VPSUBD(base, v, v)
		VPSUBD(chord, v, v)
		VPSUBD(base, chord, chord)
		VPMULLD(chordScale, chord, chord)
		mu, factor := pack(mus), YMM()
		VPMULLD(alphaMu, mu, factor)
		VPSUBD(alpha, factor, factor)
		VPMULLD(factor, v, v)
		VPADDD(chord, v, v)
		inner(v, varies)

		VPMULLD(muScale, mu, mu)
		VPMULLD(baseScale, base, base)
		VPMULLD(mu, v, v)
		VPADDD(base, v, v)
		outer(v, varies)

		code := YMM()
		if wraps {
			span := YMM()
			VPSUBD(lo, hi, span)
			VPSUBD(lo, v, code)
			VPAND(span, code, code)
			VPADDD(lo, code, code)
		} else {
			VPMAXSD(lo, v, code)
			VPMINSD(hi, code, code)
		}
		VPCMPEQD(code, v, v)
		VPSUBD(v, fitting, fitting) // a true comparison is −1
		unpack(code, y)
	})

	low, high, overflows := YMM(), YMM(), load(Param("y").Len())
	VPUNPCKLDQ(zero(), fitting, low)
	VPUNPCKHDQ(zero(), fitting, high)
	VPADDQ(low, high, low)
	SUBQ(reduce(low, add), overflows)
	Store(overflows, ReturnIndex(0))
	leave()
}

// halves gives a vector with the low half of a field in each half of each lane.
func halves(of gotypes.Component, name string) VecVirtual {
	v := YMM()
	VMOVQ(load(of.Field(name)), v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// pack gives the low halves of eight words, in the order 0 1 4 5 2 3 6 7.
func pack(from Mem) VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	VSHUFPS(Imm(0x88), from.Offset(vectorBytes), v, v)
	return v
}

// unpack undoes pack, and extends the signs.
func unpack(v VecVirtual, to Mem) {
	signs, whole := YMM(), YMM()
	VPSRAD(Imm(31), v, signs)
	VPUNPCKLDQ(signs, v, whole)
	VMOVDQU(whole, to)
	VPUNPCKHDQ(signs, v, whole)
	VMOVDQU(whole, to.Offset(vectorBytes))
}

// newHalfRounder gives the code of a simd.Rounder on halves. Its constants lie on the stack, since registers are short.
func newHalfRounder(c gotypes.Component) func(sum VecVirtual, varies bool) {
	keep := func(name string) Mem {
		m := AllocLocal(vectorBytes)
		VMOVDQU(halves(c, name), m)
		return m
	}
	drop, bias, ifNegative, ifOdd := keep("Drop"), keep("Bias"), keep("IfNegative"), keep("IfOdd")
	return func(sum VecVirtual, varies bool) {
		if varies {
			negative, odd := YMM(), YMM()
			VPSRAD(Imm(31), sum, negative)
			VPAND(ifNegative, negative, negative)
			VPSRAVD(drop, sum, odd)
			VPAND(ifOdd, odd, odd)
			VPADDD(negative, sum, sum)
			VPADDD(odd, sum, sum)
		}
		VPADDD(bias, sum, sum)
		VPSRAVD(drop, sum, sum)
	}
}
