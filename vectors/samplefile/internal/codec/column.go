package codec

import (
	"fmt"

	"bittrue/fixedpt"
)

// Content is what the numbers of a column mean.
type Content int

const (
	Codes  Content = iota // signed integers
	Words                 // bit patterns, whose sign depends on the format
	Values                // real numbers
)

// A Column is one signal of a file.
type Column struct {
	Name       string   // empty if the file gives none
	Base       string   // the name less its bit range
	Range      BitRange // as the name gives it
	Fields     []Field  // the highest bits first
	LaterLanes []Field  // as many again for each further sample in a row
	Content    Content
	Format     fixedpt.Format // the file's own; zero if it states none
	Bits       int            // the width, which may pass that of Format; 0 if not known
	Inferred   bool           // Bits is only what the digits could hold
	StatesSign bool           // the file says whether its words are signed
	Scaled     bool           // the format's binary point means something, as in WAV
	// OffsetBinary marks unsigned samples of a signal, whose middle code stands for zero.
	OffsetBinary bool
	Zero         int64  // the code that stands for zero, which is taken off each code
	TextOnly     bool   // it holds text, and no number at all
	InBus        bool   // it is one wire of a bus that is a column too
	Note         string // for the user, if the column is used
	Err          error  // why the column cannot be read, which matters only if it is used
}

// NewColumn gives the column that a decoder knows as source.
func NewColumn(name string, source int) Column {
	c := Column{Name: name, Base: Unescaped(name), Fields: []Field{{Source: source}}}
	if base, b, single := CutRange(c.Base); b.Given && !single {
		c.Base, c.Range = base, b
	}
	return c
}

// SetBus makes a column one of bit patterns.
func (c *Column) SetBus(bits int, signed bool) {
	c.Content, c.Bits, c.Format = Words, bits, fixedpt.Format{Signed: signed, Width: min(bits, MaxWidth)}
	if len(c.Fields) == 1 && c.Fields[0].Width == 0 {
		c.Fields[0].SourceWidth = bits
	}
}

// InferBus makes a column one of bit patterns whose width the file does not state. Its digits could hold the given bits.
func (c *Column) InferBus(bits int) {
	c.SetBus(bits, false)
	c.Inferred = true
}

// ReadFor gives the column as it is read for a format, which may be zero. Offset binary is centred,
// unless the format is unsigned too.
func (c Column) ReadFor(f fixedpt.Format) Column {
	if !c.OffsetBinary || f.Width > 0 && !f.Signed {
		return c
	}
	c.Content, c.Scaled, c.Zero = Codes, true, 1<<(c.Bits-1)
	c.Format = fixedpt.Format{Signed: true, Width: c.Bits, Frac: c.Bits - 1}
	c.Note = fmt.Sprintf("unsigned samples are offset binary, so %d is read as 0; an unsigned format keeps the codes as they are, "+
		"and two's complement needs a signed type, such as --raw s%d", c.Zero, c.Bits)
	return c
}
