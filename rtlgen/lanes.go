package rtlgen

import (
	"cmp"
	"fmt"
	"math"

	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// MostLanes is the limit of SamplesPerClock.
const MostLanes = 16

const lanesKey = "samples_per_clock"

// Lanes gives the samples that a transfer holds, going in and coming out.
func (o Options) Lanes() (in, out int) {
	in = max(o.SamplesPerClock, 1)
	return in, cmp.Or(o.OutputsPerClock, in)
}

func (o Options) hasLanes() bool {
	in, out := o.Lanes()
	return in != 1 || out != 1
}

func (o Options) checkLanes() error {
	switch in, out := o.Lanes(); {
	case o.SamplesPerClock < 0 || out < 1 || max(in, out) > MostLanes:
		return refuse(lanesKey, "samples_per_clock is out of range; use 1 to %d", MostLanes)
	case !o.hasLanes():
	case o.ClocksPerSample > 1:
		return refuse(lanesKey, "samples_per_clock = %d and clocks_per_sample = %d contradict each other; remove one of them",
			in, o.ClocksPerSample)
	case o.Plant != nil:
		return refuse(lanesKey, "mistakes are planted only in a circuit of one sample per clock; remove samples_per_clock")
	}
	return nil
}

// refuseLanes says why a block can take only one sample in a clock, and what to do.
func (o Options) refuseLanes(why, otherwise string) error {
	return refuse(lanesKey, "%s, so it cannot take %d samples per clock; %s", why, max(o.SamplesPerClock, o.OutputsPerClock), otherwise)
}

// unroll copies the circuit so far for each sample of an input transfer.
func (o Options) unroll(c netlist.Circuit, block string) (*netlist.Lanes, error) {
	if err := o.checkLanes(); err != nil {
		return nil, err
	}
	in, _ := o.Lanes()
	lanes, err := c.Unroll(in)
	if err != nil {
		return nil, o.refuseLanes("the "+block+" block is a loop, in which each sample needs the result of the one before",
			fmt.Sprintf("remove samples_per_clock, or put the block in a chain, after stages that decimate by a further %d or more", in))
	}
	return lanes, nil
}

// A geared circuit changes the rate between its lanes.
type geared struct {
	*parts.Gearbox
	c       netlist.Circuit
	options Options
	unroll  func() *netlist.Lanes
}

// gear unrolls the circuit so far, and changes the rate. Output j is due with input first + ⌊j / ratio⌋.
func (o Options) gear(c netlist.Circuit, block string, ratio parts.Ratio, first int) (*geared, error) {
	lanes, err := o.unroll(c, block)
	if err != nil {
		return nil, err
	}
	return &geared{Gearbox: parts.NewGearbox(c, lanes, ratio, ratio.WorkingLanes(o.Lanes()), first), c: c, options: o}, nil
}

// each builds every lane of the gearbox. From its results on, the circuit is again written for one sample.
func (g *geared) each(build func(lane int) []netlist.Signal) (signals []netlist.Signal) {
	signals, g.unroll = g.c.Bundle(g.Each(build))
	return signals
}

// finish unrolls the rest of the circuit, whose outputs have been added, and fills each transfer of them.
func (g *geared) finish(s *summary) {
	in, out := g.options.Lanes()
	g.unroll().Outputs(out)
	if turns := out / g.Lanes; turns > 1 {
		g.c.Align()
		g.c.Keep(parts.NewCounter(g.c.Note("how much of the output transfer is full"), "filled", turns, 0, parts.Always).Last)
	}
	perTransfer := float64(in*g.Outputs) / float64(g.Lanes*g.Inputs)
	s.unrolled, s.clocks, s.throughput = true, int(math.Ceil(perTransfer)), counted(in, "input")+" per clock"
	if perTransfer > 1 {
		s.throughput = counted(out, "output") + " per clock; the input waits as need be"
	}
	s.structure = append(s.structure, fmt.Sprintf("It works on %s at a time.", counted(g.Lanes, "output")))
}

// unrollAll gives lanes to a circuit that has one output for each input.
func (o Options) unrollAll(c netlist.Circuit, s *summary) error {
	in, out := o.Lanes()
	lanes, err := o.unroll(c, s.block)
	if err != nil {
		return err
	}
	if in != out {
		return refuse(lanesKey, "the %s block keeps the rate, so it needs as many lanes out as in", s.block)
	}
	lanes.Outputs(out)
	s.throughput = counted(in, "sample") + " per clock"
	return nil
}
