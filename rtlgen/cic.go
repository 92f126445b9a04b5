package rtlgen

import (
	"fmt"
	"math/big"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// cicCircuit builds the filter in the scale of its output: the input is shifted down by the gain.
type cicCircuit struct {
	golden.CICConfig
	c   netlist.Circuit
	sum fixedpt.Format // of a register that drops no bit
}

// CIC gives the circuit of a cascaded integrator-comb filter.
func CIC(config golden.CICConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	c, in := newCircuit(config.Streams())
	f := cicCircuit{config, c, config.Sum().Format()}
	if o.hasLanes() {
		return f.unrolled(in, o)
	}
	plan := f.planSharing(o)
	if config.Interpolate > 1 {
		addOutputs(c, config.Streams(), f.interpolator(in))
	} else {
		addOutputs(c, config.Streams(), f.decimator(in, plan))
	}
	return generate(c, f.summary(plan), o)
}

func (f cicCircuit) decimator(in []netlist.Signal, plan cicSharing) []netlist.Signal {
	if plan.gather > 0 {
		return f.sharedCombs(f.sharedIntegrators(in, plan.gather))
	}
	due, restart := decimationFlags(f.c, f.Decimate, parts.Always)
	sums := f.eachChannel(in, func(c netlist.Circuit, x netlist.Signal) netlist.Signal {
		return f.integrators(ownState{c}, f.sample(c, x), restart)
	})
	if plan.combs {
		f.c.Decouple(due)
		sum, _ := inTurns(f.c, sums)
		return f.sharedCombs(sum)
	}
	f.c.Keep(due)
	return f.eachChannel(sums, func(c netlist.Circuit, sum netlist.Signal) netlist.Signal {
		return f.output(c, f.combs(ownState{c}, sum))
	})
}

// unrolled builds the filter as it is drawn in the papers, for several samples in a clock.
func (f cicCircuit) unrolled(in []netlist.Signal, o Options) (*Module, error) {
	up := f.Interpolate > 1
	integrators := func(c netlist.Circuit, v netlist.Signal) netlist.Signal {
		for k := range f.Stages {
			format := f.register(k)
			if up {
				format = f.grownAfter(k + 1)
			}
			v = ownState{c}.integrate(fmt.Sprint("integrator", k+1), v.Wrap(format), format, parts.Zero)
		}
		return v
	}
	combs := func(c netlist.Circuit, v netlist.Signal) netlist.Signal {
		for k := range f.Stages {
			format := f.register(f.Stages + k)
			if up {
				v = ownState{c}.comb(fmt.Sprint("comb", k+1), v, f.Delay)
			} else {
				v = ownState{c}.comb(fmt.Sprint("comb", k+1), v.Wrap(format), f.Delay).Wrap(format)
			}
		}
		return v
	}
	before, after := integrators, combs
	if up {
		before, after = combs, integrators
	}
	halfway := f.eachChannel(in, func(c netlist.Circuit, x netlist.Signal) netlist.Signal { return before(c, f.sample(c, x)) })
	g, err := o.gear(f.c, "cic", parts.NewRatio(f.Interpolate, f.Decimate), 0)
	if err != nil {
		return nil, err
	}
	padded := g.each(func(lane int) []netlist.Signal {
		between := netlist.Less(parts.Zero, g.Phase(lane))
		return f.eachChannel(halfway, func(c netlist.Circuit, v netlist.Signal) netlist.Signal {
			return c.Note("followed by zeros").Select("padded", v, netlist.When(between, parts.Zero))
		})
	})
	addOutputs(f.c, f.Streams(), f.eachChannel(padded, func(c netlist.Circuit, v netlist.Signal) netlist.Signal {
		return f.output(c, after(c, v))
	}))
	s := f.summary(cicSharing{})
	g.finish(&s)
	return generate(f.c, s, o)
}

// decimationFlags counts the samples for which step holds. Due marks the first of each period, and restart the one after it.
func decimationFlags(c netlist.Circuit, period int, step netlist.Signal) (due, restart netlist.Signal) {
	if period == 1 {
		return parts.Always, parts.Always
	}
	loop := c.Wires()
	count := c.Note("counts modulo %d", period).Feedback("phase", netlist.Unsigned(parts.BitsFor(period-1)))
	up := parts.Increment(loop, "phase_up", count.Signal)
	if period&(period-1) != 0 {
		up = loop.Select("phase_wrapped", up, netlist.When(netlist.Less(netlist.Int(period-2), count.Signal), parts.Zero))
	}
	count.Set(loop.Select("phase_next", count.Signal, netlist.When(step, up)))
	due = c.Note("this sample gives an output").Name("due", netlist.Less(count.Signal, netlist.Int(1)))
	after := c.Note("the sample before gave an output").Feedback("restart", netlist.Unsigned(1))
	after.Set(loop.Select("restart_next", after.Signal, netlist.When(step, due)))
	return due, after.Signal
}

func (f cicCircuit) eachChannel(in []netlist.Signal, do func(netlist.Circuit, netlist.Signal) netlist.Signal) (out []netlist.Signal) {
	for channel, s := range in {
		out = append(out, do(f.c.Channel(channel, f.Channels), s))
	}
	return out
}

func (f cicCircuit) sample(c netlist.Circuit, x netlist.Signal) netlist.Signal {
	if f.PDM {
		x = c.Wires().Note("the bit as +1 or -1").Select("level", netlist.Int(-1), netlist.When(x, netlist.Int(1)))
	}
	return x.Shift(-f.GainBits())
}

// output is Q_out. The last register has wrapped back into the range of the true sum, which may spare the saturation.
func (f cicCircuit) output(c netlist.Circuit, sum netlist.Signal) netlist.Signal {
	return c.Quantize("y", f.Output, netlist.Plus(sum.Within(f.Sum())))
}

// register gives the format of a decimator's stage k. All have the same top bit, at which they wrap.
func (f cicCircuit) register(k int) fixedpt.Format {
	format := f.sum
	if f.Drops != nil {
		format.Width, format.Frac = format.Width-f.Drops[k], format.Frac-f.Drops[k]
	}
	return format
}

// dumps reports whether the last integrator can start again after each output, which does the work of the first comb.
func (f cicCircuit) dumps() bool {
	return f.Delay == 1 && f.register(f.Stages-1) == f.register(f.Stages)
}

func (f cicCircuit) integrators(state cicState, v, restart netlist.Signal) netlist.Signal {
	for k := range f.Stages {
		fresh := parts.Zero
		if k == f.Stages-1 && f.dumps() {
			fresh = restart
		}
		v = state.integrate(fmt.Sprint("integrator", k+1), v.Wrap(f.register(k)), f.register(k), fresh)
	}
	return v
}

func (f cicCircuit) combs(state cicState, v netlist.Signal) netlist.Signal {
	for k := range f.Stages {
		format := f.register(f.Stages + k)
		if k > 0 || !f.dumps() {
			v = state.comb(fmt.Sprint("comb", k+1), v.Wrap(format), f.Delay).Wrap(format)
		}
	}
	return v
}

// interpolator passes each result of its combs Interpolate times. With a delay of 1, that holds the sample, which is
// just what the last comb, the zeros and the first integrator would do.
func (f cicCircuit) interpolator(in []netlist.Signal) []netlist.Signal {
	held := 0
	if f.Delay == 1 {
		held = 1
	}
	differences := f.eachChannel(in, func(c netlist.Circuit, x netlist.Signal) netlist.Signal {
		v := f.sample(c, x)
		for k := range f.Stages - held {
			v = ownState{c}.comb(fmt.Sprint("comb", k+1), v, f.Delay)
		}
		return v
	})
	while := f.c.Repeat()
	phase, last := parts.CycleCounter(f.c.Note("the output's place after its input"), "phase", f.Interpolate)
	while(netlist.Not(last))
	return f.eachChannel(differences, func(c netlist.Circuit, v netlist.Signal) netlist.Signal {
		if held == 0 {
			v = c.Note("followed by zeros").Select("padded", v, netlist.When(netlist.Less(parts.Zero, phase), parts.Zero))
		}
		for k := held + 1; k <= f.Stages; k++ {
			v = ownState{c}.integrate(fmt.Sprint("integrator", k), v, f.grownAfter(k), parts.Zero)
		}
		return f.output(c, v)
	})
}

// grownAfter gives the format of an interpolator's integrator k, from 1. So many stages are moving sums by then, and
// each comb beyond them doubles the span.
func (f cicCircuit) grownAfter(k int) fixedpt.Format {
	if k == f.Stages {
		return f.sum
	}
	sums := f.CICConfig
	sums.Stages = k
	lo, hi := f.Limits()
	most := new(big.Int).Mul(sums.Gain(), big.NewInt(hi-lo))
	most.Lsh(most, uint(f.Stages-k-1))
	return fixedpt.Range{Lo: new(big.Int).Neg(most), Hi: most, Frac: f.sum.Frac}.Format()
}

func (f cicCircuit) summary(plan cicSharing) summary {
	s := summary{
		block: "cic", title: withChannels(fmt.Sprintf("CIC filter of %d stages, down by %d", f.Stages, f.Decimate), f.Channels),
		signalDelay: fmt.Sprintf("%g samples at the higher rate", float64(f.Stages*(f.Length()-1))/2),
		throughput:  "one input per clock", clocks: 1,
		sizeKey: "channels", sizeAdvice: "use fewer channels or stages",
	}
	input, sum := "x", fmt.Sprintf("sum of c[i] * v[%d*j - i]", f.Decimate)
	if f.PDM {
		input = "+1 where x is 1, and -1 where it is 0"
	}
	if f.Interpolate > 1 {
		s.title = withChannels(fmt.Sprintf("CIC filter of %d stages, up by %d", f.Stages, f.Interpolate), f.Channels)
		s.throughput, s.clocks = fmt.Sprintf("one output per clock, so one input in %d clocks", f.Interpolate), f.Interpolate
		input, sum = fmt.Sprintf("%s, with %d zeros after each sample", input, f.Interpolate-1), "sum of c[i] * v[j - i]"
	}
	s.arithmetic = []string{
		"v    = " + input,
		fmt.Sprintf("c    = %d runs of %d ones, convolved; the gain is %v", f.Stages, f.Length(), f.Gain()),
		fmt.Sprintf("y[j] = %s / 2^%d, to %v by %v, then %v", sum, f.GainBits(), f.Output.Format, f.Output.Round, f.Output.Overflow),
	}
	if f.Decimate > 1 {
		s.arithmetic = append(s.arithmetic, "The integrators wrap, and the combs undo that.")
	}
	if f.Drops != nil {
		bound, _ := new(big.Float).SetMantExp(new(big.Float).SetInt(f.PruningBound()), f.Output.Format.Frac-f.sum.Frac).Float64()
		s.arithmetic = append(s.arithmetic,
			fmt.Sprintf("Of %d bits, the integrators drop the lowest %v, and the combs %v.",
				f.sum.Width, f.Drops[:f.Stages], f.Drops[f.Stages:]),
			fmt.Sprintf("That moves the sum by at most %.3g codes of y.", bound))
	}
	plan.describe(&s, f.CICConfig)
	return s
}
