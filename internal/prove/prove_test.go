package prove

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
)

const narrow = "input=s6f5 output=s6f5 mu_bits=4 "

func load(t *testing.T, settings string) *blocks.Block {
	t.Helper()
	d := design.Empty("test")
	for setting := range strings.FieldsSeq(settings) {
		d.Set(setting)
	}
	b, err := blocks.Load(d)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func plant(t *testing.T, b *blocks.Block, good, bad string) {
	t.Helper()
	_, module, _ := strings.Cut(string(b.Module.Verilog), "\nmodule ")
	if !strings.Contains(module, good) {
		t.Fatalf("the Verilog has no %q", good)
	}
	b.Module.Verilog = []byte("\nmodule " + strings.Replace(module, good, bad, 1))
}

func attempt(t *testing.T, b *blocks.Block) *Report {
	t.Helper()
	r, err := Block(t.Context(), b, 2*time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func claim(t *testing.T, r *Report, name string) Claim {
	t.Helper()
	i := slices.IndexFunc(r.Claims, func(c Claim) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("no claim %q in %+v", name, r)
	}
	return r.Claims[i]
}

func TestSoundBlocksAreProved(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, settings := range []string{
		narrow + "shape=cubic coef_bits=6 handshake=axis channels=2 round=half-even inner_round=toward-zero overflow=sat-sym",
		narrow + "structure=direct coef_bits=5 handshake=valid round=half-away overflow=wrap",
		narrow + "structure=stored shape=sinc taps=4 coef_bits=6 round=ceil",
		narrow + "block=resampler rate_in=2 rate_out=3",
		"block=nco bits=5 mu_bits=3",
	} {
		if r := attempt(t, load(t, settings)); r.Verdict != Proved || len(r.Covers) < 3 {
			t.Errorf("%s: %+v", settings, r)
		}
	}
}

func TestSumsAndProductsInPiecesAreProved(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, settings := range withSoak([]string{"pipeline=deep", "target=ice40-hx8k"}, []string{
		"target=ice40-hx8k pipeline=deep", "target=ice40-up5k shape=cubic", "target=xc7 pipeline=deep shape=cubic",
		"pipeline=deep inner_round=half-even",
		"target=xc7 shape=cubic input=s24f23 output=s24f23 mu_bits=20 inner_round=half-up",
	}) {
		if c := claim(t, only(t, load(t, settings), "count stalls value").report, "value"); c.Status != Proved {
			t.Errorf("%s: %+v", settings, c)
		}
	}
}

func TestPiecesThatDoNotJoinAreNotProved(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, f := range withSoak([]fault{
		{what: "a lost borrow", design: "pipeline=deep", good: "{8{diff_add1a_bottom[9]}}", bad: "8'd0"},
		{what: "a lost carry, below the output's last bit", design: "target=ice40-hx8k",
			good: "rise_row1_carry <= ", bad: "rise_row1_carry <= 1'b0 && "},
	}, []fault{
		{what: "a carry from the wrong bit", design: "pipeline=deep", good: "y_sum_add1a_bottom[22]", bad: "y_sum_add1a_bottom[21]"},
		{what: "a row with no sign", design: "target=ice40-hx8k", good: "{~slope[18], ~slope}", bad: "{1'b0, ~slope}"},
		{what: "the rows of two digits swapped", design: "target=ice40-hx8k", good: "2'd2: bend_row1", bad: "2'd3: bend_row1"},
		{what: "a sum that overflows", design: "target=xc7 shape=cubic", good: "signed [36:0] product2;", bad: "signed [35:0] product2;"},
	}) {
		b := load(t, f.design)
		plant(t, b, f.good, f.bad)
		j := only(t, b, "stalls")
		l := newLemmas(t.Context(), j.bench)
		if err := proveEqual(j.flow.stages, j.subject, l); j.stagingErr != nil || err == nil || l.err != nil {
			t.Errorf("%s: %v, %v", f.what, j.stagingErr, err)
		}
	}
}

// leftOpen names the claims that are not proved, and the stages with a cover that is not reached.
func leftOpen(r *Report) string {
	var open []string
	for _, c := range r.Claims {
		if c.Status != Proved {
			open = append(open, c.Name)
		}
	}
	for _, c := range r.Covers {
		if stage, _, _ := strings.Cut(c.Event, ":"); !c.Reached {
			open = append(open, stage+" covers")
		}
	}
	return strings.Join(slices.Compact(open), ", ")
}

func TestEveryExampleIsProvedButForTheStatedLimits(t *testing.T) {
	testenv.OnlyInSoak(t)
	limits := map[string]string{
		"bpsk_1200": "clock.count", "bpsk_9600": "clock.count", "fsk_9600": "clock.count", "qpsk_front_end": "clock.count",
		"acoustic_camera": "camera covers",
	}
	for _, path := range testenv.Examples(t) {
		d, err := design.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		b, err := blocks.Load(d)
		if err != nil {
			t.Fatal(err)
		}
		r, want := attempt(t, b), Proved
		if limits[r.Module] != "" {
			want = NotProved
		}
		if r.Verdict != want || leftOpen(r) != limits[r.Module] {
			t.Errorf("%s: %+v", path, r)
		}
	}
}

func TestEveryRoundingAndOverflowIsProved(t *testing.T) {
	if !testenv.Soaking() {
		t.Skip("set BITTRUE_SOAK to prove every mode")
	}
	for mode := range roundsUp {
		settings := fmt.Sprintf("%sround=%v inner_round=%[2]v overflow=%v", narrow, mode, fixedpt.Overflow(mode%3))
		if r := attempt(t, load(t, settings)); r.Verdict != Proved {
			t.Errorf("%s: %+v", settings, r)
		}
	}
}

func TestAWrongValueGivesACounterexampleThatTheModelConfirms(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, fault := range [][3]string{
		{"a wrong limit", "? 6'd31", "? 6'd30"},
		{"a wrong reset", "x_z2 <= 6'd0", "x_z2 <= 6'd1"},
		{"a delay line that moves in gaps", "advance && valid[0]", "advance"},
		{"a sum that overflows", "reg  signed [7:0] curve;", "reg  signed [6:0] curve;"},
		{"one input in 2^22", "x_z2_s1 <= x_z2;", "x_z2_s1 <= {x, x_z1, x_z2, mu} == 22'h12345 ? 6'd9 : x_z2;"},
	} {
		t.Run(fault[0], func(t *testing.T) {
			b := load(t, narrow)
			plant(t, b, fault[1], fault[2])
			r := attempt(t, b)
			c := claim(t, r, "value").Counterexample
			if r.Verdict != Refuted || c == nil {
				t.Fatalf("%+v", r)
			}
			if want := modelOutput(t, b, c); c.Expected != want || c.Actual == want || !strings.Contains(c.Inputs, "mu = ") {
				t.Errorf("the model gives %s:\n%s", want, strings.Join(c.Lines(), "\n"))
			}
		})
	}
}

// modelOutput runs the model on a counterexample's inputs, and gives the output of its last clock.
func modelOutput(t *testing.T, b *blocks.Block, c *Counterexample) string {
	t.Helper()
	in, given := make(golden.Batch, 2), 0
	for _, row := range c.Clocks[:len(c.Clocks)-1] {
		at := func(name string) int64 { return row[slices.Index(c.Signals, name)] }
		if at("in_valid")&at("in_ready") == 1 {
			in.Append(golden.Batch{{at("in_x")}, {at("in_mu")}})
		}
		given += int(at("out_valid") & at("out_ready"))
		if at("rst") == 1 {
			in, given = make(golden.Batch, 2), 0
		}
	}
	model, err := b.Model()
	out := make(golden.Batch, 1)
	if err == nil {
		err = model.Process(0, in, func(_ int, batch golden.Batch) error { out.Append(batch); return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint("y = ", out[0][given])
}

func TestABrokenHandshakeGivesACounterexample(t *testing.T) {
	testenv.Need(t, "yosys")
	const nco, resampler = "block=nco bits=3 mu_bits=1", narrow + "block=resampler shape=linear rate_in=2 rate_out=3"
	for _, fault := range [][5]string{
		{nco, "valid[1] <= valid[0];", "valid[1] <= valid[0] && !valid[1];", "count", "does not come"},
		{nco, "valid[1:0] <= 2'd0;", "valid[0] <= 1'b0;", "count", "not due"},
		{nco, "in_ready = advance", "in_ready = 1'b1", "count", "in_ready"},
		{nco, "assign out_mu = ", "assign out_mu = out_ready ^ ", "hold", "does not hold"},
		{resampler, "in_ready = accept", "in_ready = advance", "count", "does not come"},
		{resampler, " && due;", ";", "count", "not due"},
	} {
		b := load(t, fault[0])
		plant(t, b, fault[1], fault[2])
		r := attempt(t, b)
		if c := claim(t, r, fault[3]).Counterexample; r.Verdict != Refuted || c == nil || !strings.Contains(c.Fault, fault[4]) {
			t.Errorf("%q: %+v, %+v", fault[2], c, r)
		}
	}
}

func TestAFaultBeyondTheSearchIsNotProved(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, narrow)
	const counter = "reg [19:0] age; always @(posedge clk) age <= rst ? 0 : age + (out_valid && out_ready);"
	plant(t, b, "assign out_y = y;", counter+" assign out_y = y ^ &age;")
	r, err := Block(t.Context(), b, 4*time.Second)
	if err != nil || r.Verdict != NotProved || claim(t, r, "value").Status != NotProved {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestARegisterOnAnotherClockIsNotProved(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, narrow)
	plant(t, b, "posedge clk", "negedge clk")
	if r := attempt(t, b); r.Verdict != NotProved {
		t.Errorf("%+v", r)
	}
}

func TestACoreThatNeverAnswersMissesItsCovers(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, narrow+"block=resampler variable=true step_format=u4f2")
	plant(t, b, "assign out_valid = ", "assign out_valid = 1'b0 && ")
	r := attempt(t, b)
	if claim(t, r, "hold").Status != Proved || r.Covers[0].Reached || claim(t, r, "count").Status != Refuted {
		t.Errorf("%+v", r)
	}
	r.Claims = []Claim{claim(t, r, "hold")}
	r.setVerdict()
	if r.Verdict != NotProved {
		t.Errorf("a claim that holds for want of outputs gives %q", r.Verdict)
	}
}

func TestATimeOutIsNotProved(t *testing.T) {
	r, err := Block(t.Context(), load(t, narrow), time.Nanosecond)
	if err != nil || r.Verdict != NotProved || !strings.Contains(claim(t, r, "value").Reason, "--timeout") {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestAFilterIsHeldToItsTaps(t *testing.T) {
	testenv.Need(t, "yosys")
	const filter = "block=fir input=s4f3 output=s4f3 coef_format=s6f4 coefficients=[0.1875,-0.4375,0.6875]"
	if c := claim(t, attempt(t, load(t, filter)), "value"); c.Status != Proved {
		t.Errorf("%+v", c)
	}
	b := load(t, filter)
	b.Parameters().(*golden.FIRConfig).Coefficients[1]++
	if r := attempt(t, b); r.Verdict == Proved {
		t.Errorf("another tap is proved too: %+v", r)
	}
}
