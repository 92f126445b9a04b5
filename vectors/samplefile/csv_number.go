package samplefile

import (
	"bytes"
	"regexp"
	"strconv"
)

type numberKind int

const (
	notANumber numberKind = iota
	unknownNumber
	integer
	hugeInteger
	decimal
)

const maxNumberLength = 1100 // a float64 written out in full

// thousands matches what is either a fraction or an integer with its thousands marked: 1,234 or 1.234.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// parseNumber reads an integer, or a decimal with a point or comma. It spells the latter in the
// usual way into scratch, which becomes the cell's text.
func parseNumber(text, scratch []byte) (cell, numberKind) {
	if code, ok := parseInteger(text); ok {
		return cell{code: code, value: float64(code), text: append(scratch[:0], text...)}, integer
	}
	if allUnknown(text) {
		return cell{code: unknown}, unknownNumber
	}
	plain := scratch[:0]
	if rest, ok := bytes.CutPrefix(text, []byte("\u2212")); ok {
		plain, text = append(plain, '-'), rest
	}
	for _, c := range text {
		switch {
		case c == ',':
			c = '.'
		case (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c|0x20 != 'e':
			return cell{}, notANumber
		}
		plain = append(plain, c)
	}
	exponent := bytes.IndexAny(plain, "eE")
	if len(plain) > maxNumberLength || exponent >= 0 && len(plain)-exponent > len("e-1000") {
		return cell{}, notANumber
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	if err != nil {
		return cell{}, notANumber
	}
	c := cell{value: value, text: plain}
	if exponent >= 0 || bytes.IndexByte(plain, '.') >= 0 {
		return c, decimal
	}
	if c.code, err = strconv.ParseInt(string(plain), 10, 64); err != nil || c.code == unknown {
		c.code = 0
		return c, hugeInteger
	}
	return c, integer
}

// parseInteger is the fast path, for up to 18 digits.
func parseInteger(text []byte) (code int64, ok bool) {
	digits := text
	if len(text) > 0 && text[0] == '-' {
		digits = text[1:]
	}
	for _, c := range digits {
		if c < '0' || c > '9' {
			return 0, false
		}
		code = code*10 + int64(c-'0')
	}
	if len(digits) < len(text) {
		code = -code
	}
	return code, len(digits) > 0 && len(digits) <= 18
}
