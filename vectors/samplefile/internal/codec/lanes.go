package codec

import (
	"cmp"
	"fmt"
)

// InLanes gives the oldest sample of a column that holds so many side by side, with the fields of the others in LaterLanes.
// A slice of a word stands for those bits of each of the word's equal parts.
func (c Column) InLanes(lanes int) (Column, error) {
	first, bits := c.Fields[0], c.Bits
	if c.Range.Given {
		bits = c.Range.Width()
	}
	whole := bits
	if len(c.Fields) == 1 && first.Width > 0 {
		whole = cmp.Or(first.SourceWidth, bits)
	}
	switch stride := whole / lanes; {
	case c.Content == Values:
		return c, fmt.Errorf("%s holds real numbers, which cannot be cut into lanes; use --lanes 1", c.Name)
	case whole == 0:
		return c, fmt.Errorf("the file does not state the width of %s, so its lanes are unknown; save it in hex, or use --lanes 1", c.Name)
	case len(c.Fields) > 1 && len(c.Fields) != whole:
		return c, fmt.Errorf("%s joins several words, which cannot be cut into lanes; name one of them, or use --lanes 1", c.Name)
	case whole%lanes != 0 || stride > MaxWidth && whole == bits:
		return c, fmt.Errorf("the %d bits of %s do not make %d lanes of one sample each; "+
			"check --lanes, or name the bits of the oldest sample", whole, c.Name, lanes)
	case whole == bits:
		return c.cut(lanes, stride, 0, stride), nil
	case first.Low+bits > stride:
		return c, fmt.Errorf("%s reaches past the first of %d lanes of %d bits; name the bits of the oldest sample, or use --lanes 1",
			c.Name, lanes, stride)
	default:
		return c.cut(lanes, stride, first.Low, bits), nil
	}
}

// cut takes width bits from low on, in each lane.
func (c Column) cut(lanes, stride, low, width int) Column {
	part := Column{Name: c.Name, Base: c.Base, Note: c.Note, Err: c.Err}
	for lane := range lanes {
		from := lane*stride + low
		fields := []Field{{Source: c.Fields[0].Source, Low: from, Width: width, SourceWidth: lanes * stride}}
		if wires := len(c.Fields); wires > 1 {
			fields = c.Fields[wires-from-width : wires-from]
		}
		if lane == 0 {
			part.Fields = fields
		} else {
			part.LaterLanes = append(part.LaterLanes, fields...)
		}
	}
	part.SetBus(width, false)
	return part
}
