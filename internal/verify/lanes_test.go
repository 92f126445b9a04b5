package verify

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bittrue/fixedpt"
	"bittrue/hdl"
	"bittrue/internal/blocks"
	"bittrue/internal/testenv"
	"bittrue/sim"
)

// withLanes gives a random design of each block that takes lanes, in turn.
func withLanes(t *testing.T, seed int) *blocks.Block {
	r := rand.New(rand.NewPCG(uint64(seed), 17))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	word := func() string {
		width := 6 + r.IntN(20)
		return fmt.Sprint("s", width, "f", width-1)
	}
	lanes := fmt.Sprint("samples_per_clock=", []int{2, 3, 4, 4, 2 + r.IntN(7), 2 + r.IntN(15)}[r.IntN(6)])
	circuit := []string{
		lanes, "handshake=" + pick("ready", "axis", "axi4"), "pipeline=" + pick("normal", "short", "deep"),
		"target=" + pick("generic", "generic", "ice40-hx8k", "ice40-up5k", "xc7"),
	}
	plain := func(block string, keys ...string) *blocks.Block {
		keys = append(keys, "channels="+pick("1", "1", "2"), "round="+pick(fixedpt.RoundNames()...))
		return loadWith(t, "block = '"+block+"'", append(circuit, keys...)...)
	}
	switch seed % 8 {
	case 0:
		return loadWith(t, testenv.RandomFIR(seed), lanes, "loadable=false", "clocks_per_sample=1")
	case 1:
		rate := fmt.Sprint(pick("decimate=", "interpolate="), 2+r.IntN(11))
		keys := []string{rate, "input=" + pick(word(), word(), "pdm"), fmt.Sprint("stages=", 1+r.IntN(5)), "delay=" + pick("1", "1", "2")}
		if strings.HasPrefix(rate, "decimate") {
			keys = append(keys, "prune="+pick("true", "false"))
		}
		return plain("cic", keys...)
	case 2:
		if seed%16 == 2 {
			return plain("dds", "phase_bits="+pick("12", "32", "48"), "sfdr="+pick("40", "70"), "control="+pick("step", "step", "phase"))
		}
		return plain("mixer", "input="+word(), "rate=64", fmt.Sprint("frequency=", r.IntN(63)-31), "tunable="+pick("true", "false"))
	case 3:
		return plain("resampler", fmt.Sprint("rate_in=", 1+r.IntN(12)), fmt.Sprint("rate_out=", 1+r.IntN(12)),
			"shape="+pick("linear", "parabolic", "cubic"))
	case 4:
		text := "block = 'chain'\nrate = 48000\ninput = '" + word() + "'\n"
		for k := range 1 + r.IntN(3) {
			text += fmt.Sprintf("[[stage]]\nname = 's%d'\ntap = %s\nblock = %s\n", k, pick("true", "false"), pick(
				"'mixer'\nmixer = {frequency = 100}", "'cic'\ncic = {decimate = 3}", "'cic'\ncic = {interpolate = 2}",
				"'interpolator'\nhold = ['mu=0.3']", "'fir'\nfir = {coefficients = [0.3, -0.6, 0.2], decimate = 2}",
				"'fir'\nfir = {coefficients = [0.3, -0.6, 0.2, 0.1, 0.4], interpolate = 3, decimate = 2}"))
		}
		return loadWith(t, text, circuit...)
	}
	for ; ; seed += 1000 {
		if text := testenv.RandomDesign(seed); !strings.Contains(text, "variable") {
			return loadWith(t, text, lanes)
		}
	}
}

// mustPassInLanes also holds the count of the compared samples to what whole transfers can carry.
func mustPassInLanes(t *testing.T, b *blocks.Block, inputs int64, o Options) *Report {
	t.Helper()
	r, err := Design(t.Context(), b, specOf(b, inputs, 1), o)
	if err != nil {
		t.Fatalf("%v\n%s", err, b.Design.TOML())
	}
	if r.Verdict != "pass" || r.Compared%int64(r.Lanes) != 0 || r.Compared+r.LeftOver != r.Outputs || 2*r.Compared < r.Outputs {
		t.Fatalf("%d of %d: %+v\n%s", r.Compared, r.Outputs, r.Checks(), b.Design.TOML())
	}
	return r
}

func TestRandomDesignsWithLanesAgreeUnderStallsAndLintClean(t *testing.T) {
	testenv.Need(t, "iverilog", "verilator", "yosys", "ghdl")
	for seed := range testenv.Designs(8) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			b := withLanes(t, seed)
			mustPassInLanes(t, b, 901, inIcarus)
			lintsClean(t, b)
			if seed%7 == 3 {
				mustPassInLanes(t, inVHDL(t, b), 901, Options{Simulators: []sim.Simulator{sim.GHDL}})
			}
		})
	}
}

func TestATapWithLanesPassesThroughTheAXIWrapper(t *testing.T) {
	testenv.Need(t, "iverilog", "ghdl")
	t.Parallel()
	b := load(t, `block = "chain"
		handshake = "axi4"
		samples_per_clock = 3
		[[stage]]
		block = "cic"
		tap = true
		cic = {stages = 1, interpolate = 2}
		[[stage]]
		block = "fir"
		fir = {coefficients = [0.5, 0.25]}`)
	mustPassInLanes(t, b, 301, inIcarus)
	mustPassInLanes(t, inVHDL(t, b), 301, Options{Simulators: []sim.Simulator{sim.GHDL}})
}

func TestAResamplerOfFourLanesNeverPausesOnItsFasterSide(t *testing.T) {
	testenv.Need(t, "iverilog")
	resampler := func(settings ...string) *blocks.Block {
		return loadWith(t, "block = 'resampler'\nsamples_per_clock = 4\ntarget = 'xc7'", settings...)
	}
	t.Run("up", func(t *testing.T) {
		t.Parallel()
		b := resampler("rate_in=147", "rate_out=160")
		s := mustPassInLanes(t, b, 2000, inIcarus).Simulations[0]
		if s.Burst < 1000 || s.Burst != 4*s.BurstClocks || b.Module.Multipliers != 8 {
			t.Errorf("%d outputs came in %d clocks, from %d multipliers", s.Burst, s.BurstClocks, b.Module.Multipliers)
		}
	})
	t.Run("down", func(t *testing.T) {
		t.Parallel()
		// Its in_ready is high whenever the output is free, so the outputs come at the pace of four inputs in each clock.
		b := resampler("rate_in=160", "rate_out=147")
		s := mustPassInLanes(t, b, 2400, inIcarus).Simulations[0]
		if want := float64(s.Burst) / 4 * 160 / 147; s.Burst < 1000 || math.Abs(float64(s.BurstClocks)-want) > 1.1 {
			t.Errorf("%d outputs came in %d clocks, want %.1f", s.Burst, s.BurstClocks, want)
		}
		mustPassInLanes(t, resampler("rate_in=160", "rate_out=147", "handshake=valid"), 600, inIcarus) // it has no way to pause
	})
}

func TestDecimationBringsTheLanesDownToOneBeforeALoop(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	b := load(t, `block = "chain"
		samples_per_clock = 4
		[[stage]]
		name = "half"
		block = "fir"
		tap = true
		fir = {coefficients = [0.25, 0.5, 0.25], decimate = 2}
		[[stage]]
		block = "cic"
		cic = {stages = 2, decimate = 2}
		[[stage]]
		block = "dc"`)
	// 1,003 inputs give 251 outputs. The 1,000 that are sent give 250, which fill 62 transfers.
	r := mustPassInLanes(t, b, 1003, inIcarus)
	if s := r.Simulations[0]; r.Outputs != 251 || r.Compared != 248 || s.BurstClocks != s.Burst-3 {
		t.Errorf("%d of %d were compared; %d came in %d clocks", r.Compared, r.Outputs, s.Burst, s.BurstClocks)
	}
	if lanes := fmt.Sprint(b.Lanes()); lanes != "map[in:4 out:4 tap_half:2]" {
		t.Error(lanes)
	}
}

const (
	laneDesign = "samples_per_clock = 4\n[interpolator]\nshape = 'linear'\nmu_bits = 12\n"
	laneCore   = `module farrow (input clk, input rst, input in_valid, output in_ready, output reg out_valid, input out_ready,
  input [63:0] in_x, input [47:0] in_mu, output reg [63:0] out_y);
  assign in_ready = !out_valid || out_ready;
  reg  [15:0] last, late;
  wire [79:0] x = {in_x, last};
  wire [63:0] y;
  genvar k;
  for (k = 0; k < 4; k = k + 1) begin : lane
    wire signed [15:0] a = x[16*k +: 16], b = x[16*k+16 +: 16];
    wire signed [29:0] sum = a * 4096 + (b - a) * $signed({1'b0, in_mu[12*k +: 12]}) + 2048;
    assign y[16*k +: 16] = sum[27:12];
  end
  always @(posedge clk)
    if (rst) {out_valid, last, late} <= 0;
    else if (in_ready) begin
      out_valid <= in_valid;
      if (in_valid) {last, late, out_y} <= {in_x[63:48], y[63:48], y};
    end
endmodule
`
)

func TestAUsersCoreWithLanesGetsTheVerdictThatItDeserves(t *testing.T) {
	testenv.Need(t, "iverilog")
	const right = "y[63:48], y}"
	late := []string{right, "y[63:48], y[47:0], late}"}
	for name, c := range map[string]struct {
		edits   []string
		leeway  hdl.Leeway
		verdict string
		says    string
		left    int64
	}{
		"right":        {verdict: "pass", says: "on 600 samples, in icarus; it leaves out 3 outputs at the end"},
		"no handshake": {edits: noHandshake, verdict: "pass", says: "latency 1"},
		"late":         {edits: late, verdict: "fail", says: "late"},
		"late, stated": {edits: late, leeway: hdl.Leeway{Lag: 1}, verdict: "pass", left: 1},
		"late, with no handshake": {
			edits: slices.Concat(late, noHandshake), verdict: "fail", says: "if that is meant, give --lag 1",
		},
		"newest output first": {
			edits: []string{right, "y[63:48], y[15:0], y[31:16], y[47:32], y[63:48]}"}, verdict: "fail", says: "sample-order",
		},
		"newest input first": {
			edits: []string{"{in_x, last}", "{in_x[15:0], in_x[31:16], in_x[47:32], in_x[63:48], last}"}, verdict: "fail",
		},
		"one mu for all": {edits: []string{"12*k +: 12", "11:0"}, verdict: "fail"},
		"a bad bit in two lanes": {
			edits: []string{right, "y[63:48], y ^ 64'h0001_0000_0001_0000}"}, verdict: "fail", says: "300 of 600 samples differ",
		},
		"a bad bit in the last lane": {edits: []string{right, "y[63:48], y ^ 64'h8000 << 48}"}, verdict: "fail", says: "y, sample 3:"},
		"a bad bit in the late first lane": {
			edits: []string{right, "y[63:48], y[47:0], late ^ 16'd4}"}, leeway: hdl.Leeway{Lag: 1},
			verdict: "fail", says: "lies in lane 0;", left: 1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := load(t, laneDesign)
			r := checkDUT(t, b, specOf(b, 603, 1), strings.NewReplacer(c.edits...).Replace(laneCore), DUT{Leeway: c.leeway}, inIcarus)
			words := fmt.Sprint(said(r), r.Claim(), " latency ", r.Latency)
			if r.Verdict != c.verdict || r.Compared != 600-c.left || !strings.Contains(words, c.says) {
				t.Errorf("%s on %d: %s", r.Verdict, r.Compared, words)
			}
		})
	}
}

// Each testbench plays our own core, and then the same with two lanes of its output swapped.
func TestEachTestbenchCountsTheSameSamplesAndFailsLanesInTheWrongOrder(t *testing.T) {
	testenv.Need(t, "iverilog", "verilator", "ghdl")
	swap := func(text []byte) []byte {
		return regexp.MustCompile(`out_y +<?=[^;]*`).ReplaceAllFunc(text, func(line []byte) []byte {
			return []byte(strings.NewReplacer("lane1", "lane2", "lane2", "lane1").Replace(string(line)))
		})
	}
	var want string
	for _, o := range []Options{inIcarus, {Simulators: []sim.Simulator{sim.GHDL}}, streaming} {
		b := loadWith(t, "block = 'resampler'", "rate_in=147", "rate_out=160", "samples_per_clock=3", "shape=linear")
		b = testenv.Must(b.In(o.Simulators[0].Language()))
		// 500 inputs give ⌈499 · 160/147⌉ = 544 outputs. The 498 that are sent give 541, which fill 180 transfers.
		if r := mustPassInLanes(t, b, 500, o); r.Compared != 540 || r.Outputs != 544 {
			t.Errorf("%s compared %d of %d", o.Simulators[0], r.Compared, r.Outputs)
		}
		spec := specOf(b, 500, 1)
		spec.Verilog, spec.VHDL = swap(spec.Verilog), swap(spec.VHDL)
		r := testenv.Must(Design(t.Context(), b, spec, o))
		got := fmt.Sprint(r.Verdict, " ", r.Compared, " ", r.Mismatches)
		if want = cmp.Or(want, got); got != want || r.Verdict != "fail" || r.Mismatches > 360 || r.Mismatches < 250 {
			t.Errorf("%s gives %s, and the first gave %s", o.Simulators[0], got, want)
		}
	}
}

func TestACornerWhoseOutputFillsNoTransferIsNotHit(t *testing.T) {
	const filter = "block = 'cic'\n[cic]\ndecimate = 64\n"
	hits := func(lanes int, inputs int64) (count int) {
		for _, corner := range specOf(loadWith(t, filter, fmt.Sprint("samples_per_clock=", lanes)), inputs, 1).Corners {
			count += int(oneIf(corner.Hit))
		}
		return count
	}
	// 1,900 inputs give 30 outputs, and only the first 16 fill a transfer. Those need 961 inputs.
	if short, most := hits(16, 1900), hits(1, 961); short > most || most == hits(1, 1900) {
		t.Errorf("%d corners are said to be hit, but the inputs that count reach %d", short, most)
	}
	if wide, narrow := hits(16, 0), hits(1, 0); wide != narrow {
		t.Errorf("the default stimulus hits %d corners with lanes, and %d without", wide, narrow)
	}
}
