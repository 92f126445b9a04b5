package verify

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"bittrue/internal/blocks"
	"bittrue/internal/safefile"
	"bittrue/sim"
	"bittrue/vectors"
)

// A run is what the simulations of one report share.
type run struct {
	Options
	dir   string // temporary
	block *blocks.Block
	set   *vectors.Set
	whole *vectors.Spec // what Verilator streams, if the set is only its start
}

// A core is any RTL that is to give the set's outputs.
type core struct {
	job   sim.Job // its sources, and how to build and connect them
	label string
}

func coreOf(path, label string) core { return core{sim.Job{Sources: []string{path}}, label} }

// check simulates the user's module if there is one, and else the given cores.
func (r *Report) check(ctx context.Context, run *run, cores ...core) (err error) {
	var job sim.Job
	switch {
	case run.Netlist != "":
		err = r.simulateNetlist(ctx, run)
	case run.DUT == nil:
		err = r.simulate(ctx, run, cores...)
	default:
		if job, err = r.prepareDUT(ctx, run); err == nil {
			err = r.simulate(ctx, run, core{job: job})
		}
	}
	r.stages = len(run.block.Stages())
	if err == nil {
		err = r.checkStages(ctx, run, cores)
	}
	if err != nil || run.DUT == nil {
		return err
	}
	return r.explainDUT(ctx, run, job)
}

// simulate runs each core in each simulator, side by side.
func (r *Report) simulate(ctx context.Context, run *run, cores ...core) error {
	group, ctx := errgroup.WithContext(ctx)
	r.Simulations = make([]Simulation, len(cores)*len(run.Simulators))
	waves := make([]string, len(r.Simulations))
	slowest := 0
	if run.whole != nil {
		slowest = slices.Index(run.Simulators, sim.Verilator)
	}
	for i := range r.Simulations {
		c, simulator := cores[i/len(run.Simulators)], run.Simulators[i%len(run.Simulators)]
		job := c.job
		job.Set, job.NoCache = run.set, run.NoCache
		if i == slowest {
			job.Progress = run.Progress
		}
		if run.Waves != "" {
			waves[i] = filepath.Join(run.dir, fmt.Sprint(i, ".vcd"))
			job.Waves = waves[i]
		}
		s := &r.Simulations[i]
		s.Core, s.Inputs, s.Outputs = c.label, run.set.Inputs[0].Count, run.set.Outputs[0].Count
		s.LeftOver = run.set.Outputs[0].LeftOver
		group.Go(func() (err error) {
			if run.whole != nil && simulator == sim.Verilator {
				return r.stream(ctx, s, job, run)
			}
			s.Result, err = sim.Run(ctx, simulator, job)
			return err
		})
	}
	if err := group.Wait(); err != nil || run.Waves == "" {
		return err
	}
	shown := waves[max(slices.IndexFunc(r.Simulations, Simulation.failed), 0)]
	if _, err := os.Stat(shown); errors.Is(err, os.ErrNotExist) {
		return nil // the core ended the simulation before any waves; its verdict matters more
	}
	return safefile.Copy(shown, run.Waves, run.Force)
}

func (r *Report) stream(ctx context.Context, s *Simulation, job sim.Job, run *run) (err error) {
	// The harness has one output stream, so the taps are checked on the stored start.
	if len(run.Simulators) == 1 && slices.ContainsFunc(job.Set.Outputs, func(s vectors.Stream) bool { return s.Tap }) {
		if s.Result, err = sim.Run(ctx, sim.Verilator, job); err != nil || !s.Pass {
			return err
		}
	}
	job.Set = withTaps(job.Set, func(string) bool { return false })
	streamed, err := sim.Stream(ctx, job, *run.whole)
	if err != nil {
		return err
	}
	s.Result, s.Streamed, s.Inputs, s.Outputs = streamed.Result, true, streamed.Inputs, streamed.Outputs
	s.LeftOver = streamed.LeftOver
	r.Inputs, r.Outputs = max(r.Inputs, s.Inputs), max(r.Outputs, s.Outputs)
	return nil
}

// withTaps gives the set with only those of its taps that pass keep.
func withTaps(set *vectors.Set, keep func(name string) bool) *vectors.Set {
	fewer := *set
	fewer.Outputs = slices.DeleteFunc(slices.Clone(set.Outputs), func(s vectors.Stream) bool { return s.Tap && !keep(s.Name) })
	return &fewer
}
