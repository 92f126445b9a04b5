package size

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/golden/derive"
	"bittrue/internal/analysis/interpolation"
	"bittrue/internal/size/goal"
	"bittrue/internal/testenv"
)

// An entry is one design of a list that is made without the search.
type entry struct {
	text    string
	cells   int
	quality float64 // more is better
}

func list(settings string, quality float64) entry {
	b := load("target=ice40-hx8k " + settings)
	cells, _, _ := b.Module.Estimate()
	return entry{b.Design.TOML(), cells, quality}
}

// cheapestOf gives the cheapest entries that reach a quality.
func cheapestOf(all []entry, quality float64) (texts []string) {
	least := math.MaxInt
	for _, e := range all {
		if e.quality >= quality && e.cells < least {
			least, texts = e.cells, nil
		}
		if e.quality >= quality && e.cells == least {
			texts = append(texts, e.text)
		}
	}
	return texts
}

func checkSame(t *testing.T, r Request, want []string) {
	t.Helper()
	if result := run(t, r); result.Met != (want != nil) || result.Met && !slices.Contains(want, result.Block.Design.TOML()) {
		t.Errorf("%v, guess %v: met is %v for %+v; trying them all gives %v", r.Goals, r.guess, result.Met, result.Best, want)
	}
}

func TestLossGivesTheSameDesignAsTryingThemAll(t *testing.T) {
	testenv.NotInQuick(t)
	var benches []*interpolation.Bench
	for seed := range uint64(2) {
		benches = append(benches, testenv.Must(interpolation.NewBench(interpolation.Usual, 4, 31, seed+1)))
	}
	var all []entry
	table := derive.Cubic()
	for _, coefBits := range []int{2, 3, 4} {
		for _, muBits := range []int{3, 5} {
			for _, round := range []fixedpt.Round{fixedpt.Floor, fixedpt.HalfUp} {
				d := interpolation.Design{Curve: table.Curve(), Config: golden.InterpolatorConfig{
					Input: fixedpt.Format{Signed: true, Width: 9, Frac: 8}, Table: testenv.Must(table.Quantize(coefBits)),
					Output: fixedpt.Quantizer{
						Format: fixedpt.Format{Signed: true, Width: 8, Frac: 7}, Round: round, Overflow: fixedpt.Sat,
					},
					CoefBits: coefBits, MuBits: muBits, GuardBits: 1, InnerRound: fixedpt.Floor,
				}}
				loss := 0.0
				for _, bench := range benches {
					loss = max(loss, testenv.Must(bench.Soft(d, 0.25)).Loss(), testenv.Must(bench.Hard(d, 0.25)).Loss())
				}
				all = append(all, list(fmt.Sprintf("shape=cubic input=s9f8 output=s8f7 coef_bits=%d mu_bits=%d round=%v",
					coefBits, muBits, round), -loss))
			}
		}
	}
	winners := map[string]bool{}
	for _, limit := range []float64{0.17, 0.3, 2} {
		want := cheapestOf(all, -limit)
		winners[fmt.Sprint(want)] = true
		checkSame(t, request(t, "target=ice40-hx8k shape=cubic input=s9f8 output=s8f7", "",
			"coef_bits=2..4 mu_bits=3,5 round=floor,half-up", wants(goal.Loss, limit)), want)
	}
	if len(winners) < 3 {
		t.Errorf("the goals have only %d different answers", len(winners))
	}
}

// The signal is a formula, so the list needs no reference interpolator.
func TestSNRGivesTheSameDesignAsTryingThemAll(t *testing.T) {
	testenv.NotInQuick(t)
	const samples = 3000
	signal := func(t float64) float64 { return 0.4*math.Sin(0.61*t) + 0.3*math.Cos(0.2345*t) }
	random, mus := rand.New(rand.NewPCG(1, 2)), make([]float64, samples+2)
	for n := range mus {
		mus[n] = float64(random.IntN(4096)) / 4096
	}
	path := record(t, "x,mu", samples, func(column, n int) float64 { return []float64{signal(float64(n)), mus[n]}[column] })
	snr := func(settings string, bits, muBits, late int) float64 {
		in := make(golden.Batch, 2)
		for n := range samples {
			in.Append(golden.Batch{{int64(math.Round(math.Ldexp(signal(float64(n)), bits-1)))}, {int64(math.Ldexp(mus[n+2-late], muBits))}})
		}
		var power, noise float64
		for n, y := range testenv.Must(golden.Run(testenv.Must(load(settings).Model()), in))[0][10:] {
			want := signal(float64(n+10-late) + mus[n+12-late])
			power, noise = power+want*want, noise+math.Pow(math.Ldexp(float64(y), -11)-want, 2)
		}
		return 10 * math.Log10(power/noise)
	}
	var all []entry
	finerIsWorse := false
	for _, bits := range []int{6, 7, 8, 9} {
		for muBits := 3; muBits <= 6; muBits++ {
			for i, shape := range []string{
				"linear", "parabolic", "cubic coef_bits=2", "cubic coef_bits=3", "cubic coef_bits=4", "cubic coef_bits=5",
				"cubic coef_bits=6",
			} {
				settings := fmt.Sprintf("output=s12f11 input=s%df%d mu_bits=%d shape=%s", bits, bits-1, muBits, shape)
				all = append(all, list(settings, snr(settings, bits, muBits, min(i+1, 2))))
				finerIsWorse = finerIsWorse || i > 2 && all[len(all)-1].quality < all[len(all)-2].quality-0.5
			}
		}
	}
	winners := map[string]bool{}
	for limit := 16.0; limit < 60; limit += 2 {
		// The search judges on parts of the recording, so a goal within 0.3 dB of a design has no one answer.
		if want := cheapestOf(all, limit-0.3); slices.Equal(want, cheapestOf(all, limit+0.3)) && !winners[fmt.Sprint(want)] {
			winners[fmt.Sprint(want)] = true
			r := request(t, "target=ice40-hx8k output=s12f11", path, "input=6..9 mu_bits=3..6 coef_bits=2..6 shape=linear,parabolic,cubic",
				wants(goal.SNR, limit))
			for _, r.guess = range []bool{false, true} {
				checkSame(t, r, want)
			}
		}
	}
	if len(winners) < 5 || !finerIsWorse {
		t.Errorf("the goals have %d different answers; that a finer design is ever worse is %v", len(winners), finerIsWorse)
	}
}
