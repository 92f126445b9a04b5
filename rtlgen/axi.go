package rtlgen

import (
	"fmt"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/verilog"
)

// AXI4Ports says where the ports of a block go. Each is named as a pin of its core is, such as in_mu or out_gain.
type AXI4Ports struct {
	Streams golden.Streams
	User    []string // these go in tuser
	Last    string   // this one is tlast, unless it is empty

	Lanes map[string]int // the samples in a transfer, by the name of each stream that has more than one

	// Lite adds an AXI4-Lite port, which takes the place of the second input stream. A chain must be built with Counts for it.
	Lite   bool
	Resets map[string]int64 // the code after reset of each port of that stream, if it is not 0
	Status []string         // the outputs, of taps too, that can be read there
}

// A shell builds the module that gives a core its AXI4 ports. No output of it depends on an input within the clock.
type shell struct {
	netlist.Structure
	AXI4Ports
	core    *netlist.Instance
	running netlist.Signal
	waits   netlist.Signal // a sample that has been taken does not reach the core in this clock
	shown   []shownPort
}

// A shownPort is an output of the core, with the condition that it moves.
type shownPort struct {
	netlist.Port
	value, moves netlist.Signal
}

// InAXI4 gives a module with the core's name and with AXI4 ports. The core, which must have the handshake Ready, lies inside it
// as NAME_core, and is not to be used again. Of the options, only Origin counts.
func InAXI4(core *Module, ports AXI4Ports, o Options) (*Module, error) {
	if ports.Lanes != nil && (ports.Lite || ports.Last != "") {
		return nil, refuse(lanesKey, `a register or tlast is for one sample, and a transfer here holds several; `+
			`use handshake = "axis" with no registers, or remove samples_per_clock`)
	}
	m, s := *core, core.summary
	m.core, core.Name = core, core.Name+"_core"
	core.netlist.Name, core.netlist.Header = core.Name, header(core, s, Options{Handshake: Ready, SamplesPerClock: core.lanesIn})
	if slices.ContainsFunc(core.netlist.Modules()[1:], func(inner *netlist.Module) bool { return inner.Name == core.Name }) {
		return nil, refuse("handshake", `handshake = "axi4" needs the name %s for a module; give the stage "core" another name`, core.Name)
	}
	w := &shell{AXI4Ports: ports}
	w.Structure, w.running = netlist.NewAXIStructure(netlist.Options{Name: m.Name, Reserved: verilog.Reserved})
	w.core = w.Place("core", core.netlist)
	w.takeSamples()
	if !w.Lite && len(w.Streams.In) > 1 {
		w.takeWords()
	}
	w.giveOutputs()
	s = summary{
		block: s.block, title: s.title + ", with AXI4 ports", throughput: s.throughput, signalDelay: s.signalDelay,
		structure: []string{
			core.Name + " does the work, and has a header of its own below.",
			"No output depends on an input within the clock, and each valid and ready is low in reset.",
		},
	}
	if w.Lite {
		s.registers = w.addRegisters()
	}
	o.Name, o.Handshake = m.Name, AXI4
	var err error
	if m.netlist, err = w.Build(); err != nil {
		return nil, o.explain(err, s)
	}
	nameInterfaces(m.netlist.Pins)
	m.netlist.Header = header(&m, s, o)
	m.Verilog = verilog.Print(m.netlist)
	return &m, nil
}

// inLanes gives a stream with its ports once for each sample of a transfer.
func (w *shell) inLanes(stream golden.Stream) golden.Stream {
	stream.Ports = slices.Repeat(stream.Ports, max(w.Lanes[stream.Name], 1))
	return stream
}

// eachPin calls add for tdata and tuser, with the indexes of the stream's ports that lie in that pin.
func (w *shell) eachPin(stream golden.Stream, add func(pin string, ports []netlist.Port, indexes []int)) {
	for _, pin := range []string{"tdata", "tuser"} {
		var ports []netlist.Port
		var indexes []int
		for p, port := range stream.Ports {
			if name := stream.Name + "_" + port.Name; name != w.Last && slices.Contains(w.User, name) == (pin == "tuser") {
				ports, indexes = append(ports, netlist.Port(port)), append(indexes, p)
			}
		}
		if ports != nil {
			add(pin, ports, indexes)
		}
	}
}

// skid adds the pins of an input stream whose tready is a register. What it takes goes on in the same clock, or else is kept.
// The function that it gives says whether that must wait, and whether to be ready in the next clock.
func (w *shell) skid(stream golden.Stream, bus string) (in netlist.Stream, set func(waits, ready netlist.Signal)) {
	prefix := stream.Name + "_"
	ready, setReady := w.Flag(prefix+"ready", "")
	full, setFull := w.Flag(prefix+"full", "the last transfer on "+bus+" has yet to reach the core")
	in.Valid = w.Name(prefix+"valid", netlist.Or(netlist.And(w.InputPin(bus+"_tvalid", 1), ready), full))
	in.Ready, in.Ports = netlist.Undriven(), make([]netlist.Signal, len(stream.Ports))
	w.OutputPin(bus+"_tready", 1, ready)
	w.eachPin(stream, func(pin string, ports []netlist.Port, indexes []int) {
		for i, value := range w.InputBus(bus+"_"+pin, ports) {
			kept, keep := w.Register(prefix+ports[i].Name+"_kept", "", ports[i].Format, nil)
			keep(ready, value)
			in.Ports[indexes[i]] = w.Select(prefix+ports[i].Name, value, netlist.When(full, kept))
		}
	})
	return in, func(waits, ready netlist.Signal) {
		setFull(waits)
		setReady(ready)
	}
}

func (w *shell) takeSamples() {
	stream := w.Streams.In[0]
	in, set := w.skid(w.inLanes(stream), "s_axis")
	w.Feed(w.core, "in_", "core_in_", netlistPorts(stream.Ports), toBuses(stream.Ports, in))
	w.waits = w.Name("in_waits", netlist.And(in.Valid, netlist.Not(in.Ready)))
	set(w.waits, netlist.Not(w.waits))
}

// takeWords adds the second input stream. It takes a word only while the core is ready for one, and so in every other clock at most.
func (w *shell) takeWords() {
	stream := w.Streams.In[1]
	word, set := w.skid(stream, "s_axis_"+stream.Name)
	waits := w.feedWord(word)
	set(waits, netlist.And(w.running, word.Ready, netlist.Not(word.Valid)))
}

// feedWord passes a word of the second input stream to the core, and gives the condition that it must wait.
// It waits for a sample that came before it, so that the core gets the two streams in the order in which they were taken.
func (w *shell) feedWord(word netlist.Stream) (waits netlist.Signal) {
	stream, offered := w.Streams.In[1], word
	prefix := stream.Name + "_"
	offered.Valid = netlist.And(word.Valid, netlist.Not(w.waits))
	w.Feed(w.core, prefix, "core_"+prefix, netlistPorts(stream.Ports), offered)
	return w.Name(prefix+"waits", netlist.And(word.Valid, netlist.Or(w.waits, netlist.Not(word.Ready))))
}

func (w *shell) giveOutputs() {
	for _, stream := range w.Streams.Out {
		lanes := max(w.Lanes[stream.Name], 1)
		prefix, ports := stream.Name+"_", netlistPorts(stream.Ports)
		out := w.Take(w.core, prefix, "core_"+prefix, ports)
		moves := netlist.And(w.running, out.Valid)
		if stream.Tap {
			w.OutputPin(prefix+"valid", 1, moves)
		} else {
			w.OutputPin("m_axis_tvalid", 1, moves)
			netlist.Drive(out.Ready, w.InputPin("m_axis_tready", 1))
			moves = netlist.And(moves, out.Ready)
			w.packOutputs(w.inLanes(stream), fromBuses(stream.Ports, lanes, out).Ports)
		}
		for p, port := range ports {
			port.Name = prefix + port.Name
			if stream.Tap {
				w.ShowBus(port.Name, port.Format, lanes, out.Ports[p])
			} else if port.Name == w.Last {
				w.OutputPin("m_axis_tlast", 1, out.Ports[p])
			}
			w.shown = append(w.shown, shownPort{port, out.Ports[p], moves})
		}
	}
}

func (w *shell) packOutputs(stream golden.Stream, all []netlist.Signal) {
	w.eachPin(stream, func(pin string, ports []netlist.Port, indexes []int) {
		var values []netlist.Signal
		for _, p := range indexes {
			values = append(values, all[p])
		}
		w.OutputBus("m_axis_"+pin, ports, values)
	})
}

// nameInterfaces gives the pins the attributes of AMD's UG994, by which a block design groups them. Other tools ignore them.
func nameInterfaces(pins []netlist.Pin) {
	describe := func(pin *netlist.Pin, kind, bus, role, parameters string) {
		pin.Attributes = []netlist.Attribute{{Name: "X_INTERFACE_INFO", Value: fmt.Sprintf("xilinx.com:%s:1.0 %s %s", kind, bus, role)}}
		if parameters != "" {
			pin.Attributes = append(pin.Attributes, netlist.Attribute{Name: "X_INTERFACE_PARAMETER", Value: parameters})
		}
	}
	var buses []string
	for i, pin := range pins {
		if !strings.HasPrefix(pin.Name, "s_axi") && !strings.HasPrefix(pin.Name, "m_axi") {
			continue
		}
		cut := strings.LastIndex(pin.Name, "_")
		kind, bus, parameters := "interface:axis", pin.Name[:cut], ""
		if bus == liteBus {
			kind = "interface:aximm"
		}
		if !slices.Contains(buses, bus) {
			buses = append(buses, bus)
			if bus == liteBus {
				parameters = "PROTOCOL AXI4LITE"
			}
		}
		describe(&pins[i], kind, bus, strings.ToUpper(pin.Name[cut+1:]), parameters)
	}
	describe(&pins[0], "signal:clock", "aclk", "CLK", "ASSOCIATED_BUSIF "+strings.Join(buses, ":")+", ASSOCIATED_RESET aresetn")
	describe(&pins[1], "signal:reset", "aresetn", "RST", "POLARITY ACTIVE_LOW")
}
