package samplefile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/vectors/samplefile/internal/codec"
)

// ConvertOptions say how to read, requantise and write.
type ConvertOptions struct {
	ReadOptions
	WriteOptions
	Signals []string          // the signals to keep, in this order, as in a Selection
	Format  fixedpt.Format    // of the input; the file's own if zero
	To      fixedpt.Quantizer // of the output; if its Format is zero, codes pass unchanged

	Clock, Valid, Ready string // as in a Selection
	Lanes               int    // likewise
}

// Converted says what Convert did.
type Converted struct {
	Ports     []golden.Port // as written; a Format is zero where none is known
	Samples   int64
	Overflows int64
	Notes     []string
}

// Convert reads one sample file and writes another. Unknown samples stay unknown.
func Convert(ctx context.Context, in, out string, o ConvertOptions) (Converted, error) {
	o.Names, o.RawFormat = slices.Concat(o.Names, o.Signals), cmp.Or(o.RawFormat, o.Format)
	r, err := Open(in, o.ReadOptions)
	if err != nil {
		return Converted{}, err
	}
	defer r.Close()
	ports, reals, err := r.pickForConversion(o)
	if err != nil {
		return Converted{}, err
	}
	o.Rate = cmp.Or(o.Rate, r.table.Rate)
	w, err := create(out, ports, reals, o.WriteOptions)
	if err != nil {
		return Converted{}, err
	}
	defer w.Discard()
	if w.encoder.Values {
		if err := r.checkScale(o, w.encoder.NoUnknowns); err != nil {
			return Converted{}, err
		}
	}
	largest := make([]int64, len(ports))
	for {
		batch, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return Converted{}, err
		}
		for i, codes := range batch {
			largest[i] = max(largest[i], slices.Max(codes))
		}
		if err := w.Write(batch); err != nil {
			return Converted{}, err
		}
	}
	if err := ctx.Err(); err != nil { // Ctrl-C also ends whatever fed a pipe
		return Converted{}, err
	}
	if o.Format.Width == 0 {
		r.noteUnsigned(largest)
	}
	result := Converted{Ports: ports, Samples: r.rows, Notes: append(r.Notes(), w.Notes()...)}
	for _, p := range r.picks {
		result.Overflows += p.overflows
	}
	return result, w.Commit()
}

// checkScale refuses codes with no binary point, which a file of values would hold far beyond its full scale.
func (r *Reader) checkScale(o ConvertOptions, kind string) error {
	for _, p := range r.picks {
		if p.Content != codec.Values && !p.Scaled && o.Format.Width == 0 {
			return r.errorf("%s holds values with a full scale of 1, and the file does not say what the codes of %s are worth; "+
				"give their format, such as --format s%df%d", kind, p.label, p.from.Width, p.from.Width-1)
		}
	}
	return nil
}

// noteUnsigned names the signals of unstated sign whose largest codes would be negative with one.
func (r *Reader) noteUnsigned(largest []int64) {
	for i, p := range r.picks {
		if width := p.from.Width; p.Content == codec.Words && !p.StatesSign && width > 1 && largest[i]>>(width-1) != 0 {
			r.notef("the file does not say whether %s has a sign, so it is read as unsigned; "+
				"if it has one, add a format such as --format s%df%d", p.label, width, width-1)
		}
	}
}

func (r *Reader) pickForConversion(o ConvertOptions) (ports []golden.Port, reals []bool, err error) {
	if err := codec.CheckWidth(o.To.Format); err != nil {
		return nil, nil, err
	}
	columns, err := r.choose(Selection{
		Signals: o.Signals, Format: o.Format, Clock: o.Clock, Valid: o.Valid, Ready: o.Ready, Lanes: o.Lanes,
	})
	if err != nil {
		return nil, nil, err
	}
	for _, c := range columns {
		c = c.ReadFor(o.Format)
		p := pick{Column: c, label: c.Name, from: cmp.Or(o.Format, c.Format), to: o.To, allowUnknown: true}
		switch {
		case c.Content == codec.Values:
			p.to.Format = cmp.Or(o.To.Format, o.Format)
		case o.To.Format.Width > 0 && o.Format.Width == 0 && !c.Scaled && c.Err == nil:
			return nil, nil, r.errorf("the file holds codes but does not state their format, which --to needs; " +
				"give it with --format, such as --format s16f15")
		}
		if err := r.pick(p); err != nil {
			return nil, nil, err
		}
		ports = append(ports, golden.Port{Name: p.label, Format: cmp.Or(p.to.Format, p.from)})
		reals = append(reals, c.Content == codec.Values && p.to.Format.Width == 0)
	}
	return ports, reals, r.Rewind()
}
