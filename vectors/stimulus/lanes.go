package stimulus

import (
	"math/big"
	"slices"

	"bittrue/golden"
)

const (
	// mostRepeated bounds the inputs that are added to take the corners through the lanes.
	mostRepeated = 1 << 18
	// longestRest bounds the zeros that bring a block back to rest, and the noise that leads on to an output.
	longestRest = 1 << 14
)

// Transfers say how a core carries the samples of a block with one input stream.
type Transfers struct {
	In, Out int          // the samples in a transfer
	Ratio   *big.Rat     // outputs for each input; nil if the corners are not to be repeated
	Spare   int64        // the last inputs, whose outputs may fill no transfer
	Model   golden.Model // fresh, of the block; needed only with Ratio
	Carried golden.Model // fresh, and gives only whole transfers
}

// Suit fits a stimulus that has not yet been read to a core's transfers. It only ever adds to its end.
//
// It plays the corners again for each further lane, since a hand-written core may be wrong in just one. A stimulus that chose its own
// length then ends on an input that completes an output, which shows a core that waits for more.
func (s *Stimulus) Suit(t Transfers) {
	directed, usual := s.script.samples.Len(), max(s.usual, int64(s.script.samples.Len()))
	s.spare, s.repeatEnds = t.Spare, []int64{0}
	// Both steps hold the usual samples in memory.
	fits := usual*int64(len(s.batch)) <= 2*maxScript
	if fits && t.Ratio != nil && t.Out > 1 && (!s.counted || s.count > usual) {
		s.extend(usual)
		s.repeat(t, directed)
	}
	if s.counted {
		return
	}
	last := s.repeatEnds[len(s.repeatEnds)-1]
	for _, g := range s.script.goals {
		if g.reached && int64(g.at) < s.count {
			last = max(last, int64(g.at)+1)
		}
	}
	s.count = max(s.count, last+t.Spare)
	if fits {
		s.endOnOutput(t)
	}
}

// LanesMet gives in how many of the output's lanes each corner falls. It needs Suit.
func (s *Stimulus) LanesMet() (lanes int) {
	for _, end := range s.repeatEnds {
		if end == 0 || end <= s.count-s.spare {
			lanes++
		}
	}
	return lanes
}

// extend adds noise to the script, until it has at least so many samples.
func (s *Stimulus) extend(count int64) {
	for int64(s.script.samples.Len()) < count {
		s.script.noise(s.script.samples)
	}
}

// repeat plays the first directed samples again, with their outputs in other lanes. A repeat counts only if the model gives the same
// outputs for it, so none does for a block that cannot be brought back to where it began.
func (s *Stimulus) repeat(t Transfers, directed int) {
	samples, period, shift := s.script.samples, t.Ratio.Denom().Int64(), t.Ratio.Num().Int64()
	script := make(golden.Batch, len(samples))
	script.Append(samples.Slice(0, directed))
	want, limit := must(golden.Run(t.Model, script)), int64(samples.Len()+mostRepeated)
	mustProcess(t.Model, samples.Slice(directed, samples.Len()))
	met := []int64{0}
	for rest := int64(16); rest <= longestRest; {
		periods, lane := (int64(samples.Len())+rest)/period+1, int64(0)
		for range t.Out {
			if lane = periods * shift % int64(t.Out); !slices.Contains(met, lane) {
				break
			}
			periods++
		}
		if slices.Contains(met, lane) || periods*period+int64(directed) > limit {
			return
		}
		added, before := comeToRest(t.Model.Streams().In[0].Ports, samples, int(periods*period)-samples.Len()), t.Model.State()
		added.Append(script)
		got := must(golden.Run(t.Model, added))
		if got.Len() < want.Len() || !slices.EqualFunc(got.Slice(got.Len()-want.Len(), got.Len()), want, slices.Equal) {
			mustSetState(t.Model, before)
			rest *= 4
			continue
		}
		samples.Append(added)
		met, s.repeatEnds = append(met, lane), append(s.repeatEnds, int64(samples.Len()))
	}
}

// comeToRest gives count inputs to follow some. The first takes the sum of each port back to zero, and so any phase; the others are zeros.
func comeToRest(ports []golden.Port, samples golden.Batch, count int) (inputs golden.Batch) {
	for p, codes := range samples {
		var sum int64
		for _, code := range codes {
			sum += code
		}
		inputs = append(inputs, make([]int64, count))
		inputs[p][0] = ports[p].Format.Wrap(-sum)
	}
	return inputs
}

// endOnOutput lengthens the stimulus to the next transfer that completes an output, if one is near.
func (s *Stimulus) endOnOutput(t Transfers) {
	gave := false
	play := func(from, to int64) {
		s.extend(to)
		gave = false
		err := t.Carried.Process(0, s.script.samples.Slice(int(from), int(to)), func(stream int, out golden.Batch) error {
			gave = gave || stream == 0 && out.Len() > 0
			return nil
		})
		if err != nil {
			panic(err) // a script holds only codes that fit
		}
	}
	lanes := int64(t.In)
	start := (s.count - 1) / lanes * lanes
	play(0, start)
	for at := start; at < start+longestRest; at += lanes {
		play(at, at+lanes)
		if gave {
			s.count = at + lanes
			return
		}
	}
}
