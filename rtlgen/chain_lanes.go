package rtlgen

import (
	"fmt"
	"math/big"
	"slices"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// chainEnds are the modules that join a chain's own transfers to those of its first and last stage. Each is nil if the two are alike.
type chainEnds struct {
	lanes         int
	split, gather *Module
}

func newChainEnds(config golden.ChainConfig, stages []Stage, o Options) (e chainEnds, err error) {
	e.lanes, _ = o.Lanes()
	streams, last := config.Streams(), len(stages)-1
	if err := o.checkLanes(); err != nil {
		return e, err
	}
	if o.hasLanes() && len(streams.In) > 1 {
		return e, o.refuseLanes("a table or a control of this chain may change on any sample",
			`fix the stage's control, as in hold = ["step"], or set loadable = false; or remove samples_per_clock`)
	}
	for k, stage := range stages[:last] {
		if stage.Module.lanesOut != stages[k+1].Module.lanesIn {
			return e, refuse(lanesKey, "the lanes of stage %s are not those of the next", config.Stages[k].Name)
		}
	}
	if e.split, err = regroup(o, config.Stages[0].Name+"_in_lanes", streams.In[0].Ports, e.lanes, stages[0].Module.lanesIn); err != nil {
		return e, err
	}
	e.gather, err = regroup(o, config.Stages[last].Name+"_out_lanes", streams.Out[0].Ports, stages[last].Module.lanesOut, e.lanes)
	return e, err
}

// regroup gives a module that passes samples on unchanged, with another number of them to a transfer.
func regroup(chain Options, name string, ports []golden.Port, in, out int) (*Module, error) {
	if in == out {
		return nil, nil
	}
	o := Options{Name: chain.Name + "_" + name, Target: chain.Target, SamplesPerClock: in, OutputsPerClock: out}
	if chain.Handshake == Valid {
		o.Handshake = Valid
	}
	streams := golden.Streams{In: []golden.Stream{{Ports: ports}}, Out: []golden.Stream{{Ports: ports}}}
	c, samples := newCircuit(streams)
	g, err := o.gear(c, "chain", parts.NewRatio(1, 1), 0)
	if err != nil {
		return nil, err
	}
	addOutputs(c, streams, g.each(func(int) []netlist.Signal { return slices.Clone(samples) }))
	s := summary{block: "chain", title: fmt.Sprintf("from %s in a transfer to %d", counted(in, "sample"), out), signalDelay: "0 samples"}
	g.finish(&s)
	return build(c, s, o)
}

// inTransfers gives the stages with the modules at their ends. Each Ratio then counts transfers, and not samples.
func (e chainEnds) inTransfers(stages []Stage) (all []Stage) {
	if e.split != nil {
		all = append(all, Stage{Module: e.split, Ratio: big.NewRat(1, 1)})
	}
	for _, stage := range stages {
		stage.Ratio = new(big.Rat).Mul(stage.Ratio, big.NewRat(int64(e.lanes), int64(stage.Module.lanesIn)))
		all = append(all, stage)
	}
	if e.gather != nil {
		// It never stalls, and adds its latency once, so the least ratio will do.
		all = append(all, Stage{Module: e.gather, Ratio: slices.MinFunc(all, func(a, b Stage) int { return a.Ratio.Cmp(b.Ratio) }).Ratio})
	}
	return all
}

// busPorts gives ports that each carry so many samples.
func busPorts(ports []golden.Port, lanes int) []netlist.Port {
	buses := netlistPorts(ports)
	for p := range buses {
		buses[p].Format = netlist.BusFormat(buses[p].Format, lanes)
	}
	return buses
}

// toBuses gives a stream with a signal for each port, from one with a signal for each port of each lane in turn.
func toBuses(ports []golden.Port, samples netlist.Stream) netlist.Stream {
	lanes := make([][]netlist.Signal, len(ports))
	for i, s := range samples.Ports {
		lanes[i%len(ports)] = append(lanes[i%len(ports)], s)
	}
	samples.Ports = nil
	for p, port := range ports {
		samples.Ports = append(samples.Ports, netlist.Bus(port.Format, lanes[p]...))
	}
	return samples
}

// fromBuses does the reverse.
func fromBuses(ports []golden.Port, lanes int, buses netlist.Stream) netlist.Stream {
	samples := netlist.Stream{Valid: buses.Valid, Ready: buses.Ready}
	for lane := range lanes {
		for p, port := range ports {
			samples.Ports = append(samples.Ports, buses.Ports[p].Lane(port.Format, lane, lanes))
		}
	}
	return samples
}

// in adds the chain's input, and gives it as the first stage takes it.
func (w *wiring) in(prefix string, ports []golden.Port) netlist.Stream {
	samples := w.In(prefix, slices.Repeat(netlistPorts(ports), w.ends.lanes))
	return w.regrouped(w.ends.split, "split", ports, toBuses(ports, samples))
}

// out adds the chain's output, from that of its last stage.
func (w *wiring) out(prefix string, ports []golden.Port, buses netlist.Stream) {
	buses = w.regrouped(w.ends.gather, "gather", ports, buses)
	w.Out(prefix, slices.Repeat(netlistPorts(ports), w.ends.lanes), fromBuses(ports, w.ends.lanes, buses))
}

func (w *wiring) regrouped(m *Module, name string, ports []golden.Port, samples netlist.Stream) netlist.Stream {
	if m == nil {
		return samples
	}
	instance := w.Place(name, m.netlist)
	w.Feed(instance, "in_", name+"_in_", netlistPorts(ports), samples)
	return w.Take(instance, "out_", name+"_", netlistPorts(ports))
}
