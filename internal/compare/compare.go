package compare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"bittrue/golden"
	"bittrue/internal/usertext"
)

// MaxCodes is the most codes of a capture, over all its ports, since it is held in memory.
const MaxCodes = 1 << 25

// Options say how to compare.
type Options struct {
	Ports     []golden.Port // a Format may be zero if nothing states it
	Skip      int64         // the index of the first actual sample given; the user left out those before it
	Cut       bool          // the user left out what follows the last
	Endless   bool          // the expected samples have no end, as from inputs that are held
	Exact     bool          // never slide: sample i pairs with sample i
	Tolerance uint64        // in codes
	Lanes     int           // the actual samples in each transfer, if more than one
	Origin    *Origin       // what made the expected samples, if that is known
	Doubts    []Doubt       // about how the actual samples were read
	Flow      FlowReader    // nil if every clock has an output

	// Breaks are the actual samples that start a trigger window, but for the first. InputBreaks are those of a replay's inputs.
	Breaks, InputBreaks []int64
	Loads               []golden.Load // the tables that are loaded among a replay's inputs
}

var errEmpty = errors.New("there are no samples to compare")

// Compare finds the place of the actual samples among the expected ones, and judges them there.
func Compare(ctx context.Context, expected Source, actual Samples, o Options) (*Result, error) {
	if !o.Exact {
		expected = &packed{source: expected}
	}
	r, err := compareWhole(ctx, expected, actual, o)
	if err != nil || !o.byWindow(r) {
		return r, err
	}
	return compareWindows(ctx, expected, actual, o)
}

func compareWhole(ctx context.Context, expected Source, actual Samples, o Options) (*Result, error) {
	c := &capture{Options: o, codes: actual.marked(unknownActual)}
	if c.codes.Len() == 0 {
		return nil, errEmpty
	}
	var s survey
	if !o.Exact {
		c.mayMiss = math.MaxInt64 // a capture is a window
		var err error
		if s, err = locate(ctx, expected, c.codes, o.Skip); err != nil {
			return nil, err
		}
	}
	best, count, err := c.place(ctx, expected, s)
	if err != nil {
		return nil, err
	}
	r := c.result(best, count)
	if !o.Exact && r.Mismatches == 0 && s.exact > 1 {
		r.Ambiguous = true
		r.note("the place is ambiguous: the data is periodic or constant, and matches at %s, such as %d and %d",
			usertext.Count(s.exact, "offset"), s.places[0]-o.Skip, s.places[1]-o.Skip)
	}
	if o.Exact && 2*r.Remaining > r.Compared {
		r.note("--exact pairs sample 0 with sample 0; if ACTUAL may start at another place, leave it out")
	}
	if err := c.doubtFlow(ctx, r, best); err != nil {
		return nil, err
	}
	c.judge(r, best)
	return r, ctx.Err()
}

// candidates gives the places worth a close look, in the order that breaks ties.
func (c *capture) candidates(s survey) []int64 {
	n := int64(c.codes.Len())
	switch {
	case c.Exact:
		return []int64{c.Skip}
	case s.exact > 0:
		return s.places[:1]
	}
	const heldCodes, tiny = 1 << 22, 96
	places := s.places[:min(len(s.places), max(heldCodes/(c.codes.Len()*len(c.codes)), 2))]
	places = slices.Concat([]int64{c.Skip}, places)
	if c.Skip >= s.count {
		places[0] = 0
	}
	for place := 1 - n; place < s.count && s.count+n <= tiny; place++ {
		places = append(places, place)
	}
	return places
}

func (c *capture) place(ctx context.Context, expected Source, s survey) (*placing, int64, error) {
	places := c.candidates(s)
	parts, count, err := gather(ctx, expected, places, c.codes, s.count)
	switch {
	case err != nil:
		return nil, 0, err
	case count == 0:
		return nil, 0, errEmpty
	case c.Exact && c.Skip >= count:
		return nil, 0, fmt.Errorf("--skip %d leaves none of the %s", c.Skip, usertext.Count(count, "expected sample"))
	}
	all := c.rankFirst(parts, places, count)
	best := all[0]
	best.lookAgain()
	if c.Origin != nil && len(best.wrong) > 0 {
		if best, err = c.placeVariant(ctx, expected, all, count); err != nil {
			return nil, 0, err
		}
	}
	if !c.Exact && !best.supported() {
		if i := slices.IndexFunc(all, func(pl *placing) bool { return pl.offset == 0 && len(pl.wrong) > 0 }); i >= 0 {
			best = all[i]
		}
		best.unplaced = true
	}
	return best, count, nil
}

// placeVariant tries the variants of the design at the likely places, and then at those that only their own outputs show.
func (c *capture) placeVariant(ctx context.Context, expected Source, all []*placing, count int64) (*placing, error) {
	best, err := c.Origin.explain(ctx, all)
	if err != nil || c.Exact || best.accounted() {
		return best, err
	}
	places, err := c.Origin.hiddenPlaces(ctx, c.codes)
	if err != nil || places == nil {
		return best, err
	}
	parts, _, err := gather(ctx, expected, places, c.codes, count)
	if err != nil {
		return nil, err
	}
	other, err := c.Origin.explain(ctx, c.rankFirst(parts, places, count))
	if err == nil && other.accounted() {
		best = other
	}
	return best, err
}

// rankFirst is rankPlaces that never comes back empty.
func (c *capture) rankFirst(parts []*excerpt, places []int64, count int64) []*placing {
	if !c.Exact {
		if all := c.rankPlaces(parts, places, count); len(all) > 0 {
			return all
		}
	}
	return []*placing{c.at(parts[0], max(slices.Min(places), parts[0].start))}
}
