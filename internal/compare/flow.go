package compare

import (
	"context"
	"errors"

	"bittrue/golden"
)

// A Moment is a clock of a capture.
type Moment struct {
	Clock   int64
	Running int64 // the clocks before it in which the output was not stalled
}

// Flow says when the samples of a capture moved. Values alone cannot show that outputs ceased while inputs went on.
type Flow struct {
	Inputs, Outputs []Moment
	Breaks          []Moment // each starts a window: time passed unseen before it
	End             Moment   // just after the last clock
	// Rough says that Inputs are only signs of inputs, such as changes of their data.
	Rough bool
	// Blind says that the inputs were not found, so Inputs are the changes of any signal. It implies Rough.
	Blind bool
	// RoughFlags would settle a doubt that rests on such signs.
	RoughFlags string
	// MayRefuse says that Inputs are only offers, since the capture lacks their ready.
	MayRefuse bool
	// Stalls says that the outputs' ready was low at some time.
	Stalls bool
	// Refused counts the clocks since the last transfer in which an input waited though the output was not stalled.
	Refused, MostRefused int64 // at the end, and the most before any transfer

	// InLanes and OutLanes, if above 1, are the samples that move at each of Inputs and of Outputs.
	InLanes, OutLanes int

	Ports []int        // the block's input for each of Codes
	Codes golden.Batch // of Inputs, if the capture shows them
}

func (f *Flow) outLanes() int { return max(f.OutLanes, 1) }

// A FlowReader gives the Flow of a capture.
type FlowReader func(ctx context.Context) (*Flow, error)

// readFlow gives nil unless the values match, since a mismatch says more.
func (c *capture) readFlow(ctx context.Context, r *Result) (*Flow, error) {
	if c.Flow == nil || r.Mismatches > 0 || r.Compared == 0 {
		return nil, nil
	}
	flow, err := c.Flow(ctx)
	if err == nil && flow.Blind {
		r.Unchecked = append(r.Unchecked, "missing outputs, since nothing shows when inputs came (capture their valid, and add "+
			flow.RoughFlags+")")
	}
	return flow, err
}

// needsOf gives, for each of the outputs from to to−1 that there is, how many inputs the model takes to give it.
func needsOf(model golden.Model, from, to int64, play func(use func(int, golden.Batch) error) error) (needs []int64, err error) {
	var inputs, outputs int64
	count := func(_ int, out golden.Batch) error {
		for n := max(outputs, from); n < min(outputs+int64(out.Len()), to); n++ {
			needs = append(needs, inputs)
		}
		if outputs += int64(out.Len()); outputs >= to {
			return errEnough
		}
		return nil
	}
	err = play(func(stream int, in golden.Batch) error {
		if model.Streams().In[stream].IsLoad() {
			return model.Process(stream, in, count)
		}
		// A batch that gives none of those outputs may go as a whole.
		if before, state := outputs, model.State(); outputs < from {
			if model.Process(stream, in, count) == nil && outputs <= from {
				inputs += int64(in.Len())
				return nil
			}
			outputs, needs = before, nil
			if err := model.SetState(state); err != nil {
				return err
			}
		}
		for n := range in.Len() {
			inputs++
			if err := model.Process(stream, in.Slice(n, n+1), count); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return needs, err
}

// newAccount pairs the outputs of a flow with the expected ones. The caller adds what each needs.
func (c *capture) newAccount(flow *Flow, pl *placing) (a *account, from, to int64) {
	first := max(c.Skip, -pl.offset)
	last := min(pl.first+int64(pl.actual.Len()), int64(len(flow.Outputs)*flow.outLanes()))
	a = &account{Flow: flow, first: int(min(first, last)), last: int(last), cut: c.Cut, skip: int(c.Skip), latency: usualLatency}
	return a, first + pl.offset, last + pl.offset + int64(flow.outLanes())
}

// splitNeeds takes the needs of the outputs from from−1 on, if from is above 0.
func (a *account) splitNeeds(needs []int64, from int64) {
	a.needs = needs
	if from > 0 && len(needs) > 0 {
		a.previous, a.needs = needs[0], needs[1:]
	}
}

// shift makes the needs count from the capture's first input, which has so many before it.
func (a *account) shift(before int64) {
	a.previous -= before
	for i := range a.needs {
		a.needs[i] -= before
	}
}

// doubtFlow objects to outputs that are missing from a capture that was placed among stored ones.
func (c *capture) doubtFlow(ctx context.Context, r *Result, pl *placing) error {
	flow, err := c.readFlow(ctx, r)
	if flow == nil || err != nil {
		return err
	}
	a, from, to := c.newAccount(flow, pl)
	a.ended, a.fromReset = to > r.Expected, pl.offset == 0 && (c.Exact || !r.Ambiguous)
	if c.Origin != nil && !flow.Rough {
		if err := c.Origin.fill(ctx, a, from, to); err != nil {
			return err
		}
	}
	c.Doubts = append(c.Doubts, a.doubts()...)
	return nil
}

func (o *Origin) fill(ctx context.Context, a *account, from, to int64) error {
	model, err := o.Block.Model()
	if err != nil {
		return err
	}
	needs, err := needsOf(model, max(from-1, 0), to, func(use func(int, golden.Batch) error) error { return o.Play(ctx, use) })
	if err != nil {
		return err
	}
	places, err := o.findInputs(ctx, a.Flow)
	a.splitNeeds(needs, from)
	a.latency = max(a.latency, 2*int64(o.Block.Module.Latency))
	mayRefuse := a.MayRefuse && (a.Stalls || o.Block.Module.Clocks != 1 && o.Handshake != "valid")
	switch {
	case len(places) == 1:
		a.shift(places[0])
		a.placed = true
	case mayRefuse && places == nil:
		a.needs = nil
	default:
		a.aligned = a.fromReset
	}
	return err
}

// findInputs gives up to two places at which the captured inputs lie among the stored ones.
func (o *Origin) findInputs(ctx context.Context, flow *Flow) (places []int64, err error) {
	if flow.Codes.Len() == 0 {
		return nil, nil
	}
	search, played := newExactSearch(flow.Codes), int64(0)
	err = o.Play(ctx, func(stream int, in golden.Batch) error {
		if o.Block.Streams.In[stream].IsLoad() {
			return nil
		}
		search.feed(pick(in, flow.Ports), func(end int) { places = append(places, played+int64(end-flow.Codes.Len())) })
		played += int64(in.Len())
		if len(places) > 1 {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return places, err
}

// doubtFlow objects to outputs that are missing from a replayed capture.
func (r *replay) doubtFlow(ctx context.Context, result *Result, pl *placing, start restart) error {
	flow, err := r.readFlow(ctx, result)
	if flow == nil || err != nil {
		return err
	}
	a, from, to := r.newAccount(flow, pl)
	from, to = from-start.outputs, to-start.outputs
	if !flow.Rough && from >= 0 {
		model, err := r.block.Model()
		if err == nil && start.phases != nil {
			err = model.SetState(r.resumption.StateAt(model.State(), start.phases))
		}
		if err != nil {
			return err
		}
		needs, err := needsOf(model, max(from-1, 0), to, func(use func(int, golden.Batch) error) error { return use(0, start.inputs) })
		if err != nil {
			return err
		}
		a.splitNeeds(needs, from)
		a.shift(-start.before)
		// Steady inputs fit the outputs at any lag.
		a.fromReset = !start.joined && (r.Exact || pl.period() == 0)
		a.aligned, a.placed = a.fromReset, changes(start.inputs, 0) >= enoughChanges
		if flow.Stalls {
			r.mayMiss = result.Expected // a FIFO may hold any number, and the account below judges them
		}
	}
	r.Doubts = append(r.Doubts, a.doubts()...)
	return nil
}

// A restart is where the model took up a capture.
type restart struct {
	inputs          golden.Batch
	before, outputs int64 // captured inputs before those, and the outputs that they gave
	phases          []int64
	joined          bool // long after reset
}
