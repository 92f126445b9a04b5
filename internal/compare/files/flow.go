package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/compare"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile"
)

// A flowPick names the signals that show when samples move.
type flowPick struct {
	in, out samplefile.Selection // their gates; in.Signals has the data, if the capture shows any
	ports   []int                // the block's input for each of in.Signals
	formats []golden.Port
	steady  bool // with no gate, an input moves in every clock
}

// inputsOf finds the inputs and their handshake in a capture whose outputs are compared with stored ones.
func (q Request) inputsOf(f *file, ins []golden.Port, out samplefile.Selection) flowPick {
	p := flowPick{out: out}
	if out.Valid+out.Ready == "" {
		return p
	}
	p.in = f.handshake(samplefile.Selection{Valid: q.InValid, Ready: q.InReady}, "in", "s")
	p.in.Lanes = q.inLanes
	for i, port := range ins {
		if name := f.find(port.Name); name != "" {
			p.in.Signals, p.ports, p.formats = append(p.in.Signals, name), append(p.ports, i), append(p.formats, port)
		}
	}
	return p
}

// flow gives the reader of a capture's flow, or nil if every clock has an output.
func (f *file) flow(p flowPick) compare.FlowReader {
	if p.out.Valid+p.out.Ready == "" {
		return nil
	}
	return func(ctx context.Context) (*compare.Flow, error) {
		f.notes = append(f.Notes(), f.notes...) // the reader forgets them at the next choice of signals
		defer f.forgetChoice(p.out)
		gated := p.in.Valid+p.in.Ready != ""
		if !gated && !p.steady {
			return f.roughFlow(ctx, p)
		}
		var codes golden.Batch
		if p.ports != nil {
			if codes = f.inputCodes(ctx, p); codes == nil {
				p.in.Signals = nil
			}
		}
		flow, err := f.readFlow(ctx, p, false)
		if err == nil {
			flow.Ports, flow.Codes = p.ports, codes
		}
		return flow, err
	}
}

// roughFlow goes by the changes of the inputs' data, or, if there are none, by those of any signal.
func (f *file) roughFlow(ctx context.Context, p flowPick) (*compare.Flow, error) {
	if p.in.Signals != nil {
		if flow, err := f.readFlow(ctx, p, true); err != nil || flow.Inputs != nil {
			return flow, err
		}
	}
	p.in.Signals = f.bystanders(p.out)
	flow, err := f.readFlow(ctx, p, true)
	if err != nil {
		return nil, err
	}
	wire := "SIGNAL"
	if i := slices.IndexFunc(p.in.Signals, func(name string) bool { return validName.MatchString(leaf(name)) }); i >= 0 {
		wire = p.in.Signals[i]
	}
	flow.Blind, flow.RoughFlags = true, usertext.Command("--in-valid", wire)
	return flow, nil
}

// maxBystanders bounds the work on a simulator's dump, which may hold every net.
const maxBystanders = 256

// timeName matches the columns that change whether or not anything happens.
var timeName = regexp.MustCompile(`(?i)^(|t|n|index|cycles?|sample|sample in \w+|time(stamp|_?[pnum]?s)?(\W.*)?|a?clk|clock)$`)

// bystanders gives the signals that can be read, but for the outputs' handshake and the time.
func (f *file) bystanders(out samplefile.Selection) (names []string) {
	for _, s := range f.Signals() {
		is := func(wire string) bool { return strings.EqualFold(leaf(strings.TrimPrefix(wire, "!")), leaf(s.Name)) }
		switch {
		case timeName.MatchString(leaf(s.Name)), is(out.Clock), len(names) == maxBystanders:
		case (is(out.Valid) || is(out.Ready)) && s.Width <= 1:
		default:
			names = append(names, s.Name)
		}
	}
	names = f.narrowed(names)
	unreadable := func(names ...string) bool {
		_, err := f.describe(samplefile.Selection{Clock: out.Clock, Signals: names})
		return err != nil
	}
	if unreadable(names...) {
		names = slices.DeleteFunc(names, func(name string) bool { return unreadable(name) })
	}
	return names
}

// narrowed gives signals whose changes are watched. Of one that is too wide to read, the low bits will do.
func (f *file) narrowed(names []string) (readable []string) {
	isWide := map[string]bool{}
	for _, s := range f.Signals() {
		if s.Width > 63 {
			isWide[s.Name], isWide[leaf(s.Name)] = true, true
		}
	}
	for _, name := range names {
		if isWide[name] {
			name = bitRange.ReplaceAllString(name, "") + "[62:0]"
		}
		readable = append(readable, name)
	}
	return readable
}

// forgetChoice drops the reader's notes on signals that were read only for their timing.
func (f *file) forgetChoice(out samplefile.Selection) { _, _ = f.describe(out) }

// inputCodes gives the captured inputs. They only sharpen the check, so any that cannot be read count as absent.
func (f *file) inputCodes(ctx context.Context, p flowPick) golden.Batch {
	notes := f.notes
	defer func() { f.notes = notes }()
	p.in.Clock = p.out.Clock
	if f.bind(ctx, p.formats, p.in) != nil {
		return nil
	}
	samples, err := f.readAll(ctx, 0, 0)
	if err != nil {
		return nil
	}
	return samples.Codes
}

// A gate is one wire of a handshake, among the signals that are read.
type gate struct {
	signal int // −1 if the capture has none
	active int64
}

func (g gate) open(batch samplefile.Codes, n int) bool {
	return g.signal < 0 || !batch.Unknown[g.signal][n] && batch.Codes[g.signal][n]&1 == g.active
}

// skidClocks is how late a core may refuse its inputs after a stall begins, since its ready may pass through registers.
const skidClocks = 2

// A holdWatch tells a refused input by its data, where the capture lacks the inputs' ready.
type holdWatch struct{ moved, held int64 } // offers outside stalls

// refused reports whether an offer in a stall repeats the last, though offers seldom do.
func (w *holdWatch) refused(changed, stalled bool) bool {
	switch {
	case stalled:
		return !changed && w.moved > w.held
	case changed:
		w.moved++
	default:
		w.held++
	}
	return false
}

// readFlow reads every clock. If rough, a change of the input data stands for an input.
func (f *file) readFlow(ctx context.Context, p flowPick, rough bool) (*compare.Flow, error) {
	pick := samplefile.Selection{Clock: p.out.Clock}
	flow := &compare.Flow{Rough: rough, MayRefuse: p.in.Ready == "", InLanes: p.in.Lanes, OutLanes: p.out.Lanes}
	if rough || p.in.Ready == "" && p.out.Ready != "" {
		pick.Signals = f.narrowed(p.in.Signals)
	}
	if rough {
		flow.RoughFlags = usertext.Command("--in-valid", cmp.Or(p.out.Valid, p.out.Ready))
	}
	data := len(pick.Signals)
	add := func(wire string) gate {
		if wire == "" {
			return gate{signal: -1}
		}
		name, inverted := strings.CutPrefix(wire, "!")
		pick.Signals = append(pick.Signals, name)
		if inverted {
			return gate{len(pick.Signals) - 1, 0}
		}
		return gate{len(pick.Signals) - 1, 1}
	}
	inValid, inReady, outValid, outReady := add(p.in.Valid), add(p.in.Ready), add(p.out.Valid), add(p.out.Ready)
	if _, err := f.describe(pick); err != nil {
		return nil, fmt.Errorf("%w\nFor the inputs' handshake, the flags are --in-valid and --in-ready", err)
	}
	now, last := &flow.End, make([]int64, data)
	var holds holdWatch
	stalledFor := 0
	for {
		batch, err := f.ReadCodes()
		if errors.Is(err, io.EOF) {
			return flow, nil
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for n := range batch.Codes[0] {
			if breaks := f.Breaks(); len(flow.Breaks) < len(breaks) && breaks[len(flow.Breaks)] == now.Clock {
				flow.Breaks, flow.Refused = append(flow.Breaks, *now), 0
			}
			offered, ready, valid := inValid.open(batch, n), outReady.open(batch, n), outValid.open(batch, n)
			changed := false
			for i := range last {
				changed, last[i] = changed || now.Clock > 0 && batch.Codes[i][n] != last[i], batch.Codes[i][n]
			}
			took, gave := offered && inReady.open(batch, n), ready && valid
			if rough {
				took = changed
			}
			stalledFor++
			if ready {
				stalledFor = 0
			}
			flow.Stalls = flow.Stalls || !ready
			// A stall stops the core's time only while an output is seen to be held, or the inputs to be refused.
			refused := !inReady.open(batch, n) || offered && holds.refused(changed, !ready)
			running := ready || !valid && !refused && stalledFor > skidClocks
			if took {
				flow.Inputs = append(flow.Inputs, *now)
			}
			if gave {
				flow.Outputs = append(flow.Outputs, *now)
			}
			if took || gave {
				flow.Refused, flow.MostRefused = 0, max(flow.MostRefused, flow.Refused)
			} else if offered && running && inReady.signal >= 0 {
				flow.Refused++
			}
			if running {
				now.Running++
			}
			now.Clock++
		}
		if len(flow.Inputs)+len(flow.Outputs) > 2*compare.MaxCodes {
			return nil, fmt.Errorf("%s is above the limit of %s with their handshakes; cut the file",
				f.path, usertext.Count(2*compare.MaxCodes, "transfer"))
		}
	}
}
