package rtlgen

import (
	"fmt"
	"slices"

	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// cascadeLength is how many DSPs add up in a row when each must wait a stage for the one before. The registers in which
// their operands wait grow with its square.
const cascadeLength = 4

// A laneWork gives a lane's product on some turn of a schedule, or nil, and the registers that then hold its samples.
type laneWork func(turn []int) (product *firProduct, sample func(back int) netlist.Signal)

// delayLines gives a line for each channel. They move with the inputs, so they must come before any change of rate.
func (f *filter) delayLines(in []netlist.Signal) *parts.DelayLines {
	lines := parts.NewDelayLines(f.c, in, 1)
	for channel := range in {
		lines.At(channel, f.Memory())
	}
	return lines
}

// multiply builds a lane whose samples are in registers. loaded is nil unless the taps are loadable.
func (f *filter) multiply(c netlist.Circuit, lane int, s parts.Schedule, work laneWork, loaded []netlist.Signal) netlist.Signal {
	name := f.laneName(lane)
	// A lane with one tap multiplies by a constant, and rests on a sample of zero. Any other rests on a tap of zero.
	only := f.onlyTap(lane)
	sample := s.Choose(c, name+"_sample", func(turn []int) (netlist.Signal, bool) {
		if p, at := work(turn); p != nil {
			return at(p.back), true
		}
		return parts.Zero, only != nil
	})
	mirror := s.Choose(c, name+"_mirror", func(turn []int) (netlist.Signal, bool) {
		p, at := work(turn)
		if p != nil && p.mirror > 0 {
			return at(p.mirror), true
		}
		return parts.Zero, only != nil || p != nil
	})
	var tap netlist.Signal
	switch {
	case only != nil:
		tap = netlist.Const(*only, f.CoefFormat.Frac)
	case loaded != nil:
		tap = s.Choose(c, name+"_tap", func(turn []int) (netlist.Signal, bool) {
			if p, _ := work(turn); p != nil {
				return loaded[p.tap], true
			}
			return parts.Zero, true
		})
	default:
		tap = f.storedTap(name, s, func(turn []int) *firProduct {
			p, _ := work(turn)
			return p
		})
	}
	sample = f.fold(c, name, sample, mirror)
	if f.cascades() {
		return c.MulInDSP(name+"_product", sample, tap, f.options.mapping())
	}
	return c.Mul(name+"_product", sample, tap)
}

// onlyTap gives the code by which a lane always multiplies, or nil if it has several.
func (f *filter) onlyTap(lane int) *int64 {
	var codes []int64
	for phase := range f.products {
		for step := range f.steps {
			if p := f.product(phase, lane, step); p != nil {
				codes = append(codes, f.Coefficients[p.tap])
			}
		}
	}
	switch {
	case codes == nil:
		return new(int64)
	case f.Loadable || slices.Min(codes) != slices.Max(codes):
		return nil
	}
	return &codes[0]
}

// storedTap gives a lane's tap from a ROM, which all channels share.
func (f *filter) storedTap(name string, s parts.Schedule, product func(turn []int) *firProduct) netlist.Signal {
	if _, built := f.roms[name]; !built {
		f.roms[name] = s.Lookup(f.c, name+"_tap", f.CoefFormat.Frac, func(turn []int) (int64, bool) {
			if p := product(turn); p != nil {
				return f.Coefficients[p.tap], true
			}
			return 0, true
		})
	}
	return f.roms[name]
}

// tree adds the products of one pass.
func (f *filter) tree(c netlist.Circuit, products []netlist.Signal) netlist.Signal {
	length := 1
	if f.cascades() {
		length = cascadeLength
	}
	var terms []netlist.Term
	for run := range slices.Chunk(products, length) {
		sum := run[0]
		for i, product := range run[1:] {
			name := f.laneName(len(terms)*length + i + 1)
			sum = c.Register(name+"_cascade", c.Wires().Add(name+"_sum", product, sum))
		}
		terms = append(terms, netlist.Plus(sum))
	}
	return c.Sum(f.laneWord()+"s", terms...)
}

// passes turns each input into the passes of the outputs that it completes. The schedule is the phase, the turn of
// a channel, and the step. If decoupled, later inputs come in meanwhile.
func (f *filter) passes(decoupled bool) parts.Schedule {
	c := f.c
	var due, phase netlist.Signal
	if f.ratio.Outputs == 1 {
		inputs := f.ratio.Inputs
		count := parts.NewCounter(c.Note("inputs since the last output"), "input_count", inputs, inputs-1, parts.Always)
		due, phase = count.Last, parts.Zero
	} else {
		due, phase = f.ratio.Due(c)
	}
	if decoupled {
		c.Decouple(due)
	} else {
		c.Keep(due)
	}
	while := c.Repeat()
	step := parts.NewCounter(c, "step", f.stepsInTurn(), 0, parts.Always)
	step.Spare = f.clears
	turn := parts.NewCounter(c.Note("the channel whose turn it is"), "turn", f.turns, 0, step.Last)
	phase = f.ratio.Outputting(c, while, phase, netlist.And(step.Last, turn.Last))
	return parts.Schedule{{Count: phase, Turns: f.ratio.Outputs}, turn, step}
}

// fromRegisters builds a filter that starts on an output once it is due, and picks its samples from a delay line.
func (f *filter) fromRegisters(in []netlist.Signal) []netlist.Signal {
	load, lines, passes := f.newLoad(), f.delayLines(in), f.turns*f.stepsInTurn()
	// An output that takes longer than an input works on a copy of the line.
	overlaps := passes*f.ratio.MostOutputs() > max(f.options.ClocksPerSample, f.ratio.MostOutputs())
	if overlaps {
		f.describe("registers", f.ratio.InputClocks(passes), passes)
	} else {
		f.describe("registers", passes*f.ratio.MostOutputs(), passes)
	}
	s := f.passes(overlaps)
	var loaded []netlist.Signal
	if load != nil {
		loaded = load.inRegisters()
	}
	return f.results(s, func(c netlist.Circuit, first, lane int) netlist.Signal {
		return f.multiply(c, lane, s, func(turn []int) (*firProduct, func(int) netlist.Signal) {
			return f.product(turn[0], lane, turn[2]), func(back int) netlist.Signal { return lines.At(first+turn[1], back) }
		}, loaded)
	})
}

// results sums and rounds the products of each set of lanes, whose turns are for the channels from first on.
// All channels leave together.
func (f *filter) results(s parts.Schedule, product func(c netlist.Circuit, first, lane int) netlist.Signal) []netlist.Signal {
	turn, step := s[1], s[2]
	sums := make([]netlist.Signal, f.Channels/f.turns)
	for set := range sums {
		c, products := f.c.Channel(set, len(sums)), make([]netlist.Signal, f.lanes)
		for lane := range products {
			products[lane] = product(c, set*f.turns, lane)
		}
		sums[set] = f.accumulate(c, f.tree(c, products), step.Last)
	}
	f.c.Keep(step.Last)
	for set, sum := range sums {
		sums[set] = f.round(f.c.Channel(set, len(sums)), sum, step.Last)
	}
	if f.turns == 1 {
		return sums
	}
	f.c.Align()
	finished, outputs := parts.NewDelayLines(f.c, sums, 1), make([]netlist.Signal, f.Channels)
	for channel := range outputs {
		outputs[channel] = finished.At(channel/f.turns, f.turns-1-channel%f.turns)
	}
	f.c.Keep(turn.Last)
	return outputs
}

func tapName(tap int) string { return fmt.Sprintf("tap%d", tap) }
