// Package verify is the main job: it holds the model to the ideal, and the RTL to the model.
package verify

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"

	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/internal/ideal"
	"bittrue/internal/mutants"
	"bittrue/internal/safefile"
	"bittrue/internal/scratch"
	"bittrue/sim"
	"bittrue/sim/synth"
	"bittrue/vectors"
	"bittrue/vectors/stimulus"
)

// Options say how to simulate.
type Options struct {
	Simulators []sim.Simulator
	Waves      string // where to keep a VCD of the first simulation that fails, or else of the first
	Force      bool
	NoCache    bool
	Netlist    synth.Target    // if not empty, the RTL is synthesised for it, and the netlist is simulated
	DUT        *DUT            // takes the place of the generated RTL, if not nil
	Mutants    mutants.Options // for Design, unless it streams
	// Stream passes a design's vectors to Verilator as they are made. Other simulators get only the first
	// StoredInputs. It has no effect with Waves, or with a DUT that is forgiven or spared anything.
	Stream   bool
	Progress func(clocks int64)
}

// Streams reports whether Stream takes effect.
func (o Options) Streams() bool {
	return o.Stream && o.Waves == "" && o.DUT.streams() && slices.Contains(o.Simulators, sim.Verilator)
}

// Report is the outcome of every check.
type Report struct {
	Verdict     string            `json:"verdict"`
	Compared    int64             `json:"compared"`   // the least of any simulation that was given every sample
	Mismatches  int64             `json:"mismatches"` // the most of any check
	Module      string            `json:"module"`
	Latency     int               `json:"latency"`
	Stimulus    string            `json:"stimulus"`
	Seed        uint64            `json:"seed"`
	Inputs      int64             `json:"inputs"`
	Outputs     int64             `json:"outputs"`
	Lanes       int               `json:"lanes,omitempty"`        // the samples in a transfer, if more than one
	CornerLanes int               `json:"corner_lanes,omitempty"` // those that each corner meets, if not all
	LeftOver    int64             `json:"left_over,omitempty"`    // the last outputs, which fill no transfer and are not compared
	Overflows   int64             `json:"overflows"`
	Corners     []stimulus.Corner `json:"corners,omitempty"`
	Ideal       ideal.Report      `json:"ideal"`
	Stored      *Stored           `json:"stored,omitempty"`
	Simulations []Simulation      `json:"simulations"`

	Stages   []Stage  `json:"stages,omitempty"`       // of a chain, each alone
	Wrong    []string `json:"wrong_stages,omitempty"` // the first stage that is wrong is one of these
	stages   int      // that the chain has
	unjudged []string // the stages before the wrong one that could not be tested alone

	Netlist   *Netlist           `json:"netlist,omitempty"`
	Mutants   *mutants.Report    `json:"mutants,omitempty"`
	DUT       *Fitted            `json:"dut,omitempty"`
	Causes    []compare.Cause    `json:"causes,omitempty"`
	Diagnosis *compare.Diagnosis `json:"-"` // of the first outputs of a DUT, if any of those differ
}

// Simulation is one simulator's verdict on one core.
type Simulation struct {
	*sim.Result
	Core     string `json:"core,omitempty"` // its file, unless it was generated for this run
	Inputs   int64  `json:"inputs"`         // the samples that it was given
	Outputs  int64  `json:"outputs"`
	LeftOver int64  `json:"left_over,omitempty"`
	Streamed bool   `json:"streamed,omitempty"`
}

// Design makes a vector set from spec in a temporary folder, and checks it.
func Design(ctx context.Context, b *blocks.Block, spec vectors.Spec, o Options) (*Report, error) {
	if o.Mutants.Count != 0 {
		if err := b.RefuseLanes("--mutants", "measure the vectors of one lane, with --set samples_per_clock=1"); err != nil {
			return nil, err
		}
	}
	return inTempDir(ctx, o, func(dir string) (*Report, error) {
		if o.Streams() {
			return streamed(ctx, spec, &run{Options: o, dir: dir, block: b})
		}
		checked := ideal.Check(spec.Model, b.Ideal())
		spec.Model = checked
		set, err := vectors.Write(ctx, filepath.Join(dir, "set"), spec)
		if err != nil {
			return nil, err
		}
		if err := b.WriteStages(ctx, set, false); err != nil {
			return nil, err
		}
		r := newReport(set, checked.Overflows(), checked.Report)
		stored := &run{Options: o, dir: dir, block: b, set: set}
		if err := r.check(ctx, stored, coreOf(set.CoreFile(), "")); err != nil {
			return nil, err
		}
		return r, r.mutate(ctx, stored)
	})
}

// streamed stores only the start of spec, and then plays the whole of it from a reset.
func streamed(ctx context.Context, spec vectors.Spec, run *run) (_ *Report, err error) {
	source := newRewinder(spec)
	spec.Source, spec.Loads = source, source
	if run.set, err = vectors.Write(ctx, filepath.Join(run.dir, "set"), spec); err != nil {
		return nil, err
	}
	if err := run.block.WriteStages(ctx, run.set, false); err != nil {
		return nil, err
	}
	if spec.Model, err = run.block.Model(); err != nil {
		return nil, err
	}
	if spec.Carried != nil {
		spec.Carried.Reset()
	}
	checked := ideal.Check(spec.Model, ideal.Quick(run.block.Ideal()))
	spec.Model, source.rewound, run.whole = checked, true, &spec
	r := newReport(run.set, checked.Overflows(), checked.Report)
	err = r.check(ctx, run, coreOf(run.set.CoreFile(), ""))
	r.Overflows, r.Ideal = checked.Overflows(), checked.Report
	return r, err
}

// Set replays a stored vector set: today's model must give the stored outputs, and so must today's
// RTL. If the set's own RTL is in the block's language and is not today's, that is simulated as well.
func Set(ctx context.Context, b *blocks.Block, set *vectors.Set, o Options) (*Report, error) {
	return inTempDir(ctx, o, func(dir string) (*Report, error) {
		r, err := replayModel(ctx, b, set)
		if err != nil {
			return nil, err
		}
		today := filepath.Join(dir, "core"+b.Language().Extension())
		cores := []core{coreOf(today, "")}
		own, err := os.ReadFile(set.CoreFile())
		if err != nil {
			return nil, safefile.Explain("read", set.CoreFile(), err)
		}
		if set.Language == b.Language() && !bytes.Equal(bytes.ReplaceAll(own, []byte("\r\n"), []byte("\n")), b.RTL.Text) {
			cores = append(cores, coreOf(set.CoreFile(), set.CoreFile()))
		}
		if err := os.WriteFile(today, b.RTL.Text, 0o666); err != nil {
			return nil, err
		}
		return r, r.check(ctx, &run{Options: o, dir: dir, block: b, set: set}, cores...)
	})
}

// inTempDir first finds whatever would stop the job, so that it stops before the long part.
func inTempDir(ctx context.Context, o Options, job func(dir string) (*Report, error)) (*Report, error) {
	for _, simulator := range o.Simulators {
		if _, err := simulator.Version(ctx); err != nil {
			return nil, err
		}
	}
	if o.DUT != nil {
		if err := o.DUT.check(); err != nil {
			return nil, err
		}
	}
	if err := safefile.CheckReplace(o.Waves, o.Force); err != nil {
		return nil, err
	}
	temp, err := scratch.Dir()
	if err != nil {
		return nil, err
	}
	defer temp.Remove()
	r, err := job(temp.Path)
	if err != nil {
		return nil, err
	}
	r.judge()
	return r, nil
}

func newReport(set *vectors.Set, overflows int64, checked ideal.Report) *Report {
	return &Report{
		Module: set.Module, Latency: set.Latency, Stimulus: set.Stimulus, Seed: set.Seed, Corners: set.Corners,
		Inputs: set.Inputs[0].Count, Outputs: set.Outputs[0].Count, Overflows: overflows, Ideal: checked,
		Lanes: max(set.Lanes[set.Inputs[0].Name], set.Lanes[set.Outputs[0].Name]), CornerLanes: set.CornerLanes,
	}
}

func (s Simulation) failed() bool { return !s.Pass }

func (r *Report) simulationFailed() bool {
	return slices.ContainsFunc(r.Simulations, Simulation.failed)
}

func (r *Report) judge() {
	stageFailed := slices.ContainsFunc(r.Stages, func(s Stage) bool { return s.Verdict == "fail" })
	pass := len(r.Simulations) > 0 && !r.simulationFailed() && !stageFailed &&
		r.Ideal.Outside == 0 && (r.Ideal.Compared > 0 || r.Ideal.None) && (r.Stored == nil || r.Stored.Mismatches == 0)
	switch {
	case !pass:
		r.Verdict = "fail"
	case r.DUT != nil && r.DUT.steady:
		r.Verdict = "inconclusive"
	default:
		r.Verdict = "pass"
	}
	if r.Stored != nil {
		r.Mismatches = r.Stored.Mismatches
	}
	var compared []int64
	for _, s := range r.Simulations {
		r.Mismatches = max(r.Mismatches, s.Mismatches)
		if s.Outputs == r.Outputs {
			compared, r.LeftOver = append(compared, s.Compared), s.LeftOver
		}
	}
	if compared != nil {
		r.Compared = slices.Min(compared)
	}
}
