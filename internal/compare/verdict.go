package compare

import (
	"fmt"
	"slices"
	"strings"

	"bittrue/internal/usertext"
)

// Verdict is the outcome of a comparison.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // nothing differs, but that proves too little
)

// enoughChanges is how often a capture must move before a match at a chosen place means something.
const enoughChanges = 64

// Result is a verdict and its grounds.
type Result struct {
	Verdict Verdict `json:"verdict"`
	Offset  int64   `json:"offset"` // actual sample i pairs with expected sample i + Offset
	Diagnosis
	Reason string `json:"reason,omitempty"` // why it is no pass, besides any mismatch
	Settle string `json:"settle,omitempty"` // the flags that would settle that

	Expected  int64  `json:"expected_samples"`
	Changes   int    `json:"changes"`
	Unpaired  int    `json:"unpaired"` // actual samples that have no partner
	Ambiguous bool   `json:"ambiguous"`
	Unplaced  bool   `json:"unplaced,omitempty"` // the data supports no offset, so Offset means nothing
	Tolerance uint64 `json:"tolerance"`

	Warmup int     `json:"warmup,omitempty"` // actual samples that depend on inputs from before the capture
	Fitted int     `json:"fitted,omitempty"` // compared samples on which the phases were fitted
	Phases []int64 `json:"phases,omitempty"`

	Unchecked []string `json:"unchecked,omitempty"` // what the capture cannot show
	fromReset string   // the flags that would check it

	Windows []Window `json:"windows,omitempty"` // those that were judged on their own, up to the first that fails
	Window  int      `json:"window,omitempty"`  // if not 0, all else speaks of this window alone; the first is 1
	scope   string   // says so

	Spans []Span   `json:"spans,omitempty"`        // of a chain whose taps were captured, up to the first that is wrong
	Wrong []string `json:"wrong_stages,omitempty"` // the first stage that is wrong is one of these

	atReset, joined bool // a replay's first outputs are those of reset; it was placed as a later capture

	Notes []string `json:"-"`
}

func (r *Result) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (c *capture) result(pl *placing, count int64) *Result {
	r := &Result{
		Offset: pl.offset, Diagnosis: *pl.diagnosis(pl.found), Expected: count, Tolerance: c.Tolerance,
		Changes: changes(pl.actual, c.Tolerance), Unpaired: pl.before + pl.after, Unplaced: pl.unplaced,
	}
	r.FindLanes(c.Lanes, 0)
	for _, names := range pl.twins() {
		r.note("%s are identical in the expected samples, so their order cannot be checked", and(names))
	}
	if r.Mismatches > 0 && !c.Exact {
		if r.Changes == 0 {
			r.Ambiguous = true
			r.note("the place is ambiguous: the capture never changes")
		} else if period := pl.period(); period > 0 {
			r.Ambiguous = true
			r.note("the place is ambiguous: the expected samples repeat every %s", usertext.Number(period))
		}
	}
	return r
}

// twins gives the groups of ports whose expected samples are the same.
func (p *pairing) twins() (groups [][]string) {
	n, taken := p.actual.Len(), make([]bool, len(p.ports))
	for a, port := range p.ports {
		names := []string{port.Name}
		for b := a + 1; b < len(p.ports) && n > 0 && !taken[a]; b++ {
			if p.ports[b].Format == port.Format && slices.Equal(p.expected[a][p.lead:][:n], p.expected[b][p.lead:][:n]) {
				names, taken[b] = append(names, p.ports[b].Name), true
			}
		}
		if len(names) > 1 {
			groups = append(groups, names)
		}
	}
	return groups
}

// period gives the period of the paired expected samples, or 0 if they hold fewer than two.
func (p *pairing) period() int {
	n := min(p.actual.Len(), searchedRows)
	if period := n - int(newExactSearch(p.expected.Slice(p.lead, p.lead+n)).fallback[n]); 2*period <= n {
		return period
	}
	return 0
}

func (o Options) hasEnd() bool { return !o.Cut && !o.Endless }

// judge gives the verdict. It is the only place that grants a pass.
func (c *capture) judge(r *Result, pl *placing) {
	var reasons, flags []string
	object := func(flag, format string, args ...any) {
		reasons = append(reasons, fmt.Sprintf(format, args...))
		if flag != "" && !slices.Contains(flags, flag) {
			flags = append(flags, flag)
		}
	}
	count := fmt.Sprint("--count ", r.Compared+r.Warmup)
	missing := r.Expected - (pl.first + pl.offset + int64(r.Compared))
	if pl.before > r.Warmup {
		object(fmt.Sprint("--skip ", pl.first), "ACTUAL has %s before the first expected one", usertext.Count(pl.before, "sample"))
	}
	if pl.after > 0 {
		object(count, "ACTUAL has %s after the last expected one", usertext.Count(pl.after, "sample"))
	}
	if missing > c.mayMiss && c.hasEnd() {
		object(count, "ACTUAL ends %s before the expected ones do", usertext.Count(missing, "sample"))
	}
	r.Verdict = Inconclusive
	if r.Mismatches > 0 || c.Exact && reasons != nil {
		r.Verdict = Fail
	}
	for _, doubt := range c.Doubts {
		if r.Verdict != Fail {
			object(doubt.Flag, "%s", doubt.Reason)
		}
	}
	whole := pl.offset == 0 && c.Skip == 0 && missing == 0 && r.Unpaired == 0
	judged := changesInLanes(pl.actual.Slice(r.Fitted, r.Compared), c.Lanes, c.Tolerance)
	switch {
	case r.Verdict == Fail:
		flags = nil
	case r.Compared == 0:
		object("", "no sample was compared")
	case c.Exact && !whole && judged == 0:
		object("", "the part compared never changes, as on a dead board")
	case !c.Exact && judged < enoughChanges:
		exact := ""
		if pl.offset == 0 && r.Fitted+r.Warmup == 0 && (whole || judged > 0) {
			exact = "--exact"
		}
		object(exact, "the samples judged hold %s of value, and a match at a chosen place needs %d",
			usertext.Count(judged, "change"), enoughChanges)
		if exact != "" && missing > 0 && c.hasEnd() {
			flags = append(flags, count)
		} else if exact == "" {
			flags = nil
		}
	case reasons == nil:
		r.Verdict = Pass
	}
	r.Reason, r.Settle = strings.Join(reasons, "; "), strings.Join(slices.Compact(flags), " ")
}

// Headline says in one line what the verdict rests on.
func (r *Result) Headline() string {
	if r.Tolerance > 0 && r.Mismatches == 0 {
		return r.Summary() + " by more than " + fmt.Sprint(r.Tolerance)
	}
	return r.Summary()
}

// Objections say why this is no pass, besides any mismatch, and what would settle it.
func (r *Result) Objections() (lines []string) {
	if r.Reason != "" {
		lines = append(lines, r.Reason)
	}
	if r.Settle != "" {
		lines = append(lines, "to settle it, add "+r.Settle+settleMeans(r.Settle))
	} else if r.Verdict == Inconclusive {
		lines = append(lines, "to settle it, capture more of a changing signal; or, if both streams start and end together, add --exact")
	}
	return lines
}

// Lines gives the verdict and its grounds, for the user.
func (r *Result) Lines() []string {
	word, lines := strings.ToUpper(string(r.Verdict)), slices.Concat([]string{r.Headline()},
		r.stageLines(), r.Text(), r.Objections(), r.Limits())
	place := ""
	ahead := map[bool]string{true: "ahead", false: "behind"}[r.Offset > 0]
	if r.Offset != 0 {
		place = ": ACTUAL is " + usertext.Count(max(r.Offset, -r.Offset), "sample") + " " + ahead
	}
	place = fmt.Sprint("offset ", r.Offset, place)
	if r.Unplaced {
		place = "no offset was found at which the two sides are alike"
	} else if r.Windows != nil && r.Window == 0 {
		place = r.windowOffsets()
	}
	lines = append(lines, fmt.Sprintf("%s; %s of %s compared",
		place, usertext.Number(r.Compared), usertext.Count(r.Expected, "expected sample")))
	for _, port := range r.Ports {
		if r.Tolerance > 0 || port.Largest > 0 && r.Causes[0].Kind == Unexplained {
			lines = append(lines, fmt.Sprintf("%s: largest error %d, RMS error %.3g, in codes", port.Name, port.Largest, port.RMS))
		}
	}
	if r.scope != "" {
		lines = append(lines, r.scope)
	}
	for i := range lines {
		lines[i] = fmt.Sprintf("%-4s  %s", word, lines[i])
		word = ""
	}
	return lines
}

func settleMeans(flags string) string {
	var ifs []string
	if strings.Contains(flags, "--signal") {
		ifs = append(ifs, "that row is a header")
	}
	if strings.Contains(flags, "--exact") {
		ifs = append(ifs, "both streams are known to start together")
	}
	if strings.Contains(flags, "--in-valid") {
		ifs = append(ifs, "that wire marks the inputs")
	}
	if ifs == nil {
		return ", which leaves the rest unchecked"
	}
	return ", if " + and(ifs)
}
