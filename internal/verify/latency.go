package verify

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/sim"
	"bittrue/vectors"
)

const (
	// latencyWindow is how many samples the latency is fitted on.
	latencyWindow = 4096
	// leastChanges is how often the expected outputs must change before a fitted latency means anything.
	leastChanges = 64
)

// A likeness scores sample n of the expected codes against the same sample of the actual ones.
type likeness func(expected, actual []int64, n int) float64

func within(tolerance uint64) likeness {
	return func(expected, actual []int64, n int) float64 {
		return oneIf(distance(expected[n], actual[n]) <= tolerance)
	}
}

func distance(a, b int64) uint64 { return uint64(max(a, b)) - uint64(min(a, b)) }

// near sees through a fault of rounding or of a parameter.
func near(expected, actual []int64, n int) float64 {
	return -float64(bits.Len64(distance(expected[n], actual[n])))
}

// inStep sees through any fault that gives one wrong code for each right one.
func inStep(expected, actual []int64, n int) float64 {
	return oneIf(n > 0 && (expected[n] == expected[n-1]) == (actual[n] == actual[n-1]))
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// findLatency gives the one latency at which to judge a core, from its outputs in every clock. It is
// not sure of one at which most samples differ for no known cause.
func (e *evidence) findLatency(ctx context.Context, everyClock golden.Batch) (latency int, sure bool) {
	expected, everyClock := e.dut.checked(e.Expected.Codes), e.withoutLag(everyClock)
	actual := e.dut.checked(everyClock)
	lanes := max(e.dut.lanes, 1)
	end := min(expected.Len(), everyClock.Len()-hdl.MaxLatency*lanes)
	start := int(e.dut.leeway.Skip)
	if end <= start {
		return 0, false
	}
	for start+latencyWindow < end && !changesAt(expected, start+1) {
		start++
	}
	end = min(end, start+latencyWindow)
	best := func(score likeness) (latency int, top float64) {
		for lag := range hdl.MaxLatency + 1 {
			sum := 0.0
			for p, codes := range expected {
				for n, late := start, actual[p][lag*lanes:]; n < end; n++ {
					sum += score(codes, late, n)
				}
			}
			if lag == 0 || sum > top {
				latency, top = lag, sum
			}
		}
		return latency, top
	}
	latency, matches := best(within(e.Tolerance))
	sure = 2*int(matches) > (end-start)*len(expected)
	if sure && e.Tolerance == 0 {
		return latency, true
	}
	byNearness, _ := best(near)
	if sure {
		return byNearness, true // a smooth signal is within the tolerance at several latencies
	}
	bySteps, _ := best(inStep)
	least := math.MaxInt
	for _, lag := range slices.Compact([]int{byNearness, latency, bySteps}) {
		if left := e.diagnose(ctx, everyClock.Slice(lag*lanes, lag*lanes+end)).Remaining; left < least {
			latency, least = lag, left
		}
	}
	return latency, 2*least < end-start
}

func changesAt(b golden.Batch, n int) bool {
	return slices.ContainsFunc(b, func(codes []int64) bool { return codes[n] != codes[n-1] })
}

// changes counts how often the checked outputs move by more than the tolerance could hide, up to leastChanges.
// It also names those that never do.
func (f *Fitted) changes(set *vectors.Set) (count int, still []string, err error) {
	reader, err := set.Read(set.Outputs[0])
	if err != nil {
		return 0, nil, err
	}
	defer reader.Close()
	var names []string
	for p, port := range set.Outputs[0].Ports {
		if f.unchecked[p] != math.MaxUint64 {
			names = append(names, port.Name)
		}
	}
	still = slices.Clone(names)
	// Each lane has its own level, since a tone at a fraction of the rate may leave every wire still.
	lanes := int64(max(f.lanes, 1))
	levelsOf := make([][]int64, lanes)
	for at, end := int64(0), set.Outputs[0].Carried()-f.leeway.Lag; at < end && (count < leastChanges || len(still) > 0); {
		batch, err := reader.Read()
		if err != nil {
			return 0, nil, err
		}
		batch = f.checked(batch)
		for n := 0; n < batch.Len() && at < end; n, at = n+1, at+1 {
			moved := false
			for p, codes := range batch {
				switch levels := levelsOf[at%lanes]; {
				case at < f.leeway.Skip:
				case p == len(levels):
					levelsOf[at%lanes] = append(levels, codes[n])
				case codes[n] != levels[p] && (distance(codes[n], levels[p])-1)/2 >= f.leeway.Tolerance:
					levels[p], moved = codes[n], true
					still = slices.DeleteFunc(still, func(name string) bool { return name == names[p] })
				}
			}
			count += int(oneIf(moved))
		}
	}
	return count, still, nil
}

// checked gives the outputs that the module has, without the bits that it does not give.
func (f *Fitted) checked(outputs golden.Batch) (kept golden.Batch) {
	for p, codes := range clone(outputs) {
		for n := range codes {
			codes[n] &^= int64(f.unchecked[p])
		}
		if f.unchecked[p] != math.MaxUint64 {
			kept = append(kept, codes)
		}
	}
	return kept
}

// prepareDUT gives the job that tests the user's module, with its latency if it needs one.
func (r *Report) prepareDUT(ctx context.Context, run *run) (sim.Job, error) {
	job, fitted, err := run.DUT.fit(ctx, run.set, run.Simulators)
	if err != nil {
		return job, err
	}
	r.Module, r.DUT, run.set = job.Fit.Module, fitted, job.Set
	count, still, err := fitted.changes(run.set)
	if count > 0 && len(still) > 0 {
		fitted.Concessions = append(fitted.Concessions,
			"these outputs are expected to move so little that a dead one would pass: "+strings.Join(still, ", "))
	}
	fitted.steady = count == 0 || (fitted.timed || fitted.Tolerance > 0) && count < leastChanges
	if err != nil || !fitted.timed {
		return job, err
	}
	job.NoCache = run.NoCache
	probe, err := sim.Run(ctx, run.Simulators[0], job)
	if err != nil {
		return job, err
	}
	e, err := gather(run.block, run.set, r.DUT, job.Fit.Record)
	if err != nil {
		return job, err
	}
	latency, sure := e.findLatency(ctx, probe.Recorded)
	job.Latency = latency
	if sure {
		fitted.Latency = &latency
	}
	return job, nil
}

// explainDUT adds what the simulations showed of the user's module: its latency, or why it failed.
func (r *Report) explainDUT(ctx context.Context, run *run, job sim.Job) error {
	if first := r.Simulations[0]; !r.DUT.timed && first.Burst > 0 {
		r.DUT.Latency = new(int(first.FirstOutput))
	}
	r.Latency = 0
	if r.DUT.Latency != nil {
		r.Latency = *r.DUT.Latency
	}
	i := slices.IndexFunc(r.Simulations, Simulation.failed)
	if i < 0 || r.DUT.swamped() || r.Wrong != nil {
		return nil
	}
	if r.stages > 0 && len(r.Stages) < r.stages {
		return r.explainChain(ctx, run, job, r.Simulations[i])
	}
	return r.explainOutputs(ctx, run, job, r.Simulations[i])
}

// explainOutputs finds the cause of a failure from the outputs of the whole module.
func (r *Report) explainOutputs(ctx context.Context, run *run, job sim.Job, failed Simulation) error {
	e, err := gather(run.block, run.set, r.DUT, job.Fit.Record)
	if err != nil {
		return err
	}
	outputs := e.withoutLag(failed.Recorded)
	if d := e.diagnose(ctx, outputs); d != nil && d.Mismatches > 0 {
		r.Diagnosis, r.Causes, r.DUT.Lead = d, d.Causes, e.lead(outputs)
		// With lanes, no latency can make up for a lag of less than a transfer.
		if (!r.DUT.timed || r.DUT.lanes > 1) && r.DUT.Lead == 0 && 2*d.Mismatches > d.Compared {
			r.DUT.likelyLag = e.likelyLag(outputs)
		}
	} else if d != nil {
		// The recorded words hold only the bits of their formats.
		r.DUT.wrongSpareBits = slices.ContainsFunc(failed.Failures, func(f sim.Failure) bool {
			return f.Round == 1 && f.Mismatch != nil && f.Mismatch.Sample < int64(d.Compared) && !failed.tapDiffers()
		})
	}
	r.experiment(ctx, run, job, failed)
	return ctx.Err()
}

// swamped reports whether the tolerance is as large as the signal, so that nearly any cause would fit.
func (f *Fitted) swamped() bool { return f.steady && f.Tolerance > 0 }
