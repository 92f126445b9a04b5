package compare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"bittrue/golden"
	"bittrue/internal/blocks"
)

// Samples is a run of one stream.
type Samples struct {
	Codes   golden.Batch
	Unknown [][]bool // for each port, the samples with an X or Z bit; may be nil
}

// Inside the package an unknown sample is a code that no format has. The two sides use different
// ones, so that X never equals X.
const (
	unknownExpected = math.MinInt64
	unknownActual   = math.MinInt64 + 1
)

func known(code int64) bool { return code > unknownActual }

// marked gives the codes with mark in place of each unknown one. It copies only the ports that have any.
func (s Samples) marked(mark int64) golden.Batch {
	codes := slices.Clone(s.Codes)
	for p, unknown := range s.Unknown {
		if slices.Contains(unknown, true) {
			codes[p] = slices.Clone(codes[p])
			for i, is := range unknown {
				if is {
					codes[p][i] = mark
				}
			}
		}
	}
	return codes
}

// Case is two streams whose first samples belong together.
type Case struct {
	Ports            []golden.Port // a Format may be zero if nothing states it
	Expected, Actual Samples
	Simulated        bool   // Actual comes from our testbench, so any fault lies in the RTL
	Tolerance        uint64 // in codes

	// With Block and its Inputs from reset, variants of the design are tried too.
	Block  *blocks.Block
	Inputs golden.Batch
	Loads  []golden.Load
}

// Diagnosis describes the differences between two streams. A sample is one code of each port.
type Diagnosis struct {
	Compared   int     `json:"compared"`
	Mismatches int     `json:"mismatches"`
	Causes     []Cause `json:"causes"`    // best first; empty only if nothing differs
	Remaining  int     `json:"remaining"` // the mismatches that the best causes leave

	Ports  []PortErrors `json:"ports"`
	First  *Difference  `json:"first,omitempty"`
	Around *Excerpt     `json:"around,omitempty"` // the first difference
	ByTime *Histogram   `json:"by_time,omitempty"`
	Last   int          `json:"-"` // the last sample that differs, counted from the first compared

	WrongLanes []int   `json:"wrong_lanes,omitempty"` // those that hold every mismatch, if the others are clearly spared
	wrong      []int32 // the samples that differ, counted like Last
}

// Diagnose compares as many samples as both streams have, with no sliding, and ranks the causes of
// what differs. Streams of different lengths are the caller's to fail.
func Diagnose(ctx context.Context, c Case) *Diagnosis {
	expected, actual := c.Expected.marked(unknownExpected), c.Actual.marked(unknownActual)
	p := (&pairing{simulated: c.Simulated, tolerance: c.Tolerance, ports: c.Ports, expected: expected,
		actual: actual.Slice(0, min(actual.Len(), expected.Len()))}).tally()
	found := p.explanations()
	more, _ := p.secondLook(found)
	found = append(found, more...)
	if c.Block != nil && c.Inputs.Len() > 0 && len(p.wrong) > 0 {
		r := &rerun{block: c.Block, inputs: c.Inputs, loads: c.Loads}
		found = append(found, r.search(ctx, p, c.Block.Variants(), leftBy(found, p))...)
	}
	return p.diagnosis(found)
}

func (p *pairing) diagnosis(found []explanation) *Diagnosis {
	d := p.describe()
	if d.Mismatches == 0 {
		return d
	}
	if p.insideCore != nil {
		found = append(p.insideCore(found), found...)
	}
	slices.SortStableFunc(found, better)
	d.Remaining, d.Last = d.Mismatches, int(p.wrong[len(p.wrong)-1])
	if len(found) > 0 {
		d.Remaining -= found[0].explained
		d.Causes = slices.Clone(found[0].causes)
	}
	for _, other := range found {
		rival := other.causes[0]
		listed := slices.ContainsFunc(d.Causes, func(c Cause) bool { return c.Kind == rival.Kind && c.Detail == rival.Detail })
		if other.wrong == found[0].wrong && other.rank < rankTorn && len(d.Causes) < len(found[0].causes)+maxRivals && !listed {
			rival.Rival = true
			d.Causes = append(d.Causes, rival)
		}
	}
	if 2*d.Remaining > d.Mismatches {
		d.Causes = slices.Insert(d.Causes, 0, p.unexplained(d))
	}
	return d
}

// An explanation is one cause for all ports, or a cause for each of several groups of ports.
type explanation struct {
	causes    []Cause
	explained int // mismatches that it predicts on every port
	wrong     int // samples that it predicts wrongly, mismatches or not
	rank      rank
	slips     int  // the places at which samples are lost or gained
	lagged    bool // the first of those is at the very start
	// partners is set if whole samples have moved. It gives a map from each actual sample to the one that it stands for.
	partners func() func(i int) int
}

// kinds counts the different kinds of its causes.
func (x explanation) kinds() int {
	seen := map[Kind]bool{}
	for _, c := range x.causes {
		seen[c.Kind] = true
	}
	return len(seen)
}

func better(a, b explanation) int { return cmp.Or(a.wrong-b.wrong, int(a.rank-b.rank)) }

func (p *pairing) explanations() []explanation {
	if len(p.wrong) == 0 {
		return nil
	}
	return append(p.portExplanations(), p.moveExplanations()...)
}

// moveExplanations gives the causes that move whole samples.
func (p *pairing) moveExplanations() []explanation {
	if len(p.wrong) == 0 {
		return nil
	}
	moved := p.orderExplanations()
	if moved == nil || leftBy(moved, p) > 1 {
		moved = append(moved, p.slipExplanations()...)
	}
	return moved
}
