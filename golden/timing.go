package golden

import (
	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/kernel"
	"bittrue/golden/internal/parts"
)

type timing struct {
	base
	config       TimingConfig
	filters      []*parts.FIR // the receive filter of each channel, if there is one
	filtered     Batch
	interpolator *interpolatorBank
	loopFilter   parts.LoopFilter
	corrections  *parts.DelayLine
	lock         lockDetector

	nominal, nominalRest int64 // half a symbol, as nominalStep gives it
	interval             int64 // the step from one instant to the next: nominal, less a correction
	tau, rest            int64 // the time from x[m] to the next instant, in the same units
	midNext              int64 // 1 if the next instant lies between two symbols
	mid, last            point // the interpolants y_mid and y_{k−1}
	droppedBits          int   // the fraction bits of the detector's result that the error lacks
	lowestError          int64
	saved, held          int64 // S and H of IdleHold

	due kernel.Instants // the instants that the NCO has placed and the loop has not yet seen
	y   Batch           // their interpolants
	v   [chunk]int64    // the corrections of the symbols of this chunk
}

// A point is an interpolant of both channels. An absent second channel is zero throughout.
type point struct{ i, q int64 }

// NewTiming gives the model of a symbol synchroniser. Its probe sees the interpolator's nodes, "locked", and
// "detector", "integrator" and "correction" before their clamps, the last two as whole codes.
//
// Its State starts with the time from the basepoint to the next instant, as a code with StepBits
// fraction bits. The rest of the loop follows, and then the samples of interpolator and filter. With IdleHold it ends with S and H.
func NewTiming(c TimingConfig) (Model, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	i := c.Interpolator
	m := &timing{
		config: c, filtered: make(Batch, i.Channels), corrections: parts.NewDelayLine(c.Delay),
		loopFilter: parts.LoopFilter{Kp: c.Kp, Ki: c.Ki, Shift: c.Shift, IntegratorLimit: c.IntegratorLimit, Limit: c.CorrectionLimit},
		tau:        int64(i.Lookahead()) << c.StepBits, droppedBits: c.DetectorFrac() - c.Error.Frac,
		due: kernel.NewInstants(), y: newBuffer(2),
	}
	m.interpolator = newInterpolatorBank(i, &m.base)
	m.nominal, m.nominalRest = c.nominalStep()
	m.interval = m.nominal
	m.lowestError, _ = c.Error.Limits()
	registers := append(m.loopRegisters(), m.interpolator.registers()...)
	if f := c.Filter; f != nil {
		for range i.Channels {
			// The layout of State gives each filter a word that is always 0, and two more samples than it needs.
			line := parts.NewDelayLine(len(f.Coefficients) + 1)
			registers = append(registers, word(new(int64), 0, 0), samples(line, i.Input))
			output := fixedpt.Quantizer{Format: i.Input, Round: fixedpt.HalfUp, Overflow: fixedpt.Sat}
			m.filters = append(m.filters, parts.NewFIR(line, i.Input, f.Coefficients, f.Format.Frac, output))
		}
	}
	if c.Idle == IdleHold {
		lo, hi := -c.IntegratorLimit>>c.LeakShift, c.IntegratorLimit>>c.LeakShift
		registers = append(registers, word(&m.saved, lo, hi), word(&m.held, lo, hi))
	}
	m.init(c, m.step, registers...)
	return m, nil
}

func (m *timing) loopRegisters() []register {
	c, l := m.config, &m.lock
	lo, hi := c.Interpolator.Output.Format.Limits()
	shortest, longest := m.nominal-c.CorrectionLimit, m.nominal+c.CorrectionLimit
	largestSum := -lo * 2 * int64(c.LockSymbols)
	all := []register{
		word(&m.tau, 0, longest+1+int64(c.Interpolator.Lookahead()+1)<<c.StepBits), word(&m.rest, 0, c.Symbols-1), word(&m.midNext, 0, 1),
		word(&m.interval, shortest, longest), word(&m.loopFilter.Integrator, -c.IntegratorLimit, c.IntegratorLimit),
		word(&l.symbols, 0, int64(c.LockSymbols-1)), word(&l.onTime, 0, largestSum), word(&l.between, 0, largestSum),
		word(&l.wasGood, 0, 1), word(&l.locked, 0, 1),
		word(&m.mid.i, lo, hi), word(&m.last.i, lo, hi),
	}
	if c.Interpolator.Channels == 2 {
		all = append(all, word(&m.mid.q, lo, hi), word(&m.last.q, lo, hi))
	}
	return append(all, words(m.corrections.History, -c.CorrectionLimit, c.CorrectionLimit))
}

// step takes the input through the receive filter, the interpolator and the loop.
// A correction acts Delay symbols late, so the NCO can place that many symbols before the loop has seen the first.
func (m *timing) step(in Batch, _ Sink) error {
	channels, ports := m.config.Interpolator.Channels, m.config.GainPorts
	gains := in[channels:]
	m.interpolator.push(m.filter(in[:channels]))
	m.out.resize(in.Len()) // a symbol lasts an input or more
	symbols := 0
	for n := 0; n < in.Len(); {
		n = m.placeInstants(n, in.Len())
		m.y.resize(len(m.due.Mu))
		m.interpolator.interpolate(m.y, &m.due)
		first, i, q := symbols, m.y[0], m.y[1]
		for k, mu := range m.due.Mu {
			if m.midNext == 1 {
				m.mid = point{i[k], q[k]}
			} else {
				if len(gains) > 0 {
					newest := m.due.Start[k]
					m.loopFilter.Kp, m.loopFilter.Ki = gains[0][newest]<<ports.KpShift, gains[1][newest]<<ports.KiShift
				}
				m.v[symbols] = m.symbol(symbols, point{i[k], q[k]}, mu)
				symbols++
			}
			m.midNext ^= 1
		}
		m.corrections.Push(m.v[first:symbols])
	}
	m.out.resize(symbols)
	return nil
}

// placeInstants is the NCO, which counts in input samples. An input may have no instant, or two.
// It lists the instants from input n on, until it runs out of inputs or of corrections, and gives the input that it has reached.
func (m *timing) placeInstants(n, inputs int) int {
	c := &m.config
	one, belowMu := int64(1)<<c.StepBits, uint(c.StepBits-c.Interpolator.MuBits)
	most := 2*c.Delay + int(m.midNext)
	if m.probe != nil {
		most = 1 // this keeps the nodes in order
	}
	tau, corrections := m.tau, m.corrections.History()
	starts, mus, k := m.due.Start[:most], m.due.Mu[:most], 0
	for k < most && n < inputs {
		if tau >= one {
			tau, n = tau-one, n+1
			continue
		}
		starts[k], mus[k] = n, tau>>belowMu
		if isSymbol := k&1 == int(m.midNext); isSymbol {
			m.interval = m.nominal - corrections[k>>1]
		}
		k++
		tau += m.interval
		m.rest += m.nominalRest
		if m.rest >= c.Symbols {
			tau, m.rest = tau+1, m.rest-c.Symbols
		}
	}
	m.tau, m.due.Start, m.due.Mu = tau, starts[:k], mus[:k]
	return n
}

func (m *timing) filter(in Batch) Batch {
	if m.filters == nil {
		return in
	}
	for channel, fir := range m.filters {
		filter := fir.Filter
		if m.probe != nil {
			filter = fir.FilterByDefinition
		}
		y, overflows := filter(in[channel])
		m.filtered[channel] = y
		m.overflows += overflows
	}
	return m.filtered
}

// symbol takes y_k through the detector and the loop filter. It sets output k of the chunk, and gives the correction v_k.
func (m *timing) symbol(k int, y point, mu int64) int64 {
	c := &m.config
	detected := m.detect(y)
	e := m.saturate(detected, m.lowestError, ^m.lowestError)
	m.lock.add(y.magnitude(c.AnyPhase), m.mid.magnitude(c.AnyPhase), c.LockSymbols, c.LockShift)
	if c.Idle != "" {
		m.leak()
	}
	v, unclamped := m.loopFilter.Step(e)
	m.last = y

	m.out[0][k] = y.i
	if c.Interpolator.Channels == 2 {
		m.out[1][k] = y.q
	}
	status := m.out[c.Interpolator.Channels:]
	status[0][k], status[1][k], status[2][k] = mu, e, m.lock.locked
	if c.RatePort {
		status[3][k] = m.loopFilter.Integrator >> c.Shift
	}
	if m.probe != nil {
		m.probe("detector", fixedpt.Int(detected, c.Error.Frac))
		m.probe("integrator", fixedpt.Int(unclamped.Integrator, 0))
		m.probe("correction", fixedpt.Int(unclamped.Output, 0))
		m.probe("locked", fixedpt.Int(m.lock.locked, 0))
	}
	return v
}

// leak draws the integrator toward the value that is held, while the flag is low.
// That value dates from before the last good window, since noise may have filled the end of that one.
func (m *timing) leak() {
	l, share := &m.lock, m.loopFilter.Integrator>>m.config.LeakShift
	if l.locked == 0 {
		m.loopFilter.Integrator -= share - m.held
	}
	if windowEnded := l.symbols == 0; windowEnded && m.config.Idle == IdleHold {
		if l.wasGood == 1 && l.locked == 1 {
			m.held = m.saved
		}
		m.saved = share
	}
}

// detect gives the error, floored but not yet saturated.
func (m *timing) detect(y point) int64 {
	last := m.last
	if m.config.Detector == DTTL {
		y, last = y.signs(), last.signs()
	}
	i, q := y.i-last.i, y.q-last.q
	if m.config.Interpolator.Output.Format.Width <= 30 {
		return (m.mid.i*i + m.mid.q*q) >> m.droppedBits
	}
	return int128.From(m.mid.i).Mul(i).Add(int128.From(m.mid.q).Mul(q)).Round(m.droppedBits, fixedpt.Floor).Fold()
}

func (p point) signs() point { return point{p.i>>63 | 1, p.q>>63 | 1} }

func (p point) magnitude(anyPhase bool) int64 {
	i, q := max(p.i, -p.i), max(p.q, -p.q)
	if !anyPhase {
		return i + q
	}
	a, b := max(i, q), min(i, q)
	return max(a, a-a>>3+b>>1)
}

// A lockDetector sums the magnitudes of the symbols, and of the interpolants between them, over a window.
type lockDetector struct{ symbols, onTime, between, wasGood, locked int64 }

func (l *lockDetector) add(y, mid int64, window, shift int) {
	l.onTime += y
	l.between += mid
	l.symbols++
	if l.symbols < int64(window) {
		return
	}
	excess, next := l.onTime-l.between, lockDetector{}
	if excess > l.onTime>>(3+shift) {
		next.wasGood, next.locked = 1, l.wasGood
	}
	if excess > l.onTime>>(4+shift) {
		next.locked |= l.locked
	}
	*l = next
}
