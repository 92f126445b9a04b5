package ideal

import (
	"math"
	"math/big"
	"math/bits"

	"bittrue/golden"
	"bittrue/golden/derive"
)

// curve evaluates y = Σ v_l·μ^l on the real coefficients, and bounds the golden model's distance from it:
//
//	coefficients   s_l = Σ_i |x_i| · 2^−coef_bits over the entries of row l that do not fit, times μ^l
//	Farrow, inner  Σ_{l=1}^{N−1} μ^l · e(inner_round) · 2^−guard_bits
//	Direct, powers ε · Σ_l (l−1)·(|v_l| + s_l), with ε = e(inner_round) · 2^−coef_bits
//	       weights ε · (|x[m]| + Σ_i |x_i − x[m]|)
//	μ              δ · Σ_l l·|v_l|, where the model's μ may be up to δ below the true one
//	output         e(round)
//
// with e = ½ for the modes that round to nearest, and 1 for the others. A Stored interpolator has
// only the term for coefficients, on its weights at the floored μ, and that for the output.
type curve struct {
	structure    golden.Structure
	polyphase    bool
	coefStep     float64
	table, slack [][]float64
	inner        float64
	output

	windows [][]float64 // the newest samples of each channel, oldest first
	in      golden.Batch
	n       int // the next sample of in
}

func newCurve(c golden.InterpolatorConfig, table derive.Table) curve {
	k := curve{
		structure: c.Structure, polyphase: table.Polyphase, coefStep: math.Ldexp(1, -c.CoefBits),
		inner: math.Ldexp(roundingError(c.InnerRound), -c.GuardBits), output: newOutput(c.Output, c.Input.Frac),
	}
	if c.Structure == golden.Direct {
		k.inner = roundingError(c.InnerRound) * k.coefStep
	}
	for _, row := range table.Rows {
		entries, slack := make([]float64, len(row)), make([]float64, len(row))
		for i, entry := range row {
			entries[i], _ = entry.Float64()
			if !new(big.Rat).Mul(entry, big.NewRat(1<<c.CoefBits, 1)).IsInt() {
				slack[i] = k.coefStep
			}
		}
		k.table, k.slack = append(k.table, entries), append(k.slack, slack)
	}
	for range c.Channels {
		k.windows = append(k.windows, make([]float64, len(table.Rows[0])))
	}
	return k
}

func (k *curve) Feed(in golden.Batch) { k.in, k.n = in, 0 }

// take moves the windows on by one input, if there is one.
func (k *curve) take() bool {
	if k.n == k.in.Len() {
		return false
	}
	for channel, window := range k.windows {
		window[copy(window, window[1:])] = float64(k.in[channel][k.n])
	}
	k.n++
	return true
}

// control gives the code on the port after the channels, for the newest input.
func (k *curve) control() int64 { return k.in[len(k.windows)][k.n-1] }

// polynomial gives y and its bound before the output's rounding, in input codes.
func (k *curve) polynomial(window []float64, mu, muError float64) (y, bound float64) {
	first, rows := 0, len(k.table)
	if k.polyphase {
		first, rows = int(mu*float64(rows)), 1 // a polynomial of degree 0
	}
	magnitude, power := 0.0, 1.0
	for l, row := range k.table[first:][:rows] {
		v, slack := 0.0, 0.0
		for i, x := range window {
			v += row[i] * x
			slack += k.slack[first+l][i] * math.Abs(x)
			magnitude += math.Abs(row[i] * x)
		}
		y += v * power
		bound += float64(l) * math.Abs(v) * muError
		switch {
		case k.roundsWeights():
		case k.structure == golden.Farrow && l > 0 && l < rows-1:
			bound += (slack + k.inner) * power
		case k.structure == golden.Direct && l > 1:
			bound += slack*power + float64(l-1)*k.inner*(math.Abs(v)+slack)
		default:
			bound += slack * power
		}
		power *= mu
	}
	return y, bound + k.weightError(window) + float64(len(window)+4*rows)*floatError*magnitude
}

// roundsWeights reports whether the model's table holds the polynomial's values, not its coefficients.
func (k *curve) roundsWeights() bool { return k.structure == golden.Stored && !k.polyphase }

// weightError bounds what rounding each sample's weight adds.
func (k *curve) weightError(window []float64) (bound float64) {
	switch base := window[(len(window)-1)/2]; {
	case k.roundsWeights():
		for _, x := range window {
			bound += k.coefStep * math.Abs(x)
		}
	case k.structure == golden.Direct:
		// What one weight gains the basepoint's loses, and the sum of all is rounded once.
		bound = k.inner * math.Abs(base)
		for _, x := range window {
			bound += k.inner * math.Abs(x-base)
		}
	}
	return bound
}

func (k *curve) estimate(sample []Estimate, mu, muError float64) {
	for channel, window := range k.windows {
		sample[channel] = k.finish(k.polynomial(window, mu, muError))
	}
}

type interpolator struct {
	curve
	muBits int
}

// Interpolator gives the ideal interpolator. It takes formats and modes from c, but not the table.
func Interpolator(c golden.InterpolatorConfig, table derive.Table) Model {
	return &interpolator{newCurve(c, table), c.MuBits}
}

func (m *interpolator) Next(sample []Estimate) bool {
	if !m.take() {
		return false
	}
	m.estimate(sample, math.Ldexp(float64(m.control()), -m.muBits), 0)
	return true
}

// resampler keeps each instant as an absolute time, whole + part/unit, where the golden model
// keeps a distance.
type resampler struct {
	curve
	muBits            int
	muError           float64
	variable          bool
	step, unit        uint64
	arrived, produced uint64
	whole, part       uint64
}

// Resampler gives the ideal resampler for a ratio of rate_in to rate_out.
func Resampler(c golden.ResamplerConfig, table derive.Table, ratio *big.Rat) Model {
	m := &resampler{curve: newCurve(c.Interpolator, table), muBits: c.Interpolator.MuBits, variable: c.Variable, step: ratio.Num().Uint64(), unit: ratio.Denom().Uint64()}
	if c.Variable {
		m.unit = 1 << c.Step.Frac
	}
	if (1<<c.Interpolator.MuBits)%m.unit != 0 {
		m.muError = math.Ldexp(1, -c.Interpolator.MuBits)
	}
	return m
}

func (m *resampler) Next(sample []Estimate) bool {
	for lookahead := uint64(len(m.table[0]) / 2); m.arrived <= m.whole+lookahead; m.arrived++ {
		if !m.take() {
			return false
		}
	}
	if m.structure == golden.Stored {
		hi, lo := bits.Mul64(m.part, 1<<m.muBits)
		phase, _ := bits.Div64(hi, lo, m.unit)
		m.estimate(sample, math.Ldexp(float64(phase), -m.muBits), 0)
	} else {
		m.estimate(sample, float64(m.part)/float64(m.unit), m.muError)
	}
	m.produced++
	if m.variable {
		m.part += uint64(max(m.control(), 1))
		m.whole, m.part = m.whole+m.part/m.unit, m.part%m.unit
	} else {
		hi, lo := bits.Mul64(m.produced, m.step)
		m.whole, m.part = bits.Div64(hi, lo, m.unit)
	}
	return true
}
