package sim

import (
	"context"
	"fmt"
	"os"
	"time"

	"bittrue/hdl"
	"bittrue/vectors"
)

// A Harness is one build of Stream's C++ harness, for many short runs. They may go side by side.
type Harness struct {
	simulation *simulation
	bench      hdl.Bench
}

// A Tape is vectors that a Harness can play.
type Tape struct {
	path    string
	outputs int64
}

// NewHarness builds a job's core in Verilator. Close it when done.
func NewHarness(ctx context.Context, job Job) (*Harness, error) {
	s, err := begin(ctx, Verilator, job)
	if err != nil {
		return nil, err
	}
	bench, err := s.buildHarness(ctx)
	if err != nil {
		s.remove()
		return nil, err
	}
	return &Harness{s, bench}, nil
}

// Close removes the build and its tapes.
func (h *Harness) Close() { h.simulation.remove() }

// Record runs the model of spec, and stores what goes in and what must come out.
func (h *Harness) Record(ctx context.Context, spec vectors.Spec) (Tape, error) {
	file, err := os.CreateTemp(h.simulation.dir, "tape")
	if err != nil {
		return Tape{}, err
	}
	defer file.Close()
	out := &sender{bench: h.bench, to: file}
	if err := out.send(ctx, spec); err != nil {
		return Tape{}, fmt.Errorf("cannot store the vectors in %s: %w", file.Name(), err)
	}
	return Tape{file.Name(), out.carried}, nil
}

// Play runs a tape, with plusargs for the core. It stops soon after the first failure.
func (h *Harness) Play(ctx context.Context, tape Tape, plusargs ...string) (*Result, error) {
	input, err := os.Open(tape.path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	s := h.simulation
	log := newLog(s.job, s.result)
	log.expected = map[string]int64{h.bench.Outputs[0].Name: tape.outputs}
	command := append(tools[Verilator].run(s.dir, s.job.Set.Seed), fmt.Sprint("+token=", log.token), fmt.Sprint("+seed=", s.job.Set.Seed))
	running, stop := context.WithCancel(ctx)
	defer stop()
	exit := watchFed(running, s.dir, append(command, plusargs...), input, 2*time.Minute, func(line string) bool {
		progress := log.read(line)
		if len(log.result.Failures) > 0 {
			stop()
		}
		return progress
	})
	if running.Err() != nil {
		return &log.result, ctx.Err()
	}
	return s.judge(ctx, log, exit)
}
