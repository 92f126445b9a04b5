package stimulus

import (
	"math/rand/v2"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
)

const (
	// runLength is how long noise keeps one level.
	runLength = 32
	// effort bounds the search for corners that may not exist, in values shown by the model.
	effort = 120_000
	// leadDiscount is how many samples that are not watched cost as much as one value shown.
	leadDiscount = 8
	// maxScript bounds a script's memory, in codes.
	maxScript = 1 << 21
)

// A goal is a corner, with the test that recognises it.
type goal struct {
	name    string
	node    string
	met     func(fixedpt.Value) bool
	reached bool
	at      int // the input sample that reached it

	// A goal that can be solved for draws a value to aim at. Within slack of that it is likely to be met.
	target func() fixedpt.Value
	slack  fixedpt.Value
	period *fixedpt.Value // if not nil, it is met at this distance from a target too
}

// script is the directed start of a stimulus. It is written against a watched model of one channel,
// whose ports are the first of samples and then the controls that all channels share.
type script struct {
	model    golden.Model
	channels int
	samples  golden.Batch
	goals    []*goal
	seen     map[string]fixedpt.Value // the latest value of each node
	spent    int
	random   *rand.PCG
	noise    func(to golden.Batch) // adds runLength samples
}

// newScript gives a script that has no model to watch.
func newScript(ports int, seed uint64) *script {
	return &script{samples: make(golden.Batch, ports), random: rand.NewPCG(seed, 0x62697474727565)}
}

func newWatchedScript(oneChannel golden.Model, channels int, seed uint64) *script {
	s := newScript(channels+len(oneChannel.Streams().In[0].Ports)-1, seed)
	s.model, s.channels, s.seen = oneChannel, channels, map[string]fixedpt.Value{}
	return s
}

// record lists a corner that the samples so far have reached, or have failed to.
func (s *script) record(name string, reached bool) {
	s.goals = append(s.goals, &goal{name: name, reached: reached, at: s.samples.Len() - 1})
}

func (s *script) want(name, node string, met func(fixedpt.Value) bool) {
	s.goals = append(s.goals, &goal{name: name, node: node, met: met})
}

func (s *script) wantValue(name, node string, value fixedpt.Value) {
	s.want(name, node, equals(value))
}

// play runs samples of one channel through the model, and reports whether they reached a new goal.
// The first lead samples are not watched, which makes them cheap.
func (s *script) play(segment golden.Batch, lead int) (news bool) {
	s.model.Watch(nil)
	mustProcess(s.model, segment.Slice(0, lead))
	s.spent += lead / leadDiscount
	segment = segment.Slice(lead, segment.Len())
	at := s.samples.Len() + lead
	probe := func(node string, v fixedpt.Value) {
		s.seen[node] = v
		s.spent++
		for _, g := range s.goals {
			if !g.reached && g.node == node && g.met(v) {
				g.reached, g.at, news = true, at, true
			}
		}
	}
	s.model.Watch(probe)
	for n := range segment.Len() {
		s.spent++
		if s.spent > 2*effort || !s.hasOpenGoals() {
			s.model.Watch(nil)
			mustProcess(s.model, segment.Slice(n, segment.Len()))
			break
		}
		mustProcess(s.model, segment.Slice(n, n+1))
		at++
	}
	return news
}

func mustProcess(m golden.Model, in golden.Batch) {
	if err := m.Process(0, in, func(int, golden.Batch) error { return nil }); err != nil {
		panic(err) // a script holds only codes that fit
	}
}

func mustSetState(m golden.Model, state golden.State) {
	if err := m.SetState(state); err != nil {
		panic(err) // a script sets only states that the model can be in
	}
}

// must is for a model that is made from a valid config, or is given codes that fit.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *script) hasOpenGoals() bool {
	return slices.ContainsFunc(s.goals, func(g *goal) bool { return !g.reached })
}

func (s *script) searching() bool { return s.hasOpenGoals() && s.spent < effort }

func (s *script) hasRoom(n int) bool { return (s.samples.Len()+n)*len(s.samples) <= maxScript }

// add appends samples that have a slice for every port.
func (s *script) add(segment golden.Batch) {
	if s.hasRoom(segment.Len()) {
		s.play(append(golden.Batch{segment[0]}, segment[s.channels:]...), 0)
		s.samples.Append(segment)
	}
}

// everyChannel gives all channels the same samples, so that each one's hardware meets the corner.
func (s *script) everyChannel(segment golden.Batch) golden.Batch {
	return append(slices.Repeat(segment[:1], s.channels), segment[1:]...)
}

// try appends samples of one channel only if the last watched of them reach a new goal.
func (s *script) try(segment golden.Batch, watched int) {
	if !s.hasRoom(segment.Len()) {
		s.spent += segment.Len()
		return
	}
	before := s.model.State()
	if s.play(segment, max(segment.Len()-watched, 0)) {
		s.samples.Append(s.everyChannel(segment))
	} else {
		mustSetState(s.model, before)
	}
}

// section appends samples that are a corner by themselves, reached once all of them are played.
func (s *script) section(name string, segment golden.Batch) {
	fits := s.hasRoom(segment.Len())
	s.add(segment)
	s.record(name, fits)
}

// reachedAt lists a corner that any stimulus of so many samples holds.
func (s *script) reachedAt(name string, samples int64) {
	s.goals = append(s.goals, &goal{name: name, reached: true, at: int(samples - 1)})
}

// someNoise gives n samples of noise, on every port.
func (s *script) someNoise(n int) golden.Batch {
	b := make(golden.Batch, len(s.samples))
	for b.Len() < n {
		s.noise(b)
	}
	return b.Slice(0, n)
}

// below gives a number from 0 to n−1. Its slight bias does not matter here, and unlike the methods
// of rand.Rand it can never change with the version of Go.
func (s *script) below(n int64) int64 { return int64(s.random.Uint64() % uint64(n)) }

// addRun appends noise that fills a format, or on one run in four only some of its low bits.
func (s *script) addRun(codes []int64, f fixedpt.Format) []int64 {
	if s.below(4) == 0 {
		f.Width = 1 + int(s.below(int64(f.Width)))
	}
	// This is f.Wrap, with nothing left in the loop that the format decides.
	lo, hi := f.Limits()
	codes = slices.Grow(codes, runLength)[:len(codes)+runLength]
	run, random := (*[runLength]int64)(codes[len(codes)-runLength:]), s.random
	for n := range run {
		run[n] = (int64(random.Uint64())-lo)&(hi-lo) + lo
	}
	return codes
}

// addLimits appends so many runs of a format's lowest and highest codes, at random.
func (s *script) addLimits(codes []int64, f fixedpt.Format, runs int) []int64 {
	lo, hi := f.Limits()
	for range runs * runLength {
		codes = append(codes, lo+s.below(2)*(hi-lo))
	}
	return codes
}

// addRuns gives every port a run of its own.
func (s *script) addRuns(to golden.Batch, f fixedpt.Format) {
	for port := range to {
		to[port] = s.addRun(to[port], f)
	}
}
