package hdl

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/template"
)

// Adapter is the module that stands between a testbench and a core with other ports than its own.
const Adapter = "bittrue_dut"

// MaxLatency is the most clocks of latency that are allowed for in a core whose latency is not known.
const MaxLatency = 512

// fillClocks is how long a core with no reset gets zeros, and how long it then has to drain.
const fillClocks = 2 * MaxLatency

var (
	//go:embed bittrue_dut.v.tmpl
	adapterSource   string
	adapterTemplate = template.Must(template.New(Adapter).Parse(adapterSource))
)

// Pin is one port of a Verilog module.
type Pin struct {
	Name  string `json:"name"`
	Width int    `json:"width"`
	Input bool   `json:"input"`
}

// Fit says how a core stands in for the one that a Bench describes.
type Fit struct {
	Module string
	// Pins gives the core's name for each of Bench.Pins that it has. Without the first input's valid
	// it takes a sample in every clock. Without the output's, the plusarg +latency=N says when the first is due.
	Pins       map[string]string
	ResetLow   bool
	Ties       map[string]uint64 // its other inputs
	Parameters map[string]int64
	Generics   map[string]string // of a VHDL entity, in the place of Parameters: numbers, words and strings, with no quotes
	Record     int               // how many outputs it prints, each as "bittrue: got" and a hex word for each port

	// Slices has the pins of one port each that are not joined bit for bit. An output that is not in Pins is not checked.
	Slices map[string]Slice
	// Enable names a clock enable on which the whole core moves. It is dropped at random, while the data inputs carry noise.
	Enable string
	// Every is the least number of clocks from one input to the next. Zero counts as 1.
	Every   int
	FlatOut bool // as in a Bench
	Leeway
}

// Has reports whether the core has a pin.
func (f Fit) Has(pin string) bool { return f.Pins[pin] != "" }

// Pins gives the ports that the testbench connects.
func (b Bench) Pins() []Pin {
	if b.AXI != nil {
		return b.axiPins()
	}
	pins := []Pin{{"clk", 1, true}, {"rst", 1, true}}
	for i, s := range slices.Concat(b.Inputs, b.Outputs) {
		input := i < len(b.Inputs)
		pins = append(pins, Pin{s.Valid, 1, input})
		if s.Ready != "" {
			pins = append(pins, Pin{s.Ready, 1, !input})
		}
		for _, p := range s.Ports {
			at := slices.IndexFunc(pins, func(pin Pin) bool { return pin.Name == p.Pin })
			if at < 0 {
				at, pins = len(pins), append(pins, Pin{p.Pin, 0, input})
			}
			pins[at].Width += p.BusWidth
		}
	}
	return pins
}

// OwnFit is the fit of the very core that b describes.
func (b Bench) OwnFit() Fit {
	f := Fit{Module: b.Core, Pins: map[string]string{}}
	for _, pin := range b.Pins() {
		f.Pins[pin.Name] = pin.Name
	}
	if b.AXI != nil {
		f.Pins["clk"], f.Pins["rst"], f.ResetLow = "aclk", "aresetn", true
	}
	return f
}

// Adapt gives the module Adapter around a core, and the bench that tests it.
func (b Bench) Adapt(f Fit) (Bench, File, error) {
	if b.AXI != nil {
		return b.axiAdapt(f, wrapper.verilog, Bench.Adapt)
	}
	return b.adapt(f, func(a adapter) (File, error) {
		a.connect()
		var text bytes.Buffer
		err := adapterTemplate.Execute(&text, a)
		return File{Adapter + ".v", text.Bytes()}, err
	})
}

func (b Bench) adapt(f Fit, write func(adapter) (File, error)) (Bench, File, error) {
	if err := b.validate(); err != nil {
		return b, File{}, err
	}
	b.Free, b.NoReset = !f.Has(b.Inputs[0].Valid), !f.Has("rst")
	if b.Free {
		b.Spacing = 0
	}
	b.FlatOut, b.Leeway = f.FlatOut, f.Leeway
	b.Latency += 4 * max(f.Every-1, 0)
	b.Outputs = f.sliced(b.Outputs)
	a := adapter{Bench: b, Fit: f, FillClocks: fillClocks, Paced: f.Every > 1 && !b.Free}
	if f.Every > 1 && b.Free {
		a.LeastIdle = f.Every - 1
	}
	a.IdleClocks = a.LeastIdle
	a.Drops = f.Enable != "" && !f.FlatOut
	if a.Drops {
		a.IdleClocks += mostDropped
	}
	file, err := write(a)
	b.Core, b.IdleClocks, b.Inputs, b.Outputs = Adapter, a.IdleClocks, adapted(b.Inputs, f), adapted(b.Outputs, f)
	if a.Paced {
		b.Inputs[0].Ready = b.Inputs[0].Name + "_ready"
	}
	return b, file, err
}

// mostDropped is the longest run of clocks for which an enable is dropped. The template draws it from two bits.
const mostDropped = 3

// adapter is what the template needs.
type adapter struct {
	Bench
	Fit
	FillClocks int
	Paced      bool     // the first input waits between samples
	Drops      bool     // the enable falls at random
	LeastIdle  int      // the clocks that only the core sees, between two of the testbench's
	Wires      []string // declarations and assignments
	Instance   string
}

// Fill reports whether zeros can stand in for a reset. They would move the phase of a block that changes the rate.
func (a adapter) Fill() bool { return a.Inputs[0].Count == a.Outputs[0].Count }

func adapted(streams []Stream, f Fit) []Stream {
	streams = slices.Clone(streams)
	for i, s := range streams {
		ready := ""
		if f.Has(s.Ready) {
			ready = s.Name + "_ready"
		}
		s.Valid, s.Ready, s.Ports = s.Name+"_valid", ready, slices.Clone(s.Ports)
		for p := range s.Ports {
			s.Ports[p].Pin = s.Ports[p].Name
		}
		streams[i] = s
	}
	return streams
}

// connect fills in the instance of the core, and the wires around it.
func (a *adapter) connect() {
	b, f, in := a.Bench, a.Fit, a.Inputs[0]
	_, wires := wiresOfPins(b)
	values := map[string]string{"clk": "clk", "rst": "held"}
	for pin := range wires {
		values[pin] = concatenation(wires[pin])
	}
	if f.ResetLow {
		values["rst"] = "!held"
	}
	if a.IdleClocks > 0 {
		values["clk"] = "clk || pulse"
	}
	a.joinSlices(values)
	for _, pin := range b.Pins() {
		isData := func(s Stream) bool {
			return slices.ContainsFunc(s.Ports, func(p Port) bool { return p.Pin == pin.Name })
		}
		if b.NoReset && isData(in) {
			values[pin.Name] = "quiet ? 1'b0 : " + values[pin.Name]
		}
		if f.Enable != "" && a.IdleClocks > 0 && slices.ContainsFunc(b.Inputs, isData) {
			width := cmp.Or(f.Slices[pin.Name].Width, pin.Width)
			values[pin.Name] = fmt.Sprintf("idle ? {%d{dice[63:32]}} : %s", (width+31)/32, values[pin.Name])
		}
	}
	if b.NoReset && !b.Free {
		values[in.Valid] += " || filling"
		values[b.Outputs[0].Ready] += " || rst"
	}
	if a.Paced {
		a.Wires = append(a.Wires, fmt.Sprintf("assign offered = (%s) && rest == 0;", values[in.Valid]))
		values[in.Valid], values[in.Ready] = "offered", "welcome"
	}
	var ports []string
	for _, pin := range b.Pins() {
		// Pins that are slices of one port have the same value.
		if port := fmt.Sprintf(".%s(%s)", escaped(f.Pins[pin.Name]), values[pin.Name]); f.Has(pin.Name) && !slices.Contains(ports, port) {
			ports = append(ports, port)
		}
	}
	if f.Enable != "" {
		ports = append(ports, fmt.Sprintf(".%s(%s)", escaped(f.Enable), map[bool]string{false: "1'b1", true: "!idle"}[a.IdleClocks > 0]))
	}
	a.Instance = f.instance(ports)
}

// instance gives that of the core in Verilog, with its parameters, its ties, and these other ports.
func (f Fit) instance(ports []string) string {
	var parameters []string
	for _, name := range slices.Sorted(maps.Keys(f.Parameters)) {
		parameters = append(parameters, fmt.Sprintf(".%s(%d)", escaped(name), f.Parameters[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(f.Ties)) {
		ports = append(ports, fmt.Sprintf(".%s(64'd%d)", escaped(name), f.Ties[name]))
	}
	module := escaped(f.Module)
	if parameters != nil {
		module += " #(" + strings.Join(parameters, ", ") + ")"
	}
	return module + " core (\n    " + strings.Join(ports, ",\n    ") + "\n  );"
}

func escaped(name string) string {
	if identifier.MatchString(name) {
		return name
	}
	return `\` + name + " "
}
