package parts

import (
	"fmt"
	"math/big"

	"bittrue/fixedpt"
	"bittrue/rtlgen/internal/netlist"
)

// A Gearbox changes the rate between lanes, by an exact ratio. Output j is due with input first + ⌊j·Inputs/Outputs⌋.
//
// Its lanes work on as many outputs in a row, once the last of them is due. That one's input then lies in the newest transfer.
// The others' lie a fixed way before it, or one sample more.
type Gearbox struct {
	Ratio
	Lanes int

	c       netlist.Circuit
	in      *netlist.Lanes
	phase   residue        // how far the last lane's output lies past its input, in 1/Outputs sample
	place   netlist.Signal // which of places holds that input
	places  []int          // as samples back from the newest
	aligned map[alignedKey]netlist.Signal
}

type alignedKey struct {
	head netlist.Signal
	back int
}

// WorkingLanes gives the fewest lanes that keep up with so many inputs in a clock, and that fill a transfer of out evenly.
// If none can, it is out, and the input must wait.
func (r Ratio) WorkingLanes(in, out int) int {
	for lanes := 1; lanes < out; lanes++ {
		if out%lanes == 0 && lanes*r.Inputs >= in*r.Outputs {
			return lanes
		}
	}
	return out
}

// NewGearbox turns each transfer of in into one sample for every group of outputs that it completes.
func NewGearbox(c netlist.Circuit, in *netlist.Lanes, r Ratio, lanes, first int) *Gearbox {
	g := &Gearbox{Ratio: r, Lanes: lanes, c: c, in: in, aligned: map[alignedKey]netlist.Signal{}}
	start, jump := (lanes-1)*r.Inputs+first*r.Outputs, lanes*r.Inputs
	// A jump by whole samples may never meet some lanes of the input.
	stride := 1
	if jump%r.Outputs == 0 {
		stride = in.Count / NewRatio(in.Count, jump/r.Outputs).Outputs
	}
	for lane := start / r.Outputs % stride; lane < in.Count; lane += stride {
		g.places = append(g.places, in.Count-1-lane)
	}
	places, whole, initial := len(g.places), jump/r.Outputs/stride, start/r.Outputs/stride

	while := c.Repeat()
	g.phase = newResidue(c, "phase", start%r.Outputs, jump%r.Outputs, r.Outputs)
	most := max(initial, places-1, whole-1+int(g.phase.carry.Range().Hi.Int64()))
	g.place = Zero
	if most == 0 {
		g.phase.advance(Always)
		if whole == 0 {
			while(netlist.Not(g.phase.carry))
		}
		return g
	}

	loop := c.Wires()
	count := c.Note("from this transfer's oldest input to that of the last lane, in steps of %d", stride).
		FeedbackFrom("place", netlist.Unsigned(BitsFor(most)), big.NewInt(int64(initial)))
	below := func(limit int) netlist.Signal {
		if limit > most {
			return Always
		}
		return netlist.Less(count.Signal, netlist.Int(limit))
	}
	due := loop.Note("this transfer completes the outputs of all lanes").Name("due", below(places))
	carry := g.phase.carry
	again := loop.Note("it completes the next ones too").
		Name("again", netlist.Or(below(places-whole-1), netlist.And(netlist.Not(carry), below(places-whole))))
	change := loop.Select("place_change", netlist.Int(whole-places),
		netlist.When(netlist.Not(due), netlist.Int(-places)), netlist.When(netlist.And(again, carry), netlist.Int(whole+1)),
		netlist.When(again, netlist.Int(whole)), netlist.When(carry, netlist.Int(whole+1-places)))
	count.Set(loop.Add("place_next", count.Signal, change).Wrap(count.Format()))
	g.phase.advance(due)
	g.place = LowBits(count.Signal, BitsFor(places-1))
	while(again)
	c.Keep(due)
	return g
}

// Each builds every lane, and gives their signals. A lane reads the signals of the circuit for one input as they are for the
// input with which its output is due.
func (g *Gearbox) Each(build func(lane int) []netlist.Signal) (lanes [][]netlist.Signal) {
	for lane := range g.Lanes {
		behind := (g.Lanes - 1 - lane) * g.Inputs
		further := g.c.Note("lane %d reads one sample further back", lane).
			Name(fmt.Sprint("further", lane), g.phase.below(behind%g.Outputs))
		picked := map[alignedKey]netlist.Signal{}
		pick := func(name string, head netlist.Signal, age int) netlist.Signal {
			key, back := alignedKey{head, age}, behind/g.Outputs+age
			if _, found := picked[key]; !found {
				picked[key] = g.c.Select(fmt.Sprintf("%s_back%d_for%d", name, age, lane), g.align(name, head, back),
					netlist.When(further, g.align(name, head, back+1)))
			}
			return picked[key]
		}
		lanes = append(lanes, g.in.Feed(lane, g.Lanes, pick, func() []netlist.Signal { return build(lane) }))
	}
	return lanes
}

// align gives a signal for the sample that lies so far back from the last lane's input. All lanes share these multiplexers.
func (g *Gearbox) align(name string, head netlist.Signal, back int) netlist.Signal {
	key := alignedKey{head, back}
	if _, found := g.aligned[key]; !found {
		var options []netlist.Signal
		for _, place := range g.places {
			options = append(options, g.in.At(head, place+back))
		}
		g.aligned[key] = g.c.Choose(fmt.Sprint(name, "_aligned", back), g.place, options...)
	}
	return g.aligned[key]
}

// Phase gives how far a lane's output lies past its input, in units of 1/Outputs sample.
func (g *Gearbox) Phase(lane int) netlist.Signal {
	behind := (g.Lanes - 1 - lane) * g.Inputs % g.Outputs
	offset := g.c.Wires().Select("phase_offset", netlist.Int(g.phase.bias-behind),
		netlist.When(g.phase.below(behind), netlist.Int(g.phase.bias-behind+g.Outputs)))
	return LowBits(g.c.Add("phase", g.phase.excess, offset), BitsFor(g.Outputs-1))
}

// Fractions gives the same for each lane in samples, floored to frac bits. A division would give it from the Phase;
// an accumulator of its own takes less.
func (g *Gearbox) Fractions(frac int) (fractions []netlist.Signal) {
	if frac == 0 {
		for range g.Lanes {
			fractions = append(fractions, Zero)
		}
		return fractions
	}
	// The distance of so many outputs is a code of frac bits, modulo one sample, and a rest.
	distance := func(outputs int) (code int64, rest int) {
		scaled := new(big.Int).Lsh(big.NewInt(int64(outputs*g.Inputs%g.Outputs)), uint(frac))
		quotient, remainder := scaled.QuoRem(scaled, big.NewInt(int64(g.Outputs)), new(big.Int))
		return quotient.Int64(), int(remainder.Int64())
	}
	c, format := g.c, fixedpt.Format{Width: frac, Frac: frac}
	plusCarry := func(name string, code int64, carry netlist.Signal) netlist.Signal {
		return c.Select(name, netlist.Const(code, frac), netlist.When(carry, netlist.Const(code+1, frac)))
	}
	code, remainder := distance(g.Lanes)
	rest, first := newResidue(c, "rest", 0, remainder, g.Outputs), netlist.Const(0, frac)
	rest.advance(Always)
	if code != 0 || remainder != 0 {
		sum := c.Note("from x[m] to the output of lane 0").Feedback("tau", format)
		sum.Set(c.Wires().Add("tau_next", sum.Signal, plusCarry("tau_step", code, rest.carry)).Wrap(format))
		first = sum.Signal
	}
	for lane := range g.Lanes {
		code, remainder := distance(lane)
		offset := plusCarry(fmt.Sprint("tau_offset", lane), code, netlist.Not(rest.below(g.Outputs-remainder)))
		fractions = append(fractions, c.Add(fmt.Sprint("tau", lane), first, offset).Wrap(format))
	}
	return fractions
}

// A residue is a count modulo a constant, which grows by another. Its register holds the count less a bias, so that
// its sign alone says whether the next step wraps.
type residue struct {
	loop          netlist.Circuit
	name          string
	register      netlist.Feedback
	excess, carry netlist.Signal
	bias, modulus int
}

func newResidue(c netlist.Circuit, name string, start, step, modulus int) residue {
	r := residue{loop: c.Wires(), name: name, excess: netlist.Int(start), carry: Zero, modulus: modulus}
	if step == 0 {
		return r
	}
	r.bias = modulus - step
	format := netlist.Int(-r.bias).Range().Union(netlist.Int(step - 1).Range()).Format()
	r.register = c.Note("counts in steps of %d modulo %d, less %d", step, modulus, r.bias).
		FeedbackFrom(name, format, big.NewInt(int64(start-r.bias)))
	r.excess, r.carry = r.register.Signal, c.Name(name+"_wraps", netlist.Not(r.register.Negative()))
	return r
}

// advance takes a step on each sample for which when holds.
func (r residue) advance(when netlist.Signal) {
	if r.excess.IsConst() {
		return
	}
	change := r.loop.Select(r.name+"_change", netlist.Int(r.modulus-r.bias),
		netlist.When(netlist.Not(when), Zero), netlist.When(r.carry, netlist.Int(-r.bias)))
	r.register.Set(r.loop.Add(r.name+"_next", r.excess, change).Wrap(r.register.Format()))
}

// below reports whether the count is below a limit.
func (r residue) below(limit int) netlist.Signal {
	switch {
	case limit <= 0:
		return Zero
	case limit >= r.modulus:
		return Always
	}
	return netlist.Less(r.excess, netlist.Int(limit-r.bias))
}
