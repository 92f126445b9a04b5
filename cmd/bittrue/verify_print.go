package main

import (
	"fmt"
	"slices"
	"strings"

	"bittrue/internal/blocks"
	"bittrue/internal/usertext"
	"bittrue/internal/verify"
	"bittrue/vectors/stimulus"
)

// printSubject leaves out the latency of the generated RTL if that is not what is checked.
func printSubject(out *output, b *blocks.Block, o verify.Options) {
	if o.DUT == nil {
		printDesign(out, b)
	} else {
		printSummary(out, b)
	}
}

func printSummary(out *output, b *blocks.Block) {
	out.field("design", "%s: %s", b.Design.Source(), b.Traits().Summary)
}

func countWords(inputs, outputs int64) string {
	return usertext.Count(inputs, "sample") + " in, " + usertext.Number(outputs) + " out"
}

func printDesign(out *output, b *blocks.Block) {
	out.field("design", "%s: %s; latency %s", b.Design.Source(), b.Traits().Summary, usertext.Count(b.Module.Latency, "clock"))
}

func printReport(out *output, r *verify.Report, repeat string) {
	out.field("stimulus", "%s, seed %d: %s, %s", r.Stimulus, r.Seed, countWords(r.Inputs, r.Outputs),
		usertext.Count(r.Overflows, "overflow"))
	printCorners(out, r.Corners, false)
	printLanes(out, r.Lanes, r.CornerLanes, r.LeftOver)
	printDUT(out, r)
	printNetlist(out, r)
	var failed []string
	for _, check := range r.Checks() {
		mark := "ok"
		if !check.Pass {
			mark, failed = "FAILED", append(failed, check.Name)
		}
		out.field(check.Name, "%s: %s", mark, check.Summary)
		out.details(check.Details...)
	}
	printMutants(out, r.Mutants)
	for _, stage := range r.Stages {
		if stage.Mutants != nil {
			out.printf("\nin stage %s:", stage.Name)
			printMutants(out, stage.Mutants)
		}
	}
	switch r.Verdict {
	case "pass":
		out.printf("\nPASS  %s: %s%s", r.Module, r.Claim(), missedCorners(r.Corners))
	case "inconclusive":
		out.printf("\nINCONCLUSIVE  %s: %s", r.Module, strings.Join(r.Explanation(), "; "))
	default:
		out.printf("\nFAIL  %s failed: %s", r.Module, strings.Join(slices.Compact(failed), ", "))
		for _, line := range r.Explanation() {
			out.printf("      %s", line)
		}
		out.printf("      repeat it, with waveforms: %s --waves", repeat)
	}
}

func printLanes(out *output, lanes, cornerLanes int, leftOver int64) {
	if lanes == 0 {
		return
	}
	text := fmt.Sprintf("%d samples to a transfer", lanes)
	if cornerLanes > 0 {
		text += "; each corner meets only " + usertext.Count(cornerLanes, "lane")
	}
	if leftOver > 0 {
		text += "; " + usertext.Count(leftOver, "output") + " left over"
	}
	out.field("lanes", "%s", text)
}

// missedCorners ends the line of a pass with what the vectors did not try. The corners' own line has the whole list.
func missedCorners(corners []stimulus.Corner) string {
	const most = 8
	var names []string
	for _, corner := range corners {
		if !corner.Hit {
			names = append(names, corner.Name)
		}
	}
	if names == nil {
		return ""
	}
	text := "; " + usertext.Count(len(names), "corner") + " not hit: " + strings.Join(names[:min(len(names), most)], "; ")
	if len(names) > most {
		text += "; and the others above"
	}
	return text
}
