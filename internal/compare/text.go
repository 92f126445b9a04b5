package compare

import (
	"fmt"
	"strings"

	"bittrue/internal/usertext"
)

// Summary says in one line what differs, and where first.
func (d *Diagnosis) Summary() string {
	if d.First == nil {
		return usertext.Count(d.Compared, "sample") + " compared, and none differs"
	}
	var names []string
	for _, port := range d.Ports {
		if port.Mismatches > 0 {
			names = append(names, port.Name)
		}
	}
	place, verb := usertext.Number(d.First.Sample), "differ"
	if len(names) > 1 {
		place += " on " + d.First.Port
	}
	if len(names) > 8 {
		names = append(names[:7], usertext.Count(len(names)-7, "more port"))
	}
	if d.Mismatches == 1 {
		verb = "differs"
	}
	return fmt.Sprintf("%s: %s of %s %s, first at %s (expected %s, got %s)", strings.Join(names, ", "),
		usertext.Number(d.Mismatches), usertext.Count(d.Compared, "sample"), verb, place, codeText(d.First.Expected),
		codeText(d.First.Actual))
}

func codeText(code *int64) string {
	if code == nil {
		return "x"
	}
	return fmt.Sprint(*code)
}

// Text gives the causes as lines for the user, with no indent.
func (d *Diagnosis) Text() (lines []string) {
	for i, c := range d.Causes {
		label := "cause"
		if c.Rival {
			label = "or"
		}
		explains, leaves := "This explains", "leaves"
		if c.Joint {
			explains, leaves = "Together the causes explain", "leave"
		}
		switch {
		case c.Kind == Unexplained:
			lines = append(append(lines, "cause: unexplained: "+c.Detail+"."), c.findingLines()...)
		case c.Kind == Reset || c.Kind == FlowFault: // an experiment has shown it, and no count
			lines = append(lines, fmt.Sprintf("%s: %s (%s).", label, c.Detail, c.Kind))
		case c.Remaining == 0:
			lines = append(lines, fmt.Sprintf("%s: %s (%s). %s all %s.", label, c.Detail, c.Kind, explains, usertext.Number(c.Explained)))
		default:
			lines = append(lines, fmt.Sprintf("%s: %s (%s). %s %s, and %s %s.",
				label, c.Detail, c.Kind, explains, usertext.Number(c.Explained), leaves, usertext.Number(c.Remaining)))
		}
		if c.Setting != "" && (i == 0 || c.Setting != d.Causes[i-1].Setting) {
			lines = append(lines, "  the design would match with: "+c.Setting)
		}
		if !c.Rival {
			lines = append(lines, "  look for "+c.Advice)
		}
	}
	return append(lines, d.laneLines()...)
}

func (c Cause) findingLines() (lines []string) {
	if c.Observed != nil {
		lines = append(lines, "  observed: "+strings.Join(c.Observed, "; "))
	}
	var kinds []string
	for _, kind := range c.RuledOut {
		kinds = append(kinds, string(kind))
	}
	if kinds != nil {
		lines = append(lines, "  ruled out as the only fault: "+strings.Join(kinds, ", "))
	}
	return lines
}
