// Package vectors writes and reads vector sets.
//
// A set is a folder: manifest.json, one $readmemh file for each port, the core's Verilog or VHDL, its
// testbench and a short note. It runs in a plain simulator, and the same design, seed and version
// give the same bytes.
package vectors

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/internal/safefile"
	"bittrue/vectors/stimulus"
)

const (
	formatName    = "bittrue vector set"
	formatVersion = 1
	manifestName  = "manifest.json"
	maxManifest   = 16 << 20
	maxLanes      = 16
)

// Description is what a set says of where it came from.
type Description struct {
	Tool       string            `json:"tool"`
	Design     json.RawMessage   `json:"design"`     // every key of the design, defaults included
	Parameters json.RawMessage   `json:"parameters"` // the block's golden Config
	Module     string            `json:"module"`
	Handshake  string            `json:"handshake"`
	AXI4       *AXI4             `json:"axi4,omitempty"` // with that handshake, where the ports lie
	Latency    int               `json:"latency"`
	Spacing    int               `json:"spacing,omitempty"` // if not 0, the least clocks from one input to the next
	Seed       uint64            `json:"seed"`
	Stimulus   string            `json:"stimulus"`
	Corners    []stimulus.Corner `json:"corners,omitempty"`
	// Lanes gives the samples in a transfer, by the name of each stream that has more than one.
	Lanes map[string]int `json:"lanes,omitempty"`
	// CornerLanes, if not 0, says that each corner falls in only so many of the output's lanes.
	CornerLanes int `json:"corner_lanes,omitempty"`
	// Stage names the one stage of the Design that the set is for, if it is not for the whole chain.
	Stage string `json:"stage,omitempty"`
	// Stages names those that have a set of their own, each in a folder of that name.
	Stages []string `json:"stages,omitempty"`
}

// Manifest is the content of manifest.json.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Description
	Language  hdl.Language      `json:"language,omitempty"` // of the core and the testbench
	Inputs    []Stream          `json:"inputs"`
	Outputs   []Stream          `json:"outputs"`
	Overflows int64             `json:"overflows"`
	SHA256    map[string]string `json:"sha256"` // of every other file, by name
}

// Stream is the stored samples of one stream.
type Stream struct {
	Name  string `json:"name"`
	Count int64  `json:"count"`
	Ports []Port `json:"ports"`
	// LeftOver is how many of the last samples fill no transfer of a core with lanes. The testbench neither sends nor compares them.
	LeftOver int64 `json:"left_over,omitempty"`

	// A stream of tables has Group words to a table. Places has one sample for each table: how many
	// samples of the first input stream come before its last word.
	Group  int     `json:"group,omitempty"`
	Places *Stream `json:"places,omitempty"`
	// Tap marks an output stream that shows what passes between two stages of a chain.
	Tap bool `json:"tap,omitempty"`
}

// Carried gives the samples that pass through the core's pins.
func (s Stream) Carried() int64 { return s.Count - s.LeftOver }

const placePort = "place"

var placeFormat = fixedpt.Format{Width: 48}

// Port is one hex file.
type Port struct {
	Name     string         `json:"name"`
	Format   fixedpt.Format `json:"format"`
	File     string         `json:"file"`
	Checksum uint64         `json:"checksum,string"` // that the testbench checks
}

func (p Port) addToChecksum(sum uint64, codes []int64) uint64 {
	mask := uint64(1)<<p.Format.Width - 1
	for _, code := range codes {
		sum = hdl.AddToChecksum(sum, uint64(code)&mask)
	}
	return sum
}

// Set is a vector set on disk.
type Set struct {
	Manifest
	Dir string
}

// CoreFile gives the path of the set's RTL.
func (s *Set) CoreFile() string { return filepath.Join(s.Dir, s.coreName()) }

func (m *Manifest) coreName() string { return m.Module + m.Language.Extension() }

// stored gives all that has hex files: the inputs, the outputs, and last the places of tables.
func (m *Manifest) stored() []*Stream {
	var all, places []*Stream
	for _, streams := range [][]Stream{m.Inputs, m.Outputs} {
		for i := range streams {
			all = append(all, &streams[i])
			if streams[i].Places != nil {
				places = append(places, streams[i].Places)
			}
		}
	}
	return append(all, places...)
}

// HexFiles gives the names of the ports' files.
func (m *Manifest) HexFiles() []string {
	var names []string
	for _, stream := range m.stored() {
		for _, port := range stream.Ports {
			names = append(names, port.File)
		}
	}
	return names
}

// Streams gives the ports of the block that the set was made for.
func (m *Manifest) Streams() golden.Streams {
	plain := func(streams []Stream) (out []golden.Stream) {
		for _, stream := range streams {
			out = append(out, golden.Stream{Name: stream.Name, Ports: stream.plainPorts(), Group: stream.Group, Tap: stream.Tap})
		}
		return out
	}
	return golden.Streams{In: plain(m.Inputs), Out: plain(m.Outputs)}
}

func (s Stream) plainPorts() (ports []golden.Port) {
	for _, port := range s.Ports {
		ports = append(ports, golden.Port{Name: port.Name, Format: port.Format})
	}
	return ports
}

// Open reads a set, and checks every hex file against the manifest.
func Open(dir string) (*Set, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	for _, name := range m.HexFiles() {
		path := filepath.Join(dir, name)
		safefile.Reading(path)
		same, err := intact(path, m.SHA256[name])
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil, fmt.Errorf("%s is missing from the vector set; restore it, or make the set again with bittrue vectors", path)
		case err != nil:
			return nil, safefile.Explain("read", path, err)
		case !same:
			return nil, fmt.Errorf("%s does not have the SHA-256 in %s: it was cut short, or edited, if only in its blanks; "+
				"restore it, or make the set again with bittrue vectors", path, manifestName)
		}
	}
	set := &Set{Manifest: *m, Dir: dir}
	safefile.Reading(set.CoreFile())
	return set, nil
}

func readManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestName)
	text, err := safefile.ReadText(path, maxManifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a vector set, as it has no %s; give a design file, or a folder written by bittrue vectors",
			dir, manifestName)
	} else if err != nil {
		return nil, err
	}
	if len(text) > maxManifest {
		return nil, fmt.Errorf("%s is above the limit of %d MB for a manifest; make the set again with bittrue vectors",
			path, maxManifest>>20)
	}
	return parseManifest(path, text)
}

func parseManifest(path string, text []byte) (*Manifest, error) {
	var m Manifest
	err := json.Unmarshal(text, &m)
	if m.Format == formatName && m.Version > formatVersion {
		return nil, fmt.Errorf("%s has format version %d, and this bittrue reads up to %d; upgrade bittrue", path, m.Version, formatVersion)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		path += fmt.Sprint(":", 1+strings.Count(string(text[:syntax.Offset]), "\n"))
	}
	if err == nil {
		err = m.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; restore the file, or make the set again with bittrue vectors", path, err)
	}
	return &m, nil
}

func (m *Manifest) validate() error {
	if m.Format != formatName || m.Version < 1 {
		return errors.New("this is not the manifest of a bittrue vector set")
	}
	if len(m.Inputs) == 0 || len(m.Outputs) == 0 || m.Latency < 0 || m.Latency > 1<<20 {
		return errors.New("the inputs, the outputs or the latency are missing or impossible")
	}
	if m.Language != hdl.Verilog && m.Language != hdl.VHDL {
		return fmt.Errorf("the language %q is unknown", string(m.Language))
	}
	if m.Spacing < 0 || m.Spacing > m.Latency {
		return errors.New("the spacing of the inputs must lie between 0 and the latency")
	}
	if len(m.Inputs) > 2 {
		return errors.New("a set may have only two input streams, one of samples and one of tables")
	}
	for i, stream := range m.stored() {
		// The first input stream holds the samples, so any other input must be a load stream.
		if !stream.groupedRight(0 < i && i < len(m.Inputs)) {
			return fmt.Errorf("stream %q has the wrong group or places", stream.Name)
		}
		if stream.Count < 0 || len(stream.Ports) == 0 {
			return fmt.Errorf("stream %q has no ports or a negative count", stream.Name)
		}
		if !m.fillsTransfers(stream) {
			return fmt.Errorf("the samples of stream %q do not suit its lanes", stream.Name)
		}
		for _, port := range stream.Ports {
			if port.File != fileName(stream.Name, port.Name) || port.Format.Width < 1 || !port.Format.FitsInt64() {
				return fmt.Errorf("port %q has the wrong file name or format", port.Name)
			}
		}
	}
	for name := range m.SHA256 {
		if !filepath.IsLocal(name) || filepath.Base(name) != name {
			return fmt.Errorf("%q is not a file of the set's own folder", name)
		}
	}
	_, err := m.testbench()
	return err
}

// LanesOf gives the samples in a transfer of a stream.
func (d Description) LanesOf(stream string) int { return max(d.Lanes[stream], 1) }

func (m *Manifest) fillsTransfers(s *Stream) bool {
	if m.Lanes == nil {
		return s.LeftOver == 0
	}
	lanes := m.LanesOf(s.Name)
	return len(m.Inputs) == 1 && lanes <= maxLanes && 0 <= s.LeftOver && s.LeftOver <= s.Count && s.Carried()%int64(lanes) == 0
}

func (s *Stream) groupedRight(tables bool) bool {
	if !tables {
		return s.Group == 0 && s.Places == nil
	}
	p := s.Places
	return s.Group > 0 && p != nil && p.Name == s.Name && s.Count == p.Count*int64(s.Group) &&
		slices.Equal(p.plainPorts(), []golden.Port{{Name: placePort, Format: placeFormat}})
}

func fileName(stream, port string) string { return stream + "_" + port + ".hex" }
