package main

import (
	"strings"
	"testing"

	"bittrue/internal/testenv"
)

func TestLeadingZerosDoNotMakeANumberOctal(t *testing.T) {
	for line, want := range map[string]string{
		"bittrue vectors 007 --seed 010 -o 010":         "bittrue vectors --seed=10 -o=010 -- 007",
		"bittrue compare a b --count=0100 --skip 000":   "bittrue compare --count=100 --skip=0 -- a b",
		"bittrue selftest a --baud 0115200 --seed 0x10": "bittrue selftest --baud=115200 --seed=0x10 -- a",
	} {
		if got := strings.Join(testenv.Must(flagsFirst(newApp(), strings.Fields(line))), " "); got != want {
			t.Errorf("%s became %s", line, got)
		}
	}
}
