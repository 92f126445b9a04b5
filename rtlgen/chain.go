package rtlgen

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/verilog"
)

// Stage is the circuit of one stage of a chain.
type Stage struct {
	// Module has plain ports, with ready unless the chain's handshake is Valid. Its name is its own.
	Module  *Module
	Summary string
	Ratio   *big.Rat // its inputs for each input of the chain
}

// wiring builds the top module of a chain, which only joins the others.
type wiring struct {
	netlist.Structure
	options netlist.Options // of the modules between the stages
	writes  netlist.Stream  // with the ports that no stage has taken yet
	readies []netlist.Signal
	taps    []func()
	counts  bool
	ends    chainEnds
}

// Chain gives one file with a module for each stage, and a top module that joins them.
func Chain(config golden.ChainConfig, stages []Stage, o Options) (*Module, error) {
	o = o.withDefaults("chain")
	if err := cmp.Or(config.Validate(), o.check()); err != nil {
		return nil, err
	}
	// Outputs leave a round at uneven times, so one stage could not keep the spacing that the next one needs.
	if o.Handshake == Valid && slices.ContainsFunc(stages, func(stage Stage) bool { return stage.Module.RoundClocks > 1 }) {
		return nil, refuse("handshake", `handshake = "valid" has no ready port, but a stage that shares its multipliers `+
			`may have to stall its input; use "ready" or "axis"`)
	}
	ends, err := newChainEnds(config, stages, o)
	if err != nil {
		return nil, err
	}
	s := chainSummary(config, stages, ends)
	built, err := joinStages(config, stages, ends, o)
	if err != nil {
		return nil, o.explain(err, s)
	}
	m := &Module{Name: o.Name, Latency: s.waitClocks, Clocks: s.clocks, RoundClocks: 1, netlist: built, summary: s, target: o.Target}
	m.lanesIn, m.lanesOut = o.Lanes()
	for _, stage := range stages {
		m.Multipliers, m.MemoryBits = m.Multipliers+stage.Module.Multipliers, m.MemoryBits+stage.Module.MemoryBits
	}
	built.Header = header(m, s, o)
	m.Verilog = verilog.Print(built)
	return m, nil
}

func joinStages(config golden.ChainConfig, stages []Stage, ends chainEnds, o Options) (*netlist.Module, error) {
	streams := config.Streams()
	top := netlist.Options{Name: o.Name, Reserved: verilog.Reserved, Ready: o.Handshake != Valid, Packed: o.Handshake == AXIS}
	w := &wiring{Structure: netlist.NewStructure(top), options: top, counts: o.Counts, ends: ends}
	w.options.Packed = false
	in, out := top.Prefixes()
	samples := w.in(in, streams.In[0].Ports)
	for _, side := range streams.In[1:] {
		if !top.Ready {
			return nil, netlist.ErrStalls
		}
		w.writes = w.In(top.SidePrefix(side.Name), netlistPorts(side.Ports))
	}
	for k, stage := range config.Stages {
		var err error
		if samples, err = w.place(stage, stages[k].Module, samples); err == nil && k < len(stages)-1 {
			samples, err = w.link(stage, stages[k].Module.lanesOut, samples)
		}
		if err != nil {
			return nil, err
		}
	}
	w.out(out, streams.Out[0].Ports, samples)
	for _, tap := range w.taps {
		tap()
	}
	if w.readies != nil {
		netlist.Drive(w.writes.Ready, netlist.And(w.readies...))
	}
	return w.Build()
}

// place adds a stage, and gives its outputs.
func (w *wiring) place(stage golden.Stage, module *Module, samples netlist.Stream) (netlist.Stream, error) {
	ports, name := stage.Streams.In[0].Ports, stage.Name+"_"
	in := netlist.Stream{Valid: samples.Valid, Ready: samples.Ready, Ports: make([]netlist.Signal, len(ports))}
	for i, port := range stage.Fed() {
		in.Ports[port] = samples.Ports[i]
	}
	for _, control := range stage.Controls {
		format := ports[control.Port].Format
		codes := slices.Repeat([]netlist.Signal{netlist.Const(control.Code, format.Frac)}, module.lanesIn)
		in.Ports[control.Port] = netlist.Bus(format, codes...)
	}
	if err := w.writeControls(stage, in); err != nil {
		return in, err
	}
	instance := w.Place(name+"stage", module.netlist)
	w.Feed(instance, "in_", name+"in_", netlistPorts(ports), in)
	for _, tables := range stage.Streams.In[1:] {
		w.Feed(instance, tables.Name+"_", name+tables.Name+"_", netlistPorts(tables.Ports), w.writes)
	}
	outputs := stage.Streams.Out[0].Ports
	out := w.Take(instance, "out_", name, netlistPorts(outputs))
	if stage.Tap {
		w.taps = append(w.taps, func() {
			w.Show("tap_"+name+"valid", oneBit, netlist.And(out.Valid, out.Ready))
			for p, port := range outputs {
				w.ShowBus("tap_"+name+port.Name, port.Format, module.lanesOut, out.Ports[p])
			}
		})
	}
	return out, nil
}

// writeControls puts registers in the place of the constants that a write may change.
func (w *wiring) writeControls(stage golden.Stage, in netlist.Stream) error {
	ports, name := netlistPorts(stage.WritePorts()), stage.Name+"_controls"
	if ports == nil {
		return nil
	}
	module, err := controlRegisters(w.named(name), stage, w.counts)
	if err != nil {
		return err
	}
	// Every stage takes a write in the same clock, once none has one pending.
	own := netlist.Stream{Valid: netlist.And(w.writes.Valid, w.writes.Ready), Ready: netlist.Undriven(), Ports: w.writes.Ports}
	w.writes.Ports, w.readies = w.writes.Ports[len(ports):], append(w.readies, own.Ready)
	instance := w.Place(name, module)
	w.Feed(instance, "in_", name+"_", ports, own)
	codes := w.Take(instance, "out_", name+"_", ports[:len(ports)-1])
	netlist.Drive(codes.Ready, netlist.And(in.Valid, in.Ready))
	for i, control := range stage.Written() {
		in.Ports[control.Port] = codes.Ports[i]
	}
	if w.counts {
		count := w.Shown(instance, "inputs")
		w.taps = append(w.taps, func() { w.Show("count_"+stage.Name, count.Format(), count) })
	}
	return nil
}

// link gives the signal of a stage as the next one gets it.
func (w *wiring) link(stage golden.Stage, lanes int, out netlist.Stream) (netlist.Stream, error) {
	if !w.options.Ready {
		return out, nil
	}
	ports, name := busPorts(stage.Streams.Out[0].Ports[:stage.Signals], lanes), stage.Name+"_skid"
	module, err := skidBuffer(w.named(name), ports)
	if err != nil {
		return out, err
	}
	instance := w.Place(name, module)
	w.Feed(instance, "in_", stage.Name+"_", ports, out)
	return w.Take(instance, "out_", name+"_", ports), nil
}

func (w *wiring) named(name string) netlist.Options {
	o := w.options
	o.Name += "_" + name
	return o
}

func chainSummary(config golden.ChainConfig, stages []Stage, ends chainEnds) summary {
	s := summary{block: "chain", title: fmt.Sprintf("Chain of %d stages", len(stages)), signalDelay: "that of each stage, in turn"}
	if len(stages) == 1 {
		s.title, s.signalDelay = stages[0].Module.summary.title, stages[0].Module.summary.signalDelay
	}
	for k, stage := range stages {
		s.stages = append(s.stages, fmt.Sprintf("%-12s %s", config.Stages[k].Name, stage.Summary))
		if ends.lanes > 1 {
			m := stage.Module
			s.stages[k] += fmt.Sprintf("; %s in, %d out", counted(m.lanesIn, "lane"), m.lanesOut)
		}
	}
	stages = ends.inTransfers(stages)
	slowest, paced, input := stages[0].Ratio, true, "one input"
	if ends.lanes > 1 {
		input = counted(ends.lanes, "input")
	}
	for _, stage := range stages {
		m := stage.Module
		// One sample of a slower stage before this one brings a burst of inputs.
		slowest = slices.MinFunc([]*big.Rat{slowest, stage.Ratio}, (*big.Rat).Cmp)
		burst := ceiling(new(big.Rat).Quo(stage.Ratio, slowest))
		s.waitClocks += m.Latency + (burst-1)*cmp.Or(m.Clocks, m.Latency)
		s.clocks = max(s.clocks, ceiling(new(big.Rat).Mul(stage.Ratio, big.NewRat(int64(m.Clocks), 1))))
		paced = paced && m.Clocks > 0
	}
	s.throughput = input + " per clock"
	switch {
	case !paced:
		s.clocks, s.throughput = 0, "that of the slowest stage, which depends on the data"
	case s.clocks > 1:
		s.throughput = fmt.Sprintf("%s in %d clocks, on average", input, s.clocks)
	}
	return s
}

func ceiling(x *big.Rat) int {
	negated := new(big.Int).Neg(x.Num())
	return -int(negated.Div(negated, x.Denom()).Int64())
}
