package interpolation

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/golden/derive"
	"bittrue/internal/testenv"
)

var (
	parabolic = derive.Parabolic(big.NewRat(1, 2))
	usual     = Conditions{Rolloff: 0.5, ErrorRate: 1e-6, SamplesPerSymbol: 2}
)

func designOf(table derive.Table, input, output string, change func(*golden.InterpolatorConfig)) Design {
	c := golden.InterpolatorConfig{
		Channels: 1, Input: testenv.Must(fixedpt.ParseFormat(input)), CoefBits: 16, MuBits: 12, GuardBits: 1, InnerRound: fixedpt.Floor,
		Output: fixedpt.Quantizer{Format: testenv.Must(fixedpt.ParseFormat(output)), Round: fixedpt.HalfUp, Overflow: fixedpt.Sat},
	}
	if change != nil {
		change(&c)
	}
	c.Table = testenv.Must(table.Quantize(c.CoefBits))
	return Design{Config: c, Curve: table.Curve()}
}

// countErrors simulates a receiver at 2 samples per symbol and 50% roll-off, with random data and
// white noise. It shares only the pulse's formula with the analysis.
func countErrors(d Design, level, ebN0 float64) (errors, symbols float64) {
	const perPhase, half = 25_000, 10
	random, c := rand.New(rand.NewPCG(5, 6)), d.Config
	lo, hi := c.Input.Limits()
	centre := float64(lo+hi+1) / 2
	var filter []float64
	for n := -half; n <= half; n++ {
		filter = append(filter, derive.RootRaisedCosine(float64(n)/2, 0.5)/2)
	}
	for phase := range finePhases {
		mu := float64(phase) / finePhases
		var pulse []float64
		for n := -half; n <= half; n++ {
			pulse = append(pulse, derive.RootRaisedCosine((float64(n)-mu)/2, 0.5))
		}
		data, line := make([]float64, perPhase), make([]float64, 2*perPhase+4*half)
		for k := range data {
			data[k] = float64(2*random.IntN(2) - 1)
			floats.AddScaled(line[2*k+half:][:len(pulse)], data[k], pulse)
		}
		for n := range line {
			line[n] += random.NormFloat64() * math.Pow(10, -ebN0/20)
		}
		in := make(golden.Batch, 2)
		for n := range len(line) - len(filter) {
			x := centre + level*(centre-float64(lo))*floats.Dot(filter, line[n:][:len(filter)])
			in.Append(golden.Batch{{min(max(int64(math.Round(x)), lo), hi)}, {int64(math.Ldexp(mu, c.MuBits))}})
		}
		y := testenv.Must(golden.Run(testenv.Must(golden.NewInterpolator(c)), in))[0]
		for k, symbol := range data {
			value := math.Ldexp(float64(y[2*k+half+c.Lookahead()]), c.Input.Frac-c.Output.Format.Frac)
			symbols++
			if (value >= centre) != (symbol > 0) {
				errors++
			}
		}
	}
	return errors, symbols
}

func TestCountedErrorsAgreeWithTheSemiAnalyticRate(t *testing.T) {
	testenv.NotInQuick(t)
	const ebN0 = 4.5
	conditions := Conditions{Rolloff: 0.5, ErrorRate: 1e-2, SamplesPerSymbol: 2}
	for name, c := range map[string]struct {
		design Design
		level  float64
		soft   bool // false where a step of a port is so coarse that the slicer, which takes zero as positive, loses more
	}{
		"linear":         {designOf(derive.Linear(), "s16f15", "s16f15", nil), 0.25, true},
		"two bits of mu": {designOf(parabolic, "s16f15", "s16f15", func(c *golden.InterpolatorConfig) { c.MuBits = 2 }), 0.25, true},
		"coarse input": {
			designOf(derive.Cubic(), "s4f3", "s16f12", func(c *golden.InterpolatorConfig) { c.GuardBits = 8 }), 0.2, false,
		},
		"coarse table": {
			designOf(derive.Cubic(), "s16f15", "s16f15", func(c *golden.InterpolatorConfig) { c.CoefBits = 1 }), 0.25, true,
		},
		"unsigned and wrap": {
			designOf(parabolic, "u12f0", "u12f0", func(c *golden.InterpolatorConfig) { c.Output.Overflow = fixedpt.Wrap }), 0.25, true,
		},
		"output that wraps": {
			designOf(parabolic, "s16f15", "s14f15", func(c *golden.InterpolatorConfig) { c.Output.Overflow = fixedpt.Wrap }), 0.15, true,
		},
		"coarse output": {designOf(parabolic, "s16f15", "s4f3", nil), 0.25, false},
	} {
		bench := testenv.Must(NewBench(conditions, c.design.Curve.Taps(), finePhases, 1))
		errors, symbols := countErrors(c.design, c.level, ebN0)
		agrees := func(rate float64) bool { // within the 99.9% interval
			return math.Abs(errors-rate*symbols) <= 3.29*math.Sqrt(symbols*rate*(1-rate))
		}
		soft, hard := testenv.Must(bench.Soft(c.design, c.level)).ErrorRateAt(ebN0),
			testenv.Must(bench.Hard(c.design, c.level)).ErrorRateAt(ebN0)
		t.Logf("%s: counted %.5f ± %.5f; soft %.5f, hard %.5f", name, errors/symbols, 3.29*math.Sqrt(errors)/symbols, soft, hard)
		if !agrees(hard) || agrees(soft) != c.soft {
			t.Errorf("%s: the count and the analysis disagree", name)
		}
		if perfect := math.Erfc(math.Pow(10, ebN0/20)) / 2; agrees(perfect) && name != "unsigned and wrap" {
			t.Errorf("%s: the count cannot tell this design from a perfect one", name)
		}
	}
}

func TestAPerfectReceiverNeedsTheTextbookEbN0(t *testing.T) {
	for rate, want := range map[float64]float64{1e-2: 4.32, 1e-6: 10.53} {
		if got := (Conditions{ErrorRate: rate}).IdealEbN0(); math.Abs(got-want) > 0.005 {
			t.Errorf("%g needs %.3f dB, want %v", rate, got, want)
		}
	}
	if loss := (Margins{usual, [][]float64{floats.Span(make([]float64, symbolCount), 0.1, 0.1)}}).Loss(); math.Abs(loss-20) > 1e-5 {
		t.Errorf("a tenth of the margin costs %v dB, not 20", loss)
	}
}

func TestFewerBitsNeverLookBetter(t *testing.T) {
	bench := testenv.Must(NewBench(usual, 4, finePhases, 1))
	for name, narrow := range map[string]func(bits int) Design{
		"mu": func(bits int) Design {
			return designOf(parabolic, "s16f15", "s16f15", func(c *golden.InterpolatorConfig) { c.MuBits = bits })
		},
		"output": func(bits int) Design {
			return designOf(parabolic, "s16f15", fixedpt.Format{Signed: true, Width: bits + 1, Frac: bits}.String(), nil)
		},
	} {
		before := bench.Margins(parabolic.Curve()).Loss()
		for bits := 7; bits >= 2; bits-- {
			loss := testenv.Must(bench.Soft(narrow(bits), 0.25)).Loss()
			if loss <= before {
				t.Errorf("%d bits of %s lose %v dB, but one more loses %v", bits, name, loss, before)
			}
			before = loss
		}
	}
}

func TestAClosedEyeHasNoFiniteLoss(t *testing.T) {
	bench := testenv.Must(NewBench(usual, 4, finePhases, 1))
	if loss := testenv.Must(bench.Soft(designOf(parabolic, "s16f15", "s4f0", nil), 0.25)).Loss(); !math.IsInf(loss, 1) {
		t.Errorf("an output that is always zero loses only %v dB", loss)
	}
	if _, err := bench.Soft(designOf(derive.Linear(), "s16f15", "s16f15", nil), 0.25); err == nil {
		t.Error("a bench for four taps took two")
	}
}

func BenchmarkLossOfOneDesign(b *testing.B) {
	bench, d := testenv.Must(NewBench(usual, 4, finePhases, 1)), designOf(parabolic, "s10f9", "s10f9", nil)
	for name, measure := range map[string]func(Design, float64) (Margins, error){"soft": bench.Soft, "hard": bench.Hard} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(measure(d, 0.25)).Loss()
			}
		})
	}
}
