package golden

import (
	"cmp"
	"math/bits"

	"bittrue/fixedpt"
	"bittrue/golden/internal/kernel"
)

const (
	maxRate         = 1 << 48
	maxUpsampling   = 1 << 12
	maxDownsampling = 1 << 16
	maxStepFrac     = 32
)

// ResamplerConfig describes an interpolator that steps through its input. Output k lies at
// t = k · RateIn / RateOut exactly, with m = ⌊t⌋ and μ = t − m floored to MuBits. It leaves when
// x[m + Lookahead] has arrived.
//
// If Variable, a step arrives with each input and gives the distance from each output that leaves
// with that input to the next. A step of zero counts as the smallest step.
type ResamplerConfig struct {
	Interpolator InterpolatorConfig `json:"interpolator"`
	RateIn       int64              `json:"rate_in"`
	RateOut      int64              `json:"rate_out"`
	Variable     bool               `json:"variable"`
	Step         fixedpt.Format     `json:"step_format,omitzero"` // used if Variable; it is unsigned, and counts input samples
}

// Validate reports the first parameter that is out of range, as a *ConfigError.
func (c ResamplerConfig) Validate() error {
	switch err := cmp.Or(c.Interpolator.Validate(), c.Interpolator.checkOwnMu()); {
	case err != nil:
		return err
	case c.RateIn < 1 || c.RateOut < 1:
		return refuse("rate_in", "rate_in and rate_out must both be above zero")
	case c.RateIn > maxRate || c.RateOut > maxRate:
		return refuse("rate_in", "rate_in / rate_out needs more than 48 bits as an exact fraction; give the rates with fewer digits")
	case (c.RateOut-1)/c.RateIn >= maxUpsampling:
		return refuse("rate_out", "rate_out is more than %d times rate_in; resample in stages", maxUpsampling)
	case (c.RateIn-1)/c.RateOut >= maxDownsampling:
		return refuse("rate_in", "rate_in is more than %d times rate_out; resample in stages", maxDownsampling)
	case c.Variable:
		return c.checkStep()
	}
	return nil
}

func (c ResamplerConfig) checkStep() error {
	if f := c.Step; f.Signed || f.Frac < 1 || f.Frac > maxStepFrac || f.Width < f.Frac || f.Width > maxPortWidth {
		return refuse("step_format", "step_format = %v must be unsigned, with 1 to %d fraction bits, no fewer bits in all, "+
			"and %d bits at most, such as u20f16 or u32f32", f, maxStepFrac, maxPortWidth)
	}
	if _, hi := c.Step.Limits(); c.NominalStep() < 1 || c.NominalStep() > hi {
		return refuse("step_format", "step_format = %v cannot hold rate_in / rate_out = %d/%d; widen it", c.Step, c.RateIn, c.RateOut)
	}
	return nil
}

// NominalStep gives the code of Step that is nearest to RateIn / RateOut.
func (c ResamplerConfig) NominalStep() int64 {
	return (mulDiv(c.RateIn, 2<<c.Step.Frac, c.RateOut) + 1) / 2
}

// Streams gives x for each channel, and step if Variable, in; and y for each channel out.
func (c ResamplerConfig) Streams() Streams {
	if c.Variable {
		return c.Interpolator.streamsWith(Port{"step", c.Step})
	}
	return c.Interpolator.streamsWith()
}

type resampler struct {
	base
	config       ResamplerConfig
	interpolator *interpolatorBank
	unit         int64           // one input sample, in the units of tau
	tau          int64           // the next output's distance from the next input's basepoint
	due          kernel.Instants // the outputs that are due but not yet computed
}

// NewResampler gives the model of c.
//
// Its State is an interpolator's, then τ: the next output's distance from the basepoint of the next
// input, in units of 1/RateOut, or of Step's last bit if Variable. Its nodes are an interpolator's,
// after step (if Variable) once for each input.
func NewResampler(c ResamplerConfig) (Model, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	m := &resampler{config: c, unit: c.RateOut, due: kernel.NewInstants()}
	m.interpolator = newInterpolatorBank(c.Interpolator, &m.base)
	longestStep := c.RateIn
	if c.Variable {
		m.unit = 1 << c.Step.Frac
		_, longestStep = c.Step.Limits()
	}
	m.tau = int64(c.Interpolator.Lookahead()) * m.unit
	m.init(c, m.step, append(m.interpolator.registers(), word(&m.tau, 0, max(m.tau, longestStep-1)))...)
	return m, nil
}

func (m *resampler) step(in Batch, emit Sink) error {
	m.interpolator.push(in)
	if !m.config.Variable && m.probe == nil {
		return m.stepEvenly(in.Len(), emit)
	}
	tau, step, unit, muScale := m.tau, m.config.RateIn, m.unit, int64(1)<<m.config.Interpolator.MuBits
	starts, mus, due := m.due.Start[:chunk], m.due.Mu[:chunk], 0
	for n := range in.Len() {
		if m.config.Variable {
			step = in[len(in)-1][n]
			if m.probe != nil {
				m.probe("step", fixedpt.Int(step, m.config.Step.Frac))
			}
			step = max(step, 1)
		}
		for ; tau < unit; tau += step {
			starts[due], mus[due] = n, mulDiv(tau, muScale, unit)
			due++
			// A watched output is computed at once, which keeps the nodes in order.
			if due == chunk || m.probe != nil {
				if err := m.release(due, emit); err != nil {
					return err
				}
				due = 0
			}
		}
		tau -= unit
	}
	m.tau = tau
	return m.release(due, emit)
}

// stepEvenly is the fast path of step for a fixed ratio. It places a chunk of outputs at a time.
func (m *resampler) stepEvenly(inputs int, emit Sink) error {
	tau, step, end := m.tau, m.config.RateIn, int64(inputs)*m.unit
	for tau < end {
		count := min((end-tau+step-1)/step, chunk)
		m.due.Space(int(count), tau, step, m.unit, m.config.Interpolator.MuBits)
		if err := m.release(int(count), emit); err != nil {
			return err
		}
		tau += count * step
	}
	m.tau = tau - end
	return nil
}

// release computes and emits the first count outputs that are due.
func (m *resampler) release(count int, emit Sink) error {
	m.due.Start, m.due.Mu = m.due.Start[:count], m.due.Mu[:count]
	m.out.resize(count)
	m.interpolator.interpolate(m.out, &m.due)
	return m.flush(emit)
}

// mulDiv gives ⌊a·b / c⌋ for positive numbers whose product may pass 64 bits.
func mulDiv(a, b, c int64) int64 {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	q, _ := bits.Div64(hi, lo, uint64(c))
	return int64(q)
}
