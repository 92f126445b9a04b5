package stimulus

import (
	"cmp"
	"slices"

	"bittrue/golden"
)

const (
	// leastOutputs is how many outputs a chain's stimulus gives, however far the chain goes down in rate.
	leastOutputs = 256
	// mostTransmitted bounds the outputs for which a transmission waits for every port to change.
	mostTransmitted = 1500
)

// Chain gives a stimulus that tests how the stages are joined. The corners of each stage are left to its own stimulus.
//
// It starts with what transmit gives, unless that is nil, until every output has changed. Then comes the stimulus of the
// first stage, with writes of the controls. For each stage there is a fresh model. Own has the stimulus of the first stage,
// and that of any stage that loads tables.
func Chain(
	c golden.ChainConfig, models []golden.Model, own []*Stimulus, transmit func(to golden.Batch, count int), o Options,
) (*Stimulus, error) {
	s, err := newChainScript(c, models, o.Seed)
	if err != nil {
		return nil, err
	}
	s.takeTables(own)
	for transmit != nil && s.hasOpenGoals() && s.outputs < mostTransmitted && s.hasRoom(runLength) {
		segment := make(golden.Batch, len(s.samples))
		transmit(segment, runLength)
		s.run(segment)
	}
	s.planWrites()
	for batch, end := own[0].Read(); end == nil; batch, end = own[0].Read() {
		s.run(s.fed(batch))
	}
	s.noise = func(to golden.Batch) {
		all := make(golden.Batch, len(own[0].batch))
		own[0].script.noise(all)
		to.Append(s.fed(all))
	}
	for (s.outputs < leastOutputs || s.writesLeft() > 0) && s.hasRoom(runLength) {
		s.run(s.someNoise(runLength))
	}
	if s.writes != nil {
		s.record("each bit of each control written as 0 and as 1", s.writesLeft() == 0)
	}
	return s.finishChain(o), nil
}

// A chainScript plays its samples through the chain as it gets them.
type chainScript struct {
	*script
	config  golden.ChainConfig
	chain   golden.Model
	inputs  []*counter // of each stage
	outputs int
	first   []int64 // the first output

	loads  []golden.Load
	loaded int                // how many of them the chain has had
	more   func() golden.Load // the endless tables that follow them; nil if none do
	writes []func(golden.Control, golden.Port) int64
	dueAt  []int64 // for each stage, the input on which the last write takes effect
}

// A counter is a model that counts its inputs.
type counter struct {
	golden.Model
	count int64
}

func (m *counter) Process(stream int, in golden.Batch, emit golden.Sink) error {
	if stream == 0 {
		m.count += int64(in.Len())
	}
	return m.Model.Process(stream, in, emit)
}

func newChainScript(c golden.ChainConfig, models []golden.Model, seed uint64) (s *chainScript, err error) {
	s = &chainScript{config: c, dueAt: slices.Repeat([]int64{-1}, len(models))}
	var counted []golden.Model
	for k, model := range models {
		s.inputs = append(s.inputs, &counter{Model: model})
		counted = append(counted, s.inputs[k])
	}
	if s.chain, err = golden.NewChain(c, counted); err != nil {
		return nil, err
	}
	s.script = newScript(len(c.Streams().In[0].Ports), seed)
	for _, port := range c.Streams().Out[0].Ports {
		s.goals = append(s.goals, &goal{name: "a change of " + port.Name})
	}
	return s, nil
}

// fed gives those inputs of the first stage that are the chain's.
func (s *chainScript) fed(all golden.Batch) (some golden.Batch) {
	for _, port := range s.config.Stages[0].Fed() {
		some = append(some, all[port])
	}
	if some == nil { // the chain takes only ticks
		some = golden.Batch{nil}
		for range all.Len() {
			some[0] = append(some[0], int64(s.random.Uint64()&1))
		}
	}
	return some
}

// takeTables takes every table of the first stage. A later stage gets only one, before any sample, which is surely in time.
func (s *chainScript) takeTables(own []*Stimulus) {
	for k, stage := range own {
		if stage == nil || stage.loads == nil {
			continue
		}
		s.loads = []golden.Load{copyOf(stage.loads())}
		if k == 0 {
			s.more = stage.loads
		} else {
			s.loads[0].After = 0
		}
	}
}

func copyOf(load golden.Load) golden.Load {
	words := make(golden.Batch, len(load.Words))
	words.Append(load.Words)
	return golden.Load{After: load.After, Words: words}
}

// planWrites lists the codes of each write. The patterns keep a step large, so that a resampler gives no flood of outputs.
func (s *chainScript) planWrites() {
	if !slices.ContainsFunc(s.config.Stages, func(stage golden.Stage) bool { return stage.Written() != nil }) {
		return
	}
	for _, bits := range []int64{0x5555555555555555, ^0x5555555555555555} {
		s.writes = append(s.writes, func(_ golden.Control, port golden.Port) int64 { return port.Format.Wrap(bits) })
	}
	random := func(_ golden.Control, port golden.Port) int64 {
		return port.Format.Wrap(int64(s.random.Uint64()) | 1<<(port.Format.Width-1))
	}
	asAtReset := func(control golden.Control, port golden.Port) int64 {
		return cmp.Or(control.Code, random(control, port))
	}
	s.writes = append(s.writes, random, asAtReset)
}

// pending reports whether a stage has yet to reach the input on which the last write takes effect.
func (s *chainScript) pending() bool {
	for k, at := range s.dueAt {
		if s.inputs[k].count <= at {
			return true
		}
	}
	return false
}

func (s *chainScript) writesLeft() int {
	switch {
	case s.writes == nil:
		return 0
	case s.pending():
		return len(s.writes) - len(s.loads) + 1
	}
	return len(s.writes) - len(s.loads)
}

// write adds the next write, once each stage has had some outputs from the last. They are due at once, or a little later.
func (s *chainScript) write() {
	const dwell = 16
	var word golden.Batch
	for k := range s.dueAt {
		if s.config.Stages[k].Written() != nil && s.inputs[k].count <= s.dueAt[k]+dwell {
			return
		}
	}
	for k, stage := range s.config.Stages {
		for _, control := range stage.Written() {
			word = append(word, []int64{s.writes[len(s.loads)](control, stage.Streams.In[0].Ports[control.Port])})
		}
		if stage.Written() != nil {
			s.dueAt[k] = s.inputs[k].count + int64(5*(len(s.loads)%3))
			word = append(word, []int64{s.dueAt[k]})
		}
	}
	s.loads = append(s.loads, golden.Load{After: int64(s.samples.Len()), Words: word})
}

// run appends samples, and notes what the chain makes of them.
func (s *chainScript) run(segment golden.Batch) {
	for n := 0; n < segment.Len() && s.hasRoom(1); n++ {
		if len(s.loads) < len(s.writes) {
			s.write()
		}
		for s.loaded < len(s.loads) && s.loads[s.loaded].After <= int64(s.samples.Len()) {
			s.process(1, s.loads[s.loaded].Words)
			s.loaded++
			if s.more != nil {
				s.loads = append(s.loads, copyOf(s.more()))
			}
		}
		s.process(0, segment.Slice(n, n+1))
		s.samples.Append(segment.Slice(n, n+1))
	}
}

func (s *chainScript) process(stream int, in golden.Batch) {
	err := s.chain.Process(stream, in, func(_ int, out golden.Batch) error {
		for p, codes := range out {
			if p == len(s.first) {
				s.first = append(s.first, codes[0])
			}
			if g := s.goals[p]; !g.reached && slices.ContainsFunc(codes, func(code int64) bool { return code != s.first[p] }) {
				g.reached, g.at = true, s.samples.Len()
			}
		}
		s.outputs += out.Len()
		return nil
	})
	if err != nil {
		panic(err) // a script holds only codes that fit, and tables that are in time
	}
}

func (s *chainScript) finishChain(o Options) *Stimulus {
	stimulus := s.stimulus(o, int64(s.samples.Len()))
	stimulus.loads = func() (next golden.Load) {
		switch {
		case len(s.loads) > 0:
			next, s.loads = s.loads[0], s.loads[1:]
			return next
		case s.more != nil:
			return s.more()
		}
		return golden.Load{After: stimulus.count}
	}
	return stimulus
}
