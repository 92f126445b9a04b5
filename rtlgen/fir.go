package rtlgen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// A filter is the circuit of an FIR filter while it is built.
type filter struct {
	golden.FIRConfig
	firPlan
	c       netlist.Circuit
	options Options
	ratio   parts.Ratio
	summary summary
	roms    map[string]netlist.Signal // the tap of each lane
}

// FIR gives the circuit of an FIR filter. It shares multipliers as far as its decimation and o.ClocksPerSample allow.
func FIR(config golden.FIRConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if o.ClocksPerSample < 0 || o.ClocksPerSample > 1<<30 {
		return nil, refuse("clocks_per_sample", "clocks_per_sample = %d is out of range; use 1 to %d", o.ClocksPerSample, 1<<30)
	}
	c, in := newCircuit(config.Streams())
	f := &filter{FIRConfig: config, c: c, options: o, ratio: parts.NewRatio(config.Interpolate, config.Decimate)}
	f.roms = map[string]netlist.Signal{}
	if !slices.ContainsFunc(listProducts(config, false, true).products, hasProduct) {
		return nil, refuse("decimate", "with interpolate = %d and decimate = %d, every tap that meets a sample is 0; "+
			"divide both by their common factor", f.Interpolate, f.Decimate)
	}
	if o.hasLanes() {
		return f.unrolled(in)
	}
	build := f.chooseForm(max(o.ClocksPerSample, 1))
	if registers := f.Channels * f.Memory(); registers > maxDelayRegisters && !f.suitsRAM() {
		return nil, refuse("clocks_per_sample", "the delay lines would take %d registers, past the limit of %d; "+
			"raise clocks_per_sample, which puts them in RAM, or use fewer taps or channels", registers, maxDelayRegisters)
	}
	f.summary = firSummary(config)
	addOutputs(c, config.Streams(), build(in))
	o.ClocksPerSample = 1 // the circuit has spent its clocks
	return generate(c, f.summary, o)
}

// chooseForm makes the plan, and gives the function that builds it.
func (f *filter) chooseForm(clocks int) func(in []netlist.Signal) []netlist.Signal {
	canRun := f.ratio.Outputs == 1 && !f.Loadable
	mustNotStall := f.options.Handshake == Valid && clocks == 1
	budget := f.ratio.Clocks(clocks)
	if mustNotStall && !canRun {
		budget = 1
	}
	f.firPlan = planFIR(f.FIRConfig, budget)
	if mustNotStall && f.turns > 1 {
		one := f.FIRConfig
		one.Channels = 1
		f.firPlan = planFIR(one, budget)
	}
	switch {
	case canRun && f.Interpolate == 1 && f.Decimate == 1 && f.steps*f.turns == 1 && f.addsInLogic() && f.options.Pipeline != Deep:
		return f.fromAdders
	case canRun && (mustNotStall || !f.suitsRAM() && f.turns == 1 && 2*f.steps > f.ratio.Inputs):
		return f.running
	case f.suitsRAM():
		return f.fromRAM
	}
	return f.fromRegisters
}

// suitsRAM reports whether a copy of the samples for each read costs less than registers and multiplexers.
func (f *filter) suitsRAM() bool {
	return f.steps >= fewestRAMSteps && f.reads() <= 16 && f.Memory() >= 8*f.reads() && f.options.Handshake != Valid
}

// cascades reports whether the products should be summed along a chain, as the adders of DSPs can.
func (f *filter) cascades() bool { return f.options.Target == Xilinx7 }

// addsInLogic reports whether the chip's DSPs, if it has any, are too few to spend on constants, and add nothing.
func (f *filter) addsInLogic() bool { return f.options.Target == HX8K || f.options.Target == UP5K }

// fold gives the sum or the difference of the two samples that share a tap.
func (f *filter) fold(c netlist.Circuit, name string, sample, mirror netlist.Signal) netlist.Signal {
	c = c.Note("the samples that share a tap")
	if f.subtracts {
		return c.Sub(name+"_pair", sample, mirror)
	}
	return c.Add(name+"_pair", sample, mirror)
}

// startingBias gives what the accumulator starts from, and the rounding that is left to do. A bias there saves an adder.
func (f *filter) startingBias(done netlist.Signal) (netlist.Signal, fixedpt.Quantizer) {
	q := f.Output
	bias, isConst := netlist.RoundingBias(f.Input.Frac+f.CoefFormat.Frac, q.Format.Frac, q.Round)
	if !isConst || done.IsConst() {
		return parts.Zero, q
	}
	q.Round = fixedpt.Floor
	return bias, q
}

// accumulate adds up a share on each pass. Its result is an output's sum on the passes for which done holds.
func (f *filter) accumulate(c netlist.Circuit, share, done netlist.Signal) netlist.Signal {
	if done.IsConst() {
		return share
	}
	values, note := sumRange(f.FIRConfig), "the products so far of this output"
	bias, _ := f.startingBias(done)
	start := bias.Range().Rescale(values.Frac)
	if !bias.IsZero() {
		note += fmt.Sprintf(", and the bias that rounds %v", f.Output.Round)
	}
	loop, format := c.Wires(), values.Add(start).Format()
	partial := c.Note("%s", note).FeedbackFrom("partial", format, start.Lo)
	total := loop.Name("total", loop.Add("grown", partial.Signal, share).Wrap(format))
	partial.Set(loop.Select("kept", total, netlist.When(done, bias)))
	if f.clears {
		return partial.Signal
	}
	return c.Register("result", total)
}

// round gives an output from what accumulate gave.
func (f *filter) round(c netlist.Circuit, sum, done netlist.Signal) netlist.Signal {
	_, q := f.startingBias(done)
	return c.Name("y", c.Quantize("y", q, netlist.Plus(sum)))
}

// describe adds to the summary how the work is shared, and the clocks that this takes.
func (f *filter) describe(samples string, clocks, passes int) {
	s := &f.summary
	s.clocks, s.waitClocks, s.throughput = clocks, passes-1, "one input per clock"
	if clocks > 1 {
		s.throughput = fmt.Sprintf("one input in %d clocks", clocks)
	}
	each := "for each channel"
	if f.turns > 1 {
		each = fmt.Sprintf("on which %d channels take turns", f.turns)
	}
	s.structure = []string{
		fmt.Sprintf("%s %s, with %s for an output", counted(f.lanes, "lane"), each, counted(f.stepsInTurn(), "step")),
		"The samples are in " + samples + ".",
	}
	if f.folded {
		s.structure = append(s.structure, "A lane combines the two samples that share a tap before it multiplies.")
	}
}

func (f *filter) laneName(lane int) string {
	if f.lanes == 1 {
		return f.laneWord()
	}
	return f.laneWord() + strconv.Itoa(lane)
}

// laneWord names a multiplier. Where samples come in lanes, that word is theirs.
func (f *filter) laneWord() string {
	if f.options.hasLanes() {
		return "term"
	}
	return "lane"
}

func firSummary(c golden.FIRConfig) summary {
	title, time, v := "FIR filter of "+counted(len(c.Coefficients), "tap"), "j", "x"
	s := summary{
		block: "fir", signalDelay: "that of the taps, which are not symmetric",
		sizeKey: "clocks_per_sample", sizeAdvice: "raise clocks_per_sample, or use narrower formats, or fewer channels or taps",
	}
	if c.Interpolate > 1 {
		title, v = fmt.Sprintf("%s, up by %d", title, c.Interpolate), "v"
		s.arithmetic = []string{"v    = the samples of x, each followed by " + counted(c.Interpolate-1, "zero")}
	}
	if c.Decimate > 1 {
		title, time = fmt.Sprintf("%s, down by %d", title, c.Decimate), fmt.Sprintf("%d*j", c.Decimate)
	}
	s.title = withChannels(title, c.Channels)
	if first, last := span(c); symmetry(c) != 0 {
		s.signalDelay = fmt.Sprintf("%.6g input samples", float64(first+last)/2/float64(c.Interpolate))
	}
	s.arithmetic = append(s.arithmetic,
		fmt.Sprintf("y[j] = sum over i of c[i] * %s[%s - i], exactly; then to %v by %v, then %v",
			v, time, c.Output.Format, c.Output.Round, c.Output.Overflow),
		"", fmt.Sprintf("The taps c, as codes of %v:", c.CoefFormat))
	s.arithmetic = append(s.arithmetic, tapLines(c.Coefficients)...)
	if c.Loadable {
		s.signalDelay += ", until others are loaded"
		s.arithmetic = append(s.arithmetic, "",
			fmt.Sprintf("A table is %s on the load stream, from c[0] on. It is in use for the outputs",
				counted(len(c.Coefficients), "word")),
			"of every input that comes on a later clock than its last word. The stream is then not ready",
			"until the first of those outputs is under way. Reset brings back the taps above.")
	}
	return s
}

func tapLines(taps []int64) (lines []string) {
	const perLine = 8
	width := max(len(fmt.Sprint(slices.Min(taps))), len(fmt.Sprint(slices.Max(taps))))
	for row := range slices.Chunk(taps, perLine) {
		var line strings.Builder
		fmt.Fprintf(&line, "%-*s", len(fmt.Sprint(len(taps)))+4, fmt.Sprintf("c[%d]", len(lines)*perLine))
		for _, tap := range row {
			fmt.Fprintf(&line, " %*d", width, tap)
		}
		lines = append(lines, line.String())
	}
	return lines
}

// counted writes a number of things, as in "1 tap" and "63 taps".
func counted(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprint(n, " ", thing)
}
