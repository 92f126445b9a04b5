package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"bittrue/internal/usertext"
)

const (
	// usualLatency is the clocks that a core is allowed where the capture cannot show its latency.
	usualLatency = 32
	// longestLatency bounds the search for a core's latency, in clocks.
	longestLatency = 1024
)

// An account holds the outputs of a capture against its inputs, clock by clock.
type account struct {
	*Flow
	first, last int   // the outputs that have a partner: first to last−1
	skip        int   // the outputs that the user left out at the start
	cut         bool  // the user left out the end
	ended       bool  // no output is expected after the last
	latency     int64 // allowed where the capture cannot show it
	spacing     int64 // the least clocks from one output to the next; until they have passed, the core may be busy

	// needs gives, from the first output to the one after the last, how many inputs the model takes to give it. It is nil if
	// that is not known. previous is the same for the output before the first.
	needs     []int64
	previous  int64
	aligned   bool // needs count from the capture's first input, and not from some unknown one
	placed    bool // the inputs' own data shows that
	fromReset bool // the first output is the first after reset
}

// doubts names each sign of a missing output.
func (a *account) doubts() (doubts []Doubt) {
	a.countTransfers()
	if a.first == a.last {
		return nil
	}
	a.aligned, a.spacing = (a.placed || a.aligned) && a.Breaks == nil, a.leastSpacing()
	if a.skip == 0 && !a.Blind && a.lateStart() {
		doubts = append(doubts, Doubt{
			fmt.Sprintf("outputs are missing at the start: the first comes only after %s", a.activity(0, a.Outputs[0].Clock)),
			cmp.Or(a.RoughFlags, "--skip 1"),
		})
	}
	at, missing := a.firstMissing()
	if missing {
		until := a.End
		if at < len(a.Outputs) {
			until = a.Outputs[at]
		}
		samples := at * a.outLanes()
		doubts = append(doubts, Doubt{
			fmt.Sprintf("outputs are missing after sample %s: none comes for %s",
				usertext.Number(samples-1), a.activity(a.Outputs[at-1].Clock+1, until.Clock)),
			cmp.Or(a.RoughFlags, fmt.Sprint("--count ", samples-a.skip)),
		})
	}
	return doubts
}

// countTransfers turns the counts of samples into those of the flow's transfers. A transfer leaves with its last sample.
func (a *account) countTransfers() {
	lanes := a.outLanes()
	transfersFor := func(inputs int64) int64 { return int64(math.Ceil(float64(inputs) / float64(max(a.InLanes, 1)))) }
	needs := a.needs
	a.previous, a.needs = transfersFor(a.previous), needs[:0]
	for i, inputs := range needs {
		switch sample := a.first + i; {
		case (sample+1)%lanes != 0:
		case sample+1-lanes < a.first:
			a.previous = transfersFor(inputs)
		default:
			a.needs = append(a.needs, transfersFor(inputs))
		}
	}
	a.last /= lanes
	a.first = min((a.first+lanes-1)/lanes, a.last)
}

func (a *account) activity(from, to int64) string {
	what, inputs := "input", a.inputsBefore(to)-a.inputsBefore(from)
	switch {
	case a.Blind:
		return fmt.Sprintf("%s, though other signals change in %s of them", usertext.Count(to-from, "clock"), usertext.Number(inputs))
	case a.Rough:
		what = "input change"
	case a.InLanes > 1:
		what = "input transfer"
	}
	return fmt.Sprintf("%s, with %s", usertext.Count(to-from, "clock"), usertext.Count(inputs, what))
}

func (a *account) inputsBefore(clock int64) int {
	return sort.Search(len(a.Inputs), func(i int) bool { return a.Inputs[i].Clock >= clock })
}

// unanswered counts the inputs from one clock to just before another, without those that came in a stall.
func (a *account) unanswered(from, to Moment) (n int) {
	for i, end := a.inputsBefore(from.Clock), a.inputsBefore(to.Clock); i < end; i++ {
		next := to
		if i+1 < end {
			next = a.Inputs[i+1]
		}
		if next.Running > a.Inputs[i].Running {
			n++
		}
	}
	return n
}

// mostUnanswered is the most inputs that come between two outputs.
func (a *account) mostUnanswered() (most int) {
	for k := 1; k < len(a.Outputs); k++ {
		most = max(most, a.unanswered(a.Outputs[k-1], a.Outputs[k]))
	}
	return most
}

// lateStart reports whether inputs that the capture shows should have given an output before the first one.
func (a *account) lateStart() bool {
	first := a.Outputs[0]
	switch {
	case a.fromReset || a.inputsBefore(first.Clock) == 0 || a.Breaks != nil && a.Breaks[0].Clock <= first.Clock:
		return false
	case a.aligned && a.first == 0:
		return a.previous >= 1
	}
	// Some output is due after so many inputs, whatever the phase.
	enough := int64(max(a.mostUnanswered(), 1))
	if a.needs != nil {
		enough = 1
		for k := 1; k < len(a.needs); k++ {
			enough = max(enough, a.needs[k]-a.needs[k-1])
		}
	}
	allowed := max(a.latency, a.shortestWait())
	return enough <= int64(len(a.Inputs)) && first.Running-a.Inputs[enough-1].Running > allowed+a.spacing
}

// firstMissing gives the output before which one is missing.
func (a *account) firstMissing() (at int, missing bool) {
	judgesEnd := !a.cut && !a.ended && a.last == len(a.Outputs)
	if judgesEnd && a.Refused > 2*a.MostRefused+a.latency+a.spacing {
		return a.last, true
	}
	if a.needs == nil {
		from := a.Outputs[a.last-1]
		if n := len(a.Breaks); n > 0 && a.Breaks[n-1].Clock > from.Clock {
			from = a.Breaks[n-1]
		}
		if a.Blind {
			return a.last, judgesEnd && a.fallsSilent(from)
		}
		return a.last, judgesEnd && a.unanswered(from, a.End) > 2*max(a.mostUnanswered(), 1)
	}
	from, latency := Moment{}, a.shortestWait()
	most := min(latency, longestLatency)
	if !a.placed {
		most = max(most, a.latency) // the capture may have missed the first inputs after reset
	}
	for _, to := range append(slices.Clip(a.Breaks), a.End) {
		if fit := a.stretch(from, to).bestFit(most); fit.rise > 2*fit.fall {
			return fit.at, true
		}
		from = to
	}
	return a.last, judgesEnd && a.overdue(latency)
}

// fallsSilent reports whether other signals go on changing in a last silence that is unlike any gap before it:
// far longer, or with far more changes.
func (a *account) fallsSilent(from Moment) bool {
	var longest int64
	for k := 1; k < len(a.Outputs); k++ {
		longest = max(longest, a.Outputs[k].Running-a.Outputs[k-1].Running)
	}
	overdue := sort.Search(len(a.Inputs), func(i int) bool { return a.Inputs[i].Running > from.Running+2*longest+a.latency })
	const lonePulse = 2 // changes, as of a flag that says "done"
	return len(a.Inputs)-overdue > lonePulse || int64(a.unanswered(from, a.End)) > 2*int64(a.mostUnanswered())+a.latency
}

// cause gives the input that completes an output, if the capture shows it.
func (a *account) cause(output int) (_ Moment, shown bool) {
	if i := output - a.first; a.aligned && i < len(a.needs) && a.needs[i] >= 1 && a.needs[i] <= int64(len(a.Inputs)) {
		return a.Inputs[a.needs[i]-1], true
	}
	return Moment{}, false
}

// shortestWait gives the least clocks from an input to its output, or else the latency that is allowed.
func (a *account) shortestWait() int64 {
	shortest := int64(math.MaxInt64)
	for k := a.first; k < a.last; k++ {
		if in, shown := a.cause(k); shown {
			shortest = min(shortest, max(a.Outputs[k].Clock-in.Clock, 0))
		}
	}
	if shortest == math.MaxInt64 {
		return a.latency
	}
	return shortest
}

// overdue reports whether the next output is later than any before it was, counted from when it could first have come.
func (a *account) overdue(latency int64) bool {
	lateness := func(k int, at Moment) (int64, bool) {
		in, shown := a.cause(k)
		return at.Running - max(a.Outputs[k-1].Running+a.spacing, in.Running+latency), shown
	}
	var most int64
	for k := a.first + 1; k < a.last; k++ {
		if late, shown := lateness(k, a.Outputs[k]); shown {
			most = max(most, late)
		}
	}
	late, shown := lateness(a.last, a.End)
	return shown && late > most
}

func (a *account) leastSpacing() int64 {
	least := int64(math.MaxInt32)
	for k := 1; k < len(a.Outputs); k++ {
		least = min(least, a.Outputs[k].Running-a.Outputs[k-1].Running)
	}
	return least
}

func (a *account) stretch(start, end Moment) stretch {
	before := func(clock int64) int {
		k := sort.Search(len(a.Outputs), func(k int) bool { return a.Outputs[k].Clock >= clock })
		return min(max(k, a.first), a.last, a.first+len(a.needs))
	}
	from, to := before(start.Clock), before(end.Clock)
	w := stretch{
		inputs: a.Inputs[a.inputsBefore(start.Clock):a.inputsBefore(end.Clock)], outputs: a.Outputs[from:to],
		needs: a.needs[from-a.first : to-a.first], first: from, start: start, end: end, spacing: a.spacing,
	}
	reachesEnd := to == len(a.Outputs) || a.Outputs[to].Clock >= end.Clock
	if reachesEnd && to-a.first < len(a.needs) && (to < a.last || !a.cut) {
		w.needs = a.needs[from-a.first : to-a.first+1]
	}
	return w
}
