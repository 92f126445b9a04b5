package kernel

import (
	"slices"

	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/simd"
)

// A weigher gives the weight of each sample at mu, with CoefBits fraction bits. The weights are valid until its next call.
type weigher func(mu int64) []int64

// Stored gives the kernel of a polyphase filter, whose table has a row of weights for each code of μ.
func Stored(d Design) Interpolator {
	var gain int64
	for _, row := range d.Table {
		gain = max(gain, magnitudes(row))
	}
	if q := sumQuantizer(d, gain); q != nil {
		return &stored64{newBank(d.Table, d.Input), q}
	}
	return otherDotProduct(d, gain, func(mu int64) []int64 { return d.Table[mu] })
}

type stored64 struct {
	*bank
	*quantizer
}

func (s *stored64) Interpolate(y, x []int64, at *Instants) int64 {
	s.dots(y, x, at.Start, at.Mu)
	return s.quantize(y)
}

// Direct gives the kernel of the structure that computes its weights from μ. Basepoint is the column of x[m].
func Direct(d Design, basepoint int) Interpolator {
	w := newPolynomials(d, basepoint)
	gain, bits := int64(0), w.frac+d.MuBits+1
	for _, column := range w.columns {
		gain += 2 * magnitudes(column) // once for its own weight, and once in the basepoint's
		bits = max(bits, bitLen(magnitudes(column))+w.frac+1)
	}
	weigh := w.weigh64
	if bits > wordBits {
		weigh = w.weigh128
	}
	switch q := sumQuantizer(d, gain); {
	case q == nil:
		return otherDotProduct(d, gain, weigh)
	case bits > wordBits:
		return &dotProduct64{weigh, q}
	default:
		return vectorize(&dotProduct64{weigh, q}, w.vector(q), len(w.columns))
	}
}

// sumQuantizer is for weights whose magnitudes sum to gain at most. It gives nil unless their dot product is one exact word.
func sumQuantizer(d Design, gain int64) *quantizer {
	if d.Apart.Separate {
		return nil
	}
	return newQuantizer(bitLen(gain)+d.Input.Width+1, d.Input.Frac+d.CoefBits, d.Output)
}

// otherDotProduct gives the kernel of a dot product that is wider, or whose products are rounded.
// 128 bits suit every design: the gain has 60 bits at most, and a sample 48.
func otherDotProduct(d Design, gain int64, weigh weigher) Interpolator {
	if d.Apart.Separate {
		return dotProductApart(d, gain, weigh)
	}
	return &dotProduct128{weigh, resize128(d.Input.Frac+d.CoefBits, d.Output)}
}

type dotProduct64 struct {
	weigh weigher
	*quantizer
}

func (d *dotProduct64) Interpolate(y, x []int64, at *Instants) int64 {
	for k, mu := range at.Mu {
		y[k] = dot64(d.weigh(mu), x[at.Start[k]:])
	}
	return d.quantize(y)
}

type dotProduct128 struct {
	weigh  weigher
	resize func(int128.Int) (int64, bool)
}

func (d *dotProduct128) Interpolate(y, x []int64, at *Instants) (overflows int64) {
	for k, mu := range at.Mu {
		code, overflowed := d.resize(dot128(d.weigh(mu), x[at.Start[k]:]))
		y[k] = code
		overflows += count(overflowed)
	}
	return overflows
}

// polynomials computes the weights of the Direct structure on plain integers.
type polynomials struct {
	Design
	basepoint       int
	columns         [][]int64 // the columns of Table; the basepoint's holds the sums of the rows
	frac            int       // the fraction bits of the powers: enough for μ itself and for the rounded ones
	powers, weights []int64
	power, weight   rounder
}

func newPolynomials(d Design, basepoint int) *polynomials {
	taps, frac := len(d.Table[0]), max(d.MuBits, d.CoefBits)
	p := &polynomials{
		Design: d, basepoint: basepoint, columns: make([][]int64, taps), frac: frac,
		powers: make([]int64, len(d.Table)), weights: make([]int64, taps),
		power: newRounder(frac+d.MuBits-d.CoefBits, d.InnerRound), weight: newRounder(frac, d.InnerRound),
	}
	p.powers[0] = 1 << frac
	for _, row := range d.Table {
		row = slices.Clone(row)
		row[basepoint] = total(row)
		for i, coef := range row {
			p.columns[i] = append(p.columns[i], coef)
		}
	}
	return p
}

func (p *polynomials) weigh64(mu int64) []int64 {
	powers, weights := p.powers, p.weights[:len(p.columns)]
	powers[1] = mu << ((p.frac - p.MuBits) & 63)
	for l := 2; l < len(powers); l++ {
		powers[l] = p.power.round(powers[l-1]*mu) << ((p.frac - p.CoefBits) & 63)
	}
	for i, column := range p.columns {
		weights[i] = p.weight.round(dot64(column, powers))
	}
	return p.withBasepoint()
}

func (p *polynomials) weigh128(mu int64) []int64 {
	p.powers[1] = mu << (p.frac - p.MuBits)
	for l := 2; l < len(p.powers); l++ {
		power := int128.From(p.powers[l-1]).Mul(mu).Round(p.frac+p.MuBits-p.CoefBits, p.InnerRound)
		p.powers[l] = power.Fold() << (p.frac - p.CoefBits)
	}
	for i, column := range p.columns {
		p.weights[i] = dot128(column, p.powers).Round(p.frac, p.InnerRound).Fold()
	}
	return p.withBasepoint()
}

// withBasepoint turns the sum of all weights, which stands at the basepoint, into what the others leave of it.
func (p *polynomials) withBasepoint() []int64 {
	p.weights[p.basepoint] -= total(p.weights) - p.weights[p.basepoint]
	return p.weights
}

// directVector is weigh64 and its dot product in vector instructions.
type directVector struct {
	basepoint                int
	first, next, weigh, plus simd.MulAdd // for the first power of μ, a later one, a weight, and a sum with no rounding
	polynomials              []simd.Sum  // of each column, on the powers
	powers                   []int64     // a batch of each
	weight, others           [MaxBatch]int64
	*quantizer
}

func (p *polynomials) vector(q *quantizer) *directVector {
	d := &directVector{
		basepoint: p.basepoint, quantizer: q, powers: slices.Repeat([]int64{1 << p.frac}, len(p.powers)*MaxBatch),
		first: simd.MulAdd{AddendShift: uint(p.frac - p.MuBits)},
		next:  simd.MulAdd{Rounder: p.power.Rounder, ResultShift: uint(p.frac - p.CoefBits)},
		weigh: simd.MulAdd{Rounder: p.weight.Rounder},
	}
	for _, column := range p.columns {
		d.polynomials = append(d.polynomials, simd.NewSum(termsOf(column, MaxBatch), 1<<p.frac))
	}
	return d
}

func (d *directVector) interpolate(y, mu []int64, c columns) int64 {
	weight, others := d.weight[:len(y)], d.others[:len(y)]
	d.first.Apply(d.powers[MaxBatch:][:len(y)], zeros, zeros, mu)
	for at := 2 * MaxBatch; at < len(d.powers); at += MaxBatch {
		d.next.Apply(d.powers[at:][:len(y)], d.powers[at-MaxBatch:], mu, zeros)
	}
	clear(y)
	clear(others)
	for i := range d.polynomials {
		d.polynomials[i].Apply(weight, d.powers)
		d.weigh.Apply(weight, zeros, zeros, weight)
		d.plus.Apply(y, weight, c.x[i*c.pitch:], y)
		if i != d.basepoint {
			d.plus.Apply(others, weight, minusOnes, others)
		}
	}
	d.plus.Apply(y, others, c.x[d.basepoint*c.pitch:], y) // the basepoint's weight is what the others leave of the sum
	return d.quantize(y)
}
