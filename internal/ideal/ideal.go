// Package ideal checks a golden model against its block as mathematics, in floats. Each block brings that ideal model.
//
// An ideal model starts from the unquantised parameters, so it also catches a wrong coefficient that
// the golden model and the RTL share. Its bounds come from the formats alone.
package ideal

import (
	"cmp"
	"fmt"
	"math"

	"bittrue/golden"
)

// Estimate is where one port's code must lie, in units of its last bit.
type Estimate struct {
	Code   float64
	Bound  float64
	Period float64 // codes this far apart are the same, if the port wraps; else 0
}

// Model is an ideal block with one input stream and one output stream.
type Model interface {
	// Feed hands over the next inputs. Next must have used up the earlier ones.
	Feed(in golden.Batch)
	// Next estimates one output sample, or reports that the inputs so far cause no more.
	Next(sample []Estimate) bool
}

// Cursor is the Feed of a Model that gives one output for each input.
type Cursor struct {
	in, taken golden.Batch
	next      int
}

// Feed implements Model.
func (c *Cursor) Feed(in golden.Batch) { c.in, c.next = in, 0 }

// Advance moves on to the next input, if there is one.
func (c *Cursor) Advance() bool {
	if c.next == c.in.Len() {
		return false
	}
	c.next++
	return true
}

// Code gives a port's code in the input that Advance has reached.
func (c *Cursor) Code(port int) int64 { return c.in[port][c.next-1] }

// AdvanceBy is Advance for up to so many inputs at once. It gives their codes on each port, in a batch that it reuses.
func (c *Cursor) AdvanceBy(most int) golden.Batch {
	from := c.next
	c.next, c.taken = min(from+most, c.in.Len()), c.taken[:0]
	for _, codes := range c.in {
		c.taken = append(c.taken, codes[from:c.next])
	}
	return c.taken
}

// A Filler is a Model that is faster on many samples at a time.
type Filler interface {
	// Fill is Next for as many samples as there is room for, one after another. It gives how many it estimated.
	Fill(samples []Estimate) int
}

// Quick gives a model with m's estimates that keeps up with a streamed simulation, if m has a method Quick that
// offers one. Any other m comes back as it is. m must have had no input.
func Quick(m Model) Model {
	if offer, ok := m.(interface{ Quick() Model }); ok {
		return cmp.Or(offer.Quick(), m)
	}
	return m
}

// Loader is a Model with more input streams, which cause no output of their own.
type Loader interface {
	// Load hands over samples of the stream with the given index, which the golden model has accepted.
	Load(stream int, in golden.Batch)
}

// Report is how a golden model compared with the ideal. Errors are in units of a port's last bit.
type Report struct {
	None         bool    `json:"none,omitempty"` // the block has no ideal model
	Compared     int64   `json:"compared"`
	Outside      int64   `json:"outside"` // codes beyond their bound, and samples too many or too few
	First        string  `json:"first,omitempty"`
	LargestError float64 `json:"largest_error"`
	LargestBound float64 `json:"largest_bound"`
	Squares      float64 `json:"-"` // the sum of the squared errors, over all ports
}

// Checked is a golden model whose every output is compared with an ideal one's.
type Checked struct {
	golden.Model
	Report Report

	ideal     Model
	ports     []golden.Port
	estimates []Estimate // room for one sample or more
}

// Check pairs two models that have had no input yet. If ideal is nil, it compares nothing, and says so.
func Check(model golden.Model, ideal Model) *Checked {
	ports := model.Streams().Out[0].Ports
	estimates := make([]Estimate, len(ports)*max(256/len(ports), 1))
	return &Checked{Model: model, Report: Report{None: ideal == nil}, ideal: ideal, ports: ports, estimates: estimates}
}

// Process implements golden.Model.
func (c *Checked) Process(stream int, in golden.Batch, emit golden.Sink) error {
	if c.ideal == nil {
		return c.Model.Process(stream, in, emit)
	}
	loader, loads := c.ideal.(Loader)
	switch {
	case stream == 0:
		c.ideal.Feed(in)
	case !loads:
		return fmt.Errorf("the ideal model has no input stream %d", stream)
	}
	err := c.Model.Process(stream, in, func(stream int, out golden.Batch) error {
		c.compare(out)
		return emit(stream, out)
	})
	if err == nil && stream != 0 {
		loader.Load(stream, in)
	}
	for err == nil && c.estimate(1) == 1 {
		c.outside("the model is missing an output after sample %d", c.Report.Compared-1)
	}
	return err
}

// estimate fills the estimates with up to so many samples, and gives their number.
func (c *Checked) estimate(most int) (count int) {
	ports := len(c.ports)
	room := c.estimates[:min(most*ports, len(c.estimates))]
	if filler, ok := c.ideal.(Filler); ok {
		return filler.Fill(room)
	}
	for ; len(room) > 0 && c.ideal.Next(room[:ports]); room = room[ports:] {
		count++
	}
	return count
}

func (c *Checked) compare(out golden.Batch) {
	for n := 0; n < out.Len(); {
		count := c.estimate(out.Len() - n)
		if count == 0 {
			c.outside("the model gives sample %d before its inputs have arrived", c.Report.Compared)
			n++
			continue
		}
		c.compareRun(out, n, c.estimates[:count*len(c.ports)])
		n += count
		c.Report.Compared += int64(count)
	}
}

// compareRun takes the estimates of the samples from first on.
func (c *Checked) compareRun(out golden.Batch, first int, estimates []Estimate) {
	r := &c.Report
	squares, n, p := r.Squares, first, 0
	for _, want := range estimates {
		code := float64(out[p][n])
		if want.Period != 0 {
			// Unwrapped first, which is exact. A difference as large as the period would lose its last bits.
			code -= want.Period * math.Round((code-want.Code)/want.Period)
		}
		miss := math.Abs(code - want.Code)
		squares += miss * miss
		// The test is faster than max, and is seldom true.
		if !(miss <= r.LargestError && want.Bound <= r.LargestBound) {
			r.LargestError, r.LargestBound = max(r.LargestError, miss), max(r.LargestBound, want.Bound)
		}
		if !(miss <= want.Bound) {
			c.outside("%s, sample %d: the model gives %d, but the ideal is %.3f ± %.3f",
				c.ports[p].Name, r.Compared+int64(n-first), out[p][n], want.Code, want.Bound)
		}
		p++
		if p == len(c.ports) {
			n, p = n+1, 0
		}
	}
	r.Squares = squares
}

func (c *Checked) outside(format string, args ...any) {
	c.Report.Outside++
	if c.Report.First == "" {
		c.Report.First = fmt.Sprintf(format, args...)
	}
}

// FloatError bounds the relative error of one operation on floats.
const FloatError = 0x1p-53
