package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bittrue/golden"
	"bittrue/vectors"
)

const maxFailures = 20

var (
	clockLine = regexp.MustCompile(`^bittrue: clock (\d+)$`)
	countLine = regexp.MustCompile(`^bittrue: stream (\w+): (\d+) compared, (\d+) differ; ` +
		`flat out, the first came after (\d+) clocks and (\d+) came in (\d+)$`)
	errorLine   = regexp.MustCompile(`^bittrue: port (\w+): the largest error is (\d+), and the squares sum to (\S+)$`)
	failureLine = regexp.MustCompile(`^bittrue: (mismatch|unknown|extra|unstable|time-out|file|protocol) ` +
		`in (?:round (\d)|error): (.*?)\.?$`)
	mismatchText = regexp.MustCompile(`^(\w+)\[(\d+)\] expected (-?\d+) \(.*\), got (-?\d+)?`)
	closingLine  = regexp.MustCompile(`^bittrue: (token \d+|PASS|FAIL)$`)
	// $error lets Icarus run on and exit 0. A simulator's own report may follow any text that a core's $write has left.
	// A line that starts with ERROR is also how a core in plain Verilog reports one.
	simulatorError = regexp.MustCompile(`^(ERROR|FATAL)\b|(ERROR|FATAL): .*:\d+:|\S*:\d+: \$stop called at |` +
		`(\[\d+\] )?%(Error|Fatal)(-\w+)?: |\S*:@\w+:\((psl )?(assertion|report) (error|failure)\)|\S*(ghdl[\w.-]*|bittrue_tb):error: `)
)

// log reads what the testbench prints. It trusts no single line: the counts must also be the set's.
type log struct {
	job      Job
	result   Result
	token    uint32 // only the testbench prints it, so a core cannot pass by printing the closing lines
	expected map[string]int64
	counts   map[string]int64
	closings []string
	clocks   int64
	squares  map[string]float64 // by port, over all its lanes
	other    tail
}

func newLog(job Job, result Result) *log {
	l := &log{job: job, result: result, token: rand.Uint32(), expected: map[string]int64{}, counts: map[string]int64{}, clocks: -1}
	l.squares = map[string]float64{}
	l.result.Taps = map[string]*Tap{}
	for _, stream := range job.Set.Outputs {
		l.expected[stream.Name] = stream.Carried()
		if stream.Tap {
			l.result.Taps[stream.Name] = &Tap{Recorded: make(golden.Batch, len(stream.Ports))}
		}
	}
	if job.Fit != nil {
		l.result.Recorded = make(golden.Batch, len(job.Set.Outputs[0].Ports))
	}
	return l
}

func number(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64) // out of range gives a limit, which matches no count
	return n
}

// read takes one line, and reports whether it shows that simulated time is passing.
func (l *log) read(line string) (progress bool) {
	// The testbench ends with $fatal after its own FAIL.
	if at := errorIn(line); at >= 0 && !slices.Contains(l.closings, "FAIL") {
		l.fail(Failure{Kind: "crash", Message: "the simulator reported: " + shortened(line[at:])})
	}
	// A core's $write may have left text at the start of the line.
	line = line[max(strings.LastIndex(line, "bittrue: "), 0):]
	if words, ok := strings.CutPrefix(line, "bittrue: got "); ok {
		l.record(strings.Fields(words))
	} else if m := clockLine.FindStringSubmatch(line); m != nil {
		progress, l.clocks = number(m[1]) > l.clocks, number(m[1])
		if l.job.Progress != nil {
			l.job.Progress(l.clocks)
		}
	} else if m := countLine.FindStringSubmatch(line); m != nil {
		l.readCounts(m[1], m[2:])
	} else if m := errorLine.FindStringSubmatch(line); m != nil {
		l.readErrors(m[1], m[2], m[3])
	} else if m := failureLine.FindStringSubmatch(line); m != nil {
		l.fail(l.failure(m[1], m[2], m[3]))
	} else if m := closingLine.FindStringSubmatch(line); m != nil && len(l.closings) < maxFailures {
		l.closings = append(l.closings, m[1])
	} else {
		l.other.add(line)
	}
	return progress
}

// errorIn gives the place of a simulator's error report in a line, or -1.
func errorIn(line string) int {
	// A core may print megabytes, and the pattern is slow.
	words := []string{"ERROR", "FATAL", "$stop", "%Error", "%Fatal", "error)", "failure)", ":error: "}
	if !slices.ContainsFunc(words, func(word string) bool { return strings.Contains(line, word) }) {
		return -1
	}
	if found := simulatorError.FindStringIndex(line); found != nil {
		return found[0]
	}
	return -1
}

func (l *log) record(words []string) {
	stream, recorded := l.job.Set.Outputs[0], l.result.Recorded
	for _, s := range l.job.Set.Outputs {
		if s.Tap && len(words) > 0 && words[0] == s.Name {
			stream, recorded, words = s, l.result.Taps[s.Name].Recorded, words[1:]
		}
	}
	if l.job.Fit == nil || len(words) != len(recorded)*l.job.Set.LanesOf(stream.Name) || recorded.Len() >= l.job.Fit.Record {
		return
	}
	for i, text := range words {
		p := i % len(recorded)
		port, code := stream.Ports[p], int64(Unknown)
		if s := l.job.Fit.Slices[stream.Name+"_"+port.Name]; s.Extended {
			port.Format.Width = s.Width // the spare bits may be what is wrong
		}
		if word, err := strconv.ParseUint(text, 16, 64); err == nil {
			code = port.Format.Wrap(int64(word))
		}
		recorded[p] = append(recorded[p], code)
	}
}

func (l *log) readCounts(stream string, fields []string) {
	r := &l.result
	l.counts[stream] += number(fields[0])
	if tap := r.Taps[stream]; tap != nil {
		tap.Mismatches += number(fields[1])
		return
	}
	r.Compared, r.Mismatches = r.Compared+number(fields[0]), r.Mismatches+number(fields[1])
	if stream == l.job.Set.Outputs[0].Name {
		r.FirstOutput, r.Burst, r.BurstClocks = number(fields[2]), number(fields[3]), number(fields[4])
	}
}

// readErrors takes in one port's errors. The result has those of the worst port.
func (l *log) readErrors(port, largest, sum string) {
	squares, _ := strconv.ParseFloat(sum, 64)
	l.result.LargestError = max(l.result.LargestError, number(largest))
	if findPort(l.job.Set.Outputs, port).File != "" { // a core's own lines must not fill the memory
		l.squares[port] += squares
	}
}

func (l *log) fail(f Failure) {
	if len(l.result.Failures) < maxFailures {
		l.result.Failures = append(l.result.Failures, f)
	}
}

func (l *log) failure(kind, round, text string) Failure {
	f := Failure{Kind: kind, Message: text, Round: int(number(round))}
	if m := mismatchText.FindStringSubmatch(text); kind == "mismatch" && m != nil {
		port := findPort(l.job.Set.Outputs, m[1])
		f.Mismatch = &Mismatch{Port: port.Name, Format: port.Format, Sample: number(m[2]), Expected: number(m[3])}
		f.Kind = "unknown"
		if m[4] != "" {
			f.Kind, f.Mismatch.Actual = kind, new(number(m[4]))
		}
		f.Message = f.Mismatch.String()
	} else if kind == "protocol" {
		f.Message = "a rule of AXI is broken on " + text
	} else if kind == "time-out" {
		f.Message, f.Stalled = "time-out: "+text, true
	}
	f.Message += map[string]string{
		"2": ", when run flat out after a second reset",
		"3": ", after a reset in mid-stream",
		"4": ", after a reset while stalled",
		"5": ", in a series of short runs",
	}[round]
	return f
}

func findPort(streams []vectors.Stream, wire string) vectors.Port {
	for _, stream := range streams {
		for _, port := range stream.Ports {
			if port.File == wire+".hex" {
				if stream.Tap {
					port.Name = wire
				}
				return port
			}
		}
	}
	return vectors.Port{Name: wire, Format: streams[0].Ports[0].Format}
}

// endings names what a core may do to end a simulation.
func (l *log) endings() string {
	if l.result.Simulator == GHDL {
		return "a finish, a stop or a loop of delta cycles"
	}
	return "a $finish or $stop"
}

func (l *log) lastPrinted() string {
	if strings.TrimSpace(l.other.String()) == "" {
		return ""
	}
	return "; it last printed:\n" + l.other.String()
}

// verdict judges the log of a run that ended with the given error.
func (l *log) verdict(exit error) *Result {
	crash := func(format string, args ...any) {
		l.fail(Failure{Kind: "crash", Message: fmt.Sprintf(format, args...)})
	}
	switch {
	case errors.Is(exit, errSilent):
		l.fail(Failure{
			Kind: "time-out", Message: fmt.Sprintf("time-out: the simulator gave %v; look for a loop that takes no simulated time", exit),
		})
	case len(l.result.Failures) > 0 && slices.Contains(l.closings, "FAIL"):
	case slices.ContainsFunc(l.result.Failures, func(f Failure) bool { return f.Kind == "crash" }):
	case !slices.Equal(l.closings, []string{fmt.Sprint("token ", l.token), "PASS"}):
		crash("the simulation ended without the testbench's closing line; look for %s in the core%s", l.endings(), l.lastPrinted())
	case exit != nil:
		crash("the simulator ended badly (%v)%s", exit, l.lastPrinted())
	case l.result.Mismatches != 0 || l.result.Compared == 0:
		crash("the testbench passed %d samples, of which %d differ", l.result.Compared, l.result.Mismatches)
	default:
		for _, stream := range l.job.Set.Outputs {
			if tap := l.result.Taps[stream.Name]; tap != nil && tap.Mismatches != 0 {
				crash("the testbench passed %s, of which %d samples differ", stream.Name, tap.Mismatches)
			}
			if l.counts[stream.Name] != l.expected[stream.Name] {
				crash("the testbench compared %d samples of stream %s, but the set has %d",
					l.counts[stream.Name], stream.Name, l.expected[stream.Name])
			}
		}
	}
	if fit := l.job.Fit; fit != nil {
		l.result.Compared = max(l.result.Compared-fit.Lag-fit.Skip, 0)
	}
	for i, stream := range l.job.Set.Outputs {
		compared := l.counts[stream.Name]
		if i == 0 {
			compared = l.result.Compared
		}
		for _, port := range stream.Ports {
			squares := l.squares[strings.TrimSuffix(port.File, ".hex")]
			l.result.RMSError = max(l.result.RMSError, math.Sqrt(squares/float64(max(compared, 1))))
		}
	}
	l.sortMismatches()
	if l.result.Compared == 0 && len(l.result.Failures) == 0 {
		crash("the lag and the outputs that are skipped leave no sample to compare")
	}
	l.result.Pass = len(l.result.Failures) == 0
	return &l.result
}

// sortMismatches puts the mismatches of the lanes in order, and keeps the first few of each port. After round 1 the testbench
// counts only the first transfer that differs, so the count is raised to the samples that it showed.
func (l *log) sortMismatches() {
	const mostShown = 5
	if l.job.Set.Lanes == nil {
		return
	}
	failures := l.result.Failures
	end := slices.IndexFunc(failures, func(f Failure) bool { return f.Mismatch == nil })
	if end < 0 {
		end = len(failures)
	}
	slices.SortStableFunc(failures[:end], func(a, b Failure) int {
		return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(a.Mismatch.Sample, b.Mismatch.Sample))
	})
	shown, samples := map[string]int{}, map[int64]bool{}
	l.result.Failures = slices.DeleteFunc(failures, func(f Failure) bool {
		if f.Mismatch == nil {
			return false
		}
		if !strings.HasPrefix(f.Mismatch.Port, "tap_") {
			samples[f.Mismatch.Sample] = true
		}
		shown[f.Mismatch.Port]++
		return shown[f.Mismatch.Port] > mostShown
	})
	l.result.Mismatches = max(l.result.Mismatches, int64(len(samples)))
}
