package prove

import (
	"errors"
	"strings"
	"testing"
	"time"

	"bittrue/internal/blocks"
	"bittrue/internal/hints"
	"bittrue/internal/testenv"
	"bittrue/internal/yosys"
)

const (
	fixed     = narrow + "block=resampler shape=linear rate_in=2 rate_out=3"
	stepped   = narrow + "block=resampler shape=linear variable=true step_format=u4f2"
	loop      = narrow + "block=timing shape=linear loop_delay=1 samples_per_symbol=7/3 lock_symbols=2"
	loopValid = narrow + "block=timing shape=linear loop_delay=3 samples_per_symbol=5 lock_symbols=2 handshake=valid"
	array     = "block=beamformer input=s4f3 output=s4f3 speed=343 rate=16000 passband=4000 line=[2,0.04] azimuths=[60] " +
		"upsample=2 taps=4 coef_format=s5f3 weight_format=s4f2 "
	comb     = "block=cic input=s3f2 output=s4f3 stages=2 decimate=4 channels=4"
	loadable = array + "loadable=true"
	engines  = array + "loadable=true clocks_per_sample=8"
)

// withSoak adds the cases that are left to BITTRUE_SOAK, if it is set.
func withSoak[T any](quick, more []T) []T {
	if !testenv.Soaking() {
		return quick
	}
	return append(quick, more...)
}

// only tries the named claims and no covers, which saves time.
func only(t *testing.T, b *blocks.Block, names string) *job {
	t.Helper()
	return onlyWith(t, b, names, func(*hints.Circuit) {})
}

// onlyWith is only, after a change to the generator's hints.
func onlyWith(t *testing.T, b *blocks.Block, names string, change func(*hints.Circuit)) *job {
	t.Helper()
	j := testenv.Must(newJob(b, t.TempDir(), 2*time.Minute))
	change(&j.hints)
	for _, task := range j.tasks() {
		if strings.Contains(names, task.name) {
			if err := j.attempt(t.Context(), task); err != nil {
				t.Fatal(err)
			}
		}
	}
	return j
}

func TestEachKindOfFlowIsProved(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, settings := range withSoak([]string{stepped, loop, engines, comb}, []string{loopValid, loadable}) {
		if r := attempt(t, load(t, settings)); r.Verdict != Proved || len(r.Covers) < 4 {
			t.Errorf("%s: %+v", settings, r)
		}
	}
}

// A fault is planted in a design, and the last of the claims must then say so.
type fault struct{ what, design, good, bad, claims, says string }

func (f fault) claim(t *testing.T) Claim {
	t.Helper()
	b := load(t, f.design)
	plant(t, b, f.good, f.bad)
	claims := only(t, b, f.claims).report.Claims
	return claims[len(claims)-1]
}

func TestALostOrRepeatedSampleGivesACounterexample(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, f := range withSoak([]fault{
		{"an input taken during a repeat", stepped, "in_ready = accept", "in_ready = advance", "count", "in_ready"},
		{"an output for an input that has none", stepped, " && due;", ";", "count", "not due"},
		{"an input lost in a wait", loop, " && again)", " && again && known)", "count", "in_ready"},
		{"a symbol repeated", loop, " && !between;", ";", "count", "not due"},
		{"a stream that never closes", loadable, "assign load_ready = ", "assign load_ready = 1'b1 || ", "load", "load_ready"},
	}, []fault{
		{"the step of the next input", stepped, "(step < 4'd1) ? 4'd1 : step", "(in_step < 4'd1) ? 4'd1 : in_step", "count", ""},
		{"an output lost for one step", stepped, " && due;", " && due && stride != 4'd7;", "count", "does not come"},
		{"a step of zero that repeats for ever", stepped, "? 4'd1 : step", "? 4'd0 : step", "count", "in_ready"},
		{"an instant repeated in a wait", loop, " && fired;", " && due;", "count", "not due"},
		{"a step from the wrong symbol", loop + " loop_delay=2", "step_back1 = step_z1", "step_back1 = step_z2", "count", ""},
		{"a word counted twice", loadable, "word <= !word", "word <= 1'b1", "load", "load_ready"},
	}) {
		t.Run(f.what, func(t *testing.T) {
			if c := f.claim(t); c.Status != Refuted || !strings.Contains(c.Counterexample.Fault, f.says) {
				t.Errorf("%+v, %+v", c, c.Counterexample)
			}
		})
	}
}

const outOfStep = "does not move with its stage"

func TestDataOutOfStepWithItsSampleIsNotProved(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, f := range withSoak([]fault{
		{"a register that moves in a stall", fixed, "if (advance) begin", "begin", "stalls", outOfStep},
		{"a delay that moves in a gap", stepped, "accept && valid[0]", "accept", "stalls", outOfStep},
		{"a delay that moves in a gap of the loop", loop, "accept && valid[0]", "accept", "count stalls", outOfStep},
		{"data that reads a valid bit", fixed, "x <= in_x;", "x <= in_x ^ valid[1];", "stalls", "depends on the handshake"},
		{"a decision that reads the next stage", fixed, " && due;", " && due && !valid[3];", "stalls", "hands on"},
		{"a sample overwritten in a repeat", fixed, "assign accept = advance &&", "assign accept = !advance ||", "stalls", "can lose"},
		{"an integrator that moves while its reader waits", comb, "if (proceed && valid[1])", "if (valid[1])",
			"stages", "next stage still needs it"},
		{"an integrator read two stages on", comb, "integrator2_now_ch0 = integrator2_ch0", "integrator2_now_ch0 = integrator1_ch0",
			"stages", "differ"},
		{"a RAM written in a gap", engines, "clk) if (proceed_2 && valid[1])", "clk) if (proceed_2)", "stages", "RAM"},
	}, []fault{
		{"a register that moves in a repeat", stepped, "if (accept) begin", "if (advance) begin", "stalls", outOfStep},
		{"a delay that moves in a stall", array, "advance && valid[0]", "valid[0]", "stalls", outOfStep},
		{"data that skips a stage", fixed, "assign out_y = ", "assign out_y = x ^ ", "stalls", ""},
		{"a mu that reads the loop's progress", loop, " mu = ", " mu = stock ^ ", "count stalls", "mu is not"},
		{"data that reads the loop's progress", loop, "x <= in_x;", "x <= in_x ^ stock;", "count stalls", ""},
		{"a table written with no transfer", engines,
			"@(posedge clk) if (load_valid && ", "@(posedge clk) if (load_valid && 1'b1 || ", "stages", ""},
		{"a word stored twice", loadable,
			"else if (load_valid && ", "else if (load_valid && (1'b1 || out_ready) && !in_valid && ", "stages", "does not move"},
	}) {
		t.Run(f.what, func(t *testing.T) {
			if c := f.claim(t); c.Status != NotProved || !strings.Contains(c.Reason, f.says) || strings.Contains(c.Reason, "rests on") {
				t.Errorf("%+v", c)
			}
		})
	}
}

func TestALoopWithNoReadyNeedsLongSteps(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, loopValid)
	for _, use := range []string{"step_z1 <= ", "assign step_back0 = "} {
		plant(t, b, use+"step", use+"out_y == 6'd9 ? 1'b1 : step")
	}
	if c := only(t, b, "count").report.Claims[0]; c.Status != Refuted || !strings.Contains(c.Counterexample.Fault, "must wait") {
		t.Errorf("%+v, %+v", c, c.Counterexample)
	}
}

func TestALoopWithNoReadyMustBeShort(t *testing.T) {
	testenv.Need(t, "yosys")
	b, bench := load(t, loopValid), workbench{yosys.Workdir(t.TempDir())}
	s, _ := newSubject(b)
	core, err := bench.read(t.Context(), b.Module.Name, b.Module.Verilog)
	if err != nil {
		t.Fatal(err)
	}
	steps, err := newStepModel(s, core, new(probes))
	l := newLemmas(t.Context(), bench)
	// Two steps of 2.5 samples are over before the loop is, and six are not.
	if err != nil || steps.neverWaits(core, 1, l) || !steps.neverWaits(core, 3, l) {
		t.Errorf("%+v, %v, %v", steps, err, l.err)
	}
}

func TestTheRunOfLoneInputsCountsTheOutputs(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, f := range []fault{
		{what: "sound", good: " && due;", bad: " && due;"},
		{what: "lost", good: " && due;", bad: " && due && !again;", says: "does not come"},
		{what: "repeated", good: " && due;", bad: ";", says: "not due"},
	} {
		b := load(t, fixed)
		plant(t, b, f.good, f.bad)
		var claim Claim
		c, err := only(t, b, "stalls").countOneAtATime(t.Context(), &claim)
		proved := c == nil && f.says == "" && strings.Contains(claim.Statement, "no proved bound")
		refuted := c != nil && f.says != "" && strings.Contains(c.Fault, f.says)
		if err != nil || !proved && !refuted {
			t.Errorf("%s: %+v, %+v, %v", f.what, claim, c, err)
		}
	}
}

func TestTheRunOfLoneInputsDoesNotExcuseAFaultThatNeedsTwoSamplesInside(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, fixed)
	plant(t, b, "valid[0] <= in_valid", "valid[0] <= in_valid && !valid[0]")
	if c, err := only(t, b, "stalls").countOneAtATime(t.Context(), new(Claim)); err == nil {
		t.Errorf("%+v", c)
	}
}

// Each of these hints would hide the planted fault, if the prover believed it.
func TestAWrongHintGivesNoProof(t *testing.T) {
	testenv.Need(t, "yosys")
	for _, c := range []struct {
		fault
		mislead func(*hints.Circuit)
	}{
		{fault{"valid bits that leave out the faulty stage", fixed, "x <= in_x;", "x <= in_x ^ valid[0];", "stalls", ""},
			func(h *hints.Circuit) { h.ValidBits = h.ValidBits[1:] }},
		{fault{"no valid bits", fixed, "if (advance) begin", "begin", "stalls", ""},
			func(h *hints.Circuit) { h.ValidBits = nil }},
		{fault{"a step that is not the input's", stepped, "? 4'd1 : step", "? 4'd2 : step", "count", ""},
			func(*hints.Circuit) {}},
		{fault{"a fraction that is some other wire", loop, " mu = ", " mu = stock ^ ", "count stalls", ""},
			func(h *hints.Circuit) { h.Loop.Fraction = "phase" }},
		{fault{"a stage past the last", stepped, " && due;", ";", "count", ""},
			func(h *hints.Circuit) { h.InstantStage = 99 }},
	} {
		b := load(t, c.design)
		plant(t, b, c.good, c.bad)
		claims := onlyWith(t, b, c.claims, c.mislead).report.Claims
		if last := claims[len(claims)-1]; last.Status == Proved {
			t.Errorf("%s: %+v", c.what, last)
		}
	}
}

func TestAProofNeedsNoCommentAndNoParticularName(t *testing.T) {
	testenv.Need(t, "yosys")
	b := load(t, stepped)
	rename := strings.NewReplacer("valid[", "holds[", "] valid;", "] holds;", "tau", "time_left", "stride", "hop", "// Stage", "//")
	b.Module.Verilog = []byte(rename.Replace(string(b.Module.Verilog)))
	j := onlyWith(t, b, "count stalls", func(h *hints.Circuit) {
		h.ValidBits, h.Step = strings.Fields(rename.Replace(strings.Join(h.ValidBits, " "))), rename.Replace(h.Step)
	})
	if err := errors.Join(j.restsOn("count"), j.restsOn("stalls")); err != nil || j.steps.CoreStep == "" {
		t.Errorf("%+v: %v", j.report, err)
	}
}
