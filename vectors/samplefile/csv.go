package samplefile

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"bittrue/golden"
	"bittrue/internal/usertext"
)

type csvDecoder struct {
	file   io.ReaderAt
	layout layout
	rows   *rowReader
	taps   []tap
	reals  []bool // the columns of values
}

// A survey is what a first pass finds out about one column. One decimal point anywhere in it makes
// it a column of values, so no cell can be read before all have been seen.
type survey struct {
	filled, decimals int64
	flaw, huge       error
	doubtful         int64 // decimals that could be integers with a mark between thousands
	doubt            error
	numeric          bool // some cell is a number
	hole             int  // the line of the first empty row above a sample
	mark             byte // between the whole part and the fraction; 0 until one is seen
}

func openCSV(path string, file io.ReaderAt, wanted []string) (table, error) {
	separator := findSeparator(file)
	rows, line, err := firstRows(file, separator)
	if err != nil {
		return table{}, fmt.Errorf("%s:%d: %w", path, line, err)
	}
	l := findLayout(rows, separator, wanted)
	surveys, err := surveyCSV(path, file, l)
	if err != nil {
		return table{}, err
	}

	reals := make([]bool, len(surveys))
	t := table{decoder: &csvDecoder{file: file, layout: l, reals: reals}, kind: "CSV", tabular: true}
	for place, s := range surveys {
		name := ""
		if place < len(l.names) {
			name = l.names[place]
		}
		c := newColumn(name, place)
		if c.flaw, c.remarks = s.verdict(), s.filled > 0 && !s.numeric; s.decimals > 0 {
			c.content, reals[place] = values, true
		}
		if s.filled > 0 || c.name != "" {
			t.columns = append(t.columns, c)
		}
	}
	if l.names != nil {
		t.headerLine = rows[l.titleRows].line
	}
	if l.titleRows > 0 {
		t.notes = append(t.notes, fmt.Sprintf("took line %d as the header, and passed over the text above it", t.headerLine))
	}
	if len(surveys) == 1 && surveys[0].hole > 0 { // with one column, an empty cell is an empty row
		t.notes = append(t.notes, fmt.Sprintf("passed over empty rows, the first on line %d; if a sample is missing there, fill it in", surveys[0].hole))
	}
	return t, nil
}

func (s survey) verdict() error {
	switch {
	case s.flaw != nil:
		return s.flaw
	case s.decimals == 0:
		return s.huge
	case s.doubtful == s.decimals:
		return s.doubt
	}
	return nil
}

func surveyCSV(path string, file io.ReaderAt, l layout) ([]survey, error) {
	surveys := make([]survey, len(l.names))
	reader, scratch, count := newRowReader(file, l.separator), make([]byte, 0, 64), 0
	complain := func(format string, args ...any) error {
		return fmt.Errorf("%s:%d: %s", path, reader.lines.number, fmt.Sprintf(format, args...))
	}
	for {
		above := reader.lines.number
		cells, err := reader.next()
		switch {
		case errors.Is(err, io.EOF) && count == 0:
			return nil, noSamples(path)
		case errors.Is(err, io.EOF):
			return surveys, nil
		case err != nil:
			return nil, complain("%v", err)
		case reader.lines.number < l.firstLine:
			continue
		case count == 0 && l.names == nil:
			surveys = make([]survey, len(cells))
		case len(cells) > len(surveys):
			return nil, complain("the row has %d cells where %d are expected; if a comma marks decimals or thousands, use a point for decimals and nothing for thousands",
				len(cells), len(surveys))
		}
		if count++; above > 0 && reader.emptyLine > above {
			surveys[0].hole = cmp.Or(surveys[0].hole, reader.emptyLine)
		}
		for place := range surveys {
			var text []byte
			if place < len(cells) {
				text = cells[place]
			}
			surveys[place].see(text, scratch, l.separator, place, complain)
		}
	}
}

func (s *survey) see(text, scratch []byte, separator byte, place int, complain func(string, ...any) error) {
	if len(text) > 0 {
		s.filled++
	}
	if s.flaw != nil && s.numeric {
		return
	}
	if _, ok := parseInteger(text); ok {
		s.numeric = true
		return
	}
	_, kind := parseNumber(text, scratch)
	s.numeric = s.numeric || kind != notANumber
	switch {
	case s.flaw != nil:
	case len(text) == 0:
		s.flaw = complain("column %d is empty; every row needs a number in it", place+1)
	case kind == notANumber:
		s.flaw = complain("%q in column %d is not a number; write a decimal code such as -27, or a value such as 0.25, or add --radix hex", usertext.Clip(string(text)), place+1)
	case kind == hugeInteger && s.huge == nil:
		s.huge = complain("%s is wider than the limit of %d bits; correct it", usertext.Clip(string(text)), maxWidth)
	case kind == decimal:
		s.decimals++
		if at := bytes.IndexAny(text, ".,"); at >= 0 {
			if s.mark = cmp.Or(s.mark, text[at]); s.mark != text[at] {
				s.flaw = complain("%s makes column %d a mix of points and commas, so one of them may mark thousands; use a point for decimals and nothing for thousands", usertext.Clip(string(text)), place+1)
			}
		}
		// A semicolon comes from a country where the point marks thousands.
		if (separator == ';' || bytes.IndexByte(text, ',') >= 0) && s.doubtful == s.decimals-1 && thousands.Match(text) {
			if s.doubtful++; s.doubt == nil {
				s.doubt = complain("%s could be a value, or a code with its thousands marked; save the file with commas between cells, a point for decimals and nothing for thousands", text)
			}
		}
	}
}

func (d *csvDecoder) start(taps []tap) error {
	d.rows, d.taps = newRowReader(d.file, d.layout.separator), taps
	return nil
}

func (d *csvDecoder) where() string { return fmt.Sprint(":", d.rows.lines.number) }

func (d *csvDecoder) next(row []cell) error {
	cells, err := d.rows.next()
	for err == nil && d.rows.lines.number < d.layout.firstLine {
		cells, err = d.rows.next()
	}
	for i := 0; err == nil && i < len(d.taps); i++ {
		t, c := &d.taps[i], &row[i]
		if t.source >= len(cells) {
			continue
		}
		if code, ok := parseInteger(cells[t.source]); ok && !d.reals[t.source] {
			c.code = code
		} else {
			*c, _ = parseNumber(cells[t.source], c.text)
		}
		c.code, err = t.cut(c.code)
	}
	return err
}

// csvEncoder writes a header of names, then decimal codes.
type csvEncoder struct {
	ports []golden.Port
	reals []bool // the columns that hold the bits of a float
}

func (e csvEncoder) header() []byte {
	var names []string
	for _, port := range e.ports {
		// A spreadsheet would run a name that starts like a formula.
		if strings.ContainsAny(port.Name[:min(1, len(port.Name))], "=+-@#%/") {
			port.Name = "'" + port.Name
		}
		names = append(names, port.Name)
	}
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll([][]string{names}) // a Buffer takes everything
	return text.Bytes()
}

func (csvEncoder) trailer() []byte { return nil }

func (e csvEncoder) encode(text []byte, b golden.Batch) ([]byte, error) {
	for n := range b.Len() {
		for p := range b {
			switch code := b[p][n]; {
			case code == unknown:
				text = append(text, 'x')
			case e.reals != nil && e.reals[p]:
				start := len(text)
				if text = strconv.AppendFloat(text, math.Float64frombits(uint64(code)), 'g', -1, 64); !bytes.ContainsAny(text[start:], ".e") {
					text = append(text, ".0"...)
				}
			default:
				text = strconv.AppendInt(text, code, 10)
			}
			text = append(text, ',')
		}
		text[len(text)-1] = '\n'
	}
	return text, nil
}
