package vectors

import (
	"fmt"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/usertext"
)

// testbench gives the sources of the set's testbench.
func (m *Manifest) testbench() ([]hdl.File, error) {
	bench, err := m.Bench()
	if err != nil {
		return nil, err
	}
	return bench.Files()
}

// Bench describes the set to its testbench.
//
// Pin names and packing follow the documented rules here, and are not taken from the generator of
// the core, so that a mistake in either shows.
func (m *Manifest) Bench() (hdl.Bench, error) {
	if m.Handshake != "ready" && m.Handshake != "valid" && m.Handshake != "axis" {
		return hdl.Bench{}, fmt.Errorf("the handshake %q is unknown", m.Handshake)
	}
	bench := hdl.Bench{Core: m.Module, Latency: m.Latency, Seed: m.Seed}
	for _, stream := range m.Inputs {
		wiring := m.wiring(stream, "s_axis_t")
		if places := stream.Places; places != nil {
			wiring = m.wiring(stream, "s_axis_"+stream.Name+"_t")
			wiring.Tables = &hdl.Tables{Count: places.Count, Words: stream.Group, Checksum: places.Ports[0].Checksum}
		}
		bench.Inputs = append(bench.Inputs, wiring)
	}
	for _, stream := range m.Outputs {
		bench.Outputs = append(bench.Outputs, m.wiring(stream, "m_axis_t"))
	}
	return bench, nil
}

func (m *Manifest) wiring(stream Stream, axisPrefix string) hdl.Stream {
	prefix := stream.Name + "_"
	if m.Handshake == "axis" {
		prefix = axisPrefix
	}
	s := hdl.Stream{Name: stream.Name, Count: stream.Count, Valid: prefix + "valid"}
	if m.Handshake != "valid" {
		s.Ready = prefix + "ready"
	}
	for _, port := range stream.Ports {
		f := port.Format
		p := hdl.Port{
			Name: stream.Name + "_" + port.Name, Pin: prefix + port.Name,
			Signed: f.Signed, Width: f.Width, Frac: f.Frac, BusWidth: f.Width, Checksum: port.Checksum,
		}
		if m.Handshake == "axis" {
			p.Pin, p.BusWidth = prefix+"data", (f.Width+7)&^7
		}
		s.Ports = append(s.Ports, p)
	}
	return s
}

// note is the README of a set.
func (m *Manifest) note(bench []hdl.File) []byte {
	var sources, ports string
	for _, file := range bench {
		sources += file.Name + " "
	}
	sources += m.Module + ".v"
	for _, stream := range m.stored() {
		for _, port := range stream.Ports {
			ports += fmt.Sprintf("| `%s` | %v | %s |\n", port.File, port.Format, usertext.Number(stream.Count))
		}
	}
	for _, stream := range m.Inputs {
		if stream.Places != nil {
			ports += fmt.Sprintf("\n`%s` gives, for each table of %d words, how many input samples come before its last word.\n", stream.Places.Ports[0].File, stream.Group)
		}
	}
	return []byte(strings.NewReplacer("MODULE", m.Module, "TOOL", m.Tool, "PORTS", ports, "SOURCES", sources, "TOP", hdl.Top, "'", "`").Replace(noteText))
}

const noteText = `# Test vectors for 'MODULE'

Written by TOOL. To run them you need only a simulator. From this folder:

    iverilog -o sim.vvp -s TOP SOURCES && vvp -N sim.vvp

or

    verilator --binary --timing --top-module TOP SOURCES && obj_dir/VTOP +verilator+rand+reset+2

A pass ends with the line 'bittrue: PASS'. Anything else is a failure, whatever the exit status.
To check your own core, give its file in place of 'MODULE.v', with the same module and port names.
Add '+seed=N' for other gaps and stalls, or '+waves' to write 'waves.vcd' (Verilator needs '--trace').

Each hex file has one sample to a line, in two’s complement, as '$readmemh' reads it. In the format
sWfF (signed) or uWfF (unsigned) there are W bits in all, and value = code × 2^−F.

| File | Format | Samples |
|---|---|---|
PORTS
'manifest.json' holds the design, its integer parameters and the SHA-256 of each file.
'bittrue verify' on this folder replays the set.
`
