package samplefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"bittrue/fixedpt"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile/internal/codec"
)

// Signal describes a column of a file.
type Signal struct {
	Name   string
	Width  int            // in bits; 0 if the file gives no hint, as in decimal CSV
	Format fixedpt.Format // of the codes that are read; zero if neither the file nor the caller gives one
	Real   bool           // the file holds real numbers, which are read only with a format

	NamedWidth int // of a bit range in its name, such as [23:0], where nothing else states a width

	StatesWidth  bool // if not, Width is 0 or what the digits of the longest word could hold
	StatesSign   bool // if not, codes are unsigned bit patterns, unless the caller gives a format
	StatesFormat bool // the file gives the binary point too, as WAV does
	OffsetBinary bool // the file holds unsigned codes, which are centred on zero unless the caller gives an unsigned format
}

// Selection says which signals to read, and when.
//
// A signal is a full name or a unique ending, with or without its bit range; a slice such as
// data[23:12]; numbered wires such as D[7:0]; or several of these in braces, the highest bits first.
// NAME= before it renames it.
type Selection struct {
	Signals []string         // if empty, every column; but a capture's signals must be named
	Format  fixedpt.Format   // of every signal; the file's own if zero
	Formats []fixedpt.Format // of each signal in turn; where one is zero or missing, Format holds

	// Each of these is a wire, or empty. A leading ! inverts it.
	Clock        string // take one sample from just before each change from 0 to 1
	Valid, Ready string // keep only the cycles in which these are 1

	// Lanes, if above 1, is how many samples each signal holds side by side, with the oldest in the low bits.
	// A slice then names bits of the oldest.
	Lanes int
}

// Codes is a batch of samples: one slice for each signal.
type Codes struct {
	Codes   [][]int64 // 0 where unknown
	Unknown [][]bool  // a bit of the sample is X or Z
}

func describe(c codec.Column) Signal {
	named := 0
	if c.Range.Given && (c.Bits == 0 || c.Inferred) {
		named = c.Range.Width()
	}
	return Signal{
		Name: c.Name, Width: cmp.Or(c.Bits, c.Format.Width), Format: c.Format, Real: c.Content == codec.Values,
		NamedWidth:   named,
		StatesWidth:  cmp.Or(c.Bits, c.Format.Width) > 0 && !c.Inferred,
		StatesSign:   c.StatesSign || c.Content != codec.Words,
		StatesFormat: c.Scaled && c.Content == codec.Codes,
		OffsetBinary: c.OffsetBinary,
	}
}

// Signals lists what the file holds. Wires that make up a bus are listed as that bus.
func (r *Reader) Signals() (signals []Signal) {
	for i, c := range r.table.Columns {
		if !c.InBus {
			c.Name = r.label(i)
			signals = append(signals, describe(c.ReadFor(fixedpt.Format{})))
		}
	}
	return signals
}

// Select makes ReadCodes give these signals, from the start of the file. It may be called again.
//
// With a format, a code must fit it, a bit pattern takes its sign from it, and a real number is
// rounded to it, half up, and saturated.
func (r *Reader) Select(s Selection) (signals []Signal, err error) {
	columns, err := r.choose(s)
	if err != nil {
		return nil, err
	}
	for i, c := range columns {
		given := s.Format
		if i < len(s.Formats) {
			given = cmp.Or(s.Formats[i], given)
		}
		c = c.ReadFor(given)
		signal := describe(c)
		signal.Format = cmp.Or(given, c.Format)
		p := pick{Column: c, label: c.Name, from: signal.Format, allowUnknown: true}
		if c.Content == codec.Values {
			p.to = nearestIn(given)
			if given.Width == 0 && c.Err == nil {
				return nil, r.errorf("%s holds real numbers, not codes; give their format with --format, such as --format s16f15", c.Name)
			}
		}
		if err := r.pick(p); err != nil {
			return nil, err
		}
		signals = append(signals, signal)
	}
	return signals, r.Rewind()
}

// ReadCodes gives the next BatchSize samples after Select, fewer at the end, and then io.EOF. The
// batch is valid until the next call. A file with no sample at all is an error.
func (r *Reader) ReadCodes() (Codes, error) {
	batch, err := r.Read()
	if err != nil {
		return Codes{}, err
	}
	for p, codes := range batch {
		r.mask[p] = slices.Grow(r.mask[p][:0], BatchSize)[:len(codes)]
		for n, code := range codes {
			r.mask[p][n] = code == codec.Unknown
			if code == codec.Unknown {
				codes[n] = 0
			}
		}
	}
	return Codes{batch, r.mask}, nil
}

// Breaks gives the samples read so far that start a new window of a capture: time passed unseen before each.
func (r *Reader) Breaks() []int64 { return r.sampler.breaks }

// noSignalChosen is ErrNoSignal for a capture of which no signal was asked for.
type noSignalChosen struct{ text string }

func (e noSignalChosen) Error() string { return e.text }
func (noSignalChosen) Unwrap() error   { return ErrNoSignal }

// choose forgets any earlier picks, sets the clock and the gates, and gives the columns to read.
func (r *Reader) choose(s Selection) ([]codec.Column, error) {
	if s.Lanes < 0 || s.Lanes > maxLanes {
		return nil, fmt.Errorf("%d lanes are out of range; use 1 to %d", s.Lanes, maxLanes)
	}
	columns, err := r.chooseWhole(s)
	if err != nil || s.Lanes <= 1 {
		return columns, err
	}
	r.sampler.lanes = s.Lanes
	for i := range columns {
		if columns[i], err = columns[i].InLanes(s.Lanes); err != nil {
			return nil, codec.InFile(r.path, err)
		}
		r.notef("%s is read as %d lanes of %s, the oldest first; --lanes changes that",
			columns[i].Name, s.Lanes, usertext.Count(columns[i].Bits, "bit"))
	}
	return columns, nil
}

func (r *Reader) chooseWhole(s Selection) (columns []codec.Column, err error) {
	for _, f := range append([]fixedpt.Format{s.Format}, s.Formats...) {
		if err := codec.CheckWidth(f); err != nil {
			return nil, err
		}
	}
	if len(s.Signals) == 0 && r.table.Capture && len(r.Signals()) > 1 {
		return nil, noSignalChosen{fmt.Sprintf("%s: the capture holds %d signals; pick one with --signal. The file has%s",
			r.path, len(r.Signals()), r.listing(""))}
	}
	if err := r.setControls(s); err != nil {
		return nil, err
	}
	if len(s.Signals) == 0 {
		return r.everyColumn()
	}
	for _, text := range s.Signals {
		c, err := r.resolve(text)
		if name, rest, renamed := strings.Cut(text, "="); renamed && name != "" && errors.Is(err, ErrNoSignal) {
			c, err = r.resolve(rest)
			c.Name = strings.TrimSpace(name)
		}
		if err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// everyColumn leaves out columns of text, and the clock and the gates.
func (r *Reader) everyColumn() (columns []codec.Column, err error) {
	allText := !slices.ContainsFunc(r.table.Columns, func(c codec.Column) bool { return !c.TextOnly })
	var unused []string
	for i, c := range r.table.Columns {
		c.Name = r.label(i)
		isControl := func(f codec.Field) bool { return f.Source == c.Fields[0].Source && f.SourceWidth == 1 }
		switch {
		case c.InBus || slices.ContainsFunc(r.sampler.fields, isControl):
		case c.TextOnly && !allText:
			unused = append(unused, c.Name)
		default:
			columns = append(columns, c)
		}
	}
	r.noteUnused(unused)
	if columns == nil {
		return nil, r.errorf("%w besides the clock, valid and ready; pick one with --signal", ErrNoSignal)
	}
	return columns, nil
}

func (r *Reader) setControls(s Selection) (err error) {
	r.picks, r.batch, r.mask, r.pickNotes, r.sampler = nil, nil, nil, nil, sampler{decoder: r.table.Decoder, lanes: 1}
	if s.Clock = cmp.Or(s.Clock, r.table.OwnClock); s.Clock != "" {
		if r.sampler.clock, err = r.control("--clock", s.Clock); err != nil {
			return err
		}
		if r.sampler.atEdge = r.sampler.clock.name == r.table.OwnClock; r.sampler.atEdge {
			r.pickNotes = append(r.pickNotes, "LiteScope changes its data with scope_clk, so each sample is taken at the rising edge")
		}
	} else if r.table.UnclockedNote != "" {
		r.pickNotes = append(r.pickNotes, r.table.UnclockedNote)
	}
	for _, gate := range [][2]string{{"--valid", s.Valid}, {"--ready", s.Ready}} {
		if gate[1] != "" {
			c, err := r.control(gate[0], gate[1])
			if err != nil {
				return err
			}
			r.sampler.gates = append(r.sampler.gates, *c)
		}
	}
	return nil
}

func (r *Reader) control(flag, text string) (*control, error) {
	text, inverted := strings.CutPrefix(text, "!")
	c, err := r.resolve(text)
	switch {
	case err != nil:
		return nil, err
	case c.Err != nil:
		return nil, codec.InFile(r.path, c.Err)
	case c.Content == codec.Values || c.Bits > 1 && !c.Inferred:
		return nil, r.errorf("%s takes one wire, and %s is wider; name one bit of it, as in %s '%s[%d]'",
			flag, c.Name, flag, c.Base, c.Range.Right)
	}
	c.Bits = 1
	wire := &control{name: c.Name, at: r.sampler.add(codec.Join("", []codec.Column{c}).Fields), active: 1}
	if inverted {
		wire.name, wire.active = "!"+c.Name, 0
	}
	return wire, nil
}
