package samplefile

import (
	"fmt"
	"io"
	"slices"

	"bittrue/internal/usertext"
)

// openWordTable reads a CSV file of hex or binary words, with or without a header.
func openWordTable(path string, file io.ReaderAt, radix int, wanted []string) (table, error) {
	l := &probeLayout{table: table{kind: radixName(radix) + " CSV"}, separator: findSeparator(file), prefixed: radix == 16}
	rows, line, err := firstRows(file, l.separator)
	if err != nil {
		return table{}, fmt.Errorf("%s:%d: %w", path, line, err)
	}
	words := func(r textRow) (n int) {
		for _, cell := range r.cells {
			if validate([]byte(cell), radix, 0) == nil && !allUnknown([]byte(cell)) {
				n++
			}
		}
		return n
	}
	// The header lies above the first full row of words: the first row with a wanted name, or else the last with any.
	most, header := 0, -1
	for _, r := range rows {
		most = max(most, words(r))
	}
	startsWithWord := func(i int) bool { return validate([]byte(rows[i].cells[0]), radix, 0) == nil }
	for i := 0; i < len(rows) && (words(rows[i]) < most || !startsWithWord(i) && startsWithWord(len(rows)-1)); i++ {
		isUnknowns := header >= 0 && slices.ContainsFunc(rows[i].cells, func(cell string) bool {
			return undriven.MatchString(cell) && len(rows[i].cells) <= len(rows[header].cells)
		})
		if !isUnknowns && !hasUnknownWord(rows[i], radix) && !slices.ContainsFunc(rows[i].cells, failedNumber.MatchString) {
			if header = i; rows[i].hasName(wanted) {
				break
			}
		}
	}
	switch {
	case most == 0:
		return table{}, fmt.Errorf("%s: the file holds no words in base %d; check --radix", path, radix)
	case header >= 0:
		if l.setNames(rows[header].cells, rows[header].line); header > 0 {
			l.notes = []string{fmt.Sprintf("took line %d as the header, and passed over the text above it", l.headerLine)}
		}
	case !slices.ContainsFunc(rows[0].cells, failedNumber.MatchString) && !hasUnknownWord(rows[0], radix):
		return table{}, fmt.Errorf("%s:%d: %s could be names or samples; add a header with a name that is no number", path, rows[0].line, usertext.List(rows[0].cells))
	default:
		for place := range rows[0].cells {
			l.probes = append(l.probes, probe{name: fmt.Sprint("column", place+1)})
		}
	}
	return openProbes(path, file, radix, l, func(*probeLayout, *rowReader) error { return nil })
}

// hasUnknownWord reports whether a row is all words, with a run of x or z among them.
func hasUnknownWord(r textRow, radix int) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return len(cell) > 1 && undriven.MatchString(cell) }) &&
		!slices.ContainsFunc(r.cells, func(cell string) bool { return !undriven.MatchString(cell) && validate([]byte(cell), radix, 0) != nil })
}
