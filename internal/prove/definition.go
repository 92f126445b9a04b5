package prove

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"bittrue/fixedpt"
	"bittrue/golden"
)

// A definition is the interpolator as docs/interpolators.md states it. Every value is a polynomial in
// the variables, which are the inputs and the results of roundings and of tables.
type definition struct {
	config    golden.InterpolatorConfig
	variables []*variable // mu is the first
	samples   [][]poly    // of each channel, newest first
	outputs   []rounding  // of each channel, before overflow
}

// A variable is an input, unless it has a rounding or a table, or is a piece.
type variable struct {
	name     string
	span     fixedpt.Range
	rounding *rounding
	table    []int64 // for each code of mu
	piece    *piece  // of a word of the circuit. The definition has none
}

// A rounding is sum / 2^drop, rounded to an integer.
type rounding struct {
	sum  poly
	drop int
	mode fixedpt.Round
}

// A number is code · 2^−frac.
type number struct {
	code poly
	frac int
}

func (a number) plus(b number) number {
	frac := max(a.frac, b.frac)
	return number{a.code.scaled(pow2(frac - a.frac)).plus(b.code.scaled(pow2(frac - b.frac))), frac}
}

func (a number) times(b number) number { return number{a.code.times(b.code), a.frac + b.frac} }

func literal(code int64, frac int) number { return number{constant(big.NewInt(code)), frac} }

// rounding leaves out the low bits that are always zero, so that equal sums look alike.
func (a number) rounding(frac int, mode fixedpt.Round) rounding {
	for a.frac > frac || !a.code.isConstant() {
		half, even := a.code.floorShift(1)
		if !even || a.code.offset().Bit(0) == 1 {
			break
		}
		a = number{half, a.frac - 1}
	}
	return rounding{a.code, a.frac - frac, mode}
}

func define(c golden.InterpolatorConfig) *definition {
	d := &definition{config: c}
	mu := number{d.declare(&variable{name: "mu", span: codes(false, c.MuBits)}), c.MuBits}
	var weights []number
	switch c.Structure {
	case golden.Direct:
		weights = d.directWeights(mu)
	case golden.Stored:
		weights = d.storedWeights()
	}
	for channel := range c.Channels {
		var samples []poly
		var window []number // oldest first
		for age := range c.Taps() {
			x := d.declare(&variable{name: fmt.Sprintf("x%d_%d", channel, age), span: codes(c.Input.Signed, c.Input.Width)})
			samples, window = append(samples, x), slices.Insert(window, 0, number{x, c.Input.Frac})
		}
		y := dot(weights, window)
		if c.Structure == golden.Farrow {
			y = d.horner(mu, window)
		}
		d.samples, d.outputs = append(d.samples, samples), append(d.outputs, y.rounding(c.Output.Format.Frac, c.Output.Round))
	}
	return d
}

func dot(a, b []number) (sum number) {
	for i := range a {
		sum = sum.plus(a[i].times(b[i]))
	}
	return sum
}

func (d *definition) coefficients(row []int64) (numbers []number) {
	for _, code := range row {
		numbers = append(numbers, literal(code, d.config.CoefBits))
	}
	return numbers
}

func (d *definition) horner(mu number, window []number) (acc number) {
	c := d.config
	for l, row := range slices.Backward(c.Table) {
		acc = acc.times(mu).plus(dot(d.coefficients(row), window))
		if l > 0 && l < len(c.Table)-1 {
			acc = d.round(acc, c.Input.Frac+c.GuardBits)
		}
	}
	return acc
}

func (d *definition) directWeights(mu number) []number {
	c := d.config
	powers := []number{literal(1, 0), mu}
	for l := 2; l < len(c.Table); l++ {
		powers = append(powers, d.round(powers[l-1].times(mu), c.CoefBits))
	}
	weights := make([]number, c.Taps())
	var all, others number
	for i := range weights {
		exact := dot(d.coefficients(d.column(i)), powers)
		if all = all.plus(exact); i != c.Basepoint() {
			weights[i] = d.round(exact, c.CoefBits)
			others = others.plus(weights[i])
		}
	}
	weights[c.Basepoint()] = d.round(all, c.CoefBits).plus(others.times(literal(-1, 0)))
	return weights
}

func (d *definition) column(tap int) (column []int64) {
	for _, row := range d.config.Table {
		column = append(column, row[tap])
	}
	return column
}

func (d *definition) storedWeights() (weights []number) {
	for tap := range d.config.Taps() {
		table, frac := d.column(tap), d.config.CoefBits
		if slices.Min(table) == slices.Max(table) {
			weights = append(weights, literal(table[0], frac))
			continue
		}
		for ; !slices.ContainsFunc(table, func(w int64) bool { return w&1 != 0 }); frac-- {
			for i := range table {
				table[i] >>= 1
			}
		}
		span := fixedpt.Range{Lo: big.NewInt(slices.Min(table)), Hi: big.NewInt(slices.Max(table))}
		weights = append(weights, number{d.declare(&variable{span: span, table: table}), frac})
	}
	return weights
}

func (d *definition) round(a number, frac int) number {
	r := a.rounding(frac, d.config.InnerRound)
	switch {
	case r.drop <= 0:
		return a
	case r.sum.isConstant():
		return number{constant(r.of(r.sum.offset())), frac}
	}
	return number{d.declare(&variable{span: r.over(d.bound(r.sum)), rounding: &r}), frac}
}

// declare adds a variable, unless the same rounding or table has one.
func (d *definition) declare(v *variable) poly {
	i := slices.IndexFunc(d.variables, func(u *variable) bool {
		return v.table != nil && slices.Equal(u.table, v.table) ||
			v.rounding != nil && u.rounding != nil && u.rounding.drop == v.rounding.drop && u.rounding.sum.equal(v.rounding.sum)
	})
	if i < 0 {
		if i = len(d.variables); v.name == "" {
			v.name = fmt.Sprint("t", i)
		}
		d.variables = append(d.variables, v)
	}
	return variableAt(i)
}

func variableAt(i int) poly { return poly{string(rune(i)): big.NewInt(1)} }

// bound gives a range that holds every value of p. If p is linear in mu, its extremes lie at mu's own.
func (d *definition) bound(p poly) fixedpt.Range {
	const mu = "\x00"
	first, last := poly{}, poly{}
	for term, c := range p {
		rest, hasMu := strings.CutPrefix(term, mu)
		switch {
		case strings.HasPrefix(rest, mu):
			return d.boundByTerms(p)
		case hasMu:
			last.accumulate(rest, new(big.Int).Mul(c, d.variables[0].span.Hi))
		default:
			first.accumulate(term, c)
			last.accumulate(term, c)
		}
	}
	return d.boundByTerms(first).Union(d.boundByTerms(last))
}

func (d *definition) boundByTerms(p poly) fixedpt.Range {
	sum := point(new(big.Int))
	for term, c := range p {
		span := point(c)
		for _, i := range term {
			span = span.Mul(d.variables[i].span)
		}
		sum = sum.Add(span)
	}
	return sum
}

// over gives the range of the results for a range of sums.
func (r rounding) over(sums fixedpt.Range) fixedpt.Range {
	return fixedpt.Range{Lo: r.of(sums.Lo), Hi: r.of(sums.Hi)}
}

func (r rounding) of(sum *big.Int) *big.Int {
	if r.drop <= 0 {
		return new(big.Int).Lsh(sum, uint(-r.drop))
	}
	q, rest := new(big.Int).DivMod(sum, pow2(r.drop), new(big.Int))
	if rest.Sign() != 0 && r.mode.Up(q.Sign() < 0, q.Bit(0) == 1, rest.Cmp(pow2(r.drop-1))) {
		q.Add(q, big.NewInt(1))
	}
	return q
}
