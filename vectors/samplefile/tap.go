package samplefile

import (
	"cmp"
	"fmt"
	"math/big"
	"math/bits"
	"regexp"
	"strconv"

	"bittrue/internal/usertext"
)

// A tap asks a decoder for one of its sources, or for some bits of it. So a bus of any width can be
// read, and only what is used is parsed.
type tap struct {
	source     int
	low, width int // all of it if width is 0
	of         int // the width of the source; 0 if not known
}

const (
	unknownDigit = 16
	skippedDigit = 17
	noDigit      = 18
)

var digitValues = func() (table [256]uint8) {
	for c := range table {
		table[c] = noDigit
	}
	for value, c := range "0123456789abcdef" {
		table[c] = uint8(value)
	}
	for value, c := range "ABCDEF" {
		table[c] = uint8(value + 10)
	}
	for _, c := range "xXzZ" {
		table[c] = unknownDigit
	}
	table['_'] = skippedDigit
	return table
}()

// cut takes the tap's bits from a code in two's complement.
func (t tap) cut(code int64) (int64, error) {
	switch {
	case t.width == 0 || code == unknown:
		return code, nil
	case t.of == 1 && code>>1 != 0:
		return 0, fmt.Errorf("a column that is used as one wire holds %d; it must be 0 or 1", code)
	}
	return code >> t.low & (1<<t.width - 1), nil
}

// parse takes the tap's bits from a number. They are unknown only if one of them is.
func (t tap) parse(text []byte, radix int) (int64, error) {
	if radix == 10 {
		return t.parseDecimal(text)
	}
	shift, width := bits.TrailingZeros(uint(radix)), cmp.Or(t.width, maxWidth)
	code, known, at, top, leading := uint64(0), true, 0, 0, uint8(0)
	for i := len(text) - 1; i >= 0; i-- {
		digit := digitValues[text[i]]
		inside := at+shift > t.low && at < t.low+width
		switch {
		case digit == skippedDigit:
			continue
		case digit == unknownDigit:
			known = known && !inside
		case int(digit) >= radix:
			return 0, notAWord(text, radix)
		case digit == 0:
		default:
			if top = at + bits.Len8(digit); inside {
				code |= uint64(digit) << max(at-t.low, 0) >> max(t.low-at, 0)
			}
		}
		at, leading = at+shift, digit
	}
	switch {
	case at == 0:
		return 0, notAWord(text, radix)
	case t.of > 0 && top > t.of:
		return 0, t.overfull(text)
	case t.width == 0 && top > maxWidth:
		return 0, needsSlice(text)
	case !known || leading == unknownDigit && t.low >= at: // a leading x fills the bits above it
		return unknown, nil
	}
	return int64(code & (1<<width - 1)), nil
}

// parseDecimal takes a signed or an unsigned number that fits the source.
func (t tap) parseDecimal(text []byte) (int64, error) {
	code, ok := parseInteger(text)
	switch {
	case ok && t.of > 0 && t.of < maxWidth && code>>t.of != 0 && code>>(t.of-1) != -1:
		return 0, t.overfull(text)
	case ok && t.of == 1:
		return code & 1, nil
	case ok:
		return t.cut(code)
	case allUnknown(text):
		return unknown, nil
	case len(text) > maxBusWidth/3:
		return 0, notAWord(text, 10)
	}
	wide, ok := new(big.Int).SetString(string(text), 10)
	if !ok {
		return 0, notAWord(text, 10)
	}
	if t.of > 0 && (wide.Sign() >= 0 && wide.BitLen() > t.of || wide.Sign() < 0 && new(big.Int).Not(wide).BitLen() >= t.of) {
		return 0, t.overfull(text)
	}
	if t.width > 0 {
		return wide.Rsh(wide, uint(t.low)).And(wide, big.NewInt(1<<t.width-1)).Int64(), nil
	}
	if wide.BitLen() > maxWidth {
		return 0, needsSlice(text)
	}
	return wide.Int64(), nil
}

func allUnknown(text []byte) bool {
	for _, c := range text {
		if digitValues[c] != unknownDigit {
			return false
		}
	}
	return len(text) > 0
}

// validate reports whether text is a number that fits a source of some width.
func validate(text []byte, radix, width int) error {
	_, err := tap{width: 1, of: width}.parse(text, radix)
	return err
}

// wordBits gives how many bits the digits of a word could hold.
func wordBits(text []byte, radix int) (n int) {
	for _, c := range text {
		if c != '_' {
			n += bits.TrailingZeros(uint(radix))
		}
	}
	return n
}

func (t tap) overfull(text []byte) error {
	return fmt.Errorf("%s does not fit the %s that the file declares for it; correct the number or the width", usertext.Clip(string(text)), usertext.Count(t.of, "bit"))
}

func needsSlice(text []byte) error {
	return fmt.Errorf("the word %s is wider than the limit of %d bits; take a slice of it, as in --signal 'NAME[31:0]'", usertext.Clip(string(text)), maxWidth)
}

// sheetNumber is what a spreadsheet makes of a word such as 33e5, or of a long binary one.
var sheetNumber = regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`)

func notAWord(text []byte, radix int) error {
	if sheetNumber.Match(text) {
		return fmt.Errorf("%q is not a word in base %d; a spreadsheet took the word for a number, and its digits are lost. Use the file as it was exported, or import its columns as text", usertext.Clip(string(text)), radix)
	}
	return fmt.Errorf("%q is not a word in base %d; write bare digits in two's complement", usertext.Clip(string(text)), radix)
}

func radixName(radix int) string {
	return cmp.Or(map[int]string{2: "binary", 8: "octal", 10: "decimal", 16: "hex"}[radix], strconv.Itoa(radix))
}

// parseRow fills a row from the one word of a memory file.
func parseRow(row []cell, taps []tap, word []byte, radix int) (err error) {
	for i := 0; err == nil && i < len(taps); i++ {
		row[i].code, err = taps[i].parse(word, radix)
	}
	return err
}
