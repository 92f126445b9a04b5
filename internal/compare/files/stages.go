package files

import (
	"context"
	"slices"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/internal/usertext"
	"bittrue/vectors"
	"bittrue/vectors/samplefile"
)

// A place is a point of a chain that a capture shows: after so many stages.
type place struct {
	stages int
	stream int                  // of the chain's outputs
	pick   samplefile.Selection // for a tap, its signals come first, in order, and each is PORT=NAME
	wires  []string             // for a tap, those of its signals
}

// places gives the taps that the capture holds, and then the output if it holds that too. It is nil if there is no tap.
func (q Request) places(b *blocks.Block) (places []place, notes []string, err error) {
	if len(b.Streams.Out) == 1 {
		return nil, nil, nil
	}
	f, err := q.openFor(b.Streams.Out[0].Ports)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	for k, stage := range b.Stages() {
		stream := slices.IndexFunc(b.Streams.Out, func(s golden.Stream) bool { return s.Name == "tap_"+stage.Name })
		if stream < 0 {
			continue
		}
		tap, missing := f.tap(stage, q.Pick.Clock)
		tap.stages, tap.stream = k+1, stream
		switch {
		case missing == nil:
			places = append(places, tap)
		case tap.pick.Signals != nil || tap.pick.Valid != "":
			f.note("the tap of stage %s is not used, since there is no %s", stage.Name, usertext.List(missing))
		}
	}
	outs, named := b.Streams.Out[0].Ports, q.Pick
	named.Signals = slices.DeleteFunc(slices.Clone(named.Signals), func(s string) bool { return portOf(b.Streams.In[0].Ports, s) >= 0 })
	if len(named.Signals) == 0 {
		named.Signals = nil
	}
	if places != nil && (named.Signals != nil || slices.ContainsFunc(outs, func(p golden.Port) bool { return f.find(p.Name) != "" })) {
		places = append(places, place{stages: len(b.Stages()), pick: named})
	}
	return places, f.notes, nil
}

// tap finds the wires of a stage's tap, and names those that it needs but lacks. A status may be left out.
func (f *file) tap(stage block.Stage, clock string) (tap place, missing []string) {
	prefix := "tap_" + stage.Name + "_"
	if tap.pick = (samplefile.Selection{Clock: clock, Valid: f.wire(prefix + "valid")}); tap.pick.Valid == "" {
		missing = append(missing, prefix+"valid")
	}
	for _, port := range stage.Ports().Out {
		wire := f.wire(prefix + port.Name)
		if wire != "" {
			tap.pick.Signals = append(tap.pick.Signals, port.Name+"="+wire)
		}
		if port.Role == block.Signal && wire == "" {
			missing = append(missing, prefix+port.Name)
		} else if port.Role == block.Signal {
			tap.wires = append(tap.wires, wire)
		}
	}
	return tap, missing
}

// CompareSet compares a capture with the outputs of a vector set. Taps in the capture are compared first, in order.
func CompareSet(ctx context.Context, set *vectors.Set, q Request) (*compare.Result, error) {
	b, err := restore(set)
	if err != nil {
		return nil, err
	}
	places, notes, err := q.places(b)
	if err != nil {
		return nil, err
	}
	if places == nil {
		origin := &compare.Origin{Block: b, Handshake: set.Handshake, Play: set.Play}
		r, err := q.inLanesOf(b, place{}, place{}).compareStream(ctx, set, 0, origin)
		return ofWhole(b, r, notes, err)
	}
	spans, from := compare.Spans{}, place{}
	for _, to := range places {
		part, err := b.Part(from.stages, to.stages).WithCircuit()
		if err != nil {
			return nil, err
		}
		r, err := q.between(b, from, to).compareStream(ctx, set, to.stream,
			&compare.Origin{Block: part, Handshake: set.Handshake, Play: part.Inside(set.Play)})
		if err != nil {
			return nil, err
		}
		if spans.Add(b.Stages()[from.stages:to.stages], r, false) {
			break
		}
		from = to
	}
	return noted(spans.Result(b.Stages()), notes), nil
}

// CompareDesign compares the outputs in a capture with what the model makes of the inputs in it.
// With taps, the stages between each two are replayed on their own, from the inputs that the capture shows for them.
func CompareDesign(ctx context.Context, b *blocks.Block, q Request) (*compare.Result, error) {
	places, notes, err := q.places(b)
	if err != nil {
		return nil, err
	}
	if places == nil {
		r, err := q.inLanesOf(b, place{}, place{}).replay(ctx, b)
		return ofWhole(b, r, notes, err)
	}
	spans, from := compare.Spans{}, place{}
	if len(places) > 1 && !q.holdsInput(b) {
		from, places = places[0], places[1:]
	}
	for _, to := range places {
		part := b.Part(from.stages, to.stages)
		between := q.between(b, from, to)
		between.Pick.Signals = append(between.Pick.Signals, q.inputSignals(b, part, from)...)
		between.Holds = append(between.Holds, part.Holds()...)
		r, err := between.replay(ctx, part)
		if err != nil {
			return nil, err
		}
		_, resumes := part.Core.(block.Resumer)
		if spans.Add(b.Stages()[from.stages:to.stages], r, !resumes && !q.Exact) {
			break
		}
		from = to
	}
	return noted(spans.Result(b.Stages()), notes), nil
}

// between gives the request for the stages between two places. --skip and --count speak of the chain's output alone.
func (q Request) between(b *blocks.Block, from, to place) Request {
	q = q.inLanesOf(b, from, to)
	q.Pick = to.pick
	q.Pick.Signals = slices.Clone(to.pick.Signals)
	if to.stages < len(b.Stages()) {
		q.Skip, q.Count = 0, 0
	}
	if from.stages > 0 {
		q.InValid, q.InReady, q.Holds = from.pick.Valid, "", nil
	}
	return q
}

// inputSignals names the wires at a part's input.
func (q Request) inputSignals(whole, part *blocks.Block, from place) (signals []string) {
	for p, wire := range from.wires {
		signals = append(signals, part.Streams.In[0].Ports[p].Name+"="+wire)
	}
	for _, signal := range q.Pick.Signals {
		if from.stages == 0 && portOf(whole.Streams.In[0].Ports, signal) >= 0 {
			signals = append(signals, signal)
		}
	}
	return signals
}

// holdsInput reports whether the capture or the flags give the chain's first input.
func (q Request) holdsInput(b *blocks.Block) bool {
	ins := b.Streams.In[0].Ports
	f, err := q.openFor(ins)
	if err != nil {
		return true // the replay then gives the error
	}
	defer f.Close()
	named := func(signal string) bool { return portOf(ins, signal) >= 0 }
	return f.find(ins[0].Name) != "" || slices.ContainsFunc(slices.Concat(q.Pick.Signals, q.Holds), named)
}

// ofWhole completes the result for a capture that holds no tap.
func ofWhole(b *blocks.Block, r *compare.Result, notes []string, err error) (*compare.Result, error) {
	if err != nil {
		return nil, err
	}
	if r.Verdict == compare.Fail && b.Stages() != nil && r.Mismatches > 0 {
		r.Wrong = compare.WrongStages(b.Stages(), r.Causes)
	}
	return noted(r, notes), nil
}

func noted(r *compare.Result, notes []string) *compare.Result {
	r.Notes = slices.Concat(notes, r.Notes)
	return r
}
