// Package hdl holds the hand-written testbenches, in Verilog and VHDL, and the C++ harness, and wires them to a core.
package hdl

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

// Top is the testbench's top module.
const Top = "bittrue_tb"

var (
	//go:embed bittrue_bench.v
	benchSource []byte
	//go:embed bittrue_tb.v.tmpl
	topSource string

	topTemplate = template.Must(template.New(Top).Funcs(template.FuncMap{"connections": connections, "each": each}).Parse(topSource))
	identifier  = regexp.MustCompile(`^[A-Za-z_]\w*$`)
)

// Bench is all that the testbench needs to know of a core and its vectors.
type Bench struct {
	Core            string // the module under test
	Latency         int    // in clocks; it scales the time-out and the wait for extra outputs
	Spacing         int    // if not 0, the least clocks from one input to the next
	Seed            uint64 // of the gaps and stalls
	Inputs, Outputs []Stream
	Free            bool // the core takes a sample in every clock: it gets no gaps, and its outputs never end
	NoReset         bool // the core gets one round, after a long rest
	FlatOut         bool // the core gets one round, with no gap and no stall
	IdleClocks      int  // the most clocks that an adapter may give the core between two of the testbench's
	AXI             *AXI // nil unless the core has AXI4 ports
	Leeway
}

// Leeway is what the outputs of a core are forgiven. The zero value forgives nothing.
type Leeway struct {
	Tolerance uint64 // the largest error that passes, in codes
	Lag       int64  // the outputs that come after each reset before the first expected one
	Skip      int64  // the expected outputs that are left out after each reset
}

// ResetClocks gives the length of the first reset.
func (b Bench) ResetClocks() int {
	if b.NoReset {
		return 2 * fillClocks
	}
	return 4
}

// Stream is a group of ports under one handshake.
type Stream struct {
	Name  string
	Count int64
	Valid string // the core's valid pin
	Ready string // the core's ready pin; empty if it has none
	Ports []Port
	// Tables is set for a load stream: an input whose words come in tables. A bench may have one, after its stream of samples.
	Tables *Tables

	// These are zero unless the stream comes from InLanes.
	Lanes   int
	Samples int64
}

// Tables describes the file NAME_place.hex of a stream: for each table, how many samples of the first
// input stream come before its last word.
type Tables struct {
	Count    int64
	Words    int
	Checksum uint64
}

// Port is one hex file, and the pin that carries its words. Ports that name the same pin lie side by
// side in it, the first in the low bits.
type Port struct {
	Name      string // the file is Name.hex
	Pin       string
	Signed    bool
	Width     int
	Frac      int
	BusWidth  int    // the bits that it takes in the pin
	Checksum  uint64 // of its words, by AddToChecksum
	Unchecked uint64 // the bits of an output that are not compared, in its code extended to 64 bits
	Lane      int    // its sample's place in a transfer, from the oldest

	file string // if it is not Name
}

// File is one source file of the testbench.
type File struct {
	Name string
	Text []byte
}

// AddToChecksum extends a port's checksum, which starts at zero, by the next word of its file.
func AddToChecksum(sum, word uint64) uint64 { return sum*1099511628211 + word + 1 }

// Files gives the testbench's sources, in the order in which to compile them. The core comes after them.
func (b Bench) Files() ([]File, error) {
	if err := b.validate(); err != nil {
		return nil, err
	}
	if b.AXI != nil {
		return b.axiFiles(wrapper.verilog, Bench.Files)
	}
	var top bytes.Buffer
	if err := topTemplate.Execute(&top, b); err != nil {
		return nil, err
	}
	return []File{{Top + ".v", top.Bytes()}, {"bittrue_bench.v", slices.Clone(benchSource)}}, nil
}

func (b Bench) validate() error {
	if len(b.Outputs) == 0 || b.Outputs[0].Count == 0 {
		return errors.New("there is no output sample to check, so nothing could fail; give more input")
	}
	if b.AXI != nil && slices.ContainsFunc(b.AXI.Registers, Register.isImpossible) {
		return errors.New("a register has an unknown kind, or an impossible width")
	}
	names := []string{b.Core}
	for _, s := range slices.Concat(b.Inputs, b.Outputs) {
		names = append(names, s.Name, s.Valid, s.Valid+s.Ready)
		for _, p := range s.Ports {
			names = append(names, p.Name, p.Pin)
		}
	}
	for _, name := range names {
		if !identifier.MatchString(name) {
			return fmt.Errorf("%q is not a Verilog name", name)
		}
	}
	return nil
}

// wiresOfPins gives the core's pins in order, and the wires of each, high bits first.
func wiresOfPins(b Bench) (pins []string, wires map[string][]string) {
	wires = map[string][]string{}
	connect := func(pin, wire string) {
		if pin != "" && wires[pin] == nil {
			pins = append(pins, pin)
		}
		wires[pin] = slices.Insert(wires[pin], 0, wire)
	}
	for _, s := range slices.Concat(b.Inputs, b.Outputs) {
		connect(s.Valid, s.Name+"_valid")
		connect(s.Ready, s.Name+"_ready")
		for _, p := range s.Ports {
			connect(p.Pin, p.Name)
		}
	}
	return pins, wires
}

func connections(b Bench) []string {
	pins, wires := wiresOfPins(b)
	for i, pin := range pins {
		pins[i] = fmt.Sprintf(".%s(%s)", pin, concatenation(wires[pin]))
	}
	return pins
}

// each gives one signal of every stream, side by side.
func each(streams []Stream, signal string) string {
	var wires []string
	for _, s := range streams {
		wires = append(wires, s.Name+"_"+signal)
	}
	return concatenation(wires)
}

func concatenation(wires []string) string {
	if len(wires) == 1 {
		return wires[0]
	}
	return "{" + strings.Join(wires, ", ") + "}"
}
