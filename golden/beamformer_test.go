package golden_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/internal/testenv"
)

func signedFormat(width, frac int) fixedpt.Format {
	return fixedpt.Format{Signed: true, Width: width, Frac: frac}
}

func smallArray() golden.BeamformerConfig {
	return golden.BeamformerConfig{
		Input:    signedFormat(16, 15),
		Output:   fixedpt.Quantizer{Format: signedFormat(16, 15), Round: fixedpt.HalfUp, Overflow: fixedpt.Sat},
		Upsample: 4, Decimate: 6, Order: golden.Pre, CoefFormat: signedFormat(16, 14), WeightFormat: signedFormat(16, 14),
		Coefficients: []int64{4096, 8192, 12288, 16384, 12288, 8192, 4096}, Weights: []int64{8000, 16384, 7000},
		Delays: [][]int{{0, 3, 6}, {9, 4, 0}},
	}
}

func randomCodes(r *rand.Rand, f fixedpt.Format, n int) []int64 {
	lo, hi := f.Limits()
	codes := make([]int64, n)
	for i := range codes {
		codes[i] = []int64{lo, hi, 0, f.Wrap(r.Int64()), f.Wrap(r.Int64()), f.Wrap(r.Int64())}[r.IntN(6)]
	}
	return codes
}

// randomArray has results that need 64, 128 or more bits, in turn.
func randomArray(r *rand.Rand, seed int) golden.BeamformerConfig {
	format := func() fixedpt.Format {
		width := [][2]int{{2, 18}, {24, 36}, {44, 48}}[seed%3]
		f := fixedpt.Format{Signed: r.IntN(4) > 0, Width: width[0] + r.IntN(width[1]-width[0]+1)}
		f.Frac = f.Width - r.IntN(3)
		return f
	}
	c := golden.BeamformerConfig{
		Input: format(), CoefFormat: format(), WeightFormat: format(), Output: fixedpt.Quantizer{Format: format()},
		Upsample: 1 + r.IntN(6), Decimate: 1 + r.IntN(9), MaxDelay: r.IntN(30),
	}
	c.Output.Round = fixedpt.Round(r.IntN(len(fixedpt.RoundNames())))
	c.Output.Overflow = fixedpt.Overflow(r.IntN(len(fixedpt.OverflowNames())))
	if r.IntN(2) == 0 {
		c.Decimate = c.Upsample
	}
	c.Coefficients = append(randomCodes(r, c.CoefFormat, r.IntN(20)), 1)
	c.Weights = append(randomCodes(r, c.WeightFormat, r.IntN(7)), 1)
	if _, hi := c.WeightFormat.Limits(); r.IntN(4) == 0 {
		c.Weights = slices.Repeat([]int64{hi}, len(c.Weights))
	}
	for range 1 + r.IntN(3) {
		delays := make([]int, len(c.Weights))
		for n := range delays {
			delays[n] = r.IntN(c.MaxDelay + 1)
		}
		c.Delays = append(c.Delays, delays)
	}
	return c
}

// byEquation computes one output of one beam, padded zeros and all, with no code of the model's.
func byEquation(c golden.BeamformerConfig, in golden.Batch, j int, delay func(n int) int, weights []int64) int64 {
	sum := new(big.Int)
	for n, weight := range weights {
		for i, coefficient := range c.Coefficients {
			if at := j*c.Decimate - delay(n) - i; at >= 0 && at%c.Upsample == 0 {
				product := new(big.Int).Mul(big.NewInt(weight), big.NewInt(coefficient))
				sum.Add(sum, product.Mul(product, big.NewInt(in[n][at/c.Upsample])))
			}
		}
	}
	scale := new(big.Int).Lsh(big.NewInt(1), uint(c.Input.Frac+c.CoefFormat.Frac+c.WeightFormat.Frac))
	y, _ := fixedpt.FromRat(new(big.Rat).SetFrac(sum, scale), c.Output)
	return y.Code().Int64()
}

func outputsOf(c golden.BeamformerConfig, inputs int) int {
	return (inputs*c.Upsample + c.Decimate - 1) / c.Decimate
}

func fixedBeams(c golden.BeamformerConfig, in golden.Batch) golden.Batch {
	want := make(golden.Batch, c.Beams())
	for b := range want {
		for j := range outputsOf(c, in.Len()) {
			want[b] = append(want[b], byEquation(c, in, j, func(n int) int { return c.Delays[b][n] }, c.Weights))
		}
	}
	return want
}

func randomSamples(r *rand.Rand, c golden.BeamformerConfig, n int) (in golden.Batch) {
	for range c.Elements() {
		in = append(in, randomCodes(r, c.Input, n))
	}
	return in
}

// runInPieces hands the work to a new model at some cuts, so the state must be whole.
// It watches some pieces, so the model's definition and its fast path take turns.
func runInPieces(t *testing.T, r *rand.Rand, c golden.BeamformerConfig, m *golden.Model, in, out golden.Batch) {
	for done := 0; done < in.Len(); {
		end := min(done+1+r.IntN([]int{3, 400}[r.IntN(2)]), in.Len())
		(*m).Watch([]golden.Probe{nil, nil, func(string, fixedpt.Value) {}}[r.IntN(3)])
		out.Append(testenv.Must(golden.Run(*m, in.Slice(done, end))))
		done = end
		if r.IntN(2) == 0 {
			state := (*m).State()
			*m = testenv.Must(golden.NewBeamformer(c))
			if err := (*m).SetState(state); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestBothOrdersEqualTheEquation(t *testing.T) {
	for seed := range testenv.Designs(120) {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		c := randomArray(r, seed)
		in := randomSamples(r, c, 300)
		want := fixedBeams(c, in)
		for _, c.Order = range []golden.Order{golden.Pre, golden.Post} {
			golden.BothWays(func() {
				m, got := testenv.Must(golden.NewBeamformer(c)), make(golden.Batch, c.Beams())
				runInPieces(t, r, c, &m, in, got)
				if !slices.EqualFunc(want, got, slices.Equal) {
					t.Fatalf("seed %d: %+v\n%s", seed, c, cmp.Diff(want, got))
				}
			})
		}
	}
}

func TestTheBeamformersFastPathCountsTheOverflowsOfItsDefinition(t *testing.T) {
	var all int64
	for seed := range testenv.Designs(40) {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		c := randomArray(r, seed)
		c.Order = []golden.Order{golden.Pre, golden.Post}[r.IntN(2)]
		watched, in := testenv.Must(golden.NewBeamformer(c)), randomSamples(r, c, 1100)
		watched.Watch(func(string, fixedpt.Value) {})
		want := testenv.Must(golden.Run(watched, in))
		golden.BothWays(func() {
			fast := testenv.Must(golden.NewBeamformer(c))
			expect(t, fast, in, want)
			if fast.Overflows() != watched.Overflows() {
				t.Fatalf("seed %d: %d overflows, want %d", seed, fast.Overflows(), watched.Overflows())
			}
		})
		all += watched.Overflows()
	}
	if all == 0 {
		t.Error("no design overflowed")
	}
}

func ignore(int, golden.Batch) error { return nil }

func TestALoadedTableTakesEffectAtItsOutput(t *testing.T) {
	for seed := range testenv.Designs(60) {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		c := randomArray(r, seed)
		c.Loadable, c.Order = true, golden.Pre
		in := randomSamples(r, c, 240)
		want, got := fixedBeams(c, in), make(golden.Batch, c.Beams())
		m := testenv.Must(golden.NewBeamformer(c))
		for start := 0; start < in.Len(); start += 60 {
			next, size := outputsOf(c, start), c.Beams()*c.Elements()
			at := next - 2 + r.IntN(outputsOf(c, 50)) // a late one takes effect at once
			words := golden.Batch{make([]int64, size), randomCodes(r, c.WeightFormat, size), held(int64(uint32(at)), size)}
			for i := range size {
				words[0][i] = r.Int64N(int64(c.MaxDelay + 1))
			}
			for b := range want {
				beam := words.Slice(b*c.Elements(), (b+1)*c.Elements())
				for j := max(at, next); j < want.Len(); j++ {
					want[b][j] = byEquation(c, in, j, func(n int) int { return int(beam[0][n]) }, beam[1])
				}
			}
			if err := m.Process(1, words, ignore); err != nil {
				t.Fatal(err)
			}
			runInPieces(t, r, c, &m, in.Slice(start, start+60), got)
		}
		if !cmp.Equal(want, got) {
			t.Fatalf("seed %d: %+v\n%s", seed, c, cmp.Diff(want, got))
		}
	}
}

func TestLoadsThatAreRefused(t *testing.T) {
	c := smallArray()
	c.Loadable, c.MaxDelay = true, 9
	for cause, delays := range map[string][]int64{
		"element 1 of beam 1 by 10 steps, past max_delay = 9": {0, 0, 0, 0, 10, 0},
		"still waits for output 50":                           make([]int64, 7),
	} {
		words := golden.Batch{delays, make([]int64, len(delays)), held(50, len(delays))}
		err := testenv.Must(golden.NewBeamformer(c)).Process(1, words, ignore)
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want an error with %q, got %v", cause, err)
		}
	}
}

// Pridham and Mucci: elements × taps multiplies before the sum, beams × taps after it.
func TestTheCostIsThePapersOnceEveryPhaseIsInUse(t *testing.T) {
	array := func(elements, beams int) golden.BeamformerConfig {
		c := smallArray()
		c.Decimate, c.Weights, c.Delays = 4, slices.Repeat([]int64{100}, elements), make([][]int, beams)
		for b := range beams {
			for n := range elements {
				c.Delays[b] = append(c.Delays[b], b+n)
			}
		}
		return c
	}
	for _, size := range []struct {
		elements, beams int
		cheaper         golden.Order
	}{{9, 4, golden.Post}, {4, 9, golden.Pre}} {
		c := array(size.elements, size.beams)
		for order, filters := range map[golden.Order]int{golden.Pre: size.elements, golden.Post: size.beams} {
			c.Order = order
			if cost := c.Cost(); cost.Filter != float64(7*filters) || cost.Weights != float64(size.beams) {
				t.Errorf("%v, %s: %+v", size, order, cost)
			}
		}
		if got := c.CheaperOrder(); got != size.cheaper {
			t.Errorf("%v: %s", size, got)
		}
	}
	// One element and one beam meet only taps 0 and 4, which lie one input apart.
	c := array(1, 1)
	for _, c.Order = range []golden.Order{golden.Pre, golden.Post} {
		if cost := c.Cost(); cost.Filter != 2 || cost.Words != 1 {
			t.Errorf("%s: %+v", c.Order, cost)
		}
	}
}

func TestBeamformersThatAreRefused(t *testing.T) {
	for _, bad := range []struct {
		key   string
		spoil func(*golden.BeamformerConfig)
	}{
		{"upsample", func(c *golden.BeamformerConfig) { c.Upsample = 0 }},
		{"delays", func(c *golden.BeamformerConfig) { c.Delays[1] = []int{1} }},
		{"delays", func(c *golden.BeamformerConfig) { c.Delays[1][0] = -1 }},
		{"delays", func(c *golden.BeamformerConfig) { c.Delays[1][0] = 65536 }},
		{"max_delay", func(c *golden.BeamformerConfig) { c.Loadable, c.MaxDelay = true, 8 }},
		{"structure", func(c *golden.BeamformerConfig) { c.Loadable, c.MaxDelay, c.Order = true, 9, golden.Post }},
		{"weights", func(c *golden.BeamformerConfig) { clear(c.Weights) }},
		{"coefficients", func(c *golden.BeamformerConfig) { c.Coefficients[0] = 1 << 15 }},
	} {
		c := smallArray()
		bad.spoil(&c)
		var refusal *golden.ConfigError
		if _, err := golden.NewBeamformer(c); !errors.As(err, &refusal) || refusal.Key != bad.key {
			t.Errorf("want a refusal of %s, got %v", bad.key, err)
		}
	}
}
