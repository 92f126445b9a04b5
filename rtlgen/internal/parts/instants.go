package parts

import (
	"math/big"

	"bittrue/fixedpt"
	"bittrue/rtlgen/internal/netlist"
)

// Step is the distance between two output instants, in input samples: Value, plus Remainder times its last bit.
type Step struct {
	Value     netlist.Signal
	Remainder *big.Rat // from 0 to below 1
}

// ExactStep gives a constant step of so many input samples, whose Value has frac fraction bits.
func ExactStep(samples *big.Rat, frac int) Step {
	code, rest := new(big.Int).QuoRem(new(big.Int).Lsh(samples.Num(), uint(frac)), samples.Denom(), new(big.Int))
	return Step{netlist.BigConst(code, frac), new(big.Rat).SetFrac(rest, samples.Denom())}
}

// Instants is the phase accumulator of a resampler. It turns one pass for each input into one for each output.
type Instants struct {
	c     netlist.Circuit
	while func(again netlist.Signal)
	tau   netlist.Feedback
}

// NewInstants starts the passes. The first instant lies lookahead inputs ahead, and every step lies within steps.
func NewInstants(c netlist.Circuit, lookahead int, steps fixedpt.Range) Instants {
	while := c.Repeat()
	start := netlist.Int(lookahead).Range().Rescale(steps.Frac)
	return Instants{c, while, c.Note("from x[m] to the next output").FeedbackFrom("tau", start.Union(steps).Format(), start.Lo)}
}

// Stage gives the accumulator's pipeline stage, once the circuit is built.
func (t Instants) Stage() int { return t.tau.Node.Stage }

// Advance tells the passes that give an output, and how far past x[m] it lies.
func (t Instants) Advance(s Step) (fired, phase netlist.Signal) {
	loop := t.c.Wires()
	fired, phase = t.due()
	carry := remainderCarry(loop, s.Remainder, new(big.Int), fired, netlist.Circuit.FeedbackFrom).Shift(-t.tau.Format().Frac)
	ahead := loop.Note("the output after it").Sum("ahead", netlist.Plus(phase), netlist.Plus(s.Value), netlist.Plus(carry))
	t.move(fired, ahead, true)
	return fired, phase
}

// Steer is Advance for steps that come round a loop. An output that is due stays so until the step after it has come.
// Without mayWait the caller vouches that each comes in time, and that no input needs a second pass.
//
// It adds each step one output early, which keeps the adder out of the handshake.
func (t Instants) Steer(lag *Lag, remainder *big.Rat, mayWait bool) (fired, phase netlist.Signal) {
	loop, frac := t.c.Wires(), t.tau.Format().Frac
	due, phase := t.due()
	step, available := lag.Open(t.c)
	reach := phase.Range().Add(step.Range()).Add(netlist.Const(1, frac).Range())
	ahead := t.c.Note("the output after that one, once its step is known").Running("ahead", reach.Format(), lag.Initial)
	known := t.c.Note("ahead holds its step").Running("known", netlist.Unsigned(1), big.NewInt(1))
	loop.Exempt(known.Signal, netlist.MovesInStall, netlist.MissesReset) // with enough delay it is always high
	fired = due
	if mayWait {
		fired = loop.Name("fired", netlist.And(due, known.Signal))
	}
	// Until its step has come, ahead equals the phase, so the pass is repeated and tau stays.
	t.move(due, ahead.Signal, mayWait)

	wanted := loop.Note("ahead needs a step").Name("wanted", netlist.Or(netlist.And(lag.Occupied(), due), netlist.Not(known.Signal)))
	taken := loop.Name("taken", netlist.And(wanted, available))
	lag.Count(taken)
	carry := netlist.And(remainderCarry(loop, remainder, remainder.Num(), taken, netlist.Circuit.Running), available)
	sum := loop.Sum("ahead_sum", netlist.Plus(ahead.Wrap(phase.Format())), netlist.Plus(step), netlist.Plus(carry.Shift(-frac)))
	ahead.Set(loop.Select("ahead_next", ahead.Signal, netlist.When(wanted, sum)))
	known.Set(netlist.Or(available, netlist.Not(wanted)))
	return fired, phase
}

// due tells whether an output lies before the next input, and if so how far past x[m].
func (t Instants) due() (due, phase netlist.Signal) {
	loop, frac := t.c.Wires(), t.tau.Format().Frac
	due, phase = loop.Note("an output lies before x[m+1]").Name("due", netlist.Less(t.tau.Signal, netlist.Int(1))), Zero
	if frac > 0 {
		phase = loop.Note("tau, when an output is due").Name("phase", t.tau.Wrap(fixedpt.Format{Width: frac, Frac: frac}))
	}
	return due, phase
}

// move takes tau on to the next output or the next input, and repeats the pass if that output is due as well.
func (t Instants) move(due, ahead netlist.Signal, repeats bool) {
	loop, tau, one, format := t.c.Wires(), t.tau, netlist.Int(1), t.tau.Format()
	again := Zero
	if repeats {
		again = loop.Note("that one is due as well").Name("again", netlist.And(due, netlist.Less(ahead, one)))
		loop.Exempt(again, netlist.EqualForLess) // a pass too many gives no output
	}
	left := loop.Note("before moving to the next input").Select("tau_left", tau.Signal, netlist.When(due, ahead))
	moved := loop.Sub("tau_moved", left, one).Wrap(format)
	tau.Set(loop.Select("tau_next", moved, netlist.When(again, ahead.Wrap(format))))
	t.while(again)
}

// remainderCarry sums a step's remainder as Bresenham's line does, and gives 1 whenever that makes a whole bit.
func remainderCarry(
	loop netlist.Circuit, remainder *big.Rat, initial *big.Int, fired netlist.Signal,
	register func(c netlist.Circuit, name string, f fixedpt.Format, initial *big.Int) netlist.Feedback,
) netlist.Signal {
	if remainder.Sign() == 0 {
		return Zero
	}
	modulus := remainder.Denom()
	format := netlist.Unsigned(new(big.Int).Sub(modulus, big.NewInt(1)).BitLen())
	rest := register(loop.Note("what the steps so far omit, in 1/%v of their last bit", modulus), "rest", format, initial)
	spilled := loop.Sub("rest_spilled", rest.Signal, netlist.BigConst(new(big.Int).Sub(modulus, remainder.Num()), 0))
	carry := loop.Name("carry", netlist.Not(spilled.Negative()))
	grown := loop.Add("rest_grown", rest.Signal, netlist.BigConst(remainder.Num(), 0)).Wrap(format)
	rest.Set(loop.Select("rest_next", grown, netlist.When(netlist.Not(fired), rest.Signal), netlist.When(carry, spilled.Wrap(format))))
	return carry
}
