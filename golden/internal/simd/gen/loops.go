package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func merge() {
	Implement("merge")
	k, end := zeroIndex(), load(Param("codes").Len())
	codes, offset := words("codes", k), broadcast(load(Param("offset")))
	bits := []VecVirtual{zero(), zero(), zero(), zero()}
	take := func(bits []VecVirtual) {
		for i := range bits {
			v := YMM()
			VPADDQ(codes.Offset(i*vectorBytes), offset, v)
			VPOR(v, bits[i], bits[i])
		}
	}
	blocks("many", k, end, len(bits), func() { take(bits) })
	blocks("one", k, end, 1, func() { take(bits[:1]) })
	for _, more := range bits[1:] {
		VPOR(more, bits[0], bits[0])
	}
	Store(reduce(bits[0], VPOR), ReturnIndex(0))
	leave()
}

// modes writes a loop for each kind of rounding and of overflow.
func modes(index, end, varies, wraps Register, vectors int, body func(varies, wraps bool)) {
	either("mode", varies, func(name string, varies bool) {
		either(name, wraps, func(name string, wraps bool) {
			blocks(name, index, end, vectors, func() { body(varies, wraps) })
		})
	})
}

func quantize() {
	Implement("quantize")
	k, end := zeroIndex(), load(Param("sums").Len())
	sums, shift := words("sums", k), broadcast(load(Param("shift")))
	r, l := newRounder(Dereference(Param("r"))), newLimiter(Dereference(Param("l")))
	modes(k, end, r.varies, l.wraps, 1, func(varies, wraps bool) {
		v := YMM()
		VMOVDQU(sums, v)
		VPSLLVQ(shift, v, v)
		r.round(v, varies)
		l.limit(v, wraps)
		VMOVDQU(v, sums)
	})
	Store(reduce(l.overflows, add), ReturnIndex(0))
	leave()
}

func mulAdd() {
	Implement("mulAdd")
	k, end, m := zeroIndex(), load(Param("y").Len()), Dereference(Param("m"))
	y, a, b, c := words("y", k), words("a", k), words("b", k), words("c", k)
	productShift, addendShift := field(m, "ProductShift"), field(m, "AddendShift")
	r, resultShift := newRounder(m.Field("Rounder")), field(m, "ResultShift")
	either("mode", r.varies, func(name string, varies bool) {
		blocks(name, k, end, 1, func() {
			v, factor, cross, addend := YMM(), YMM(), YMM(), YMM()
			VMOVDQU(a, v)
			VMOVDQU(b, factor)
			VPSHUFD(Imm(swapHalves), factor, cross)
			VPMULLD(v, cross, cross)
			VPMULUDQ(factor, v, v)
			addCrossTerms(cross, v)
			VPSLLVQ(productShift, v, v)
			VMOVDQU(c, addend)
			VPSLLVQ(addendShift, addend, addend)
			VPADDQ(addend, v, v)
			r.round(v, varies)
			VPSLLVQ(resultShift, v, v)
			VMOVDQU(v, y)
		})
	})
	leave()
}

func space() {
	Implement("space")
	k, end := zeroIndex(), load(Param("starts").Len())
	starts, mus, place, rest := words("starts", k), words("mus", k), YMM(), YMM()
	VMOVDQU(Mem{Base: load(Param("places"))}, place)
	VMOVDQU(Mem{Base: load(Param("rests"))}, rest)
	p := Dereference(Param("p"))
	stride, strideRest, unit, muBits := field(p, "Stride"), field(p, "StrideRest"), field(p, "Unit"), field(p, "MuBits")
	notMu, room := YMM(), YMM()
	VPCMPEQQ(unit, unit, notMu)
	VPSUBQ(strideRest, unit, room)
	VPADDQ(notMu, room, room) // the largest rest that takes a stride without a carry
	VPSLLVQ(muBits, notMu, notMu)
	blocks("loop", k, end, 1, func() {
		v, carry := YMM(), YMM()
		VPSRLVQ(muBits, place, v)
		VMOVDQU(v, starts)
		VPANDN(place, notMu, v)
		VMOVDQU(v, mus)
		VPCMPGTQ(room, rest, carry)
		VPADDQ(stride, place, place)
		VPSUBQ(carry, place, place)
		VPADDQ(strideRest, rest, rest)
		VPAND(unit, carry, carry)
		VPSUBQ(carry, rest, rest)
	})
	leave()
}

// gather loads pairs and transposes them, which is faster than VPGATHERQQ.
func gather() {
	Implement("gather")
	k, end, mask := zeroIndex(), load(Param("first").Len()), load(Param("mask"))
	first, second, starts, x := words("first", k), words("second", k), words("starts", k), load(Param("x").Base())
	blocks("loop", k, end, 1, func() {
		pair := func(lane int) Mem {
			start := GP64()
			MOVQ(starts.Offset(lane*wordBytes), start)
			ANDQ(mask, start)
			return Mem{Base: x, Index: start, Scale: wordBytes}
		}
		even, odd, v := YMM(), YMM(), YMM()
		VMOVDQU(pair(0), even.AsX())
		VMOVDQU(pair(1), odd.AsX())
		VINSERTI128(Imm(1), pair(2), even, even)
		VINSERTI128(Imm(1), pair(3), odd, odd)
		VPUNPCKLQDQ(odd, even, v)
		VMOVDQU(v, first)
		VPUNPCKHQDQ(odd, even, v)
		VMOVDQU(v, second)
	})
	leave()
}

// dots works on four products side by side, and then sums each one's lanes into a lane of the result.
func dots() {
	Implement("dots")
	k, end := zeroIndex(), load(Param("y").Len())
	blocks("outputs", k, end, 1, func() {
		i := zeroIndex()
		rows := func(slice, starts string) (rows [lanes]Mem) {
			list, base := words(starts, k), load(Param(slice).Base())
			for lane := range rows {
				row := GP64()
				MOVQ(list.Offset(lane*wordBytes), row)
				LEAQ(Mem{Base: base, Index: row, Scale: wordBytes}, row)
				rows[lane] = Mem{Base: row, Index: i, Scale: wordBytes}
			}
			return rows
		}
		a, b, sums := rows("a", "aStarts"), rows("b", "bStarts"), [lanes]VecVirtual{zero(), zero(), zero(), zero()}
		blocks("taps", i, load(Param("length")), 1, func() {
			for lane, sum := range sums {
				v := YMM()
				VMOVDQU(a[lane], v)
				VPMULDQ(b[lane], v, v)
				VPADDQ(v, sum, sum)
			}
		})
		low, high := YMM(), YMM()
		for lane := 0; lane < lanes; lane += 2 {
			VPUNPCKLQDQ(sums[lane+1], sums[lane], low)
			VPUNPCKHQDQ(sums[lane+1], sums[lane], high)
			VPADDQ(low, high, sums[lane])
		}
		VPERM2I128(Imm(0x20), sums[2], sums[0], low)
		VPERM2I128(Imm(0x31), sums[2], sums[0], high)
		VPADDQ(low, high, low)
		VMOVDQU(low, words("y", k))
	})
	leave()
}
