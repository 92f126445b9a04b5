// Package parts holds the pieces that models are built from: a delay line, an FIR filter and a loop filter.
// They work on codes, which the model has checked against its ports.
package parts

import "bittrue/golden/internal/kernel"

// A DelayLine remembers the last samples of a signal. They are zero at first.
type DelayLine struct {
	depth  int
	buffer []int64
	window []int64 // it slides along the buffer, and moves back to its start when a batch would not fit
}

// NewDelayLine gives a line that remembers depth samples.
func NewDelayLine(depth int) *DelayLine {
	buffer := make([]int64, depth+2*kernel.MaxBatch+kernel.Slack)
	return &DelayLine{depth, buffer, buffer[:depth]}
}

// History gives the last depth samples, oldest first. Writing to them changes the line.
func (d *DelayLine) History() []int64 { return d.window[len(d.window)-d.depth:] }

// Window gives the samples of the last Push, after the depth samples that came before them.
// It has the capacity for a whole batch and kernel.Slack, as a kernel needs.
func (d *DelayLine) Window() []int64 { return d.window }

// Push adds up to kernel.MaxBatch samples.
func (d *DelayLine) Push(x []int64) {
	history := d.History()
	if cap(history) < d.depth+kernel.MaxBatch+kernel.Slack {
		history = append(d.buffer[:0], history...)
	}
	d.window = append(history, x...)
}
