package samplefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// paddedQuote matches spaces after a closing quote, which would make encoding/csv read on into the next cell.
var paddedQuote = regexp.MustCompile(`" +([,;\t|]|$)`)

// rowReader cuts the lines of a CSV file into cells. It passes over empty rows and comments.
type rowReader struct {
	lines     *lineReader
	separator byte // a space stands for any run of blanks
	most      int  // cells in a row
	cells     [][]byte
	emptyLine int // of the last empty row
}

func newRowReader(file io.ReaderAt, separator byte) *rowReader {
	return &rowReader{lines: newLineReader(file, scanLines), separator: separator, most: maxColumns}
}

// next gives a row's cells, trimmed, less any empty ones at its end. They are valid until the next call.
func (r *rowReader) next() ([][]byte, error) {
	for {
		line, err := r.lines.next()
		if err != nil {
			return nil, err
		}
		if isLoneInteger(line) {
			r.cells = append(r.cells[:0], line)
			return r.cells, nil
		}
		if isComment(line) {
			continue
		}
		if r.cells = r.cells[:0]; bytes.IndexByte(line, '"') >= 0 {
			err = r.splitQuoted(line)
		} else {
			r.split(line)
		}
		for len(r.cells) > 0 && len(r.cells[len(r.cells)-1]) == 0 {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) > r.most {
			err = fmt.Errorf("the row has more than %d cells; put one sample on each line", r.most)
		}
		if len(r.cells) > 0 || err != nil {
			return r.cells, err
		}
		r.emptyLine = r.lines.number
	}
}

// isLoneInteger spares the commonest row of a long file the search for quotes, separators and blanks.
func isLoneInteger(line []byte) bool {
	for i, c := range line {
		if c-'0' > 9 && (i > 0 || c != '-') {
			return false
		}
	}
	return len(line) > 0
}

// isComment leaves out a spreadsheet's errors, such as #N/A and ####: they stand for a sample.
func isComment(line []byte) bool {
	if len(line) == 0 || line[0] != '#' && line[0] != '/' && line[0] != '%' {
		return false
	}
	return !sheetError.Match(line) && (line[0] != '/' || bytes.HasPrefix(line, []byte("//")))
}

func (r *rowReader) split(line []byte) {
	if r.separator == ' ' {
		for cell := range bytes.FieldsSeq(line) {
			r.cells = append(r.cells, cell)
		}
		return
	}
	start := 0
	for i, c := range line {
		if c == r.separator {
			r.cells, start = append(r.cells, bytes.TrimSpace(line[start:i])), i+1
		}
	}
	r.cells = append(r.cells, bytes.TrimSpace(line[start:]))
}

// splitQuoted takes in more lines while a quoted cell is open.
func (r *rowReader) splitQuoted(line []byte) error {
	text, first := bytes.Clone(line), r.lines.number
	for opensQuote(text, r.separator) {
		more, err := r.lines.next()
		if err != nil || len(text) > 4096 {
			r.lines.number = first
			return errors.New(`a quote (") opens on this line and never closes; close or remove it`)
		}
		text = append(append(text, ' '), more...)
	}
	reader := csv.NewReader(bytes.NewReader(paddedQuote.ReplaceAll(text, []byte(`"$1`))))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = rune(r.separator), true, r.separator != '\t'
	cells, err := reader.Read()
	for _, cell := range cells {
		r.cells = append(r.cells, bytes.TrimSpace([]byte(cell)))
	}
	return err
}

// opensQuote reports whether text ends inside a cell that began with a quote.
func opensQuote(text []byte, separator byte) (open bool) {
	atStart := true
	for _, c := range text {
		switch {
		case c == '"' && (open || atStart):
			open, atStart = !open, open // a doubled quote closes and opens again
		case !open && c != ' ' || c == separator:
			atStart = !open && c == separator
		}
	}
	return open
}
