package files

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"bittrue/golden"
	"bittrue/internal/compare"
	"bittrue/internal/testenv"
)

// A wideScene is a core with lanes. Its inputs end a while before the capture does.
type wideScene struct {
	lanes  int
	diesAt int   // the clock from which it gives no output; 0 for never
	flip   int64 // the bits that are wrong in lane 1
}

// wideCapture gives a CSV file in Vivado's form, whose ports each hold a whole transfer.
func (b board) wideCapture(t *testing.T, s wideScene) string {
	const latency, lastInput, clocks = 6, 700, 900
	word := func(codes []int64, flip int64) (digits string) {
		for lane, code := range codes {
			digits = fmt.Sprintf("%04x", uint16(code^flip*bit(lane == 1))) + digits
		}
		return digits
	}
	rows := []string{
		"Sample in Buffer,Sample in Window,TRIGGER,in_valid,in_ready,out_valid,out_ready," +
			fmt.Sprintf("in_x[%d:0],out_y[%[1]d:0]", 16*s.lanes-1),
		"Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX,HEX,HEX,HEX",
	}
	model, taken := testenv.Must(b.Model()), 0
	var waiting []int64
	var due []int
	for clock := range clocks {
		gives := len(waiting) >= s.lanes && due[s.lanes-1] <= clock
		offers, ready := clock < lastInput && !sometimes(1)(clock), len(waiting) < 4*latency*s.lanes
		in, out := b.in.Slice(taken, taken+s.lanes), make([]int64, s.lanes)
		if gives {
			out, waiting, due = waiting[:s.lanes], waiting[s.lanes:], due[s.lanes:]
		}
		shown := gives && (s.diesAt == 0 || clock < s.diesAt)
		rows = append(rows, fmt.Sprintf("%d,%[1]d,0,%d,%d,%d,1,%s,%s", clock, bit(offers), bit(ready), bit(shown),
			word(in[0], 0), word(out, s.flip)))
		if offers && ready {
			made := testenv.Must(golden.Run(model, in))[0]
			waiting, due = append(waiting, made...), append(due, slices.Repeat([]int{clock + latency}, len(made))...)
			taken += s.lanes
		}
	}
	return testenv.Write(t, "ila.csv", strings.Join(rows, "\n")+"\n")
}

func TestACaptureOfWidePortsGetsTheVerdictThatItDeserves(t *testing.T) {
	for keys, lanes := range map[string]int{"rate_in=147 rate_out=160": 4, "rate_in=7 rate_out=2": 3, "rate_in=1 rate_out=3": 5} {
		b := newBoard(t, fmt.Sprintf("block=resampler samples_per_clock=%d %s", lanes, keys))
		for _, c := range []struct {
			scene   wideScene
			verdict compare.Verdict
			says    string
		}{
			{wideScene{lanes: lanes}, compare.Pass, "none differs"},
			{wideScene{lanes: lanes, diesAt: 500}, compare.Inconclusive, "outputs are missing after sample"},
			{wideScene{lanes: lanes, flip: 4}, compare.Fail, "lies in lane 1;"},
		} {
			q := Request{Actual: b.wideCapture(t, c.scene)}
			for _, r := range []*compare.Result{
				testenv.Must(CompareSet(t.Context(), b.set, q)), testenv.Must(CompareDesign(t.Context(), b.Block, q)),
			} {
				if lines := fmt.Sprint(r.Lines()); r.Verdict != c.verdict || !strings.Contains(lines, c.says) || r.Compared%lanes != 0 {
					t.Errorf("%s, %+v: %s", keys, c.scene, lines)
				}
			}
		}
	}
}

func TestWidePortsThatNeverMoveAreNoPass(t *testing.T) {
	b := newBoard(t, "block=fir coefficients=[1] samples_per_clock=2")
	b.in[0] = slices.Repeat([]int64{5, 9}, 2000)
	r := testenv.Must(CompareDesign(t.Context(), b.Block, Request{Actual: b.wideCapture(t, wideScene{lanes: 2})}))
	if r.Verdict != compare.Inconclusive || r.Mismatches != 0 {
		t.Error(r.Lines())
	}
}
