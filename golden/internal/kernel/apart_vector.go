package kernel

import "bittrue/golden/internal/simd"

// apartVector is farrowApart in vector instructions, step for step.
type apartVector struct {
	Apart
	branches                    [][]addend
	ofBranch, inner, last, plus simd.MulAdd
	v, term                     [MaxBatch]int64
	*quantizer
}

// An addend is a part of a branch that is rounded as one, if at all.
type addend struct {
	*rowSum
	sign []int64
}

func (f *farrowApart) vector(magnitude int64, q *quantizer) *apartVector {
	a := &apartVector{
		Apart: f.Apart, quantizer: q, branches: make([][]addend, len(f.table)),
		inner: simd.MulAdd{AddendShift: uint(f.muBits), Rounder: f.ofProduct.Rounder, ResultShift: uint(f.spare)},
		last:  simd.MulAdd{AddendShift: uint(f.muBits)},
	}
	if f.Sums || f.Terms {
		a.ofBranch = simd.MulAdd{Rounder: f.ofBranch.Rounder, ResultShift: uint(f.spare)}
	}
	for l, row := range f.table {
		if !f.Terms {
			a.branches[l] = []addend{{newRowSum(row, magnitude), ones}}
			continue
		}
		for i, coef := range row {
			sign := ones
			if coef < 0 && f.Magnitudes {
				coef, sign = -coef, minusOnes
			}
			if coef != 0 {
				a.branches[l] = append(a.branches[l], addend{newRowSum(append(make([]int64, i), coef), magnitude), sign})
			}
		}
	}
	return a
}

func (a *apartVector) interpolate(y, mu []int64, c columns) int64 {
	last, acc := len(a.branches)-1, y
	clear(acc)
	for l := last; l >= 0; l-- {
		v := a.branch(a.branches[l], len(y), c)
		switch {
		case a.Separate:
			for range l {
				a.inner.Apply(v, v, mu, zeros)
			}
			a.plus.Apply(acc, acc, ones, v)
		case a.Horner || l == last:
			a.inner.Apply(acc, acc, mu, zeros)
			a.plus.Apply(acc, acc, ones, v)
		case l > 0:
			a.inner.Apply(acc, acc, mu, v)
		default:
			a.last.Apply(y, acc, mu, v)
			return a.quantize(y)
		}
	}
	a.last.Apply(y, zeros, zeros, acc)
	return a.quantize(y)
}

func (a *apartVector) branch(addends []addend, outputs int, c columns) []int64 {
	v, term := a.v[:outputs], a.term[:outputs]
	clear(v)
	for _, addend := range addends {
		addend.apply(term, c)
		a.ofBranch.Apply(term, zeros, zeros, term)
		a.plus.Apply(v, term, addend.sign, v)
	}
	return v
}
