package samplefile

import (
	"fmt"
	"io"

	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile/internal/codec"
)

// maxBreaks is the depth of the largest Vivado ILA, whose every sample may be a window.
const maxBreaks = 1 << 17

// maxLanes is the most samples of one signal in a row.
const maxLanes = 64

// A control is a wire that says which rows are samples.
type control struct {
	name   string
	at     int   // in a row
	active int64 // 0 if it is inverted
}

// A sampler turns a decoder's rows into samples: one for each clock edge on which its gates, valid and ready, are active.
type sampler struct {
	decoder codec.Decoder
	fields  []codec.Field
	clock   *control
	atEdge  bool // data changes with the edge, and is taken after it
	gates   []control
	lanes   int // the samples in each row that is kept

	windows     codec.Windowed
	row, before []codec.Cell
	unknownRow  []codec.Cell
	progress
}

type progress struct {
	level        int64 // of the clock
	rows, cycles int64
	kept         int64
	gatesKnown   bool
	beforeReset  int64 // cycles before the gates were known
	gap          bool
	breaks       []int64
}

// add gives the place in a row of the first of some fields.
func (s *sampler) add(fields []codec.Field) int {
	s.fields = append(s.fields, fields...)
	return len(s.fields) - len(fields)
}

func (s *sampler) start() error {
	n := len(s.fields)
	s.row, s.before, s.unknownRow = make([]codec.Cell, n), make([]codec.Cell, n), make([]codec.Cell, n)
	s.progress = progress{level: codec.Unknown}
	for i := range s.unknownRow {
		s.unknownRow[i].Code = codec.Unknown
	}
	s.windows, _ = s.decoder.(codec.Windowed)
	return s.decoder.Start(s.fields)
}

func (s *sampler) next() ([]codec.Cell, error) {
	if s.clock == nil && s.gates == nil && s.windows == nil {
		return s.row, s.decoder.Next(s.row)
	}
	for {
		s.row, s.before = s.before, s.row
		if err := s.decoder.Next(s.row); err != nil {
			return nil, err
		}
		s.rows++
		if s.windows != nil && s.windows.AfterGap() {
			s.gap, s.level = s.kept > 0, codec.Unknown
		}
		row := s.clocked()
		if row != nil {
			s.cycles++
			row = s.gated(row)
		}
		if row != nil {
			if s.gap && len(s.breaks) < maxBreaks {
				s.breaks = append(s.breaks, s.kept*int64(s.lanes))
			}
			s.kept, s.gap = s.kept+1, false
			return row, nil
		}
	}
}

// clocked gives what a flip-flop would take at this row, or nil if the clock has no edge.
func (s *sampler) clocked() []codec.Cell {
	if s.clock == nil {
		return s.row
	}
	was := s.level
	s.level = s.row[s.clock.at].Code
	switch {
	case s.level != s.clock.active || was == s.level:
		return nil
	case s.atEdge:
		return s.row
	case was == codec.Unknown:
		return nil
	}
	return s.before
}

// gated gives nil if a gate is inactive. Gates may be unknown until reset. Later that is a fault, which
// dropping the cycle would hide, so it gives an unknown sample.
func (s *sampler) gated(row []codec.Cell) []codec.Cell {
	known, inactive := true, false
	for _, g := range s.gates {
		level := row[g.at].Code
		known, inactive = known && level != codec.Unknown, inactive || level != codec.Unknown && level != g.active
	}
	s.gatesKnown = s.gatesKnown || known
	switch {
	case inactive:
		return nil
	case known:
		return row
	case s.gatesKnown:
		return s.unknownRow
	}
	s.beforeReset++
	return nil
}

func (s *sampler) gateNames(joint string) string {
	if len(s.gates) == 2 {
		return s.gates[0].name + joint + s.gates[1].name
	}
	return s.gates[0].name
}

func (s *sampler) notes() (notes []string) {
	if s.beforeReset > 0 {
		notes = append(notes, fmt.Sprintf("left out %s at the start, where %s is unknown (x)",
			usertext.Count(s.beforeReset, "cycle"), s.gateNames(" or ")))
	}
	if len(s.breaks) > 0 {
		notes = append(notes, fmt.Sprintf("the capture has %s with gaps between them; the second starts at sample %s",
			usertext.Count(len(s.breaks)+1, "window"), usertext.Number(s.breaks[0])))
	}
	return notes
}

func (s *sampler) whyEmpty() error {
	switch {
	case s.cycles > 0:
		return fmt.Errorf("none of the %s has %s at 1, so there are no samples; "+
			"check the signal, or put ! before its name if it is active low", usertext.Count(s.cycles, "cycle"), s.gateNames(" and "))
	case s.rows > 0:
		return fmt.Errorf("the clock %s never goes from 0 to 1, so there are no samples; "+
			"name another with --clock, or none if each row is a cycle", s.clock.name)
	}
	return io.EOF
}
