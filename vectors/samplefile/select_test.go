package samplefile_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bittrue/fixedpt"
	"bittrue/internal/testenv"
	. "bittrue/internal/testenv/sampletest"
	"bittrue/vectors/samplefile"
)

var named = ILA("top/a/data[7:0],top/b/data[11:4],top/clk,top/div_clk,rev[0:7],q[1],q[0],D1,D0,wide[71:0]",
	"HEX,HEX,HEX,HEX,HEX,HEX,HEX,HEX,HEX,HEX",
	"a5,3c,1,0,c1,1,0,0,1,ab0000000000000123")

var nameCases = []SelectCase{
	{"full name", named, "top/a/data[7:0] top/b/data", "165,60", ""},
	{"endings", named, "a/data B/DATA data[11..4]", "165,60,60", ""},
	{"a whole word before a part", named, "clk div_clk", "1,0", ""},
	{"part of a word", named, "v_clk", "0", "took top/div_clk for v_clk"},
	{"slices by the bus's own numbers", named, "a/data[7:4] b/data[9:6] a/data[0] rev[0:1]", "10,15,1,3", ""},
	{"a slice takes its sign from the format", named, "a/data[7:4] --format=s4f0", "-6", ""},
	{"wires", named, "q q[1] D[1:0] D[0:1] {q,a/data[3:0],D0}", "2,1,1,2,75", ""},
	{"renamed", named, "y=a/data[3:0]", "5", ""},
	{"slices of a wide bus", named, "wide[71:64] wide[11:2]", "171,72", ""},
	{"all of a wide bus", named, "wide", "", "in.csv:3: the word ab0000000000000123 is wider than the limit of 63 bits; take a slice"},
	{"too many wires", named, "{wide}", "", "72 bits, above the limit of 63"},
	{"two endings", named, "data", "",
		`"data" could be any of 2 signals; give more of its name. They are top/a/data[7:0], top/b/data[11:4]`},
	{"none named", named, "", "", "pick one with --signal. The file has:\n  Sample in Buffer\n"},
	{"wrong name", named, "top/c/data", "", `no signal "top/c/data"; the file has:` + "\n  top/a/data[7:0]\n"},
	{"outside", named, "b/data[5:2]", "", "has the bits [11:4], so [5:2] is outside it"},
	{"backwards", named, "a/data[0:3]", "", "write [3:0]"},
	{"a bus is no clock", named, "q --clock=rev", "", "--clock takes one wire"},
	{"lanes", named, "a/data b/data --lanes=2 --format=s4f0", "5,-4 -6,3", "read as 2 lanes of 4 bits"},
	{"lanes of a wide bus", named, "wide --lanes=3", "291 0 11206656", "3 lanes of 24 bits"},
	{"a slice of each lane", named, "wide[7:4] --lanes=9", "2 0 0 0 0 0 0 0 10", "9 lanes of 4 bits"},
	{"lanes of wires", named, "D[1:0] --lanes=2", "1 0", "2 lanes of 1 bit,"},
	{"an unknown lane", ILA("d[7:0]", "HEX", "x1"), "d --lanes=2", "1 x", "1 of 2 samples"},
	{"uneven lanes", named, "a/data --lanes=3", "", "the 8 bits of top/a/data[7:0] do not make 3 lanes"},
	{"a slice across lanes", named, "a/data[5:2] --lanes=2", "", "reaches past the first of 2 lanes of 4 bits"},
	{"lanes of no stated width", "y\n-2\n", "y --lanes=2", "", "does not state the width of y"},
	{"plain columns", "y,v\n-2,1\n5,0\n6,1\n", "--valid=v", "-2 6", ""},
	{"plain slices", "y\n-2\n", "y[3:0]", "14", ""},
	{"plain wires", "t,D0,D1,ck\n0.0,1,0,0\n0.1,0,1,1\n0.2,0,1,0\n0.3,0,0,1\n", "D[1:0] --clock=ck", "1 2", ""},
	{"no wire", "y,v\n1,2\n", "y --valid=v", "", "in.csv:2: a column that is used as one wire holds 2"},
	{"values need a format", "y\n0.5\n", "", "", "y holds real numbers"},
	{"values", "y\n0.5\nx\n", "--format=s8f7", "64 x", "1 of 2 samples of y are unknown"},
	{"values have no bits", "y\n0.5\n", "y[1:0]", "", "no bits to slice"},
}

func TestSignalsArePickedByName(t *testing.T) { CheckSelects(t, "in.csv", nameCases) }

func FuzzSignalName(f *testing.F) {
	for _, c := range nameCases {
		for name := range strings.FieldsSeq(c.Flags) {
			f.Add(name)
		}
	}
	r := testenv.Must(samplefile.Open(testenv.Write(f, "in.csv", named), samplefile.ReadOptions{}))
	defer r.Close()
	f.Fuzz(func(t *testing.T, name string) {
		signals, err := r.Select(samplefile.Selection{Signals: []string{name}})
		if err != nil {
			return
		}
		if b, err := r.ReadCodes(); err == nil && signals[0].Width > 0 && b.Codes[0][0]>>signals[0].Format.Width != 0 {
			t.Errorf("%d does not fit %v", b.Codes[0][0], signals[0].Format)
		}
	})
}

func TestValidAndReady(t *testing.T) {
	const rows = "y,v,r\n1,x,1\n2,1,1\n3,1,0\n4,0,1\n5,x,0\n6,x,1\n7,1,1\n"
	CheckSelects(t, "in.csv", []SelectCase{
		{"both", rows, "y --valid=v --ready=r", "2 x 7", "left out 1 cycle at the start, where v or r is unknown"},
		{"active low", rows, "y --valid=!r", "3 5", ""},
		{"never", "y,v\n1,0\n2,0\n", "y --valid=v", "", "none of the 2 cycles has v at 1"},
	})
}

func TestSignalsSayWhatTheFileStates(t *testing.T) {
	for _, c := range []struct {
		file, content string
		want          samplefile.Signal
	}{
		{"a.wav", WAV(1, 1, 16, "\x00\x40"),
			samplefile.Signal{Name: "ch0", Width: 16, Format: Format("s16f15"), StatesWidth: true, StatesSign: true, StatesFormat: true}},
		{"a.hex", "3ff\n", samplefile.Signal{Name: "column1", Width: 12, Format: Format("u12f0")}},
		{"a.csv", "y\n1\n", samplefile.Signal{Name: "y", StatesSign: true}},
		{"a.csv", "y\n1.5\n", samplefile.Signal{Name: "y", Real: true, StatesSign: true}},
		{"a.csv", ILA("y[9:0]", "HEX", "3ff"), samplefile.Signal{Name: "y[9:0]", Width: 10, Format: Format("u10f0"), StatesWidth: true}},
		{"a.csv", ILA("y[9:0]", "SIGNED", "1"),
			samplefile.Signal{Name: "y[9:0]", Width: 10, Format: Format("s10f0"), StatesWidth: true, StatesSign: true}},
	} {
		r := testenv.Must(samplefile.Open(testenv.Write(t, c.file, c.content), samplefile.ReadOptions{}))
		all := r.Signals()
		if diff := cmp.Diff(c.want, all[len(all)-1]); diff != "" {
			t.Errorf("%q (-want +got):\n%s", c.content, diff)
		}
		r.Close()
	}
}

func TestSelectAgainWithAFormatForEachSignal(t *testing.T) {
	r := testenv.Must(samplefile.Open(testenv.Write(t, "a.csv", ILA("a[3:0],b[3:0]", "HEX,HEX", "f,e")), samplefile.ReadOptions{}))
	defer r.Close()
	if _, err := r.Select(samplefile.Selection{}); !errors.Is(err, samplefile.ErrNoSignal) {
		t.Errorf("got %v, want ErrNoSignal", err)
	}
	for want, formats := range map[string][]fixedpt.Format{"-1,14": {Format("s4f0")}, "15,-2": {{}, Format("s4f0")}} {
		testenv.Must(r.Select(samplefile.Selection{Signals: []string{"a", "b"}, Formats: formats}))
		if got, err := Rows(r, 2); got != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}
