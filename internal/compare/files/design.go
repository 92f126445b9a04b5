package files

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile"
)

// replay compares the outputs in a capture with what the model makes of the inputs in it.
func (q Request) replay(ctx context.Context, b *blocks.Block) (*compare.Result, error) {
	ins, outs := b.Streams.In[0].Ports, b.Streams.Out[0].Ports
	actual, err := q.openFor(slices.Concat(outs, ins))
	if err != nil {
		return nil, err
	}
	defer actual.Close()
	q.settleLanes(actual)
	named, pick := make([]string, len(ins)), q.Pick
	pick.Signals = nil
	words := loadPorts(b)
	namedWords := make([]string, len(words))
	for _, signal := range q.Pick.Signals {
		if port := portOf(ins, signal); port >= 0 {
			named[port] = signal
		} else if port := portOf(words, signal); port >= 0 {
			namedWords[port] = signal
		} else {
			pick.Signals = append(pick.Signals, signal)
		}
	}
	held, err := q.held(b, actual, named)
	if err != nil {
		return nil, err
	}
	captured := len(held) < len(ins)
	chosen, pick, err := actual.pair(outs, actual.gated(pick, "out", "m"), captured)
	if err != nil {
		return nil, err
	}
	samples, options, err := q.readActual(ctx, actual, subset(outs, chosen), pick)
	if err != nil {
		return nil, err
	}
	actual.notes = append(actual.Notes(), actual.notes...) // the reader forgets them at the next choice of signals
	inputs := compare.Samples{Codes: make(golden.Batch, len(ins)), Unknown: make([][]bool, len(ins))}
	count := int(q.Skip) + samples.Codes.Len() + 2
	var inPick samplefile.Selection
	var moves flowPick
	if captured {
		inPick, moves = q.pickInputs(b, actual, pick, named)
		if count, err = readInputs(ctx, b, actual, inPick, named, inputs); err != nil {
			return nil, err
		}
		options.InputBreaks = slices.Clone(actual.Breaks())
		if options.Loads, err = actual.readLoads(ctx, b, inPick, pick, namedWords); err != nil {
			return nil, err
		}
	} else {
		options.Endless, moves = true, q.inputsOf(actual, nil, pick)
		// Each window gets two inputs to spare, as a whole capture does.
		for _, at := range options.Breaks {
			options.InputBreaks = append(options.InputBreaks, at+2*int64(len(options.InputBreaks)+1))
		}
		count += 2 * len(options.Breaks)
	}
	options.Flow = actual.flow(moves)
	for port, code := range held {
		inputs.Codes[port] = slices.Repeat([]int64{code}, count)
	}
	result, err := compare.Replay(ctx, b, inputs, samples, chosen, options)
	actual.noteIdleHandshake(result, "--in-valid and --in-ready for the inputs, and --valid and --ready for the outputs", pick, inPick)
	return withNotes(result, err, actual)
}

// held gives the code of each input that the capture lacks, and fills in the names of the others.
func (q Request) held(b *blocks.Block, f *file, named []string) (map[int]int64, error) {
	ins, held := b.Streams.In[0].Ports, map[int]int64{}
	for _, hold := range q.Holds {
		port := portOf(ins, hold)
		_, number, ok := strings.Cut(hold, "=")
		if port < 0 || !ok {
			return nil, fmt.Errorf("--hold %s: write PORT=NUMBER; the inputs are %s", hold, usertext.List(namesOf(ins)))
		}
		code, err := samplefile.ParseSample(number, ins[port])
		if err != nil {
			return nil, fmt.Errorf("--hold %s: %w", hold, err)
		}
		held[port], named[port] = code, ""
	}
	for i, port := range ins {
		if _, is := held[i]; is || named[i] != "" {
			continue
		}
		usual, hasUsual := b.Ports().Nominals()[port.Name]
		switch named[i] = f.find(port.Name); {
		case named[i] != "":
		case hasUsual:
			held[i] = usual
			f.note("it has no signal for the input %s, so that is held at the design's %d", port.Name, usual)
		default:
			var names []string
			for _, s := range f.Signals() {
				names = append(names, s.Name)
			}
			return nil, fmt.Errorf("%s has no signal for the input %s, which the model must replay; "+
				"name it with --signal %[2]s=NAME, give a constant with --hold %[2]s=NUMBER, "+
				"or compare with a vector set in place of the design. The file has %s", f.path, port.Name, usertext.List(names))
		}
	}
	return held, nil
}

// pickInputs says in which cycles the inputs are taken, and what shows that they move.
func (q Request) pickInputs(b *blocks.Block, f *file, outputs samplefile.Selection, named []string) (samplefile.Selection, flowPick) {
	pick := f.gated(samplefile.Selection{Clock: outputs.Clock, Valid: q.InValid, Ready: q.InReady}, "in", "s")
	pick.Lanes = q.inLanes
	moves := flowPick{in: pick, out: outputs, steady: true}
	moves.in.Signals = slices.DeleteFunc(slices.Clone(named), func(name string) bool { return name == "" })
	t := b.Traits()
	if pick.Valid+pick.Ready == "" && outputs.Valid+outputs.Ready != "" {
		if t.RateIn == nil || t.RateIn.Cmp(t.RateOut) == 0 {
			pick.Valid, pick.Ready = outputs.Valid, outputs.Ready
			moves.steady = false
			f.note("inputs are taken in the same cycles as outputs; --in-valid changes that")
		} else {
			f.note("inputs are taken in every cycle; --in-valid changes that")
		}
	}
	return pick, moves
}

// readInputs fills in the inputs that are named, and gives their length.
func readInputs(
	ctx context.Context, b *blocks.Block, f *file, pick samplefile.Selection, named []string, inputs compare.Samples,
) (int, error) {
	var ports []int
	for port, name := range named {
		if name != "" {
			ports, pick.Signals = append(ports, port), append(pick.Signals, name)
		}
	}
	ins := subset(b.Streams.In[0].Ports, ports)
	if err := f.bind(ctx, ins, pick); err != nil {
		return 0, err
	}
	read, err := f.readAll(ctx, 0, 0)
	if err != nil {
		return 0, err
	}
	for i, port := range ports {
		lo, hi := ins[i].Format.Limits()
		if n := slices.IndexFunc(read.Codes[i], func(code int64) bool { return code < lo || code > hi }); n >= 0 {
			return 0, fmt.Errorf("%s: input %s is %d at sample %d, which does not fit %v; "+
				"check the signal and its radix, or the design's format",
				f.path, ins[i].Name, read.Codes[i][n], n, ins[i].Format)
		}
		inputs.Codes[port], inputs.Unknown[port] = read.Codes[i], read.Unknown[i]
	}
	return read.Codes.Len(), nil
}
