package kernel

import (
	"math/big"
	"math/bits"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/simd"
)

// Farrow gives the kernel of the Farrow structure, or nil if d needs more than 128 bits.
func Farrow(d Design) Interpolator { return newHornerPlan(d).kernel() }

// hornerPlan is Horner's rule on plain integers, with every binary point worked out beforehand.
// Fraction bits are counted from the input's.
type hornerPlan struct {
	input  fixedpt.Format
	output fixedpt.Quantizer
	top    []int64 // the row of the highest power
	steps  []hornerStep
	bits   int // a signed integer of this size holds every intermediate result
}

// A hornerStep computes round(acc·μ << productShift + row·window << rowShift).
type hornerStep struct {
	row                    []int64
	productShift, rowShift int
	drop                   int // fraction bits that rounding removes; negative if it adds some
	round                  fixedpt.Round
}

func newHornerPlan(d Design) hornerPlan {
	table, coefFrac := withoutTrailingZeros(d.Table, d.CoefBits)
	rowRange := func(row []int64) fixedpt.Range {
		// The sum of the magnitudes bounds every partial sum as well.
		gain := magnitudes(row)
		return fixedpt.Range{Lo: big.NewInt(-gain), Hi: big.NewInt(gain), Frac: coefFrac}.Mul(fixedpt.Format{Width: d.Input.Width}.Range())
	}

	p := hornerPlan{input: d.Input, output: d.Output, top: table[len(table)-1]}
	acc := rowRange(p.top)
	for l := len(table) - 2; l >= 0; l-- {
		product := acc.Mul(fixedpt.Format{Width: d.MuBits, Frac: d.MuBits}.Range())
		sum := product.Add(rowRange(table[l]))
		frac, round := d.GuardBits, d.InnerRound
		if l == 0 {
			frac, round = d.Output.Format.Frac-d.Input.Frac, d.Output.Round
		}
		p.steps = append(p.steps, hornerStep{table[l], sum.Frac - product.Frac, sum.Frac - coefFrac, sum.Frac - frac, round})

		acc = sum.Rescale(frac)
		acc.Hi = new(big.Int).Add(acc.Hi, big.NewInt(1)) // rounding may go up
		p.bits = max(p.bits, sum.Format().Width, acc.Format().Width, sum.Frac-frac+1)
	}
	return p
}

func withoutTrailingZeros(table [][]int64, frac int) ([][]int64, int) {
	spare := frac
	for _, coef := range slices.Concat(table...) {
		spare = min(spare, bits.TrailingZeros64(uint64(coef)))
	}
	reduced := make([][]int64, len(table))
	for l, row := range table {
		for _, coef := range row {
			reduced[l] = append(reduced[l], coef>>spare)
		}
	}
	return reduced, frac - spare
}

func (p hornerPlan) kernel() Interpolator {
	switch {
	case p.bits <= wordBits:
		return vectorize(&horner64{top: p.top, steps: p.wordSteps(), limiter: newLimiter(p.output)}, p.vector(), len(p.top))
	case p.bits <= 128:
		return &horner128{p, resize64(p.output.Format.Frac, p.output)}
	}
	return nil
}

// A wordStep is a hornerStep with its left shifts folded into the factors: round(acc·μ·muScale + row·window).
type wordStep struct {
	row     []int64
	muScale int64
	rounder
}

func (p hornerPlan) wordSteps() []wordStep {
	steps := make([]wordStep, len(p.steps))
	for i, s := range p.steps {
		added := max(-s.drop, 0)
		steps[i] = wordStep{muScale: 1 << (s.productShift + added), rounder: newRounder(s.drop, s.round)}
		for _, coef := range s.row {
			steps[i].row = append(steps[i].row, coef<<(s.rowShift+added))
		}
	}
	return steps
}

// horner64 takes the whole batch through one step at a time.
type horner64 struct {
	top   []int64
	steps []wordStep
	limiter
	v [MaxBatch]int64
}

func (h *horner64) Interpolate(y, x []int64, at *Instants) int64 {
	v, mu := h.v[:len(y)], at.Mu[:len(y)]
	rowSums(y, h.top, x, at.Start)
	for i := range h.steps {
		s := &h.steps[i]
		rowSums(v, s.row, x, at.Start)
		for k, acc := range y {
			y[k] = s.round(acc*(mu[k]*s.muScale) + v[k])
		}
	}
	return h.limit(y)
}

// rowSums sets v to the dot product of row with each window. The usual two and four taps are written out.
func rowSums(v, row, x []int64, starts []int) {
	starts = starts[:len(v)]
	switch len(row) {
	case 2:
		x, a, b := (*[MaxBatch + 1]int64)(x[:MaxBatch+1]), row[0], row[1]
		for k, n := range starts {
			n &= MaxBatch - 1
			v[k] = a*x[n] + b*x[n+1]
		}
	case 4:
		x, a, b, c, d := (*[MaxBatch + 3]int64)(x[:MaxBatch+3]), row[0], row[1], row[2], row[3]
		for k, n := range starts {
			n &= MaxBatch - 1
			v[k] = a*x[n] + b*x[n+1] + c*x[n+2] + d*x[n+3]
		}
	default:
		for k, n := range starts {
			v[k] = dot64(row, x[n:])
		}
	}
}

// hornerVector is horner64 in vector instructions. It shifts the sums and not their factors, which so stay narrow.
type hornerVector struct {
	top   *rowSum
	rows  []*rowSum
	steps []simd.MulAdd
	last  quantizer // it only limits
	v     [MaxBatch]int64
}

func (p hornerPlan) vector() *hornerVector {
	h := &hornerVector{top: newRowSum(p.top, largest(p.input)), last: quantizer{limiter: newLimiter(p.output)}}
	for _, s := range p.steps {
		added := max(-s.drop, 0)
		h.rows = append(h.rows, newRowSum(s.row, largest(p.input)))
		h.steps = append(h.steps, simd.MulAdd{
			ProductShift: uint(s.productShift + added), AddendShift: uint(s.rowShift + added), Rounder: newRounder(s.drop, s.round).Rounder,
		})
	}
	return h
}

func (h *hornerVector) interpolate(y, mu []int64, c columns) int64 {
	v := h.v[:len(y)]
	h.top.apply(y, c)
	for i, row := range h.rows {
		row.apply(v, c)
		h.steps[i].Apply(y, y, mu, v)
	}
	return h.last.quantize(y)
}

type horner128 struct {
	hornerPlan
	fit func(int64) (int64, bool)
}

func (h *horner128) Interpolate(y, x []int64, at *Instants) (overflows int64) {
	for k, mu := range at.Mu {
		window := x[at.Start[k]:]
		acc := dot128(h.top, window)
		for i := range h.steps {
			s := &h.steps[i]
			acc = acc.Mul(mu).Lsh(s.productShift).Add(dot128(s.row, window).Lsh(s.rowShift)).Round(s.drop, s.round)
		}
		code, overflowed := h.fit(acc.Fold())
		y[k] = code
		overflows += count(overflowed)
	}
	return overflows
}
