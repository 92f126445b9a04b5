package rtlgen

import (
	"fmt"
	"slices"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

const (
	maxClocksPerSample = 1 << 20
	maxTerms           = 1 << 18 // far more than any FPGA holds, and still a file that tools can open
	maxDelayRegisters  = 1 << 16
)

// Beamformer gives the circuit of a delay-sum beamformer. It is fully parallel unless
// o.ClocksPerSample lets it share multipliers, and then all its delay lines are RAMs.
func Beamformer(config golden.BeamformerConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if o.hasLanes() {
		return nil, o.refuseLanes("the beamformer has no lanes", "remove samples_per_clock, or decimate before it in a chain")
	}
	a := newArray(config)
	clocks, err := a.sampleClocks(o.ClocksPerSample)
	if err == nil {
		err = a.checkSize(clocks)
	}
	if err != nil {
		return nil, err
	}
	c, in := newCircuit(config.Streams())
	var load *tables
	if a.Loadable {
		load = newTables(c, a, clocks)
	}
	s := a.summary()
	if clocks > 1 || a.SerialBeams {
		addOutputs(c, config.Streams(), a.shared(c, a.gather(c, in, true), load, clocks, &s))
	} else {
		addOutputs(c, config.Streams(), a.parallel(c, a.gather(c, in, false), load))
	}
	a.serialSummary(&s)
	o.ClocksPerSample = 1 // the circuit has spent its clocks
	return generate(c, s, o)
}

func (a *array) checkSize(clocks int) error {
	terms, registers := 0, 0
	for _, bank := range a.banks {
		taps := bank.Taps()
		terms, registers = terms+len(taps), registers+parts.DelayRegisters(taps, a.Input.Width)
	}
	choices := 0 // the inputs of the multiplexers that pick each delay
	if a.Loadable && clocks <= 1 {
		choices = a.Beams() * a.Elements() * a.choices()
	}
	phases := a.Upsample // that are stored of each element
	if a.fractions != nil {
		phases = 1
	}
	const key = "clocks_per_sample"
	switch {
	case a.SerialBeams && terms > maxSerialTerms:
		return refuse(key, "the ROMs would hold %d terms, past the limit of %d; use fewer beams, elements or taps", terms, maxSerialTerms)
	case a.SerialBeams:
	case a.Loadable && clocks > 1 && clocks < phases:
		return refuse(key, "clocks_per_sample = %d is too few to store %d interpolants of an element for a loaded table; "+
			"use 1, or %[2]d or more", clocks, a.Upsample)
	case terms > maxTerms:
		return refuse(key, "the circuit would have %d terms, past the limit of %d; use fewer beams, elements or taps", terms, maxTerms)
	case terms+choices > maxTerms:
		return refuse(key, "the circuit would have %d terms, past the limit of %d; "+
			"set clocks_per_sample = %d, which keeps the tables in RAM", terms+choices, maxTerms, max(phases, 2))
	case clocks <= 1 && registers > maxDelayRegisters:
		return refuse(key, "the delay lines would take %d registers, past the limit of %d; "+
			"set clocks_per_sample = %d, which puts them in RAM", registers, maxDelayRegisters, max(phases, 2))
	}
	return nil
}

func (a *array) round(c netlist.Circuit, name string, sum netlist.Signal) netlist.Signal {
	return c.Quantize(name, a.Output, netlist.Plus(c.Note("times the gain that all terms share").Mul(name+"_scaled", sum, a.gain)))
}

func (a *array) parallel(c netlist.Circuit, in []netlist.Signal, load *tables) []netlist.Signal {
	lines, last := parts.NewDelayLines(c, in, 1), a.banks[len(a.banks)-1]
	for _, bank := range a.banks[:len(a.banks)-1] {
		c.Align()
		if !bank.Transposed {
			lines.Prepare(bank.Taps())
		}
		lines = parts.NewDelayLines(c, bank.Parallel(c, lines, parts.Zero), bank.Samples)
	}
	var beams []netlist.Signal
	switch {
	case load != nil && (a.fractions != nil || a.historyInRAM()):
		beams = load.fromHistory(c, lines.Sources())
	case load != nil:
		beams = load.parallel(c, lines)
	case a.fractions != nil:
		beams = a.fixedBeams(c, lines)
	default:
		// The delay lines move with the inputs, so they come before the change of rate.
		c.Align()
		lines.Prepare(last.Taps())
		beams = last.Parallel(c, lines, a.ratio.Resample(c))
	}
	for b, sum := range beams {
		beams[b] = a.round(c, fmt.Sprintf("y%d", b), sum)
	}
	return beams
}

// shared builds the banks on shared multipliers, and adds their timing to the summary.
func (a *array) shared(c netlist.Circuit, in []netlist.Signal, load *tables, clocks int, s *summary) []netlist.Signal {
	cascade := parts.NewCascade(c, in, a.banks, a.ratio, clocks)
	s.clocks, s.waitClocks, s.engines = cascade.Clocks, cascade.WaitClocks, cascade.Description
	s.throughput = fmt.Sprintf("one input in %d clocks", s.clocks)
	lane := a.fixedLane(c, cascade.Engine)
	if load != nil {
		lane = load.lane(c, cascade.Engine)
	}
	if !a.SerialBeams {
		results := cascade.Results(lane, func(name string, sum netlist.Signal) netlist.Signal { return a.round(c, name, sum) })
		s.afterBuild = a.placeEngines(c, append(cascade.Starts, c.Mark()))
		return results
	}
	y := c.Name("y", a.round(c, "y", cascade.Stream(lane)))
	s.afterBuild = a.placeEngines(c, append(cascade.Starts, c.Mark()))
	return a.serialOutputs(c, y)
}

func (a *array) summary() summary {
	s := summary{
		block: "beamformer", clocks: a.ratio.MostOutputs(), throughput: "one input per clock",
		title: fmt.Sprintf("delay-sum beamformer, %d elements into %d beams, %s order", a.Elements(), a.Beams(), a.Order),
		arithmetic: []string{
			fmt.Sprintf("v_n    = the samples of x_n, each followed by %d zeros", a.Upsample-1),
			fmt.Sprintf("y_b[j] = sum over n and i of weight[n] * coefficient[i] * v_n[%d*j - delay[b][n] - i]", a.Decimate),
			fmt.Sprintf("with %d coefficients in %v and weights in %v; the sum is exact,",
				len(a.Coefficients), a.CoefFormat, a.WeightFormat),
			fmt.Sprintf("then rounded %v into %v, overflow %v", a.Output.Round, a.Output.Format, a.Output.Overflow),
		},
		signalDelay: fmt.Sprintf("delay[b][n] / %d samples, and the filter's own", a.Upsample),
		sizeKey:     "clocks_per_sample", sizeAdvice: "raise clocks_per_sample, or use narrower formats, or fewer beams or taps",
	}
	mirror := slices.Clone(a.Coefficients)
	slices.Reverse(mirror)
	if slices.Equal(mirror, a.Coefficients) {
		s.signalDelay += fmt.Sprintf(" of %.6g", float64(len(mirror)-1)/2/float64(a.Upsample))
	}
	a.describeStages(&s)
	if a.fractions != nil {
		a.fractions.describe(&s, a)
	}
	if s.clocks > 1 {
		s.throughput = "one output per clock"
	}
	if a.Loadable {
		s.arithmetic = append(s.arithmetic, "",
			fmt.Sprintf("A table is %d words on the load stream: a delay (0 to %d) and a weight for each element of",
				a.Beams()*a.Elements(), a.MaxDelay),
			"beam 0, then of beam 1, and so on. It takes effect from the output that its last word's at",
			"names, counted from reset, or from the next input's first if that has passed. Until then",
			"the stream is not ready. Reset brings back the design's own table.")
	}
	return s
}
