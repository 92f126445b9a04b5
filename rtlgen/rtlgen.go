// Package rtlgen makes Verilog-2005 and VHDL-93 from the Config of a block.
//
// It takes the model's parameters and none of its arithmetic, so one mistake cannot appear in both.
//
// Each block has a file here that describes its circuit, from the operations of internal/netlist and the pieces in
// internal/parts. Building turns that into a complete netlist with a header, and printing spells it in either language.
package rtlgen

import (
	"cmp"

	"bittrue/golden"
	"bittrue/internal/hints"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/verilog"
	"bittrue/rtlgen/internal/vhdl"
)

// Handshake is how samples enter and leave a module.
type Handshake string

// The handshakes. All follow the rules of AXI4-Stream.
const (
	Ready Handshake = "ready" // valid and ready on both sides
	Valid Handshake = "valid" // valid alone: nothing can stall
	AXIS  Handshake = "axis"  // as Ready, with the ports packed into s_axis_tdata and m_axis_tdata
	AXI4  Handshake = "axi4"  // AXI4-Stream as vendors' tools expect it; InAXI4 puts it around a module with Ready
)

// Options are the choices that change a circuit but never a bit of its output.
type Options struct {
	Name      string    // the module's name; the block's own if empty
	Handshake Handshake // Ready if empty
	Target    Target    // Generic if empty
	Pipeline  Pipeline  // Normal if empty
	Origin    string    // text that ends the header, to say how the file was made

	// ClocksPerSample is how many clocks a circuit may take for each input, so that its products can share multipliers.
	// It takes no more of them than saves hardware. Zero counts as 1.
	ClocksPerSample int
	// SamplesPerClock is how many samples each transfer holds, side by side with the oldest in the low bits. Zero counts as 1.
	SamplesPerClock int
	// OutputsPerClock, if not 0, is that number for the output of a stage that changes the rate within a chain.
	OutputsPerClock int
	// DSPsTaken is how many of the chip's DSPs other circuits use. Products that find none left are built from LUTs.
	DSPsTaken int

	// Counts makes a chain show how many inputs each stage with written controls has had, on the port count_STAGE.
	Counts bool

	Plant *Planting // if not nil, the circuit is made faulty on purpose

	roundLimit int // if not 0, the most clocks from one move of the pipeline to the next
}

func (o Options) withDefaults(block string) Options {
	o.Name, o.Handshake = cmp.Or(o.Name, block), cmp.Or(o.Handshake, Ready)
	o.Target, o.Pipeline = cmp.Or(o.Target, Generic), cmp.Or(o.Pipeline, Normal)
	return o
}

// Module is a generated circuit.
type Module struct {
	Name    string
	Verilog []byte // one self-contained file
	Latency int    // clocks from an input's transfer to that of the first output that it completes, with no stall

	Clocks      int // the clocks between two inputs, with no stall; 0 if that depends on the data
	LoopClocks  int // the clocks that a correction takes to get round a feedback loop
	RoundClocks int // the clocks from one move of the pipeline to the next: 1, unless products take turns
	Multipliers int // the number of products, by constants too, unless they are powers of two
	MemoryBits  int // the size of all RAMs

	netlist *netlist.Module
	summary summary
	core    *Module // the one inside its AXI4 ports, or nil
	target  Target
	hints   hints.Circuit
	moves   float64 // the most that an input takes

	lanesIn, lanesOut int
}

// VHDL gives the circuit as one self-contained VHDL-93 file, with the ports of the Verilog.
// It fails if the module or a port has a name that VHDL does not allow.
func (m *Module) VHDL() ([]byte, error) {
	text, err := vhdl.Print(m.netlist)
	if err != nil {
		return nil, refuse("name", "%v; give the design, or its stage, another name", err)
	}
	return text, nil
}

func init() {
	hints.Of = func(module any) hints.Circuit { return module.(*Module).hints }
}

// newCircuit starts a block's circuit, and gives the registers that receive the ports of its sample stream.
func newCircuit(streams golden.Streams) (c netlist.Circuit, inputs []netlist.Signal) {
	c = netlist.New()
	for _, port := range streams.In[0].Ports {
		inputs = append(inputs, c.Input(port.Name, port.Format))
	}
	return c, inputs
}

// addOutputs drives the ports of a block's output stream, in their order.
func addOutputs(c netlist.Circuit, streams golden.Streams, signals []netlist.Signal) {
	for i, port := range streams.Out[0].Ports {
		c.Output(port.Name, port.Format, signals[i])
	}
}

// generate builds a circuit, and then prints it.
func generate(c netlist.Circuit, s summary, o Options) (*Module, error) {
	m, err := build(c, s, o)
	if err != nil {
		return nil, err
	}
	m.Verilog = verilog.Print(m.netlist)
	return m, nil
}

// build gives a module with its netlist and header, but with no text in any language.
func build(c netlist.Circuit, s summary, o Options) (*Module, error) {
	o = o.withDefaults(s.block)
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.hasLanes() && !s.unrolled {
		if err := o.unrollAll(c, &s); err != nil {
			return nil, err
		}
	}
	built, err := o.Plant.build(c, netlist.Options{
		Mapping: o.mapping(), Name: o.Name, Reserved: verilog.Reserved, Ready: o.Handshake != Valid, Packed: o.Handshake == AXIS,
		Clocks: roundLimit(c, s, o),
	})
	if err == nil && s.afterBuild != nil {
		err = s.afterBuild(&s)
	}
	if err != nil {
		return nil, o.explain(err, s)
	}
	sharing := built.Sharing()
	if sharing.Clocks > 1 {
		s.slowDown(c, sharing)
	}
	m := &Module{
		Name: o.Name, Latency: built.Latency() + s.waitClocks, Clocks: s.clocks, LoopClocks: s.loopClocks, RoundClocks: sharing.Clocks,
		netlist: built, summary: s, target: o.Target, hints: s.hints, moves: s.moves,
	}
	m.lanesIn, m.lanesOut = o.Lanes()
	resources := m.Resources()
	m.Multipliers, m.MemoryBits = resources.Multipliers, resources.RAMBits
	m.hints.SplitBy = o.splitBy()
	for _, valid := range built.ValidBits {
		m.hints.ValidBits = append(m.hints.ValidBits, valid.Reference())
	}
	built.Header = header(m, s, o)
	return m, nil
}
