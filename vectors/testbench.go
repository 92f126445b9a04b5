package vectors

import (
	"fmt"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/pins"
	"bittrue/internal/usertext"
)

// testbench gives the sources of the set's testbench.
func (m *Manifest) testbench() ([]hdl.File, error) {
	bench, err := m.Bench()
	if err != nil {
		return nil, err
	}
	return bench.FilesIn(m.Language)
}

// Bench describes the set to its testbench.
func (m *Manifest) Bench() (hdl.Bench, error) {
	layout, err := pins.Of(m.Streams(), m.Handshake, m.AXI4.sideband())
	bench := hdl.Bench{Core: m.Module, Latency: m.Latency, Spacing: m.Spacing, Seed: m.Seed}
	bench.Inputs, bench.Outputs = m.wired(m.Inputs, layout.In), m.wired(m.Outputs, layout.Out)
	if err == nil && m.Handshake == "axi4" {
		bench.AXI = m.AXI4.bench()
	}
	return bench, err
}

// wired joins each stream's pins to its hex files.
func (m *Manifest) wired(stored []Stream, layout []pins.Stream) (streams []hdl.Stream) {
	for i, l := range layout {
		s := hdl.Stream{Name: l.Name, Count: stored[i].Count, Valid: l.Valid, Ready: l.Ready}
		for p, f := range l.Fields {
			s.Ports = append(s.Ports, hdl.Port{
				Name: f.Wire, Pin: f.Pin, BusWidth: f.Bits, Checksum: stored[i].Ports[p].Checksum,
				Signed: f.Format.Signed, Width: f.Format.Width, Frac: f.Format.Frac,
			})
		}
		if places := stored[i].Places; places != nil {
			s.Tables = &hdl.Tables{Count: places.Count, Words: l.Group, Checksum: places.Ports[0].Checksum}
		}
		if m.Lanes != nil {
			s = s.InLanes(m.LanesOf(s.Name), stored[i].LeftOver)
		}
		streams = append(streams, s)
	}
	return streams
}

// note is the README of a set.
func (m *Manifest) note(bench []hdl.File) []byte {
	var ports string
	sources, running := []string{bench[0].Name, bench[1].Name, m.coreName()}, runningVerilog
	if m.Language == hdl.VHDL {
		sources, running = []string{bench[0].Name, m.coreName(), bench[1].Name}, runningVHDL
	}
	for _, stream := range m.stored() {
		for _, port := range stream.Ports {
			ports += fmt.Sprintf("| `%s` | %v | %s |\n", port.File, port.Format, usertext.Number(stream.Count))
		}
	}
	for _, stream := range m.Inputs {
		if stream.Places != nil {
			ports += fmt.Sprintf("\n`%s` gives, for each table of %d words, how many input samples come before its last word.\n",
				stream.Places.Ports[0].File, stream.Group)
		}
	}
	for _, stream := range m.stored() {
		if lanes := m.LanesOf(stream.Name); lanes > 1 || stream.LeftOver > 0 {
			ports += fmt.Sprintf("\nStream `%s` has %s to a transfer, with the oldest in the low bits. The testbench plays the first %s.\n",
				stream.Name, usertext.Count(lanes, "sample"), usertext.Number(stream.Carried()))
		}
	}
	return []byte(strings.NewReplacer("MODULE", m.Module, "TOOL", m.Tool, "PORTS", ports, "SOURCES", strings.Join(sources, " "),
		"TOP", hdl.Top, "'", "`").Replace(noteStart + running + noteEnd))
}

const noteStart = `# Test vectors for 'MODULE'

Written by TOOL. To run them you need only a simulator. From this folder:
`

const runningVerilog = `
    iverilog -o sim.vvp -s TOP SOURCES && vvp -N sim.vvp

or

    verilator --binary --timing --top-module TOP SOURCES && obj_dir/VTOP +verilator+rand+reset+2

A pass ends with the line 'bittrue: PASS'. Anything else is a failure, whatever the exit status.
To check your own core, give its file in place of 'MODULE.v', with the same module and port names.
Add '+seed=N' for other gaps and stalls, or '+waves' to write 'waves.vcd' (Verilator needs '--trace').
`

const runningVHDL = `
    ghdl -a SOURCES && ghdl --elab-run TOP --assert-level=error --max-stack-alloc=0

A pass ends with the line 'bittrue: PASS'. Anything else is a failure, whatever the exit status.
To check your own core, give its file in place of 'MODULE.vhd', with the same entity and ports.
Add '-gseed=N' for other gaps and stalls, or '--vcd=waves.vcd' for waveforms. The files are VHDL-93, and also VHDL-2008.
`

const noteEnd = `
Each hex file has one sample to a line, in two’s complement, as '$readmemh' reads it. In the format
sWfF (signed) or uWfF (unsigned) there are W bits in all, and value = code × 2^−F.

| File | Format | Samples |
|---|---|---|
PORTS
'manifest.json' holds the design, its integer parameters and the SHA-256 of each file.
'bittrue verify' on this folder replays the set.
`
