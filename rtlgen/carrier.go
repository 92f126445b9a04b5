package rtlgen

import (
	"fmt"
	"math/big"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// carrierLoop builds the circuit of a carrier loop.
type carrierLoop struct {
	golden.CarrierConfig
	c netlist.Circuit

	newestAngle netlist.Signal // the end of the way round the loop
}

// Carrier gives the circuit of a carrier loop.
func Carrier(config golden.CarrierConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	return withinAllowance(o, func(o Options) (*Module, error) { return carrier(config, o) })
}

func carrier(config golden.CarrierConfig, o Options) (*Module, error) {
	c, in := newCircuit(config.Streams())
	l := &carrierLoop{CarrierConfig: config, c: c}
	addOutputs(c, config.Streams(), l.build(in, o.Handshake != Valid))

	s := l.summary()
	s.afterBuild = func(s *summary) error {
		l.describeLoop(s)
		if o.Handshake == Valid && s.clocks != 1 {
			return netlist.ErrStalls
		}
		return nil
	}
	return generate(c, s, o)
}

func (l *carrierLoop) build(in []netlist.Signal, mayWait bool) (outputs []netlist.Signal) {
	c, while := l.c, l.c.Repeat()
	lag := &parts.Lag{Name: "angle", Format: netlist.Unsigned(l.PhaseBits), Initial: new(big.Int), Delay: l.Delay}
	angle, available := lag.Open(c)
	if !mayWait {
		available = parts.Always // carrier refuses the design unless each angle comes in time
	}
	while(netlist.Not(available))
	lag.Count(netlist.And(lag.Occupied(), available))
	c.Keep(available)

	u := l.derotate(in[0], in[1], angle)
	for channel, part := range u {
		outputs = append(outputs, c.Channel(channel, 2).Quantize("y", l.Output, netlist.Plus(part)))
	}
	seen := l.detect(u)
	locked := l.judgeLock(seen.near)
	nudge, hangs := l.detectFrequency(seen, locked)
	frequency := l.integrate(c.Add("push", c.Mul("ki_error", seen.e, netlist.Const(l.Ki, l.Frac)), nudge), hangs, locked)

	turns := fixedpt.Format{Width: l.Frac, Frac: l.Frac}
	phase := c.Note("in turns; it takes %d * error", l.Kp).Feedback("phase", turns)
	step := c.Add("step", c.Mul("kp_error", seen.e, netlist.Const(l.Kp, l.Frac)), frequency)
	next := c.Wires().Add("phase_next", phase.Signal, step).Wrap(turns)
	phase.Set(next)
	l.newestAngle = lag.Close(next.Shift(l.PhaseBits).Floor(0))
	return append(outputs, frequency.Floor(golden.FrequencyFrac), locked)
}

func (l *carrierLoop) derotate(i, q, angle netlist.Signal) [2]netlist.Signal {
	c, quarter := l.c, len(l.Sine)/4
	cos := c.Lookup("cos", angle, l.WaveFrac, slices.Concat(l.Sine[quarter:], l.Sine[:quarter]))
	sin := c.Lookup("sin", angle, l.WaveFrac, l.Sine)
	u := [2]netlist.Signal{
		c.Note("x turned back by the angle").Add("u_i", c.Mul("i_cos", i, cos), c.Mul("q_sin", q, sin)),
		c.Sub("u_q", c.Mul("q_cos", q, cos), c.Mul("i_sin", i, sin)),
	}
	// A part of u stays within 1.5 times the input's full scale, so one more bit holds it.
	most := netlist.Const(3, l.Input.Frac-l.Input.Width+2)
	for n, part := range u {
		c.AssumeRange(part, c.Neg("", most), most)
		u[n] = part.Wrap(fixedpt.Format{Signed: true, Width: l.Input.Width + l.WaveFrac + 1, Frac: l.Input.Frac + l.WaveFrac})
	}
	return u
}

// integrate gives the frequency after each push.
func (l *carrierLoop) integrate(push, hangs, locked netlist.Signal) netlist.Signal {
	c, loop := l.c, l.c.Wires()
	lo, hi := netlist.Const(-l.Limit, l.Frac), netlist.Const(l.Limit, l.Frac)
	integrator := c.Note("in turns per symbol; it takes %d * error", l.Ki).
		Feedback("integrator", lo.Range().Union(hi.Range()).Format())
	pushed := loop.Add("pushed", integrator.Signal, push)
	held, lost := loop.Clamp("held", pushed, lo, hi), hangs
	c.AssumeStep(held, netlist.Const(max(l.Ki, 1), l.Frac))
	if l.Restart {
		lost = netlist.Or(hangs, netlist.Less(pushed, lo), netlist.Less(hi, pushed))
	}
	restart := loop.Note("the search starts again from 0").Name("restart", netlist.And(lost, netlist.Not(locked)))
	c.Exempt(restart, netlist.LessForEqual) // the frequency moves by Ki or more, and seldom lands one code past a limit
	integrator.Set(loop.Select("integrator_next", held, netlist.When(restart, parts.Zero)))
	return c.Updated("frequency", integrator)
}

func (l *carrierLoop) summary() summary {
	out := l.Output
	detector := map[golden.Modulation]string{
		golden.BPSK: "b", golden.QPSK: "b - a", golden.QAM16: "A * b - B * a, for the point (A, B) that is decided on",
	}[l.Modulation]
	past := "clamped to"
	if l.Restart {
		past = "0 if not locked, and else clamped, when past"
	}
	return summary{
		block: "carrier",
		title: fmt.Sprintf("carrier loop for %s", l.Modulation),
		arithmetic: []string{
			fmt.Sprintf("u         = x * (cos - j sin) of the top %d bits of phase[k-%d]", l.PhaseBits, l.Delay),
			fmt.Sprintf("y         = u, to %v by %v, then %v", out.Format, out.Round, out.Overflow),
			fmt.Sprintf("a, b      = the codes of the sizes of u's two parts, in %v", l.Size),
			"error     = " + detector + ", negated if the signs of u's parts differ",
			fmt.Sprintf("score     = the running mean, over %d symbols, of whether u is near a point", 1<<l.LockShift),
			fmt.Sprintf("locked    rises at a score of %d / %d, and falls below %d / %[2]d", l.LockOn, 1<<golden.ScoreBits, l.LockOff),
			"turn      = +1 or -1 if u has moved on or back by a sector, while not locked; four sectors lie around a point",
			fmt.Sprintf("frequency = frequency + %d * error + %d * turn; %s +-%d", l.Ki, l.Kf, past, l.Limit),
			fmt.Sprintf("            It is also 0 after %d swings from side to side, if not locked.", golden.HangSwings),
			fmt.Sprintf("phase     = (phase + %d * error + frequency) mod 1; both count in 2^-%d turns, from 0", l.Kp, l.Frac),
		},
		signalDelay: "0 samples",
		moves:       1,
	}
}

// describeLoop gives the throughput. It needs the stages that Build gives.
func (l *carrierLoop) describeLoop(s *summary) {
	s.loopClocks = l.newestAngle.Node.Stage + 1
	s.clocks, s.moves = parts.CeilDiv(s.loopClocks, l.Delay), float64(s.loopClocks)/float64(l.Delay)
	s.throughput = "one symbol per clock; "
	if s.clocks > 1 {
		s.throughput = fmt.Sprintf("one symbol in %.3g clocks, in the mean: ", float64(s.loopClocks)/float64(l.Delay))
	}
	s.throughput += fmt.Sprintf("the loop takes %d clocks, and has %d symbols", s.loopClocks, l.Delay)
}
