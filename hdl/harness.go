package hdl

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"errors"
	"slices"
	"text/template"
)

var (
	//go:embed harness/bittrue_harness.cpp
	harnessSource []byte
	//go:embed harness/bittrue_ports.h.tmpl
	portsSource   string
	portsTemplate = template.Must(template.New("ports").Parse(portsSource))
)

// Frame is the kind of one piece of what the harness reads on its standard input.
type Frame uint32

// The frames. They come in the model's order: inputs, and then the outputs that they cause.
const (
	InputFrame Frame = iota
	TableFrame       // one whole table of the load stream
	OutputFrame
	EndFrame
)

// Harness gives the C++ that takes the testbench's place in long runs: the source, then its header.
// The bench must come from Adapt, and its counts do not matter.
func (b Bench) Harness() ([]File, error) {
	if b.Core != Adapter || len(b.Outputs) != 1 {
		return nil, errors.New("the harness needs an adapted core with one output stream")
	}
	var ports bytes.Buffer
	err := portsTemplate.Execute(&ports, struct {
		Bench
		WordBits int
	}{b, 8 * b.wordBytes()})
	return []File{{"bittrue_harness.cpp", slices.Clone(harnessSource)}, {"bittrue_ports.h", ports.Bytes()}}, err
}

func (b Bench) wordBytes() int {
	size := 2
	for _, s := range slices.Concat(b.Inputs, b.Outputs) {
		for _, p := range s.Ports {
			for p.BusWidth > 8*size {
				size *= 2
			}
		}
	}
	return size
}

// AppendFrame adds a frame to dst. The samples have a slice of codes for each port, and fill whole transfers.
func (b Bench) AppendFrame(dst []byte, kind Frame, samples [][]int64) []byte {
	count := 0
	if len(samples) > 0 {
		count = len(samples[0])
	}
	stream := b.Outputs[0]
	if kind != OutputFrame {
		stream = b.Inputs[slices.IndexFunc(b.Inputs, func(s Stream) bool { return (s.Tables != nil) == (kind == TableFrame) })]
	}
	dst = binary.NativeEndian.AppendUint32(binary.NativeEndian.AppendUint32(dst, uint32(kind)), uint32(count/stream.PerTransfer()))
	size, start := b.wordBytes(), len(dst)
	row := size * len(samples)
	dst = slices.Grow(dst, count*row)[:start+count*row]
	for p, codes := range samples {
		width := stream.Ports[p].Width
		if kind == OutputFrame {
			width = stream.Ports[p].BusWidth // its spare bits must extend its value
		}
		putWords(dst, start+p*size, row, size, codes, ^uint64(0)>>(64-width))
	}
	return dst
}

// putWords has a loop for each size, since it runs for every code of a long run. Inlined, the loops would lack registers.
//
//go:noinline
func putWords(dst []byte, at, stride, size int, codes []int64, mask uint64) {
	switch size {
	case 2:
		for _, code := range codes {
			binary.NativeEndian.PutUint16(dst[at:at+2:at+2], uint16(uint64(code)&mask))
			at += stride
		}
	case 4:
		for _, code := range codes {
			binary.NativeEndian.PutUint32(dst[at:at+4:at+4], uint32(uint64(code)&mask))
			at += stride
		}
	default:
		for _, code := range codes {
			binary.NativeEndian.PutUint64(dst[at:at+8:at+8], uint64(code)&mask)
			at += stride
		}
	}
}
