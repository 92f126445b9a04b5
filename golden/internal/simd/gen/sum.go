package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A product is one way to add up terms. It gives the code for a term, and the code that completes the sums.
type product func(sums []VecVirtual) (term func(x, factor Mem), finish func())

func ones(sums []VecVirtual) (func(x, factor Mem), func()) {
	return func(x, _ Mem) {
		for i, sum := range sums {
			VPADDQ(x.Offset(i*vectorBytes), sum, sum)
		}
	}, func() {}
}

func narrow(sums []VecVirtual) (func(x, factor Mem), func()) {
	return func(x, factor Mem) {
		f, v := YMM(), YMM()
		VPBROADCASTQ(factor, f)
		for i, sum := range sums {
			VPMULDQ(x.Offset(i*vectorBytes), f, v)
			VPADDQ(v, sum, sum)
		}
	}, func() {}
}

// wide sums the cross terms apart, and adds them once.
func wide(sums []VecVirtual) (func(x, factor Mem), func()) {
	var cross []VecVirtual
	for range sums {
		cross = append(cross, zero())
	}
	term := func(x, factor Mem) {
		f, swapped, v, low := YMM(), YMM(), YMM(), YMM()
		VPBROADCASTQ(factor, f)
		VPSHUFD(Imm(swapHalves), f, swapped)
		for i, sum := range sums {
			VMOVDQU(x.Offset(i*vectorBytes), v)
			VPMULUDQ(v, f, low)
			VPADDQ(low, sum, sum)
			VPMULLD(v, swapped, v)
			VPADDD(v, cross[i], cross[i])
		}
	}
	return term, func() {
		for i, sum := range sums {
			addCrossTerms(cross[i], sum)
		}
	}
}

// sum keeps so many vectors of outputs in registers while it goes through the terms.
func sum(name string, vectors int, multiply product) {
	const termBytes = 2 * wordBytes // a simd.Term is an offset, and then a factor
	Implement(name)
	k, end := zeroIndex(), load(Param("y").Len())
	y, x := words("y", k), words("x", k)
	block := func(name string, vectors int) {
		blocks(name, k, end, vectors, func() {
			var sums []VecVirtual
			for range vectors {
				sums = append(sums, zero())
			}
			addTerm, finish := multiply(sums)
			term, left, origin, at := load(Param("terms").Base()), load(Param("terms").Len()), GP64(), GP64()
			LEAQ(x, origin)
			TESTQ(left, left)
			JZ(LabelRef(name + "_store"))
			Label(name + "_term")
			MOVQ(Mem{Base: term}, at)
			LEAQ(Mem{Base: origin, Index: at, Scale: wordBytes}, at)
			addTerm(Mem{Base: at}, Mem{Base: term, Disp: wordBytes})
			ADDQ(Imm(termBytes), term)
			DECQ(left)
			JNZ(LabelRef(name + "_term"))
			Label(name + "_store")
			finish()
			for i, sum := range sums {
				VMOVDQU(sum, y.Offset(i*vectorBytes))
			}
		})
	}
	block("many", vectors)
	block("one", 1)
	leave()
}
