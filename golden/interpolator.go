package golden

import (
	"slices"
	"strconv"

	"bittrue/fixedpt"
	"bittrue/golden/internal/kernel"
	"bittrue/golden/internal/parts"
)

type interpolator struct {
	base
	bank *interpolatorBank
	at   kernel.Instants
}

// NewInterpolator gives the model of c. Output n uses the μ that arrived with x[n].
//
// Its State is the last Taps−1 samples of each channel in turn, oldest first. Its nodes, for each
// output of each channel, are mu, x (the newest sample), then v0 … vN and acc(N−1) … acc1 if it is
// Farrow or else each sample's weight from w0 on, and y. With ProductsSeparate there is no acc.
func NewInterpolator(c InterpolatorConfig) (Model, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	m := &interpolator{}
	m.bank = newInterpolatorBank(c, &m.base)
	m.init(c, m.step, m.bank.registers()...)
	return m, nil
}

func (m *interpolator) step(in Batch, _ Sink) error {
	m.at = kernel.Instants{OnEverySample: true, Start: kernel.EverySample[:in.Len()], Mu: in[len(in)-1]}
	m.bank.push(in)
	m.out.resize(in.Len())
	m.bank.interpolate(m.out, &m.at)
	return nil
}

// An interpolatorBank is an interpolator for each channel: a delay line, and the arithmetic on it.
// The resampler and the timing loop have one too.
type interpolatorBank struct {
	InterpolatorConfig
	model *base // it has the probe, and counts the overflows
	lines []*parts.DelayLine
	fast  kernel.Interpolator // nil if the design's ranges fit no kernel
}

func newInterpolatorBank(c InterpolatorConfig, model *base) *interpolatorBank {
	c.Table = slices.Clone(c.Table)
	for l := range c.Table {
		c.Table[l] = slices.Clone(c.Table[l])
	}
	b := &interpolatorBank{InterpolatorConfig: c, model: model, fast: c.kernel()}
	for range c.Channels {
		b.lines = append(b.lines, parts.NewDelayLine(c.Taps()-1))
	}
	return b
}

func (c InterpolatorConfig) kernel() kernel.Interpolator {
	d := kernel.Design{
		Input: c.Input, Output: c.Output, Table: c.Table,
		CoefBits: c.CoefBits, MuBits: c.MuBits, GuardBits: c.GuardBits, InnerRound: c.InnerRound, Apart: c.apart(),
	}
	_, parabolic := c.Parabolic()
	basepoint := c.Basepoint()
	if c.MuSense == MuDelay {
		d.Table, basepoint, parabolic = nil, c.Taps()-1-basepoint, false
		for _, row := range c.Table {
			d.Table = append(d.Table, reversed(row))
		}
	}
	switch {
	case c.MuSense == MuComplement:
		return nil // the kernels' ranges hold only for a μ below 1
	case c.Structure == Farrow && c.RoundsApart():
		return kernel.FarrowApart(d)
	case parabolic:
		return kernel.Parabolic(d)
	case c.Structure == Farrow:
		return kernel.Farrow(d)
	case c.Structure == Direct:
		return kernel.Direct(d, basepoint)
	}
	return kernel.Stored(d)
}

func (b *interpolatorBank) registers() (all []register) {
	for _, line := range b.lines {
		all = append(all, samples(line, b.Input))
	}
	return all
}

// push takes the next samples of each channel. The window that starts at n then ends at the nth of them.
func (b *interpolatorBank) push(in Batch) {
	for channel, line := range b.lines {
		line.Push(in[channel])
	}
}

// interpolate fills y with each channel's outputs at the given instants.
func (b *interpolatorBank) interpolate(y Batch, at *kernel.Instants) {
	if b.fast != nil && b.model.probe == nil {
		for channel, line := range b.lines {
			b.model.overflows += b.fast.Interpolate(y[channel], line.Window(), at)
		}
		return
	}
	for k, start := range at.Start {
		for channel, line := range b.lines {
			y[channel][k] = b.interpolant(line.Window()[start:][:b.Taps()], at.Mu[k])
		}
	}
}

// interpolant is the interpolator's definition, on numbers of any size. It gives the output for the samples x, oldest first.
func (b *interpolatorBank) interpolant(x []int64, muCode int64) int64 {
	mu, show := b.point(muCode), b.model.show
	show("mu", fixedpt.Int(muCode, b.MuBits))
	show("x", fixedpt.Int(x[len(x)-1], b.Input.Frac))
	if b.MuSense == MuDelay {
		x = reversed(x)
	}

	if b.Structure != Farrow {
		w := TapWeights(b.InterpolatorConfig, muCode)
		for i := range w {
			show("w"+strconv.Itoa(i), fixedpt.Int(w[i], b.CoefBits))
		}
		if b.ProductRounding == ProductsSeparate {
			return b.model.output(b.sumOfRounded(w, x), b.Output)
		}
		return b.model.output(b.weightedSum(w, x), b.Output)
	}

	v := make([]fixedpt.Value, len(b.Table))
	for l, row := range b.Table {
		v[l] = b.branch(row, x)
		show("v"+strconv.Itoa(l), v[l])
	}
	switch b.ProductRounding {
	case ProductsInHorner:
		return b.model.output(b.hornerOfRounded(v, mu), b.Output)
	case ProductsSeparate:
		return b.model.output(b.sumOfPowers(v, mu), b.Output)
	}
	acc := v[len(v)-1]
	for l := len(v) - 2; l >= 1; l-- {
		acc = acc.Mul(mu).Add(v[l])
		show("acc"+strconv.Itoa(l), acc)
		acc = b.inner(acc)
	}
	return b.model.output(acc.Mul(mu).Add(v[0]), b.Output)
}

func (b *interpolatorBank) weightedSum(weights, x []int64) fixedpt.Value {
	sum := fixedpt.Int(0, b.Input.Frac)
	for i, weight := range weights {
		if weight != 0 {
			sum = sum.Add(fixedpt.Int(weight, b.CoefBits).Mul(fixedpt.Int(x[i], b.Input.Frac)))
		}
	}
	return sum
}

// TapWeights gives the weight of each sample, oldest first, that a valid Direct or Stored
// interpolator has at a code of μ. They have CoefBits fraction bits, and must not be modified.
// With MuDelay the newest sample comes first.
func TapWeights(c InterpolatorConfig, muCode int64) []int64 {
	if c.Structure == Stored {
		return c.Table[muCode]
	}
	mu := c.point(muCode)
	powers := []fixedpt.Value{fixedpt.Int(1, 0), mu}
	for l := 2; l < len(c.Table); l++ {
		powers = append(powers, powers[l-1].Mul(mu).Round(c.CoefBits, c.InnerRound))
	}
	// polynomial gives Q_w(Σ_l Σ_i Table[l][i]·p_l), over the columns from to to−1.
	polynomial := func(from, to int) int64 {
		sum := fixedpt.Int(0, c.CoefBits)
		for l, row := range c.Table {
			sum = sum.Add(fixedpt.Int(total(row[from:to]), c.CoefBits).Mul(powers[l]))
		}
		return sum.Round(c.CoefBits, c.InnerRound).Code().Int64()
	}
	weights := make([]int64, c.Taps())
	for i := range weights {
		if i != c.Basepoint() {
			weights[i] = polynomial(i, i+1)
		}
	}
	weights[c.Basepoint()] = polynomial(0, c.Taps()) - total(weights)
	return weights
}

func total(codes []int64) (sum int64) {
	for _, code := range codes {
		sum += code
	}
	return sum
}
