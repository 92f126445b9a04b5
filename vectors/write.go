package vectors

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/internal/safefile"
	"bittrue/vectors/samplefile"
)

// Spec is what a new set is made of.
type Spec struct {
	Description
	Model   golden.Model // fresh from its constructor or Reset
	Source  Source       // the samples of its first input stream
	Loads   LoadSource   // the tables of its load stream; nil if there are none
	Verilog []byte       // the core's source
	VHDL    []byte       // if not nil, it takes the place of Verilog, and the testbench is in VHDL too
	Force   bool         // replace files that are not an earlier set's own
	// Carried is needed with Lanes. It is a second model, which gives only the outputs that the core's transfers carry.
	Carried golden.Model
}

// Write runs the model on the source and stores the set in dir. If it fails, dir is left as it was.
// It replaces an earlier set in dir, and leaves other files alone.
func Write(ctx context.Context, dir string, spec Spec) (*Set, error) {
	streams := spec.Model.Streams()
	m := Manifest{
		Format: formatName, Version: formatVersion, Description: spec.Description,
		Inputs: stored(streams.In), Outputs: stored(streams.Out), SHA256: map[string]string{},
	}
	core := spec.Verilog
	if spec.VHDL != nil {
		core, m.Language = spec.VHDL, hdl.VHDL
	}
	stage, err := newStage(dir, spec.Force)
	if err != nil {
		return nil, err
	}
	defer stage.Remove()
	// Before the long part, so that a file in the way is reported at once.
	if err := stage.checkClear(append(m.HexFiles(), manifestName)); err != nil {
		return nil, err
	}
	if err := record(ctx, stage.Path, &m, spec); err != nil {
		return nil, err
	}
	if err := writeTexts(stage.Path, &m, core); err != nil {
		return nil, err
	}
	if err := stage.commit(m.SHA256); err != nil {
		return nil, err
	}
	return &Set{Manifest: m, Dir: dir}, nil
}

func stored(streams []golden.Stream) []Stream {
	var out []Stream
	for _, stream := range streams {
		s := Stream{Name: stream.Name, Group: stream.Group, Tap: stream.Tap}
		if stream.IsLoad() {
			s.Places = &Stream{
				Name: stream.Name, Ports: []Port{{Name: placePort, Format: placeFormat, File: fileName(stream.Name, placePort)}},
			}
		}
		for _, port := range stream.Ports {
			s.Ports = append(s.Ports, Port{Name: port.Name, Format: port.Format, File: fileName(stream.Name, port.Name)})
		}
		out = append(out, s)
	}
	return out
}

// A recorder writes the hex files of one stream, and keeps its count and checksums.
type recorder struct {
	stream *Stream
	files  []*os.File
	out    []*bufio.Writer
	text   []byte
}

func (r *recorder) open(dir string) error {
	for _, port := range r.stream.Ports {
		file, err := os.Create(filepath.Join(dir, port.File))
		if err != nil {
			return err
		}
		r.files, r.out = append(r.files, file), append(r.out, bufio.NewWriterSize(file, 32<<10))
	}
	return nil
}

func (r *recorder) write(b golden.Batch) error {
	r.stream.Count += int64(b.Len())
	for p, codes := range b {
		port := &r.stream.Ports[p]
		port.Checksum, r.text = port.addToChecksum(port.Checksum, codes), samplefile.AppendHex(r.text[:0], codes, port.Format.Width)
		if _, err := r.out[p].Write(r.text); err != nil {
			return err
		}
	}
	return nil
}

func (r *recorder) close() (err error) {
	for p, file := range r.files {
		err = cmp.Or(err, r.out[p].Flush(), file.Close())
	}
	return err
}

func record(ctx context.Context, dir string, m *Manifest, spec Spec) (err error) {
	recorders := map[*Stream]*recorder{}
	for _, stream := range m.stored() {
		r := &recorder{stream: stream}
		defer func() { err = cmp.Or(err, r.close()) }()
		if err := r.open(dir); err != nil {
			return err
		}
		recorders[stream] = r
	}
	emit := func(stream int, out golden.Batch) error {
		return cmp.Or(ctx.Err(), recorders[&m.Outputs[stream]].write(out))
	}
	carried := make([]int64, len(m.Outputs))
	err = spec.Play(ctx, func(stream int, in golden.Batch) error {
		if err := cmp.Or(spec.Model.Process(stream, in, emit), spec.countCarried(stream, in, carried)); err != nil {
			return err
		}
		input := &m.Inputs[stream]
		if err := recorders[input].write(in); err != nil || input.Places == nil {
			return err
		}
		return recorders[input.Places].write(golden.Batch{{m.Inputs[0].Count}})
	})
	m.Overflows = spec.Model.Overflows()
	if m.Lanes != nil {
		m.Inputs[0].LeftOver = m.Inputs[0].Count % int64(m.LanesOf(m.Inputs[0].Name))
		for i := range m.Outputs {
			m.Outputs[i].LeftOver = m.Outputs[i].Count - carried[i]
		}
	}
	return err
}

func (s Spec) countCarried(stream int, in golden.Batch, counts []int64) error {
	switch {
	case s.Lanes == nil:
		return nil
	case s.Carried == nil:
		return errors.New("a set with lanes needs the model of what its transfers carry")
	}
	return s.Carried.Process(stream, in, func(stream int, out golden.Batch) error {
		if stream < len(counts) { // a set may leave out the taps
			counts[stream] += int64(out.Len())
		}
		return nil
	})
}

func writeTexts(dir string, m *Manifest, core []byte) error {
	bench, err := m.testbench()
	if err != nil {
		return err
	}
	for _, name := range m.HexFiles() {
		if m.SHA256[name], err = safefile.Hash(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	files := append(bench, hdl.File{Name: m.coreName(), Text: core}, hdl.File{Name: "README.md", Text: m.note(bench)})
	for _, file := range files {
		m.SHA256[file.Name] = safefile.HashBytes(file.Text)
	}
	manifest, err := json.MarshalIndent(m, "", "  ")
	for _, file := range append(files, hdl.File{Name: manifestName, Text: append(manifest, '\n')}) {
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, file.Name), file.Text, 0o666))
	}
	return err
}
