package samplefile

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"bittrue/golden"
	"bittrue/internal/safefile"
	"bittrue/internal/usertext"
)

const defaultRate = 48000

// WriteOptions are the choices in writing a file.
type WriteOptions struct {
	Rate  int  // of a WAV file; 48000 if 0, with a note
	Force bool // replace a file that bittrue did not write
}

// An encoder writes one kind of file.
type encoder interface {
	header() []byte // asked again at the end, when the file's length is known; it keeps its size
	encode(text []byte, b golden.Batch) ([]byte, error)
	trailer() []byte
}

// Writer writes a sample file, which appears only at Commit.
type Writer struct {
	encoder
	path  string
	file  *safefile.File // nil for standard output
	out   *bufio.Writer
	begun []byte // the header as first written
	notes []string
}

// Create starts a file of the kind that its name ends in: .csv, .wav, .hex, .coe, .mif, .npy, .raw
// or .h. The path "-" is CSV on standard output. Defer Discard, and call Commit on success.
func Create(path string, ports []golden.Port, o WriteOptions) (*Writer, error) {
	return create(path, ports, nil, o)
}

func create(path string, ports []golden.Port, reals []bool, o WriteOptions) (*Writer, error) {
	e, err := newEncoder(path, ports, reals, cmp.Or(o.Rate, defaultRate))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w := &Writer{encoder: e, path: path, begun: e.header()}
	if _, isWAV := e.(*wavEncoder); isWAV && o.Rate == 0 {
		w.notes = []string{fmt.Sprintf("%s: no input states a sample rate, so the file says %d Hz; --rate changes that", path, defaultRate)}
	}
	var out io.Writer = os.Stdout
	if path != "-" {
		if w.file, err = safefile.Create(path, o.Force); err != nil {
			return nil, err
		}
		out = w.file
	}
	w.out = bufio.NewWriterSize(out, 256<<10)
	_, _ = w.out.Write(w.begun) // a bufio.Writer keeps its error for Flush
	return w, nil
}

func newEncoder(path string, ports []golden.Port, reals []bool, rate int) (encoder, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch extension {
	case ".csv", ".txt", "":
		return csvEncoder{ports, reals}, nil
	case ".npy":
		return newNPYEncoder(ports, reals)
	case ".wav", ".hex", ".mem", ".coe", ".mif", ".raw", ".bin", ".pcm", ".h":
	default:
		return nil, fmt.Errorf("bittrue does not write %s files; end the name in .csv, .wav, .hex, .coe, .mif, .npy, .raw or .h", extension)
	}
	var names []string
	for _, port := range ports {
		if port.Format.Width == 0 {
			return nil, fmt.Errorf("a %s file needs a format, and the input states none for %s; give --format, such as --format s16f15", extension, port.Name)
		}
		names = append(names, port.Name)
	}
	switch {
	case extension == ".wav":
		return newWAVEncoder(ports, rate)
	case extension == ".raw" || extension == ".bin" || extension == ".pcm":
		return &rawEncoder{element: sharedContainer(ports), name: "raw binary"}, nil
	case extension == ".h":
		return newCEncoder(path, ports), nil
	case len(ports) != 1:
		return nil, fmt.Errorf("a %s file holds one port, not %d; pick one of %s with --signal, or write CSV", extension[1:], len(ports), usertext.List(names))
	case extension == ".coe":
		return &coeEncoder{format: ports[0].Format}, nil
	case extension == ".mif":
		return &mifEncoder{format: ports[0].Format}, nil
	}
	return hexEncoder{ports[0].Format.Width}, nil
}

// Notes gives what had to be assumed, each as a line for the user.
func (w *Writer) Notes() []string { return w.notes }

// Write adds samples.
func (w *Writer) Write(b golden.Batch) error {
	if w.out.Available() < w.out.Size()/2 {
		_ = w.out.Flush() // the Write below gives the error
	}
	text, err := w.encode(w.out.AvailableBuffer(), b)
	if err != nil {
		return fmt.Errorf("%s: %w", w.path, err)
	}
	_, err = w.out.Write(text)
	return safefile.Explain("write", w.path, err)
}

// Commit finishes the file and gives it its name.
func (w *Writer) Commit() error {
	_, _ = w.out.Write(w.trailer())
	err := w.out.Flush()
	if header := w.header(); err == nil && !bytes.Equal(header, w.begun) {
		_, err = w.file.WriteAt(header, 0)
	}
	if err != nil || w.file == nil {
		return safefile.Explain("write", w.path, err)
	}
	return w.file.Commit()
}

// Discard removes the file unless it was committed.
func (w *Writer) Discard() {
	if w.file != nil {
		w.file.Discard()
	}
}
