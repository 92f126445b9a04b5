package verify

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/compare"
	"bittrue/internal/usertext"
	"bittrue/sim"
)

// Check is one part of a report, in words.
type Check struct {
	Name    string
	Pass    bool
	Summary string
	Details []string // of a failure
	Seconds float64
}

// Checks gives the report's parts in the order in which they are made.
func (r *Report) Checks() []Check {
	ideal := Check{Name: "ideal", Pass: r.Ideal.Outside == 0,
		Summary: fmt.Sprintf("the model is within %.3g LSB of the ideal; the bound reaches %.3g",
			r.Ideal.LargestError, r.Ideal.LargestBound)}
	if !ideal.Pass {
		ideal.Summary, ideal.Details = "the model is outside its error bound "+usertext.Count(r.Ideal.Outside, "time"),
			[]string{r.Ideal.First}
	}
	var checks []Check
	if !r.Ideal.None {
		checks = append(checks, ideal)
	}
	if s := r.Stored; s != nil {
		stored := Check{
			Name: "stored", Pass: s.Mismatches == 0, Summary: "the model against the set's outputs: " + tally(s.Compared, s.Mismatches),
		}
		if !stored.Pass {
			stored.Details = []string{s.First}
		}
		checks = append(checks, stored)
	}
	for _, s := range r.Simulations {
		c := Check{Name: string(s.Simulator), Pass: s.Pass, Seconds: s.Seconds, Summary: tally(s.Compared, s.Mismatches)}
		switch {
		case s.Pass || s.Mismatches > 0:
		case s.breaksOnlyAXI():
			c.Summary = "it breaks a rule of AXI; " + c.Summary
		case s.tapDiffers():
			c.Summary = "a tap differs; at the output, " + c.Summary
		case s.Compared == 0:
			c.Summary = "stopped before it reported any sample"
		case s.Streamed:
			c.Summary = "stopped after " + usertext.Count(s.Compared, "sample") // the rest were never made
		default:
			c.Summary = fmt.Sprintf("stopped after %s of %s", usertext.Number(s.Compared), usertext.Count(s.Outputs-s.LeftOver, "sample"))
		}
		if s.Pass && s.LargestError > 0 {
			c.Summary = usertext.Count(s.Compared, "sample") + " compared, all within the tolerance"
		}
		if s.LargestError > 0 {
			c.Summary += fmt.Sprintf("; the largest error is %s, and the RMS error %.3g",
				usertext.Count(s.LargestError, "code"), s.RMSError)
		}
		if !s.Streamed && s.Outputs < r.Outputs {
			c.Summary = "the start only: " + c.Summary
		}
		c.Summary += fmt.Sprintf(" (version %s, %.1f s)", s.Version, s.Seconds)
		if s.Core != "" {
			c.Summary = s.Core + ", which differs from today's RTL: " + c.Summary
		}
		for _, f := range s.Failures {
			c.Details = append(c.Details, f.Message)
		}
		checks = append(checks, c)
	}
	checks = append(checks, r.stageChecks()...)
	if r.Verdict == "inconclusive" {
		checks = append(checks, Check{Name: "evidence", Summary: "too little to tell a working core from a dead one"})
	}
	return checks
}

// Claim says what a pass has shown, with all that the test conceded.
func (r *Report) Claim() string {
	claim := fmt.Sprintf("the %s equals the model %s", r.Subject(), r.Coverage())
	worst := slices.MaxFunc(r.Simulations, func(a, b Simulation) int { return cmp.Compare(a.LargestError, b.LargestError) })
	if worst.LargestError > 0 {
		claim = fmt.Sprintf("the %s is within %s of the model (RMS error %.3g) %s",
			r.Subject(), usertext.Count(worst.LargestError, "code"), worst.RMSError, r.Coverage())
	}
	if r.LeftOver > 0 {
		claim += "; it leaves out " + usertext.Count(r.LeftOver, "output") + " at the end, which no whole transfer carries"
	}
	if r.CornerLanes > 0 {
		claim += "; each corner meets only " + usertext.Count(r.CornerLanes, "lane")
	}
	var partly []string
	for _, stage := range r.Stages {
		if stage.CornerLanes > 0 {
			partly = append(partly, stage.Name)
		}
	}
	if partly != nil {
		claim += "; the corners of " + usertext.List(partly) + " do not meet every lane"
	}
	if len(r.Stages) > 0 {
		claim += fmt.Sprintf("; %d of %d stages also pass alone, on their own corners", len(r.Stages), r.stages)
	}
	if r.DUT != nil && r.DUT.Concessions != nil {
		claim += "; but " + strings.Join(r.DUT.Concessions, "; ")
	}
	return claim
}

// Coverage says how many samples each simulator checked.
func (r *Report) Coverage() string {
	var whole []string
	partial := ""
	for _, s := range r.Simulations {
		name := string(s.Simulator)
		if s.Outputs < r.Outputs {
			partial += fmt.Sprintf(", and on the first %s in %s", usertext.Number(s.Outputs-s.LeftOver), name)
		} else if !slices.Contains(whole, name) {
			whole = append(whole, name)
		}
	}
	all := "all "
	if r.Compared < r.Outputs {
		all = ""
	}
	return fmt.Sprintf("on %s%s, in %s%s", all, usertext.Count(r.Compared, "sample"), strings.Join(whole, " and "), partial)
}

// activeLow matches the usual names of such a reset: resetn, rst_ni, rst_b, nrst.
var activeLow = regexp.MustCompile(`(?i)n$|_(ni|b|l)$|(^|_)n_?(rst|reset)`)

// Explanation gives what is known of why the user's module did not pass.
func (r *Report) Explanation() (lines []string) {
	if r.Verdict == "fail" {
		lines = r.place()
	}
	wrongAlone := slices.IndexFunc(r.Stages, func(s Stage) bool { return s.Verdict == "fail" })
	switch {
	case wrongAlone >= 0:
		return append(lines, r.Stages[wrongAlone].Explanation()...)
	case r.DUT == nil && r.Causes != nil:
		return (&compare.Diagnosis{Causes: r.Causes}).Text()
	case r.DUT == nil || r.Verdict == "pass":
		return lines
	case r.Verdict == "inconclusive":
		return []string{
			"the expected outputs hardly change, so a dead core could give them too; " +
				"use a longer or livelier input, the default stimulus, or a smaller tolerance",
		}
	case r.DUT.timed && r.DUT.Latency == nil:
		lines = append(lines, fmt.Sprintf("no latency from 0 to %d clocks makes the outputs match; the figures are those of the nearest",
			hdl.MaxLatency))
	}
	if name := r.DUT.Connections["rst"]; r.DUT.Reset == "high" && activeLow.MatchString(name) {
		lines = append(lines, fmt.Sprintf("if %s resets when it is low, write --map rst_n=%[1]s", name))
	}
	if slices.ContainsFunc(r.Simulations, Simulation.silent) {
		lines = append(lines, "no output came; look for a reset of the other polarity, an enable that is tied off, "+
			"or a valid or ready that never rises")
	}
	if r.DUT.Lead > 0 {
		lines = append(lines, fmt.Sprintf("the outputs are the model's, but %s ahead", usertext.Count(r.DUT.Lead, "sample")))
	}
	if lead, lag := int64(r.DUT.Lead), r.DUT.leeway.Lag; lead > 0 && lead <= lag {
		lines = append(lines, fmt.Sprintf("so the stated lag is too large; give --lag %d", lag-lead))
	} else if late := int64(r.DUT.lanes) - lead; r.DUT.timed && lead > 0 && late > 0 {
		lines = append(lines, fmt.Sprintf("at one clock less of latency they are %s late; if that is meant, give --lag %d",
			usertext.Count(late, "sample"), lag+late))
	}
	if late := r.DUT.likelyLag; late > 0 {
		lines = append(lines, fmt.Sprintf("the outputs lie near the model's, but %s late; if that is meant, give --lag %d",
			usertext.Count(late, "sample"), int64(late)+r.DUT.leeway.Lag))
	}
	if r.Causes != nil {
		d := r.Diagnosis
		if r.DUT.Experiment != "" {
			lines = append(lines, "in a further run, "+r.DUT.Experiment+":")
		} else if d != nil && int64(d.Compared) < r.Compared {
			lines = append(lines, fmt.Sprintf("in the first %s:", usertext.Count(d.Compared, "sample")))
		}
		named := &compare.Diagnosis{Causes: r.Causes}
		if d != nil {
			named.WrongLanes = d.WrongLanes
		}
		lines = append(lines, named.Text()...)
	} else if r.DUT.swamped() {
		lines = append(lines, "no cause is named, since the tolerance is as large as the signal; give a smaller one")
	} else if r.DUT.wrongSpareBits {
		lines = append(lines, "the values are right, but the spare bits above them must repeat the sign, or be 0 if there is none")
	} else if r.Mismatches > 0 {
		lines = append(lines, "no cause is named, since the outputs at the start of the first round are right")
	}
	return lines
}

func (s Simulation) tapDiffers() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(s.Taps)), func(tap *sim.Tap) bool { return tap.Mismatches > 0 })
}

func (s Simulation) breaksOnlyAXI() bool {
	return s.Compared > 0 && !slices.ContainsFunc(s.Failures, func(f sim.Failure) bool { return f.Kind != "protocol" })
}

// silent says whether the core timed out before its first output.
func (s Simulation) silent() bool {
	return s.Compared == 0 && slices.ContainsFunc(s.Failures, func(f sim.Failure) bool { return f.Stalled })
}

func tally(compared, mismatches int64) string {
	if mismatches == 0 {
		return usertext.Count(compared, "sample") + " compared, none different"
	}
	return fmt.Sprintf("%s of %s differ", usertext.Number(mismatches), usertext.Count(compared, "sample"))
}
