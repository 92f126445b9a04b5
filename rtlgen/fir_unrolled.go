package rtlgen

import (
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// maxUnrolledProducts bounds the work before the netlist's own limits can refuse a circuit.
const maxUnrolledProducts = 1 << 16

// unrolled builds a filter that takes or gives several samples in a clock. Each output that is under way has the direct form
// to itself. In the transposed form, a sum would have to pass the adders of all lanes within one clock.
func (f *filter) unrolled(in []netlist.Signal) (*Module, error) {
	o := f.options
	if f.Loadable {
		return nil, o.refuseLanes("a table of this fir may take effect on any sample", "set loadable = false, or remove samples_per_clock")
	}
	f.firPlan = planFIR(f.FIRConfig, 1)
	if products := f.Channels * f.lanes * f.ratio.WorkingLanes(o.Lanes()); products > maxUnrolledProducts {
		return nil, refuse(lanesKey, "the lanes would take %d products, past the limit of %d; use fewer lanes, taps or channels",
			products, maxUnrolledProducts)
	}
	lines := f.delayLines(in)
	g, err := o.gear(f.c, "fir", f.ratio, 0)
	if err != nil {
		return nil, err
	}
	addOutputs(f.c, f.Streams(), g.each(func(lane int) (outputs []netlist.Signal) {
		clear(f.roms)
		schedule := parts.Schedule{{Count: g.Phase(lane), Turns: f.ratio.Outputs}}
		for channel := range in {
			c, products := f.c.Channel(channel, len(in)), make([]netlist.Signal, f.lanes)
			for term := range products {
				products[term] = f.multiply(c, term, schedule, func(phase []int) (*firProduct, func(int) netlist.Signal) {
					return f.product(phase[0], term, 0), func(back int) netlist.Signal { return lines.At(channel, back) }
				}, nil)
			}
			outputs = append(outputs, f.round(c, f.tree(c, products), parts.Always))
		}
		return outputs
	}))
	s := firSummary(f.FIRConfig)
	s.sizeKey, s.sizeAdvice = lanesKey, "use fewer lanes, channels or taps, or narrower formats"
	s.structure = []string{"The direct form, with " + counted(f.lanes, "term") + " for each output of a channel."}
	g.finish(&s)
	return generate(f.c, s, o)
}
