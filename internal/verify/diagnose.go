package verify

import (
	"context"
	"errors"
	"io"
	"slices"

	"bittrue/golden"
	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/sim"
	"bittrue/vectors"
)

// evidenceCodes bounds the inputs that are held for the diagnosis, over all ports.
const evidenceCodes = 1 << 21

// evidence is the start of a set, against which a core's recorded outputs are read.
type evidence struct {
	compare.Case
	dut *Fitted
}

func gather(b *blocks.Block, set *vectors.Set, dut *Fitted, outputs int) (*evidence, error) {
	e := &evidence{compare.Case{Ports: set.Streams().Out[0].Ports, Block: b, Simulated: true, Tolerance: dut.Tolerance}, dut}
	var err error
	if e.Expected.Codes, err = readStart(set, set.Outputs[0], outputs); err != nil {
		return nil, err
	}
	if e.Inputs, err = readStart(set, set.Inputs[0], evidenceCodes/len(set.Inputs[0].Ports)); err != nil {
		return nil, err
	}
	loads, err := set.ReadLoads()
	if err != nil {
		return nil, err
	}
	defer loads.Close()
	for {
		load, err := loads.ReadLoad()
		if errors.Is(err, io.EOF) || err == nil && load.After > int64(e.Inputs.Len()) {
			return e, nil
		} else if err != nil {
			return nil, err
		}
		e.Loads = append(e.Loads, golden.Load{After: load.After, Words: clone(load.Words)})
	}
}

func readStart(set *vectors.Set, stream vectors.Stream, most int) (golden.Batch, error) {
	reader, err := set.Read(stream)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	all := make(golden.Batch, len(stream.Ports))
	for all.Len() < most {
		batch, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		all.Append(batch)
	}
	return all.Slice(0, min(all.Len(), most)), nil
}

func clone(b golden.Batch) golden.Batch {
	all := make(golden.Batch, len(b))
	all.Append(b)
	return all
}

// lead gives the least number of samples by which outputs that are otherwise right run ahead, or 0.
// Periodic outputs also lag by some number, which the diagnosis may name instead.
func (e *evidence) lead(recorded golden.Batch) int {
	const most = 8
	expected := e.Expected.Codes
	for lead := 1; lead <= most; lead++ {
		n := min(recorded.Len(), expected.Len()-lead)
		if n > most && slices.EqualFunc(recorded.Slice(0, n), expected.Slice(lead, lead+n), slices.Equal) {
			return lead
		}
	}
	return 0
}

func (e *evidence) diagnose(ctx context.Context, recorded golden.Batch) *compare.Diagnosis {
	c := e.Case
	c.Actual.Codes = clone(recorded.Slice(0, min(recorded.Len(), e.Expected.Codes.Len())))
	for p, codes := range c.Actual.Codes {
		unknown, unchecked := make([]bool, len(codes)), int64(e.dut.unchecked[p])
		for n, code := range codes {
			// What is not checked counts as right.
			switch expected := e.Expected.Codes[p][n]; {
			case int64(n) < e.dut.leeway.Skip:
				codes[n] = expected
			case code == sim.Unknown:
				codes[n], unknown[n] = 0, true
			default:
				codes[n] = code&^unchecked | expected&unchecked
			}
		}
		c.Actual.Unknown = append(c.Actual.Unknown, unknown)
	}
	d := compare.Diagnose(ctx, c)
	d.FindLanes(e.dut.lanes, e.dut.leeway.Lag)
	return d
}

// withoutLag gives the recorded outputs from the one that stands for the first expected.
func (e *evidence) withoutLag(recorded golden.Batch) golden.Batch {
	return recorded.Slice(min(int(e.dut.leeway.Lag), recorded.Len()), recorded.Len())
}

// likelyLag gives the number of samples by which outputs that are otherwise nearly right come late, or 0.
func (e *evidence) likelyLag(recorded golden.Batch) int {
	const most = 64
	expected, actual := e.dut.checked(e.Expected.Codes), e.dut.checked(recorded)
	samples := min(expected.Len(), actual.Len()-most, latencyWindow)
	if samples < most {
		return 0
	}
	// The cost is the mean length of an error, in bits.
	costs := make([]float64, most+1)
	for lag := range costs {
		for p, codes := range expected {
			for n := range samples {
				costs[lag] -= near(codes, actual[p][lag:], n) / float64(samples*len(expected))
			}
		}
	}
	if best := slices.Min(costs); best < costs[0]/3 {
		return slices.Index(costs, best)
	}
	return 0
}
