// Package stimulus makes the default input of a block: corners first, then impulses and tones, then
// seeded noise. It uses no float, so a seed gives the same samples on every CPU.
package stimulus

import (
	"cmp"
	"io"

	"bittrue/golden"
)

const (
	// usualCount is the length of a stimulus whose block has no reason to want another.
	usualCount = 4096
	// fifoDepth is how many samples, in and out, fill a FIFO of 2,048 words and the pipeline beside it.
	fifoDepth = 2200
)

// Options choose a stimulus.
type Options struct {
	Count int64 // input samples; if 0, enough for the corners and some noise
	Seed  uint64
	// Clocks is how many a sample takes in the core. If it is many, a Count of 0 gives less noise.
	Clocks int
}

// Corner is a situation in which hardware tends to go wrong. Corners that the design's ranges rule
// out are not listed. Hit is what the model was seen to do, not what the stimulus meant it to.
type Corner struct {
	Name string `json:"name"`
	Hit  bool   `json:"hit"`
}

// Stimulus is a stream of input samples.
type Stimulus struct {
	script      *script
	count, sent int64
	counted     bool    // the options gave the count
	usual       int64   // the count if they had not
	spare       int64   // the last inputs, whose outputs may go unchecked
	repeatEnds  []int64 // where each repeat of the corners ends; 0 stands for their first playing
	batch       golden.Batch
	loads       func() golden.Load // endless; nil if the block takes none
}

// finish gives the stimulus, of count samples by default. So many as fill give fifoDepth inputs and outputs.
func (s *script) finish(o Options, count, fill int64) *Stimulus {
	s.reachedAt("enough samples to fill a FIFO of 2048", fill)
	return s.stimulus(o, count)
}

func (s *script) stimulus(o Options, usual int64) *Stimulus {
	batch := make(golden.Batch, len(s.samples))
	return &Stimulus{script: s, count: cmp.Or(o.Count, usual), counted: o.Count != 0, usual: usual, batch: batch}
}

// Read gives the next samples, or io.EOF after the last. The batch is valid until the next call.
func (s *Stimulus) Read() (golden.Batch, error) {
	if s.sent >= s.count {
		return nil, io.EOF
	}
	batch := s.script.samples
	if s.sent > 0 || batch.Len() == 0 {
		batch = s.batch
		batch.Clear()
		for range 16 {
			s.script.noise(batch)
		}
	}
	if left := s.count - s.sent; left < int64(batch.Len()) {
		batch = batch.Slice(0, int(left))
	}
	s.sent += int64(batch.Len())
	return batch, nil
}

// ReadLoad gives the next table for the block's second input stream, or io.EOF after the last.
func (s *Stimulus) ReadLoad() (golden.Load, error) {
	if s.loads != nil {
		if load := s.loads(); load.After < s.count {
			return load, nil
		}
	}
	return golden.Load{}, io.EOF
}

// Corners reports on each corner of the design.
func (s *Stimulus) Corners() []Corner {
	var corners []Corner
	for _, g := range s.script.goals {
		corners = append(corners, Corner{g.name, g.reached && int64(g.at) < s.count-s.spare})
	}
	return corners
}
