package kernel

// Apart says which branches and products of an interpolator are rounded on their own. Package golden defines each.
type Apart struct {
	Sums, Terms, Magnitudes bool // of the branches; Magnitudes goes with Terms
	Horner, Separate        bool // of the products
}

// mostRoundingsBits covers the number of roundings in one output, each of which may add up to one input code.
const mostRoundingsBits = 9

// FarrowApart is Farrow for a design that rounds apart. It gives nil if d needs more than 64 bits.
func FarrowApart(d Design) Interpolator {
	table, coefFrac := withoutTrailingZeros(d.Table, d.CoefBits)
	frac, gain := max(coefFrac, d.GuardBits), int64(0)
	for _, row := range table {
		gain += magnitudes(row)
	}
	bits := max(bitLen(gain)+d.Input.Width-coefFrac, mostRoundingsBits) + frac + d.MuBits + 2
	if bits > wordBits {
		return nil
	}
	for _, row := range table {
		for i := range row {
			row[i] <<= frac - coefFrac
		}
	}
	f := &farrowApart{
		Apart: d.Apart, table: table, muBits: d.MuBits, spare: frac - d.GuardBits,
		ofBranch: newRounder(frac-d.GuardBits, d.InnerRound), ofProduct: newRounder(frac+d.MuBits-d.GuardBits, d.InnerRound),
		resize: resize64(d.Input.Frac+frac+d.MuBits, d.Output),
	}
	if q := newQuantizer(bits, d.Input.Frac+frac+d.MuBits, d.Output); q != nil {
		return vectorize(f, f.vector(largest(d.Input), q), len(table[0]))
	}
	return f
}

// farrowApart keeps every branch and every rounded result on the table's binary point, so that any two can be added.
type farrowApart struct {
	Apart
	table               [][]int64
	muBits              int
	spare               int // the low bits that are zero in a rounded result
	ofBranch, ofProduct rounder
	resize              func(int64) (int64, bool)
}

func (f *farrowApart) Interpolate(y, x []int64, at *Instants) (overflows int64) {
	for k, mu := range at.Mu {
		code, overflowed := f.resize(f.polynomial(x[at.Start[k]:], mu))
		y[k] = code
		overflows += count(overflowed)
	}
	return overflows
}

// polynomial gives y before its rounding, with the fraction bits of a product.
func (f *farrowApart) polynomial(window []int64, mu int64) int64 {
	inner := func(product int64) int64 { return f.ofProduct.round(product) << f.spare }
	last := len(f.table) - 1
	var acc int64
	for l := last; l >= 0; l-- {
		v := f.branch(f.table[l], window)
		switch {
		case f.Separate:
			for range l {
				v = inner(v * mu)
			}
			acc += v
		case f.Horner || l == last:
			acc = inner(acc*mu) + v
		case l > 0:
			acc = inner(acc*mu + v<<f.muBits)
		default:
			return acc*mu + v<<f.muBits
		}
	}
	return acc << f.muBits
}

func (f *farrowApart) branch(row, window []int64) (v int64) {
	if f.Sums {
		return f.ofBranch.round(dot64(row, window)) << f.spare
	}
	if !f.Terms {
		return dot64(row, window)
	}
	for i, coef := range row {
		if coef < 0 && f.Magnitudes {
			v -= f.ofBranch.round(-coef * window[i])
		} else {
			v += f.ofBranch.round(coef * window[i])
		}
	}
	return v << f.spare
}

// dotProductApart is dotProduct with each product rounded. It gives nil if d needs more than 64 bits.
func dotProductApart(d Design, gain int64, weigh weigher) Interpolator {
	if max(bitLen(gain)+d.Input.Width, d.CoefBits)+2 > wordBits {
		return nil
	}
	kept := min(d.CoefBits, d.GuardBits)
	return &roundedProducts{weigh, newRounder(d.CoefBits-kept, d.InnerRound), resize64(d.Input.Frac+kept, d.Output)}
}

type roundedProducts struct {
	weigh weigher
	rounder
	resize func(int64) (int64, bool)
}

func (r *roundedProducts) Interpolate(y, x []int64, at *Instants) (overflows int64) {
	for k, mu := range at.Mu {
		var sum int64
		for i, weight := range r.weigh(mu) {
			sum += r.round(weight * x[at.Start[k]+i])
		}
		code, overflowed := r.resize(sum)
		y[k] = code
		overflows += count(overflowed)
	}
	return overflows
}
