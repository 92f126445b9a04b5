package verify

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/internal/testenv"
	"bittrue/vectors/stimulus"
)

// These hand-written cores each have a fault that a run could miss.

const (
	gainDesign = "block = 'fir'\nsamples_per_clock = 4\ninput = 's12f11'\noutput = 's12f11'\n" +
		"[fir]\ncoef_format = 's10f8'\ncoefficients = [0.30078125, -0.44921875, 0.76953125]\n"
	// In lane BAD, the sum that rounds to one code past the maximum wraps.
	gainCore = `module farrow (input clk, input rst, input in_valid, output reg out_valid, input [47:0] in_x, output reg [47:0] out_y);
  reg  [23:0] last;
  wire [71:0] x = {in_x, last};
  wire [47:0] y;
  genvar k;
  for (k = 0; k < 4; k = k + 1) begin : lane
    wire signed [11:0] a = x[12*k+24 +: 12], b = x[12*k+12 +: 12], c = x[12*k +: 12];
    wire signed [31:0] sum = 77 * a - 115 * b + 197 * c + 128, r = sum >>> 8;
    assign y[12*k +: 12] = r > 2047 && !(k == BAD && sum == 2048 * 256) ? 12'h7ff : r < -2048 ? 12'h800 : r[11:0];
  end
  always @(posedge clk) begin
    out_valid <= in_valid && !rst;
    out_y <= y;
    if (rst) last <= 0; else if (in_valid) last <= in_x[47:24];
  end
endmodule
`
)

func TestARareFaultIsFoundInWhicheverLaneItLies(t *testing.T) {
	testenv.Need(t, "iverilog")
	for bad, want := range []string{"fail", "fail", "fail", "fail", "pass"} {
		t.Run(fmt.Sprint("lane", bad), func(t *testing.T) {
			t.Parallel()
			b := load(t, gainDesign)
			r := checkDUT(t, b, specOf(b, 0, 1), strings.ReplaceAll(gainCore, "BAD", fmt.Sprint(bad)), DUT{}, inIcarus)
			if r.Verdict != want || r.CornerLanes != 0 {
				t.Errorf("%s, with corners in %d lanes: %s", r.Verdict, r.CornerLanes, said(r))
			}
		})
	}
}

func TestAPassSaysIfItsCornersMissSomeLanes(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	// A period of 2 outputs can shift a corner only by an even number of lanes.
	b := loadWith(t, "block = 'cic'\nsamples_per_clock = 4", "interpolate=2", "stages=1")
	if claim := mustPassInLanes(t, b, 0, inIcarus).Claim(); !strings.Contains(claim, "each corner meets only 2 lanes") {
		t.Error(claim)
	}
	b = load(t, gainDesign)
	if spec := testenv.Must(b.OwnSpec(stimulus.Options{Count: 4096})); spec.CornerLanes != 1 {
		t.Errorf("a run that ends before the repeats claims %d lanes", spec.CornerLanes)
	}
}

// This one keeps every third sample, and gives it LATE inputs after that.
const pickCore = `module farrow (input clk, input rst, input in_valid, output reg out_valid, input [15:0] in_x, output reg [15:0] out_y);
  reg [1:0] phase;
  always @(posedge clk) begin
    out_valid <= !rst && in_valid && phase == LATE;
    if (in_valid && phase == 0) out_y <= in_x;
    if (rst) phase <= 0; else if (in_valid) phase <= phase == 2 ? 0 : phase + 1;
  end
endmodule
`

func TestADecimatorThatWaitsForMoreInputFails(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	b := load(t, "block = 'fir'\n[fir]\ncoefficients = [1]\ndecimate = 3\n")
	for late, want := range []string{"pass", "fail"} {
		core := strings.ReplaceAll(pickCore, "LATE", fmt.Sprint(late))
		if r := checkDUT(t, b, specOf(b, 0, 1), core, DUT{}, inIcarus); r.Verdict != want {
			t.Errorf("%d inputs late: %s: %s", late, r.Verdict, said(r))
		}
	}
}

func TestWiresThatNeverMoveAreNoPassThoughTheirLanesDiffer(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	const dead = `module farrow (input clk, input rst, input [31:0] in_x, output [31:0] out_y);
  assign out_y = {16'd9, 16'd5};
endmodule`
	b := load(t, "block = 'fir'\nsamples_per_clock = 2\n[fir]\ncoefficients = [1]\n")
	spec := testenv.Must(b.Spec())
	spec.Source = &oneBatch{golden.Batch{slices.Repeat([]int64{5, 9}, 500)}}
	if r := checkDUT(t, b, spec, dead, DUT{}, inIcarus); r.Verdict != "inconclusive" {
		t.Errorf("%s: %s", r.Verdict, said(r))
	}
}

func TestAChainGetsTheLanesForItsClosestInputs(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	// On average 0.93 outputs leave in a clock, but the resampler's transfers may follow each other, and each then makes 4/3.
	b := load(t, `block = "chain"
		samples_per_clock = 4
		rate = 4e8
		clock = 1e8
		[[stage]]
		block = "resampler"
		resampler = {rate_out = 28e7}
		interpolator = {shape = "linear"}
		[[stage]]
		block = "fir"
		fir = {coefficients = [0.25, 0.5, 0.25], decimate = 3}`)
	s := mustPassInLanes(t, b, 12000, inIcarus).Simulations[0]
	if want := float64(s.Burst) * 30 / 7 / 4; s.Burst < 300 || float64(s.BurstClocks) > want+1 {
		t.Errorf("%d outputs came in %d clocks, want %.1f", s.Burst, s.BurstClocks, want)
	}
}

func TestWrongSpareBitsInOneLaneAreNamed(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	const core = `module farrow (input clk, input rst, input s_axis_tvalid, output s_axis_tready, input [31:0] s_axis_tdata,
  output reg m_axis_tvalid, input m_axis_tready, output reg [31:0] m_axis_tdata);
  assign s_axis_tready = !m_axis_tvalid || m_axis_tready;
  always @(posedge clk)
    if (rst) m_axis_tvalid <= 0;
    else if (s_axis_tready)
      {m_axis_tvalid, m_axis_tdata} <= {s_axis_tvalid, 4'd0, s_axis_tdata[27:16], {4{s_axis_tdata[11]}}, s_axis_tdata[11:0]};
endmodule`
	b := loadWith(t, "block = 'fir'\nhandshake = 'axis'\nsamples_per_clock = 2", "input=s12f11", "output=s12f11", "coefficients=[1]")
	r := checkDUT(t, b, specOf(b, 400, 1), core, DUT{}, inIcarus)
	if !strings.Contains(said(r), "the values are right, but the spare bits") {
		t.Errorf("%s: %s", r.Verdict, said(r))
	}
}

func TestEverySampleThatALaterRoundShowsIsCounted(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	// With 3 taps, a history that reset leaves spoils just the first 2 outputs, which a lag of 3 puts in two transfers.
	core := strings.NewReplacer("BAD", "4", "reg  [23:0] last;", "reg [23:0] last = 0; reg [35:0] late;", "if (rst) last <= 0; else if",
		"if", "out_y <= y;", "if (in_valid) {late, out_y} <= {y, late};").Replace(gainCore)
	b := load(t, gainDesign)
	r := checkDUT(t, b, specOf(b, 0, 1), core, DUT{Leeway: hdl.Leeway{Lag: 3}}, inIcarus)
	if s := r.Simulations[0]; r.Mismatches != 2 || len(s.Failures) != 2 || s.Failures[0].Mismatch.Sample != 0 {
		t.Errorf("%d differ: %s", r.Mismatches, said(r))
	}
}

func TestTheRMSErrorOfATapCountsItsOwnSamples(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	b := load(t, `block = "chain"
		[[stage]]
		name = "a"
		block = "dc"
		tap = true
		[[stage]]
		block = "fir"
		fir = {coefficients = [1], decimate = 4}`)
	spec := specOf(b, 400, 1)
	spec.Verilog = regexp.MustCompile(`(assign tap_a_y = )([^;]*)`).ReplaceAll(spec.Verilog, []byte("$1$2 ^ 16'd1"))
	// Every sample of the tap is off by one code.
	if s := testenv.Must(Design(t.Context(), b, spec, inIcarus)).Simulations[0]; s.LargestError != 1 || s.RMSError != 1 {
		t.Errorf("the largest error is %d, and the RMS error %g", s.LargestError, s.RMSError)
	}
}
