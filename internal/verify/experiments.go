package verify

import (
	"context"
	"io"
	"math/rand/v2"
	"path/filepath"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/compare"
	"bittrue/sim"
	"bittrue/vectors"
)

const (
	// experimentInputs bounds the sets that are worth a second simulation for the sake of a cause.
	experimentInputs = 1 << 16
	// rungSamples is how long the ladder stays at each level.
	rungSamples = 256
)

// experiment asks a core that has failed, where its own run does not give the whole cause. Each simulation takes one suspect away.
// They only shape the advice, so one that cannot be made changes nothing.
func (r *Report) experiment(ctx context.Context, run *run, job sim.Job, failed Simulation) {
	first := failed.Failures[0]
	switch {
	case first.Round > 1:
		r.blame(compare.Reset, "the core passes from power-up, and fails only after a later reset",
			"a register that reset does not clear, or a reset that acts only while the core moves")
		return
	case first.Round == 0 || first.Mismatch != nil && settled(r.Diagnosis) || run.set.Inputs[0].Count > experimentInputs:
		return
	}
	result, d := r.flatOut(ctx, run, job, failed.Simulator, run.set)
	switch {
	case result == nil:
	case result.Pass && job.Fit.Enable != "":
		r.blame(compare.FlowFault, "the core passes with "+job.Fit.Enable+" always high, and with no gap or stall",
			"a register that moves without the enable")
	case result.Pass:
		r.blame(compare.FlowFault, "the core passes with no gap and no stall, so its arithmetic is right",
			"state that moves while the input is not valid or while the output is stalled")
	case d == nil:
	case onlyAtTheStart(d):
		r.blame(compare.Reset, "only the first outputs after reset are wrong",
			"a register, such as one in a delay line, that reset does not clear; if that is meant, give --skip")
	case nearlySettled(r.Diagnosis) || r.adopt(d, "with no gap and no stall"):
	default:
		if set := ladder(ctx, run); set != nil {
			_, d = r.flatOut(ctx, run, job, failed.Simulator, set)
			r.adopt(d, "on noise that rises from faint to full scale")
		}
	}
}

// settled reports whether a diagnosis predicts every mismatch.
func settled(d *compare.Diagnosis) bool { return d != nil && d.Remaining == 0 && !d.Causes[0].Inexact }

// onlyAtTheStart leaves out mismatches that all lie at a limit, since a stimulus may well start with its edges.
func onlyAtTheStart(d *compare.Diagnosis) bool {
	return d.Last < min(64, d.Compared/8) && (d.Remaining > 0 || d.Causes[0].Kind != compare.Overflow)
}

// blame puts a cause that an experiment has shown in the place of all guesses.
func (r *Report) blame(kind compare.Kind, detail, advice string) {
	r.Causes = []compare.Cause{{Kind: kind, Detail: detail, Advice: advice, Explained: int(r.worstMismatches())}}
	r.DUT.Experiment = ""
	if r.Diagnosis != nil {
		r.Diagnosis.Causes, r.Diagnosis.Remaining = r.Causes, 0
	}
}

func (r *Report) worstMismatches() (most int64) {
	for _, s := range r.Simulations {
		most = max(most, s.Mismatches)
	}
	return most
}

// adopt takes the causes that an experiment has found, if they explain nearly all of its mismatches. It reports whether it did.
func (r *Report) adopt(d *compare.Diagnosis, experiment string) bool {
	if !nearlySettled(d) {
		return false
	}
	r.Causes, r.DUT.Experiment = d.Causes, experiment
	return true
}

func nearlySettled(d *compare.Diagnosis) bool { return d != nil && 16*d.Remaining <= d.Mismatches }

// flatOut plays a set once, with no gap, no stall and no second reset. The diagnosis is nil if no recorded output differs.
func (r *Report) flatOut(
	ctx context.Context, run *run, job sim.Job, simulator sim.Simulator, set *vectors.Set,
) (*sim.Result, *compare.Diagnosis) {
	fit := *job.Fit
	fit.FlatOut = true
	job.Fit, job.Set, job.NoCache = &fit, set, run.NoCache
	result, simErr := sim.Run(ctx, simulator, job)
	e, err := gather(run.block, set, r.DUT, fit.Record)
	if simErr != nil || err != nil {
		return nil, nil
	}
	if d := e.diagnose(ctx, e.withoutLag(result.Recorded)); d.Mismatches > 0 {
		return result, d
	}
	return result, nil
}

// ladder gives a set whose signal is noise at rising levels, and then steady. Faint noise cannot overflow inside a core, so it
// shows the weights. It gives nil for a block whose outputs are not linear in its signal.
func ladder(ctx context.Context, run *run) *vectors.Set {
	b := run.block
	_, loads := b.Streams.Load()
	if _, linear := b.Core.(block.Linear); !linear || loads {
		return nil
	}
	random, inputs := rand.New(rand.NewPCG(1, 1)), make(golden.Batch, len(b.Ports().In))
	for p, port := range b.Ports().In {
		lo, hi := port.Format.Limits()
		draw := func(level float64) int64 {
			switch {
			case port.Nominal != nil:
				return *port.Nominal
			case port.Role == block.Control:
				level = 1
			}
			return int64(level * float64(lo+random.Int64N(hi-lo+1)))
		}
		for _, level := range []float64{1. / 256, 1. / 128, 1. / 64, 1. / 32, 1. / 16, 1. / 8, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 1} {
			for range rungSamples {
				inputs[p] = append(inputs[p], draw(level))
			}
		}
		for n := range rungSamples {
			code := draw(1)
			if port.Role == block.Signal {
				code = hi >> (2 + n/64)
			}
			inputs[p] = append(inputs[p], code)
		}
	}
	model, err := b.Model()
	own, ownErr := b.Spec()
	if err != nil || ownErr != nil {
		return nil
	}
	spec := vectors.Spec{Description: run.set.Description, Model: model, Source: &oneBatch{inputs}, Verilog: b.Module.Verilog}
	spec.Carried = own.Carried
	set, _ := vectors.Write(ctx, filepath.Join(run.dir, "ladder"), spec)
	return set
}

type oneBatch struct{ golden.Batch }

func (s *oneBatch) Read() (batch golden.Batch, err error) {
	if s.Batch == nil {
		return nil, io.EOF
	}
	batch, s.Batch = s.Batch, nil
	return batch, nil
}
