package rtlgen

import (
	"fmt"
	"math/big"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// synchroniser builds the circuit of a timing loop.
type synchroniser struct {
	golden.TimingConfig
	c          netlist.Circuit
	nominal    parts.Step // half a symbol
	loopFilter parts.LoopFilter

	// These mark the way round the loop. Their stages give its length in clocks, and the hints for a proof.
	instants                parts.Instants
	mu, between, newestStep netlist.Signal
}

// Timing gives the circuit of a symbol synchroniser.
func Timing(config golden.TimingConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	return withinAllowance(o, func(o Options) (*Module, error) { return timing(config, o) })
}

func timing(config golden.TimingConfig, o Options) (*Module, error) {
	c, in := newCircuit(config.Streams())
	t := &synchroniser{TimingConfig: config, c: c, nominal: parts.ExactStep(big.NewRat(config.Samples, 2*config.Symbols), config.StepBits)}
	// The loop filter works in input samples, so that its result is the step itself.
	t.loopFilter = parts.LoopFilter{
		Name: "step", Kp: t.Kp, Ki: t.Ki, Shift: t.Shift, IntegratorLimit: t.IntegratorLimit, CorrectionLimit: t.CorrectionLimit,
		Nominal: t.nominal.Value.Range().Lo.Int64(), Frac: t.StepBits, ErrorFrac: t.Error.Frac,
	}
	addOutputs(c, config.Streams(), t.build(in, o.Handshake != Valid))

	s := t.summary()
	s.afterBuild = func(s *summary) error {
		t.describeLoop(s)
		if o.Handshake == Valid && s.clocks != 1 {
			return netlist.ErrStalls
		}
		return nil
	}
	return generate(c, s, o)
}

func (t *synchroniser) build(in []netlist.Signal, mayWait bool) (outputs []netlist.Signal) {
	c, channels := t.c, t.Interpolator.Channels
	evaluate := parts.Interpolator(c, t.Interpolator, t.receiveFilter(in[:channels]))
	closeLoop := t.nco(mayWait)
	ys := evaluate(t.mu)

	c.Align()
	mids, lasts := make([]netlist.Signal, channels), make([]netlist.Signal, channels)
	for channel := range ys {
		ys[channel] = c.Channel(channel, channels).Name("y", ys[channel])
		mids[channel] = c.Note("half a symbol before y").Previous(ys[channel])
		lasts[channel] = c.Note("the symbol before y").Previous(mids[channel])
	}
	t.between, _ = parts.CycleCounter(c.Note("this interpolant lies between two symbols"), "between", 2)
	c.Keep(netlist.Not(t.between))

	e, lock := t.detect(ys, mids, lasts), t.detectLock(ys, mids)
	kp, ki := netlist.Const(t.Kp, 0), netlist.Const(t.Ki, 0)
	if t.Tunable() {
		kp, ki = in[channels].Shift(t.GainPorts.KpShift), in[channels+1].Shift(t.GainPorts.KiShift)
	}
	step, integral := t.loopFilter.Build(c, e, t.loopFilter.Gain(kp), t.loopFilter.Gain(ki), t.leak(lock))
	closeLoop(step)
	outputs = append(ys, t.mu, e, lock.locked)
	if t.RatePort {
		outputs = append(outputs, integral.Floor(t.StepBits).Shift(1))
	}
	return outputs
}

// lockVerdict is what the lock detector says of a symbol. Good has a meaning only as a window ends.
type lockVerdict struct{ locked, ends, good netlist.Signal }

// leak gives the function that says what the integrator loses, or nil if it runs on while the flag is low.
func (t *synchroniser) leak(lock lockVerdict) func(netlist.Signal) []netlist.Term {
	if t.Idle == "" {
		return nil
	}
	c, loop := t.c, t.c.Wires()
	flag := c.Register("flag", lock.locked) // the integrator's path has no room for the verdict's gates
	whileLow := func(name, note string, s netlist.Signal) netlist.Signal {
		return loop.Note("%s while the flag is low", note).Select(name, s, netlist.When(flag, parts.Zero))
	}
	return func(integrator netlist.Signal) []netlist.Term {
		share := integrator.Shift(-t.LeakShift).Floor(t.StepBits + t.Shift)
		terms := []netlist.Term{netlist.Minus(whileLow("leak", "what the integrator loses", share))}
		if t.Idle == golden.IdleHold {
			saved := c.Note("the integrator's top bits when the last window ended").Feedback("saved", share.Format())
			held := c.Note("those bits before the last good window").Feedback("held", share.Format())
			saved.Set(loop.Select("saved_next", saved.Signal, netlist.When(lock.ends, share)))
			held.Set(loop.Select("held_next", held.Signal, netlist.When(netlist.And(lock.ends, lock.good, flag), saved.Signal)))
			c.Exempt(saved.Signal, netlist.MissesReset) // the flag takes two windows to rise, and the first of them sets it
			c.Exempt(held.Signal, netlist.MovesInStall) // the same value, taken twice
			terms = append(terms, netlist.Plus(whileLow("refill", "what it gets back", held.Signal)))
		}
		return terms
	}
}

func (t *synchroniser) receiveFilter(in []netlist.Signal) (filtered []netlist.Signal) {
	if t.Filter == nil {
		return in
	}
	lines := parts.NewDelayLines(t.c, in, 1)
	for channel := range in {
		filter := parts.FIR{
			Name: fmt.Sprint("filter", channel), Note: "the receive filter",
			Frac: t.Filter.Format.Frac, Phases: [][]parts.Tap{parts.Taps(channel, t.Filter.Coefficients)},
		}
		filtered = append(filtered, filter.Direct(t.c, lines, parts.Zero))
	}
	to := fixedpt.Quantizer{Format: t.Interpolator.Input, Round: fixedpt.HalfUp, Overflow: fixedpt.Sat}
	for channel, sum := range filtered {
		c := t.c.Channel(channel, len(in))
		filtered[channel] = c.Name("filtered", c.Quantize("filtered", to, netlist.Plus(sum)))
	}
	return filtered
}

// nco builds the NCO, which sets t.mu, and gives a function that closes the loop with each symbol's step.
func (t *synchroniser) nco(mayWait bool) (closeLoop func(step netlist.Signal)) {
	_, longest := t.loopFilter.Limits()
	t.instants = parts.NewInstants(t.c, t.Interpolator.Lookahead(), longest.Range())
	lag := &parts.Lag{Name: "step", Format: longest.Format(), Initial: t.nominal.Value.Range().Lo, Delay: t.Delay, Ahead: true}
	fired, phase := t.instants.Steer(lag, t.nominal.Remainder, mayWait)
	t.c.Keep(fired)
	t.mu = t.c.Name("mu", phase.Floor(t.Interpolator.MuBits))
	return func(step netlist.Signal) { t.newestStep = lag.Close(step) }
}

func (t *synchroniser) detect(ys, mids, lasts []netlist.Signal) netlist.Signal {
	var terms []netlist.Term
	for channel, y := range ys {
		c, mid, last := t.c.Channel(channel, len(ys)), mids[channel], lasts[channel]
		if t.Detector == golden.Gardner {
			terms = append(terms, netlist.Plus(c.Mul("slip", mid, c.Sub("change", y, last))))
			continue
		}
		rose, fell := netlist.And(last.Negative(), netlist.Not(y.Negative())), netlist.And(y.Negative(), netlist.Not(last.Negative()))
		slip := c.Select("slip", parts.Zero, netlist.When(rose, mid), netlist.When(fell, c.Neg("mid_negated", mid)))
		terms = append(terms, netlist.Plus(slip.Shift(1)))
	}
	e := t.c.Quantize("error", fixedpt.Quantizer{Format: t.Error, Round: fixedpt.Floor, Overflow: fixedpt.Sat}, terms...)
	t.c.Exempt(e, netlist.WrapsJustBelowLimit) // that number may have no two factors that fit
	return e
}

// magnitude gives what the lock detector sums.
func (t *synchroniser) magnitude(name string, samples []netlist.Signal) netlist.Signal {
	c := t.c
	var sizes []netlist.Signal
	var terms []netlist.Term
	for channel, x := range samples {
		c := c.Channel(channel, len(samples))
		size := c.Select(name+"_size", x, netlist.When(x.Negative(), c.Neg(name+"_negated", x)))
		sizes = append(sizes, size.Wrap(fixedpt.Format{Width: x.Format().Width, Frac: x.Format().Frac}))
		terms = append(terms, netlist.Plus(sizes[channel]))
	}
	if !t.AnyPhase {
		return c.Sum(name+"_magnitude", terms...)
	}
	frac, steep := sizes[0].Format().Frac, netlist.Less(sizes[0], sizes[1])
	larger := c.Select(name+"_larger", sizes[0], netlist.When(steep, sizes[1]))
	smaller := c.Select(name+"_smaller", sizes[1], netlist.When(steep, sizes[0]))
	extra := c.Sub(name+"_extra", smaller.Shift(-1).Floor(frac), larger.Shift(-3).Floor(frac))
	return c.Add(name+"_magnitude", larger, c.Wires().Select(name+"_added", extra, netlist.When(extra.Negative(), parts.Zero)))
}

func (t *synchroniser) detectLock(ys, mids []netlist.Signal) lockVerdict {
	c, loop := t.c, t.c.Wires()
	_, ends := parts.CycleCounter(c.Note("symbols into the lock detector's window"), "window", t.LockSymbols)
	total := func(name string, samples []netlist.Signal) netlist.Signal {
		magnitude := t.magnitude(name, samples)
		format := t.Interpolator.Output.Format
		format.Signed, format.Width = false, format.Width-1+parts.BitsFor(len(samples)*t.LockSymbols)
		partial := c.Feedback(name+"_partial", format)
		grown := loop.Add(name+"_grown", partial.Signal, magnitude).Wrap(format)
		kept := loop.Select(name+"_kept", grown, netlist.When(ends, parts.Zero))
		partial.Set(kept)
		// It is cleared before it holds a whole window.
		most := netlist.Const(int64(len(samples)*(t.LockSymbols-1)), format.Frac).Shift(t.Interpolator.Output.Format.Width - 1)
		c.AssumeRange(partial.Signal, parts.Zero, most)
		c.AssumeRange(kept, parts.Zero, most)
		return c.Register(name+"_total", grown)
	}
	onTime := total("symbol", ys)
	excess := c.Sub("excess", onTime, total("mid", mids))
	good := c.Register("good", netlist.Less(onTime.Shift(-3-t.LockShift), excess))
	fair := c.Register("fair", netlist.Less(onTime.Shift(-4-t.LockShift), excess))

	wasGood, wasLocked := c.Feedback("was_good", netlist.Unsigned(1)), c.Feedback("was_locked", netlist.Unsigned(1))
	verdict := netlist.Or(netlist.And(good, wasGood.Signal), netlist.And(fair, wasLocked.Signal))
	locked := loop.Select("locked", wasLocked.Signal, netlist.When(ends, verdict))
	wasGood.Set(loop.Select("was_good_next", wasGood.Signal, netlist.When(ends, good)))
	wasLocked.Set(locked)
	c.Exempt(wasLocked.Signal, netlist.MovesInStall) // the same verdict, reached twice
	return lockVerdict{locked, ends, good}
}
