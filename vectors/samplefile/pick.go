package samplefile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"bittrue/fixedpt"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile/internal/codec"
)

// A pick turns the cells of one column into codes.
type pick struct {
	codec.Column
	at           int // of its first field in a row
	label        string
	from         fixedpt.Format    // zero if codes pass unchecked
	to           fixedpt.Quantizer // zero if nothing is requantised
	allowUnknown bool

	extend    bool
	lo, hi    int64
	resizer   *fixedpt.Resizer
	overflows int64
	unknowns  int64
}

// guardBits is how many bits below the target's last one decide every rounding mode: a half bit,
// and a bit that says whether anything lies below that.
const guardBits = 2

func (r *Reader) pick(p pick) error {
	switch {
	case p.Err != nil:
		return codec.InFile(r.path, p.Err)
	case p.Bits > codec.MaxWidth && p.Fields[0].Width > 0:
		return r.errorf("%s has %d bits, above the limit of %d; take a slice of it", p.Name, p.Bits, codec.MaxWidth)
	case p.Zero != 0 && p.from.Width < p.Bits:
		return r.errorf("%s is offset binary of %d bits, which %v is too narrow for; requantise it with --to, "+
			"or take its low bits as they are with --signal '%s[%d:0]'", p.Name, p.Bits, p.from, p.Name, p.from.Width-1)
	}
	r.noteOnce(p.Note)
	// A signed word keeps its number in a format of another width.
	p.extend = p.Content == codec.Words && p.Format.Signed
	if p.from.Width == 0 && p.Content == codec.Words || p.extend && p.from.Width != p.Format.Width {
		p.Content = codec.Codes
	}
	p.lo, p.hi = codec.Unknown+1, math.MaxInt64
	if p.from.Width > 0 {
		p.lo, p.hi = p.from.Limits()
	}
	if p.Content == codec.Words && p.from.Signed && p.Format.Width > 0 && p.Format.Width < p.from.Width {
		r.notef("the words have at most %d bits and %s (%v) has %d, so none of them is read as negative",
			p.Format.Width, p.label, p.from, p.from.Width)
	}
	r.noteOnce(p.rescaling())
	frac := p.from.Frac
	if p.Content == codec.Values {
		frac = p.to.Format.Frac + guardBits
	}
	if p.to.Format.Width > 0 {
		var err error
		if p.resizer, err = fixedpt.NewResizer(frac, p.to); err != nil {
			return err
		}
	}
	p.at = r.sampler.add(slices.Concat(p.Fields, p.LaterLanes))
	r.picks, r.batch, r.mask = append(r.picks, &p), append(r.batch, nil), append(r.mask, nil)
	return nil
}

func (r *Reader) noteOnce(note string) {
	if note != "" && !slices.Contains(r.pickNotes, note) {
		r.pickNotes = append(r.pickNotes, note)
	}
}

// rescaling says how the values change if the codes are read with another binary point than the file states.
func (p *pick) rescaling() string {
	bits, way := p.from.Frac-p.Format.Frac, "smaller"
	if !p.Scaled || p.Content == codec.Values || bits == 0 {
		return ""
	}
	if bits < 0 {
		bits, way = -bits, "larger"
	}
	factor := fmt.Sprint("2^", bits)
	if bits <= 32 {
		factor = usertext.Number(int64(1) << bits)
	}
	return fmt.Sprintf("the file states the format %v, but its codes are read as %v, which makes their values %s times %s; "+
		"--to in place of --format would keep the values", p.Format, p.from, factor, way)
}

// gather joins the cells of the column's fields.
func (p *pick) gather(row []codec.Cell) (code int64) {
	for i, field := range p.Fields {
		part := row[p.at+i].Code
		if part == codec.Unknown {
			return codec.Unknown
		}
		code = code<<field.Width | part
	}
	return code
}

func (p *pick) take(row []codec.Cell) (int64, error) {
	c := &row[p.at]
	code := c.Code - p.Zero
	if len(p.Fields) > 1 {
		code = p.gather(row)
	}
	if p.extend && code != codec.Unknown && p.Bits <= codec.MaxWidth {
		code = p.Format.Wrap(code)
	}
	switch {
	case code == codec.Unknown && p.allowUnknown:
		p.unknowns++
		return codec.Unknown, nil
	case code == codec.Unknown:
		return 0, fmt.Errorf("%s is unknown (x); an input needs a number", p.label)
	case p.Content == codec.Values:
		return p.takeValue(c)
	case p.Content == codec.Words && !p.extend && code>>p.from.Width != 0:
		return 0, fmt.Errorf("the word %x is wider than the %d bits of %s (%v); "+
			"write each word in two's complement at that width, or take a slice of it", code, p.from.Width, p.label, p.from)
	case p.Content == codec.Words:
		code = p.from.Wrap(code)
	case code < p.lo || code > p.hi:
		return 0, fmt.Errorf("%s = %d does not fit %v, whose codes are %d to %d; correct it, or use a wider format",
			p.label, code, p.from, p.lo, p.hi)
	}
	return p.resize(code), nil
}

func (p *pick) resize(code int64) int64 {
	if p.resizer == nil {
		return code
	}
	code, overflowed := p.resizer.Resize(code)
	if overflowed {
		p.overflows++
	}
	return code
}

// takeValue rounds a real number once. With no target it gives the float's bits, for a real column.
func (p *pick) takeValue(c *codec.Cell) (int64, error) {
	if math.IsNaN(c.Value) || math.IsInf(c.Value, 0) {
		return 0, errors.New(p.label + " is not a finite number; replace it")
	}
	if p.resizer == nil {
		return int64(math.Float64bits(c.Value + 0)), nil // −0 + 0 is 0, whose bits are not those of unknown
	}
	// The float will do if it is clearly between two half steps; if not, its own rounding could decide.
	halves := math.Ldexp(c.Value, p.to.Format.Frac+1)
	below := math.Floor(halves)
	if margin := math.Abs(halves) * 0x1p-50; halves-below > margin && below+1-halves > margin {
		return p.resize(2*int64(below) + 1), nil
	}
	if c.Text == nil && halves == below && halves != 0 && math.Abs(halves) < 1<<60 {
		return p.resize(2 * int64(below)), nil
	}
	exact := new(big.Rat).SetFloat64(c.Value)
	if c.Text != nil {
		exact.SetString(string(c.Text))
	}
	v, overflowed := fixedpt.FromRat(exact, p.to)
	if overflowed {
		p.overflows++
	}
	return v.Code().Int64(), nil
}

func (p *pick) summary(rows int64) string {
	var notes []string
	if p.unknowns > 0 {
		notes = append(notes, fmt.Sprintf("%s of %s samples of %s are unknown (x)",
			usertext.Number(p.unknowns), usertext.Number(rows), p.label))
	}
	if p.overflows > 0 {
		notes = append(notes, fmt.Sprintf("%s of %s samples of %s lie outside %v and were brought in by %v",
			usertext.Number(p.overflows), usertext.Number(rows), p.label, p.to.Format, p.to.Overflow))
		if p.Content == codec.Values && !p.Scaled {
			notes = append(notes, "a column with a point or an exponent in it holds values, not codes")
		}
	}
	return strings.Join(notes, "; ")
}
