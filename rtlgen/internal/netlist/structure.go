package netlist

import (
	"errors"
	"math/big"
	"slices"

	"bittrue/fixedpt"
)

// Structure builds a module that has no pipeline: only pins, wires, plain registers, and instances of other modules.
// Its Circuit makes wires.
type Structure struct {
	Circuit
	b *build
}

// Instance is a module inside another.
type Instance struct {
	Name   string
	Module *Module
	Wiring []*Expr // for each pin of Module

	signals []Signal // the same, before lowering
}

// Port is a number in a stream.
type Port struct {
	Name   string
	Format fixedpt.Format
}

// Stream is the signals under one handshake. The side that takes the samples gives Ready its value, with Drive.
type Stream struct {
	Valid, Ready Signal
	Ports        []Signal
}

// NewStructure starts a module with a clock and a reset.
func NewStructure(o Options) Structure { return newStructure(o, "clk", "rst") }

func newStructure(o Options, clock, reset string) Structure {
	c := New()
	c.timing, c.isControl = Wire, true
	b := &build{graph: c.graph, Options: o, module: Module{Name: o.Name, graph: c.graph}, last: -1}
	b.inputPin(clock, oneBit, nil)
	b.reset = b.inputPin(reset, oneBit, nil)
	return Structure{c, b}
}

// Undriven gives a condition whose value comes later, from Drive.
func Undriven() Signal { return Signal{Node: &Node{Op: OpCopy, Range: oneBit.Range()}} }

// Drive gives a value to a condition that has none.
func Drive(undriven, value Signal) { undriven.Node.Args = []Signal{value} }

func portsOf(ports []Port, signals []Signal) (all []port) {
	for i, p := range ports {
		all = append(all, port{p.Name, p.Format, signals[i]})
	}
	return all
}

// unjoined gives a signal for each port, whose value comes when the pins are added.
func unjoined(ports []Port) (signals []Signal) {
	for _, p := range ports {
		signals = append(signals, Signal{Node: &Node{Op: OpCopy, Range: p.Format.Range()}})
	}
	return signals
}

// In adds the pins of an input stream, whose names start with prefix.
func (s Structure) In(prefix string, ports []Port) Stream {
	in := Stream{Valid: s.b.inputPin(prefix+"valid", oneBit, nil), Ready: Undriven(), Ports: unjoined(ports)}
	*s.b.readyPin(prefix + "ready") = in.Ready
	s.b.connectInputs(prefix, portsOf(ports, in.Ports))
	return in
}

// Out adds the pins of an output stream.
func (s Structure) Out(prefix string, ports []Port, out Stream) {
	s.b.outputPin(prefix+"valid", oneBit, out.Valid, nil)
	ready := truth(true)
	if s.b.Ready {
		ready = s.b.inputPin(prefix+"ready", oneBit, nil)
	}
	Drive(out.Ready, ready)
	s.b.connectOutputs(prefix, portsOf(ports, out.Ports))
}

// Show adds an output pin that is no part of a handshake.
func (s Structure) Show(name string, f fixedpt.Format, value Signal) { s.ShowBus(name, f, 1, value) }

// ShowBus is Show for a Bus of so many samples.
func (s Structure) ShowBus(name string, f fixedpt.Format, lanes int, bus Signal) {
	pin := byName(slices.Repeat([]port{{name: name, format: f}}, lanes))[0]
	s.b.outputPin(name, BusFormat(f, lanes), bus, pin.fields)
}

// Register adds a register, and gives the function that sets when it loads and what. It has no reset if reset is nil.
func (s Structure) Register(name, note string, f fixedpt.Format, reset *big.Int) (value Signal, load func(enable, next Signal)) {
	n := &Node{Name: name, Note: note, Op: OpCopy, Range: f.Range(), Timing: Pipeline, Control: true, Reset: reset}
	s.nodes = append(s.nodes, n)
	return Signal{Node: n}, func(enable, next Signal) {
		s.requireFit("register "+name, next, f)
		n.Enable, n.Args = enable, []Signal{next}
	}
}

// Flag adds a register of one bit that is low after reset, and gives the function that sets what it loads in every clock.
func (s Structure) Flag(name, note string) (value Signal, set func(next Signal)) {
	value, load := s.Register(name, note, oneBit, new(big.Int))
	return value, func(next Signal) { load(truth(true), next) }
}

// Place adds an instance on the module's own clock and reset. Its streams are then joined with Feed and Take.
func (s Structure) Place(name string, m *Module) *Instance {
	instance := &Instance{Name: name, Module: m, signals: make([]Signal, len(m.Pins))}
	instance.signals[0], instance.signals[1] = Signal{Node: s.b.module.Pins[0].node}, s.b.reset
	s.b.module.Instances = append(s.b.module.Instances, instance)
	return instance
}

func (i *Instance) pin(name string) int {
	return slices.IndexFunc(i.Module.Pins, func(p Pin) bool { return p.Name == name })
}

// output gives the wire that a pin of an instance drives.
func (s Structure) output(i *Instance, pin, name string) Signal {
	p := i.pin(pin)
	n := &Node{Name: name, Op: OpPin, Range: i.Module.Pins[p].Format.Range(), Timing: Wire, Control: true}
	s.nodes, i.signals[p] = append(s.nodes, n), Signal{Node: n}
	return i.signals[p]
}

// Feed joins a stream to the input pins of an instance that start with prefix. The wire of their ready starts with name.
func (s Structure) Feed(i *Instance, prefix, name string, ports []Port, in Stream) {
	i.signals[i.pin(prefix+"valid")] = in.Valid
	ready := truth(true)
	if i.pin(prefix+"ready") >= 0 {
		ready = s.output(i, prefix+"ready", name+"ready")
	}
	Drive(in.Ready, ready)
	for p, port := range ports {
		i.signals[i.pin(prefix+port.Name)] = in.Ports[p]
	}
}

// Take gives the stream on the output pins of an instance that start with prefix. Its wires start with name.
func (s Structure) Take(i *Instance, prefix, name string, ports []Port) Stream {
	out := Stream{Valid: s.output(i, prefix+"valid", name+"valid"), Ready: Undriven()}
	if ready := i.pin(prefix + "ready"); ready >= 0 {
		i.signals[ready] = out.Ready
	}
	for _, port := range ports {
		out.Ports = append(out.Ports, s.output(i, prefix+port.Name, name+port.Name))
	}
	return out
}

// Build completes the module.
func (s Structure) Build() (*Module, error) {
	b := s.b
	for _, instance := range b.module.Instances {
		if p := slices.Index(instance.signals, Signal{}); p >= 0 {
			b.failf("pin %s of %s is not joined", instance.Module.Pins[p].Name, instance.Name)
		}
	}
	b.rename()
	if b.errs != nil {
		return nil, errors.Join(b.errs...)
	}
	b.lower()
	b.module.Nodes = b.nodes
	return &b.module, nil
}

// Modules gives m, and then every module inside it.
func (m *Module) Modules() []*Module {
	all := []*Module{m}
	for _, instance := range m.Instances {
		all = append(all, instance.Module.Modules()...)
	}
	return all
}
