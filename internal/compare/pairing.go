package compare

import (
	"math"
	"math/bits"

	"bittrue/fixedpt"
	"bittrue/golden"
)

// A pairing lays actual samples beside the expected ones at one offset.
type pairing struct {
	simulated bool // as in a Case

	ports     []golden.Port
	actual    golden.Batch // only the samples that have a partner
	expected  golden.Batch // those partners, and what is at hand before and after
	lead      int          // actual[p][i] pairs with expected[p][lead+i]
	first     int64        // the index in the whole capture of actual[p][0]
	offset    int64
	tolerance uint64
	slid      bool // the offset was chosen, not given
	// insideCore looks for faults in the arithmetic, if the design is known. A fit would bend to a wrong place, so it runs last.
	insideCore func(found []explanation) []explanation
	unplaced   bool // no offset is supported, so the two sides are paired from their starts
	outdone    bool // at some place the errors are small with no cause at all
	near       bool // the tolerance is ours, to find a cause that misses by a few codes

	wrong   []int32   // the samples that differ
	wrongIn [][]int32 // on each port
}

func distance(a, b int64) uint64 { return uint64(max(a, b)) - uint64(min(a, b)) }

func (p *pairing) same(expected, actual int64) bool {
	return known(actual) && (expected == actual || p.tolerance > 0 && known(expected) && distance(expected, actual) <= p.tolerance)
}

// at gives the expected code that pairs with actual sample i, which may lie outside the capture.
func (p *pairing) at(port, i int) int64 {
	if i += p.lead; i >= 0 && i < len(p.expected[port]) {
		return p.expected[port][i]
	}
	return unknownExpected
}

// matches says whether actual sample i equals the partner of sample j on every port.
func (p *pairing) matches(i, j int) bool {
	for port, codes := range p.actual {
		if !p.same(p.at(port, j), codes[i]) {
			return false
		}
	}
	return true
}

// errorAt gives the largest error of a sample on any port.
func (p *pairing) errorAt(i int) (largest uint64) {
	for port, codes := range p.actual {
		largest = max(largest, distance(p.at(port, i), codes[i]))
	}
	return largest
}

func (p *pairing) tally() *pairing {
	p.wrongIn = make([][]int32, len(p.ports))
	for i := range p.actual.Len() {
		differs := false
		for port, codes := range p.actual {
			if !p.same(p.expected[port][p.lead+i], codes[i]) {
				p.wrongIn[port], differs = append(p.wrongIn[port], int32(i)), true
			}
		}
		if differs {
			p.wrong = append(p.wrong, int32(i))
		}
	}
	return p
}

// narrowest gives the smallest format that holds every known code.
func narrowest(runs ...[]int64) (f fixedpt.Format) {
	var magnitudes int64
	for _, codes := range runs {
		for _, code := range codes {
			if known(code) {
				magnitudes |= code ^ code>>63
				f.Signed = f.Signed || code < 0
			}
		}
	}
	if f.Width = bits.Len64(uint64(magnitudes)); f.Signed || f.Width == 0 {
		f.Width = min(f.Width+1, 63)
	}
	return f
}

// format gives a port's format, or else the narrowest that holds both sides.
func (p *pairing) format(port int) fixedpt.Format {
	if f := p.ports[port].Format; f.Width > 0 {
		return f
	}
	return narrowest(p.expected[port], p.actual[port])
}

// PortErrors sums up the differences on one port, in codes.
type PortErrors struct {
	Name       string  `json:"name"`
	Mismatches int     `json:"mismatches"`
	Unknown    int     `json:"unknown"`
	Largest    uint64  `json:"largest_error"`
	RMS        float64 `json:"rms_error"`
	ByBit      []int   `json:"by_bit"` // the mismatches in which each bit differs, from bit 0 up
}

// Difference is one code that differs. A nil code is unknown.
type Difference struct {
	Port     string `json:"port"`
	Sample   int64  `json:"sample"` // its index in the actual stream
	Expected *int64 `json:"expected"`
	Actual   *int64 `json:"actual"`
}

// Excerpt is a few samples of both streams, port by port. A nil code is unknown.
type Excerpt struct {
	Start    int64      `json:"start"` // an index in the actual stream
	Expected [][]*int64 `json:"expected"`
	Actual   [][]*int64 `json:"actual"`
}

// Histogram counts the mismatches in each run of Step actual samples.
type Histogram struct {
	Start  int64 `json:"start"`
	Step   int   `json:"step"`
	Counts []int `json:"counts"`
}

const (
	excerptBefore, excerptAfter = 16, 48
	histogramBins               = 64
)

func ifKnown(code int64) *int64 {
	if !known(code) {
		return nil
	}
	return &code
}

// describe gives a diagnosis with no causes yet.
func (p *pairing) describe() *Diagnosis {
	d := &Diagnosis{Compared: p.actual.Len(), Mismatches: len(p.wrong), Causes: []Cause{}, wrong: p.wrong}
	for port := range p.ports {
		d.Ports = append(d.Ports, p.portErrors(port))
	}
	if d.Mismatches == 0 {
		return d
	}
	first := int(p.wrong[0])
	from, to := max(first-excerptBefore, 0), min(first+excerptAfter, d.Compared)
	d.Around = &Excerpt{Start: p.first + int64(from)}
	for port, codes := range p.actual {
		if d.First == nil && !p.same(p.at(port, first), codes[first]) {
			d.First = &Difference{p.ports[port].Name, p.first + int64(first), ifKnown(p.at(port, first)), ifKnown(codes[first])}
		}
		var expected, actual []*int64
		for i := from; i < to; i++ {
			expected, actual = append(expected, ifKnown(p.at(port, i))), append(actual, ifKnown(codes[i]))
		}
		d.Around.Expected, d.Around.Actual = append(d.Around.Expected, expected), append(d.Around.Actual, actual)
	}
	step := (d.Compared-1)/histogramBins + 1
	d.ByTime = &Histogram{Start: p.first, Step: step, Counts: make([]int, (d.Compared-1)/step+1)}
	for _, i := range p.wrong {
		d.ByTime.Counts[int(i)/step]++
	}
	return d
}

func (p *pairing) portErrors(port int) PortErrors {
	e := PortErrors{Name: p.ports[port].Name, Mismatches: len(p.wrongIn[port]), ByBit: make([]int, p.shownWidth(port))}
	var squares float64
	for i, actual := range p.actual[port] {
		switch expected := p.at(port, i); {
		case !known(expected) || !known(actual):
			e.Unknown++
		case expected != actual:
			err := distance(expected, actual)
			e.Largest, squares = max(e.Largest, err), squares+float64(err)*float64(err)
			for flips := (expected ^ actual) & ones(len(e.ByBit)); flips != 0 && err > p.tolerance; flips &= flips - 1 {
				e.ByBit[bits.TrailingZeros64(uint64(flips))]++
			}
		}
	}
	e.RMS = math.Sqrt(squares / float64(max(p.actual.Len()-e.Unknown, 1)))
	return e
}

// shownWidth gives the port's width, or more if a probe that is wider holds codes which the port cannot.
func (p *pairing) shownWidth(port int) int {
	f := p.format(port)
	width := f.Width
	for _, i := range p.wrongIn[port] {
		if code := p.actual[port][i]; known(code) && f.Wrap(code) != code {
			width = max(width, f.Width+1, bits.Len64(uint64(max(code, ^code)))+1)
		}
	}
	return min(width, 64)
}

func ones(n int) int64 { return ^(-1 << n) }

// spread gives at most n items, evenly spaced.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = items[i*len(items)/n]
	}
	return picked
}

// chance gives the share of the codes that the commonest of them has.
func chance(codes []int64) float64 {
	counts, most := map[int64]int{}, 0
	codes = spread(codes, 251)
	for _, code := range codes {
		counts[code]++
		most = max(most, counts[code])
	}
	return float64(most-1) / float64(len(codes))
}
