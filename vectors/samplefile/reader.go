// Package samplefile reads and writes files of samples: recordings, tables, memory images, and the
// captures of logic analysers and simulators.
//
// It streams: memory does not grow with the length of a file. It never guesses in silence: what it
// had to assume is in Notes, and what is ambiguous is an error that says how to settle it.
package samplefile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/vectors/samplefile/internal/codec"
)

// BatchSize is how many samples each Read gives, but for the last. So files read side by side stay in step.
const BatchSize = 1024

// ReadOptions settle what a file does not say.
type ReadOptions struct {
	Radix int      // 2, 8, 10 or 16, for digits whose radix the file does not state; 0 if not known
	Names []string // names to look for in a header, which tell it from a title

	Raw       string         // makes the file raw binary of this type, such as s16le or cf32_le
	RawFormat fixedpt.Format // without Raw, a raw file holds these codes, as Create writes them
	Channels  int            // interleaved in a raw file; 1 if 0
}

// Reader reads a sample file: into the ports of a stream after Bind, or as it is after Select.
type Reader struct {
	table codec.Table
	path  string
	file  *codec.File

	sampler   sampler
	picks     []*pick
	pickNotes []string
	batch     golden.Batch
	mask      [][]bool
	rows      int64
	row       []codec.Cell // the last from the sampler
	lane      int          // the next of its samples
}

// Open opens a sample file, and tells its kind by its content. Call Bind or Select before reading.
func Open(path string, o ReadOptions) (*Reader, error) {
	file, err := codec.Open(path, codec.Options(o))
	if err != nil {
		return nil, err
	}
	t, err := openTable(file)
	if err != nil {
		file.Close()
		return nil, codec.InFile(path, err)
	}
	return &Reader{table: t, path: path, file: file}, nil
}

// Close releases the file.
func (r *Reader) Close() { r.file.Close() }

// Kind names the kind of file for the user, such as "WAV" or "Vivado ILA CSV".
func (r *Reader) Kind() string { return r.table.Kind }

// Rate gives the sample rate that the file states, or 0.
func (r *Reader) Rate() int { return r.table.Rate }

// Tabular reports whether the file can hold ports of different kinds side by side, as CSV can.
func (r *Reader) Tabular() bool { return r.table.Shape == codec.Tabular }

// IsCapture reports whether a logic analyser or a simulator saved the file. Its signals must be named.
func (r *Reader) IsCapture() bool { return r.table.Capture }

// Notes gives what was assumed, skipped or clipped so far, each as a line for the user.
func (r *Reader) Notes() []string {
	notes := slices.Concat(r.table.Notes, r.pickNotes, r.sampler.notes())
	for _, p := range r.picks {
		if note := p.summary(r.rows); note != "" {
			notes = append(notes, note)
		}
	}
	for i, note := range notes {
		notes[i] = r.path + ": " + note
	}
	return notes
}

// Rewind goes back to the first sample. It works on a pipe too.
func (r *Reader) Rewind() error {
	if len(r.picks) == 0 {
		return r.errorf("no signal is picked yet")
	}
	r.rows, r.lane = 0, 0
	for _, p := range r.picks {
		p.overflows, p.unknowns = 0, 0
	}
	if err := r.sampler.start(); err != nil {
		return codec.InFile(r.path, err)
	}
	return nil
}

// Read gives the next samples after Bind, or io.EOF after the last. The batch is valid until the
// next call. A file with no sample at all is an error.
func (r *Reader) Read() (golden.Batch, error) {
	if len(r.picks) == 0 {
		return nil, r.Rewind()
	}
	r.batch.Clear()
	words, _ := r.table.Decoder.(codec.PlainWordReader)
	for n := 0; n < BatchSize; n++ {
		if words != nil {
			if n += r.readPlainWords(words); n == BatchSize {
				break
			}
		}
		var err error
		if r.lane == 0 {
			r.row, err = r.sampler.next()
		}
		if err != nil && errors.Is(err, io.EOF) { // the first test spares each row a call
			break
		}
		for i := 0; err == nil && i < len(r.picks); i++ {
			var code int64
			p := r.picks[i]
			code, err = p.take(r.row[r.lane*len(p.Fields):])
			r.batch[i] = append(r.batch[i], code)
		}
		if err != nil {
			return nil, codec.InFile(r.path, r.table.Locate(err))
		}
		r.rows, r.lane = r.rows+1, r.lane+1
		if r.lane == r.sampler.lanes {
			r.lane = 0
		}
	}
	switch {
	case r.rows == 0:
		return nil, codec.InFile(r.path, r.sampler.whyEmpty())
	case r.batch.Len() == 0:
		return nil, io.EOF
	}
	return r.batch, nil
}

// readPlainWords adds a run of words to the batch at once. Any word that is not plain, or does not
// fit, is left to the general path.
func (r *Reader) readPlainWords(words codec.PlainWordReader) int {
	p, have := r.picks[0], len(r.batch[0])
	r.batch[0] = slices.Grow(r.batch[0], BatchSize-have)
	codes := r.batch[0][have:BatchSize]
	codes = codes[:words.NextPlain(codes, min(p.from.Width, codec.MaxWidth))]
	for i, word := range codes {
		codes[i] = p.from.Wrap(word)
	}
	for i := 0; p.resizer != nil && i < len(codes); i++ {
		codes[i] = p.resize(codes[i])
	}
	r.batch[0], r.rows = r.batch[0][:have+len(codes)], r.rows+int64(len(codes))
	return len(codes)
}

func (r *Reader) notef(format string, args ...any) {
	r.pickNotes = append(r.pickNotes, fmt.Sprintf(format, args...))
}

// errorf makes an error that names the file.
func (r *Reader) errorf(format string, args ...any) error {
	return codec.InFile(r.path, fmt.Errorf(format, args...))
}
