// Package selftest puts a core on a board, inside a wrapper that tests it, and is the host that
// talks to that wrapper.
package selftest

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"

	"bittrue/internal/blocks"
	"bittrue/internal/pins"
	"bittrue/vectors"
)

// Plan is the self-test of one design. The wrapper and the host are both made from it.
type Plan struct {
	onChip
	block         *blocks.Block
	in, load, out bus
	identity      uint64
}

// NewPlan runs the model on the stimulus that the chip will make.
func NewPlan(b *blocks.Block) (*Plan, error) {
	if err := b.RefuseLanes("the self-test", "check the lanes with verify --netlist, or add --set samples_per_clock=1"); err != nil {
		return nil, err
	}
	b, err := b.Bare() // the wrapper has neither an asynchronous reset nor a master for AXI4-Lite
	if err != nil {
		return nil, err
	}
	about, err := b.Describe()
	if err != nil {
		return nil, err
	}
	layout, err := pins.Of(b.Streams, about.Handshake, nil)
	if err != nil {
		return nil, err
	}
	p := &Plan{block: b, in: bus(layout.In[0]), out: bus(layout.Out[0])}
	if load := layout.Load(); load != nil {
		p.load = bus(*load)
	}
	if p.identity, err = identity(about); err != nil {
		return nil, err
	}
	return p, p.planOnChip()
}

// LoadsTables reports whether the core has a stream of tables. Only the host feeds it.
func (p *Plan) LoadsTables() bool { return p.load.IsLoad() }

// maxStallClocks is how many clocks a sound core may go without a transfer, with a wide margin.
func (p *Plan) maxStallClocks() int {
	m := p.block.Module
	return 4*(m.Latency+m.Clocks+m.LoopClocks) + 256
}

// identity tells designs apart. It leaves out the target, which changes no output, so that one
// vector set serves every board.
func identity(about vectors.Description) (uint64, error) {
	var keys map[string]any
	decoder := json.NewDecoder(bytes.NewReader(about.Design))
	decoder.UseNumber()
	if err := decoder.Decode(&keys); err != nil {
		return 0, fmt.Errorf("reading the design's keys: %w", err)
	}
	delete(keys, "target")
	text, err := json.Marshal([]any{about.Tool, keys, about.Parameters})
	sum := sha256.Sum256(text)
	return binary.BigEndian.Uint64(sum[:]) >> 8, err
}
