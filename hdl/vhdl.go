package hdl

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"
)

// mostVHDLSamples leaves room in VHDL's integers, which may have only 32 bits, for what is added to a count.
const mostVHDLSamples = 2_000_000_000

var (
	//go:embed bittrue_bench.vhd
	vhdlBenchSource []byte
	//go:embed bittrue_tb.vhd.tmpl
	vhdlTopSource string

	vhdlTopTemplate = template.Must(template.New(Top).Funcs(template.FuncMap{
		"associations": associations, "joined": joined, "word": func(bits uint64) string { return fmt.Sprintf(`x"%016x"`, bits) },
	}).Parse(vhdlTopSource))
)

// FilesIn is Files for a core in either language. VHDL is analysed in order: the first file, then the core, then the rest.
func (b Bench) FilesIn(language Language) ([]File, error) {
	if language == Verilog {
		return b.Files()
	}
	if err := b.validate(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(slices.Concat(b.Inputs, b.Outputs), func(s Stream) bool { return s.Stored() > mostVHDLSamples }) {
		return nil, fmt.Errorf("the VHDL testbench counts up to %d samples; give less input", mostVHDLSamples)
	}
	if b.AXI != nil {
		return b.axiFiles(vhdlWriter(nil), func(plain Bench) ([]File, error) { return plain.FilesIn(VHDL) })
	}
	var top bytes.Buffer
	err := vhdlTopTemplate.Execute(&top, b)
	return []File{{"bittrue_bench.vhd", slices.Clone(vhdlBenchSource)}, {Top + ".vhd", top.Bytes()}}, err
}

// offsets gives the lowest bit of each port of a stream in its pin.
func (s Stream) offsets() []int {
	offsets, taken := make([]int, len(s.Ports)), map[string]int{}
	for p, port := range s.Ports {
		offsets[p] = taken[port.Pin]
		taken[port.Pin] += port.BusWidth
	}
	return offsets
}

// associations gives the core's port map. A pin of one bit is a std_logic, except in the adapter.
func associations(b Bench) (all []string) {
	_, wires := wiresOfPins(b)
	for _, s := range slices.Concat(b.Inputs, b.Outputs) {
		all = append(all, s.Valid+" => "+s.Name+"_valid")
		if s.Ready != "" {
			all = append(all, s.Ready+" => "+s.Name+"_ready")
		}
		// The parts of one pin must stand together, so the lanes of each port do.
		offsets, lanes := s.offsets(), s.PerTransfer()
		for i := range s.Ports {
			p := i%lanes*(len(s.Ports)/lanes) + i/lanes
			formal, actual := s.Ports[p].Pin, s.Ports[p].Name
			if len(wires[formal]) > 1 {
				formal = bitsOf(formal, offsets[p], s.Ports[p].BusWidth)
			} else if s.Ports[p].BusWidth == 1 && b.Core != Adapter {
				actual += "(0)"
			}
			all = append(all, formal+" => "+actual)
		}
	}
	return all
}

func bitsOf(signal string, low, count int) string {
	return fmt.Sprintf("%s(%d downto %d)", signal, low+count-1, low)
}

// joined gives one signal of every stream, with an operator between them.
func joined(streams []Stream, format, operator string) string {
	var signals []string
	for _, s := range streams {
		signals = append(signals, fmt.Sprintf(format, s.Name))
	}
	return strings.Join(signals, " "+operator+" ")
}
