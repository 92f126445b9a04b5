package stimulus

import (
	"slices"

	"bittrue/golden"
)

const (
	// briefClocks is the clocks for a sample from which serial beams get a short script.
	briefClocks = 512
	// serialClocks is about how many clocks the noise of serial beams takes.
	serialClocks = 1 << 16
)

// shareHardware aims at only a few beams, since all pass through the same adders.
func (a *array) shareHardware(clocks int) {
	a.aimed, a.partialSums = slices.Compact([]int{0, a.Beams() / 2, a.Beams() - 1}), 48
	if a.brief = clocks >= briefClocks; a.brief {
		a.aimed, a.partialSums = a.aimed[:1], 4
	}
}

// inputsFor gives the fewest inputs that complete so many outputs.
func (a *array) inputsFor(outputs int64) int {
	return int((outputs-1)*int64(a.Decimate)/int64(a.Upsample)) + 1
}

// serialCounts gives the default number of samples, which ends with a frame of noise, and the number that fills a FIFO.
func (a *array) serialCounts(c golden.BeamformerConfig, clocks int) (count int, fill int64) {
	frame := int64(max(c.Integrate, 1))
	count = max(a.samples.Len()+a.memory+1, min(usualCount, serialClocks/max(clocks, 1)))
	count = min(a.inputsFor((a.outputs(count)+frame-1)/frame*frame), max(count, mostInputs))
	frames := int64((fifoDepth + c.Beams() - 1) / c.Beams())
	return count, int64(max((fifoDepth+c.Turns()-1)/c.Turns(), a.inputsFor(frames*frame)))
}

// inTurns gives the stimulus with its ports one after another, on one port.
func (s *Stimulus) inTurns(o Options) *Stimulus {
	whole, turns := s.script, len(s.batch)
	interleave := func(to, from golden.Batch) {
		for i := range from.Len() {
			for _, codes := range from {
				to[0] = append(to[0], codes[i])
			}
		}
	}
	serial := &script{samples: make(golden.Batch, 1), goals: whole.goals}
	interleave(serial.samples, whole.samples)
	serial.noise = func(to golden.Batch) { interleave(to, whole.someNoise(runLength)) }
	for _, g := range serial.goals {
		g.at = (g.at+1)*turns - 1
	}
	stimulus := serial.stimulus(o, s.count*int64(turns))
	if s.loads != nil {
		tables := 0
		// The tables fall between any two elements of the sample on which they are planned.
		stimulus.loads = func() golden.Load {
			load := s.loads()
			load.After, tables = load.After*int64(turns)+int64(tables%turns), tables+1
			return load
		}
	}
	return stimulus
}
