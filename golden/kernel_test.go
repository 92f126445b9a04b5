package golden

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bittrue/fixedpt"
	"bittrue/golden/internal/kernel"
	"bittrue/golden/internal/parts"
	"bittrue/golden/internal/simd"
	"bittrue/internal/testenv"
)

func randomFormat(r *rand.Rand, widest int) fixedpt.Format {
	width := 2 + r.IntN(widest-1)
	return fixedpt.Format{Signed: r.IntN(3) > 0, Width: width, Frac: width - 4 + r.IntN(8)}
}

// randomCode favours the limits, where a range that is one bit short shows.
func randomCode(r *rand.Rand, f fixedpt.Format) int64 {
	lo, hi := f.Limits()
	return []int64{lo, hi, f.Wrap(r.Int64()), f.Wrap(r.Int64() % 4)}[r.IntN(4)]
}

func randomQuantizer(r *rand.Rand) fixedpt.Quantizer {
	round, overflow := r.IntN(len(fixedpt.RoundNames())), r.IntN(len(fixedpt.OverflowNames()))
	return fixedpt.Quantizer{Format: randomFormat(r, 48), Round: fixedpt.Round(round), Overflow: fixedpt.Overflow(overflow)}
}

func randomFarrow(r *rand.Rand) InterpolatorConfig {
	c := InterpolatorConfig{
		Channels: 1, Input: randomFormat(r, 2+r.IntN(47)),
		Output:   randomQuantizer(r),
		CoefBits: r.IntN(33), MuBits: 1 + r.IntN(32), GuardBits: r.IntN(1 + r.IntN(33)), InnerRound: randomQuantizer(r).Round,
	}
	if r.IntN(5) == 0 {
		c.Input.Width, c.CoefBits, c.MuBits, c.GuardBits = 40+r.IntN(9), 32, 24+r.IntN(9), 24+r.IntN(9)
	}
	taps := 2 + r.IntN(5)
	for range 2 + r.IntN(3) {
		row := make([]int64, taps)
		for i := range row {
			row[i] = randomCode(r, fixedpt.Format{Signed: true, Width: c.CoefBits + 2})
		}
		c.Table = append(c.Table, row)
	}
	c.Table[0][0] |= 1
	if r.IntN(20) == 0 {
		c.Output.Format.Frac += 60 + r.IntN(60)
	}
	return c
}

func parabolicTable(alpha int64, coefBits int) [][]int64 {
	one := int64(1) << coefBits
	return [][]int64{{0, one, 0, 0}, {-alpha, alpha - one, alpha + one, -alpha}, {alpha, -alpha, -alpha, alpha}}
}

// BothWays runs test in plain Go, and again in vector instructions if the processor has them.
func BothWays(test func()) {
	usual := simd.Enabled
	defer func() { simd.Enabled = usual }()
	for _, simd.Enabled = range slices.Compact([]bool{false, usual}) {
		test()
	}
}

func randomCodes(r *rand.Rand, f fixedpt.Format, n int) []int64 {
	codes := make([]int64, n)
	for i := range codes {
		codes[i] = randomCode(r, f)
	}
	return codes
}

// randomInstants lie on every sample, or anywhere.
func randomInstants(r *rand.Rand, muBits, count int, onEverySample bool) kernel.Instants {
	at := kernel.Instants{OnEverySample: onEverySample, Start: kernel.EverySample[:count], Mu: randomCodes(r, fraction(muBits), count)}
	if !onEverySample {
		at.Start = make([]int, count)
		for k := range at.Start {
			at.Start[k] = min(max(r.IntN(chunk+40)-20, 0), chunk-1)
		}
	}
	return at
}

type outcome struct {
	y         []int64
	overflows int64
}

// interpolateBy gives the outputs of c by its kernel or by its definition, and the kernel's name.
func interpolateBy(definition bool, c InterpolatorConfig, x []int64, at kernel.Instants) (outcome, string) {
	var model base
	bank, y := newInterpolatorBank(c, &model), Batch{make([]int64, len(at.Mu), chunk)}
	if bank.fast == nil && !definition {
		return outcome{}, "none"
	}
	name := ""
	if definition {
		bank.fast = nil
	} else if fast := reflect.ValueOf(bank.fast).Elem(); fast.FieldByName("vector").IsValid() {
		name = fast.FieldByName("vector").Elem().Elem().Type().Name()
	} else {
		name = fast.Type().Name()
	}
	bank.push(Batch{x})
	bank.interpolate(y, &at)
	return outcome{y[0], model.overflows}, name
}

// matchOutcome holds the kernel of c, both ways, to its definition or else to itself in plain Go. It gives the kernels' names.
func matchOutcome(t *testing.T, definition bool, c InterpolatorConfig, x []int64, at kernel.Instants) (names []string) {
	t.Helper()
	var want outcome
	BothWays(func() {
		got, name := interpolateBy(false, c, x, at)
		names = append(names, name)
		switch {
		case name == "none" || want.y != nil:
		case definition:
			want, _ = interpolateBy(true, c, x, at)
		default:
			want = got
		}
		for k, y := range got.y {
			if y != want.y[k] {
				t.Fatalf("%s gives %d as output %d of %d, at mu %d; want %d\n%+v", name, y, k, len(got.y), at.Mu[k], want.y[k], c)
			}
		}
		if got.overflows != want.overflows {
			t.Fatalf("%s counts %d overflows, want %d\n%+v", name, got.overflows, want.overflows, c)
		}
	})
	return slices.Compact(names)
}

// matchDefinition runs the kernel of c on codes that favour the limits, and gives its names.
// The definition is slow, so it sees a short batch: whole vectors and a tail. A batch of any length follows.
func matchDefinition(t *testing.T, r *rand.Rand, c InterpolatorConfig) []string {
	t.Helper()
	if err := c.Validate(); err != nil {
		t.Fatal(err)
	}
	x, onEverySample := randomCodes(r, c.Input, chunk), r.IntN(3) == 0
	matchOutcome(t, false, c, x, randomInstants(r, c.MuBits, min(1+r.IntN(chunk+50), chunk), !onEverySample))
	return matchOutcome(t, true, c, x, randomInstants(r, c.MuBits, 24+r.IntN(8), onEverySample))
}

func TestEveryKernelEqualsTheDefinition(t *testing.T) {
	for _, family := range []struct {
		name    string
		designs int
		change  func(*rand.Rand, *InterpolatorConfig)
		kernels []string // each must be tried on 10 designs or more; a vector kernel only where it can run
	}{
		{"any table", 800, func(*rand.Rand, *InterpolatorConfig) {}, []string{"horner64", "hornerVector", "horner128", "none"}},
		{"parabolic", 1200, func(r *rand.Rand, c *InterpolatorConfig) {
			alpha, zeros := randomCode(r, fixedpt.Format{Signed: true, Width: c.CoefBits + 2}), r.IntN(c.CoefBits+1)
			c.Table = parabolicTable(alpha>>zeros<<zeros, c.CoefBits)
			c.Output.Format.Frac = c.Input.Frac + r.IntN(70) - 35
		}, []string{"parabolic64", "parabolicVector", "hornerVector", "horner128"}},
		{"near the default", 500, func(r *rand.Rand, c *InterpolatorConfig) {
			c.Table, c.CoefBits, c.GuardBits, c.InnerRound = parabolicTable(1, 1), 1, 1+r.IntN(8)/7, fixedpt.Round(r.IntN(8)/7)
			c.Input.Width = min(2+r.IntN(40), 27+r.IntN(3)) // the default kernel takes up to 28 bits
			c.Output.Format.Width, c.Output.Format.Frac = c.Input.Width+r.IntN(3), c.Input.Frac+r.IntN(8)/7
			c.Output.Round = fixedpt.HalfUp + fixedpt.Round(r.IntN(8)/7)
		}, []string{"defaultParabolic", "parabolic64", "parabolicVector"}},
		{"direct", 600, func(r *rand.Rand, c *InterpolatorConfig) {
			c.Structure = Direct
			movePointFar(r, c)
		}, []string{"dotProduct64", "directVector", "dotProduct128"}},
		{"stored", 400, func(r *rand.Rand, c *InterpolatorConfig) {
			c.Structure, c.MuBits, c.Table = Stored, 1, c.Table[:2]
			movePointFar(r, c)
		}, []string{"stored64", "dotProduct128"}},
		{"rounded apart", 1500, func(r *rand.Rand, c *InterpolatorConfig) {
			c.BranchRounding = []BranchRounding{"", BranchSum, BranchTerms, BranchMagnitudes}[r.IntN(4)]
			c.ProductRounding = []ProductRounding{"", ProductsInHorner, ProductsSeparate}[r.IntN(3)]
			movePointFar(r, c)
		}, []string{"farrowApart", "apartVector", "none"}},
		{"mirrored", 600, func(r *rand.Rand, c *InterpolatorConfig) {
			c.MuSense, c.Structure = MuDelay, Structure(r.IntN(2))
			c.ProductRounding = []ProductRounding{"", ProductsSeparate}[r.IntN(2)]
		}, []string{"horner64", "dotProduct64", "directVector", "farrowApart", "roundedProducts"}},
	} {
		t.Run(family.name, func(t *testing.T) {
			r, tried := rand.New(rand.NewPCG(1, 1)), map[string]int{}
			for range testenv.Designs(family.designs) {
				c := randomFarrow(r)
				family.change(r, &c)
				for _, name := range matchDefinition(t, r, c) {
					tried[name]++
				}
			}
			for _, name := range family.kernels {
				if tried[name] < 10 && (simd.Enabled || !strings.HasSuffix(name, "Vector")) {
					t.Errorf("too few designs run %s: %v", name, tried)
				}
			}
		})
	}
}

// movePointFar puts the output's binary point anywhere, in one design of ten.
func movePointFar(r *rand.Rand, c *InterpolatorConfig) {
	if r.IntN(10) == 0 {
		c.Output.Format.Frac = r.IntN(2*maxPortFrac) - maxPortFrac
	}
}

func TestTheFIRsFastPathEqualsItsDefinition(t *testing.T) { BothWays(func() { matchFIRs(t) }) }

func matchFIRs(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		input, coefFormat, output := randomFormat(r, 48), randomFormat(r, 48), randomQuantizer(r)
		coefficients, spare := randomCodes(r, coefFormat, 1+r.IntN(40)), r.IntN(3)
		newFIR := func() *parts.FIR {
			return parts.NewFIR(parts.NewDelayLine(len(coefficients)-1+spare), input, coefficients, coefFormat.Frac, output)
		}
		fast, plain := newFIR(), newFIR()
		for range 3 {
			x := randomCodes(r, input, min(1+r.IntN([]int{30, 2 * chunk}[r.IntN(8)/7]), chunk))
			got, gotOverflows := fast.Filter(x)
			if want, overflows := plain.FilterByDefinition(x); !slices.Equal(got, want) || gotOverflows != overflows {
				t.Fatalf("%v in %v to %v: got %v, %d; want %v, %d", coefficients, coefFormat, output, got, gotOverflows, want, overflows)
			}
		}
	}
}

// matchWatched holds a model, both ways and with its input cut at random, to the same model when it is watched.
func matchWatched[C any](t *testing.T, r *rand.Rand, build func(C) (Model, error), c C, in Batch) {
	t.Helper()
	plain := testenv.Must(build(c))
	plain.Watch(func(string, fixedpt.Value) {})
	want := testenv.Must(Run(plain, in))
	BothWays(func() {
		fast, got := testenv.Must(build(c)), make(Batch, len(want))
		for from := 0; from < in.Len(); {
			to := min(from+1+r.IntN(2*in.Len()), in.Len())
			got.Append(testenv.Must(Run(fast, in.Slice(from, to))))
			from = to
		}
		sameInside := fast.Overflows() == plain.Overflows() && slices.Equal(fast.State(), plain.State())
		if !slices.EqualFunc(got, want, slices.Equal) || !sameInside {
			t.Fatalf("vectors %v, %+v: got %v, %d; want %v, %d", simd.Enabled, c, got, fast.Overflows(), want, plain.Overflows())
		}
	})
}

// someLength is mostly short, and now and then so long that a delay line moves back to the start of its buffer.
func someLength(r *rand.Rand) int { return 20 + r.IntN([]int{50, 3 * chunk}[r.IntN(16)/15]) }

func TestThePolyphaseKernelEqualsItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range testenv.Designs(400) {
		c := FIRConfig{
			Channels: 2, Input: randomFormat(r, 48), CoefFormat: randomFormat(r, 48), Output: randomQuantizer(r),
			Interpolate: 1 + r.IntN(1+r.IntN(5)), Decimate: 1 + r.IntN(1+r.IntN(5)),
		}
		c.Coefficients = randomCodes(r, c.CoefFormat, 1+r.IntN(20))
		if slices.Min(c.Coefficients) == 0 && slices.Max(c.Coefficients) == 0 {
			continue
		}
		n := someLength(r)
		matchWatched(t, r, NewFIR, c, Batch{randomCodes(r, c.Input, n), randomCodes(r, c.Input, n)})
	}
}

func TestTheResamplersFastPathEqualsItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range testenv.Designs(150) {
		c := ResamplerConfig{Interpolator: randomFarrow(r), RateIn: 1 + r.Int64N(1<<r.IntN(48))}
		c.Interpolator.Table = c.Interpolator.Table[:2]
		c.RateOut = min(c.RateIn/4+1+r.Int64N(2*c.RateIn), maxRate)
		matchWatched(t, r, NewResampler, c, Batch{randomCodes(r, c.Interpolator.Input, someLength(r))})
	}
}

// These are the forms that the beamformer's own tests do not draw: an interpolator, a filter in stages, and dropped bits.
func TestEachFormOfBeamsEqualsItsDefinition(t *testing.T) {
	r, tried := rand.New(rand.NewPCG(9, 9)), [3]int{}
	for n := range testenv.Designs(150) {
		c := BeamformerConfig{
			Input: randomFormat(r, 40), CoefFormat: randomFormat(r, 18), WeightFormat: randomFormat(r, 34), Output: randomQuantizer(r),
			Upsample: 4, Decimate: 1 + r.IntN(20), MaxDelay: 12, Order: Pre,
		}
		c.Weights, c.Coefficients = append(randomCodes(r, c.WeightFormat, 2), 1), append(randomCodes(r, c.CoefFormat, r.IntN(9)), 1)
		c.Delays = [][]int{r.Perm(13)[:3], r.Perm(13)[:3]}
		switch n % len(tried) {
		case 0:
			f := randomFarrow(r)
			c.Decimate, c.Coefficients, c.CoefFormat = 4, []int64{1}, fixedpt.Format{Width: 1}
			c.Interpolator = &DelayInterpolator{
				Table: f.Table, CoefBits: f.CoefBits, MuBits: 2, GuardBits: r.IntN(5), InnerRound: f.InnerRound,
			}
		case 1:
			c.Stages = &FilterStages{c.CoefFormat, []int{2, 2}, [][]int64{c.Coefficients, append(randomCodes(r, c.CoefFormat, 3), 1)}}
			c.Coefficients, c.CoefFormat, _ = c.Stages.Combined()
			c.Order = []Order{Pre, Post}[r.IntN(2)]
		default:
			c.RAMDrop = 1 + r.IntN(c.Input.Width)
		}
		if c.Validate() != nil {
			continue
		}
		tried[n%len(tried)]++
		length := someLength(r)
		matchWatched(t, r, NewBeamformer, c, slices.Collect(slices.Chunk(randomCodes(r, c.Input, 3*length), length)))
	}
	if slices.Min(tried[:]) < 20 {
		t.Errorf("too few designs of some form are valid: %v", tried)
	}
}
