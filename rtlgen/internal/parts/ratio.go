package parts

import (
	"math/big"

	"bittrue/rtlgen/internal/netlist"
)

// Ratio is a change of rate, in its lowest terms.
type Ratio struct{ Outputs, Inputs int }

var sameRate = Ratio{1, 1}

// NewRatio gives the change of rate by up / down.
func NewRatio(up, down int) Ratio {
	ratio := big.NewRat(int64(up), int64(down))
	return Ratio{int(ratio.Num().Int64()), int(ratio.Denom().Int64())}
}

// MostOutputs gives how many outputs one input can complete.
func (r Ratio) MostOutputs() int { return CeilDiv(r.Outputs, r.Inputs) }

// Clocks gives the clocks that an output may take, if an input may take so many.
func (r Ratio) Clocks(perInput int) int { return max(perInput*r.fewestInputs()/r.MostOutputs(), 1) }

// InputClocks gives the clocks that an input must have, if an output takes so many.
func (r Ratio) InputClocks(perOutput int) int {
	return CeilDiv(perOutput*r.MostOutputs(), r.fewestInputs())
}

// fewestInputs gives the least distance between two inputs that complete outputs.
func (r Ratio) fewestInputs() int { return max(r.Inputs/r.Outputs, 1) }

// Resample turns each input into one sample for every output that it completes, and gives that output's Phase.
func (r Ratio) Resample(c netlist.Circuit) netlist.Signal { return r.passes(c, "", 1, false).Phase }

// Pass is one clock's share of the work on an output.
type Pass struct {
	Phase netlist.Signal // how far the output lies past its input, in units of 1/Outputs sample
	Last  netlist.Signal // this pass is the output's last
	step  netlist.Signal // the number of the pass
}

// passes turns each input into steps passes for every output that it completes. With overlap,
// the inputs that complete none go by meanwhile.
func (r Ratio) passes(c netlist.Circuit, name string, steps int, overlap bool) Pass {
	due, phase := r.Due(c)
	each := Pass{Phase: phase, Last: Always, step: Zero}
	switch {
	case r.Inputs <= r.Outputs:
	case overlap:
		c.Decouple(due)
	default:
		c.Keep(due)
	}
	if steps == 1 && r.Inputs >= r.Outputs {
		return each
	}
	while := c.Repeat()
	counter := NewCounter(c, name+"_step", steps, 0, Always)
	each.step, each.Last = counter.Count, counter.Last
	each.Phase = r.Outputting(c, while, phase, each.Last)
	return each
}

// Due tells the inputs that complete an output, and gives its Phase unless the rate goes up.
func (r Ratio) Due(c netlist.Circuit) (due, phase netlist.Signal) {
	if r.Inputs <= r.Outputs {
		return Always, Zero
	}
	loop := c.Wires()
	gap := c.Note("from this input to the next output").Feedback("gap", netlist.Unsigned(BitsFor(r.Inputs-1)))
	due = loop.Name("due", netlist.Less(gap.Signal, netlist.Int(r.Outputs)))
	change := loop.Select("gap_change", netlist.Int(-r.Outputs), netlist.When(due, netlist.Int(r.Inputs-r.Outputs)))
	gap.Set(loop.Add("gap_next", gap.Signal, change).Wrap(gap.Format()))
	return due, loop.Name("phase", LowBits(gap.Signal, BitsFor(r.Outputs-1)))
}

// Outputting closes a Repeat, which then lasts until the last pass of the input's last output.
// It takes the phase that Due gave, and gives that of each pass.
func (r Ratio) Outputting(c netlist.Circuit, while func(netlist.Signal), duePhase, last netlist.Signal) netlist.Signal {
	loop, again := c.Wires(), netlist.Not(last)
	if r.Inputs >= r.Outputs {
		while(again)
		return duePhase
	}
	phase := c.Note("from this input to the current output").Feedback("phase", netlist.Unsigned(BitsFor(r.Outputs-1)))
	more := loop.Note("this input completes another output").Name("more", netlist.Less(phase.Signal, netlist.Int(r.Outputs-r.Inputs)))
	surplus := netlist.Int(r.Inputs - r.Outputs)
	change := loop.Select("phase_change", surplus, netlist.When(again, Zero), netlist.When(more, netlist.Int(r.Inputs)))
	phase.Set(loop.Add("phase_next", phase.Signal, change).Wrap(phase.Format()))
	while(netlist.Or(again, more))
	return phase.Signal
}
