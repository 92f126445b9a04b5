package golden

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bittrue/fixedpt"
	"bittrue/golden/internal/kernel"
	"bittrue/golden/internal/simd"
	"bittrue/internal/testenv"
)

// extremes gives samples whose windows of four hold every pattern of a format's two limits, and instants on each at four values of μ.
func extremes(f fixedpt.Format, muBits int) (x []int64, at kernel.Instants) {
	const deBruijn = "0000100110101111000"
	lo, hi := f.Limits()
	for _, bit := range deBruijn {
		x = append(x, lo+int64(bit-'0')*(hi-lo))
	}
	for _, mu := range []int64{0, 1 << muBits / 2, 3 << muBits / 4, 1<<muBits - 1} {
		for start := 3; start < len(x); start++ {
			at.Start, at.Mu = append(at.Start, start), append(at.Mu, mu)
		}
	}
	return x, at
}

// Each design grows by a bit at a time, and meets its worst inputs on both sides of each change of kernel.
func TestEachKernelHoldsAtTheEdgeOfItsRange(t *testing.T) {
	r, edges := rand.New(rand.NewPCG(5, 5)), map[string]int{}
	for n := range testenv.Designs(240) {
		c := randomFarrow(r)
		c.CoefBits, c.GuardBits = r.IntN(1+r.IntN(20)), r.IntN(1+r.IntN(20))
		c.Table = parabolicTable(randomCode(r, fixedpt.Format{Signed: true, Width: c.CoefBits + 3}), c.CoefBits)
		switch n % 6 {
		case 0:
			c.Structure = Direct
		case 1:
			c.BranchRounding, c.ProductRounding = BranchMagnitudes, ProductsSeparate
		case 2:
			c.Table[0][0]++
		default:
			c.MuBits = 1 + r.IntN(14)
		}
		c.Output.Format.Width, c.Output.Format.Frac = 2+r.IntN(33), c.Input.Frac+r.IntN(24)-12
		var before []string
		for c.Input.Width = 2; c.Input.Width <= maxPortWidth; c.Input.Width++ {
			x, at := extremes(c.Input, c.MuBits)
			names := matchOutcome(t, false, c, x, at)
			if before != nil && !slices.Equal(names, before) {
				narrower := c
				narrower.Input.Width--
				x, at = extremes(narrower.Input, c.MuBits)
				for _, name := range matchOutcome(t, true, narrower, x, at) {
					edges[name]++
				}
			}
			before = names
		}
	}
	for _, name := range []string{"parabolic64", "horner64", "parabolicVector", "hornerVector", "directVector", "apartVector"} {
		if edges[name] < 5 && (simd.Enabled || !strings.HasSuffix(name, "Vector")) {
			t.Errorf("too few designs reach the edge of %s: %v", name, edges)
		}
	}
}

// With 2 bits of μ, ties are common.
func TestEveryModeOfEachKernel(t *testing.T) {
	r, in := rand.New(rand.NewPCG(6, 6)), fixedpt.Format{Signed: true, Width: 5, Frac: 4}
	c := InterpolatorConfig{Channels: 1, Input: in, Table: parabolicTable(1, 1), CoefBits: 1, MuBits: 2}
	rounds, overflows := len(fixedpt.RoundNames()), len(fixedpt.OverflowNames())
	for mode := range rounds * rounds * overflows {
		c.InnerRound = fixedpt.Round(mode % rounds)
		c.Output = fixedpt.Quantizer{
			Format: fixedpt.Format{Signed: r.IntN(3) > 0, Width: 4, Frac: 3 + r.IntN(2)},
			Round:  fixedpt.Round(mode / rounds % rounds), Overflow: fixedpt.Overflow(mode / rounds / rounds),
		}
		mirrored, direct, apart := c, c, c
		mirrored.MuSense, direct.Structure, apart.BranchRounding = MuDelay, Direct, BranchTerms
		for _, c := range []InterpolatorConfig{c, mirrored, direct, apart} {
			matchDefinition(t, r, c)
		}
	}
}

// The fast product reads 32 signed bits of each factor. Here a sample, a tap or a sum between them is about that wide.
func TestFactorsOnBothSidesOf32Bits(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	out := fixedpt.Quantizer{Format: fixedpt.Format{Signed: true, Width: maxPortWidth}}
	small, roomy := fixedpt.Format{Signed: true, Width: 3}, fixedpt.Format{Signed: true, Width: 34}
	filter := func(in fixedpt.Format, taps ...int64) {
		for down := 1; down <= 2; down++ {
			c := FIRConfig{Channels: 1, Input: in, Output: out, Interpolate: 1, Decimate: down, CoefFormat: roomy, Coefficients: taps}
			matchWatched(t, r, NewFIR, c, Batch{randomCodes(r, in, 70)})
		}
	}
	for _, tap := range []int64{1<<31 - 1, 1 << 31, 1<<32 - 1, -1 << 31, -1<<31 - 1} {
		filter(small, 2, tap, -3)
	}
	for n := range 2 * 7 {
		in := fixedpt.Format{Signed: n%2 == 0, Width: 27 + n/2}
		filter(in, 2, 1, -3)
		c := InterpolatorConfig{Channels: 1, Input: in, Output: out, Table: [][]int64{{1, 2}, {-3, 2}}, MuBits: 1}
		for _, c.Structure = range []Structure{Farrow, Stored} {
			matchDefinition(t, r, c)
		}
		array := BeamformerConfig{
			Input: in, Output: out, CoefFormat: small, WeightFormat: small, Upsample: 1, Decimate: 1,
			Coefficients: []int64{2, -3}, Delays: [][]int{{0, 0, 0}},
		}
		for _, array.Weights = range [][]int64{{1, 1, 1}, {2, 2, 2}, {-1, -2, -1}, {0, -1, 0}} {
			for _, array.Order = range []Order{Pre, Post} {
				x := randomCodes(r, in, 70)
				matchWatched(t, r, NewBeamformer, array, Batch{x, x, x})
			}
		}
	}
}

func TestTheResamplerPlacesItsOutputsAtExtremeRates(t *testing.T) {
	r, in := rand.New(rand.NewPCG(8, 8)), fixedpt.Format{Signed: true, Width: 20}
	c := ResamplerConfig{Interpolator: InterpolatorConfig{
		Channels: 1, Input: in, Table: [][]int64{{1, 0}, {-1, 1}},
		Output: fixedpt.Quantizer{Format: fixedpt.Format{Signed: true, Width: maxPortWidth, Frac: 28}},
	}}
	for _, rates := range [][3]int64{
		{1, maxUpsampling, 2}, {maxRate/maxUpsampling + 1, maxRate, 2}, {maxDownsampling, 1, 3 * maxDownsampling},
		{maxRate, maxRate - 1, 600}, {maxRate - 1, maxRate, 600}, {maxRate, maxRate/31 + 1, 2000}, {1, 1, 600}, {147, 160, 600},
	} {
		c.RateIn, c.RateOut = rates[0], rates[1]
		for _, c.Interpolator.MuBits = range []int{1, maxMuBits} {
			matchWatched(t, r, NewResampler, c, Batch{randomCodes(r, in, int(rates[2]))})
		}
	}
}

func TestABadCodeIsFoundAnywhereInABatch(t *testing.T) {
	BothWays(func() {
		for _, f := range []fixedpt.Format{{Width: 1}, {Width: 48}, {Signed: true, Width: 16}, {Signed: true, Width: 48}} {
			lo, hi := f.Limits()
			for length := 1; length < 45; length++ {
				codes := slices.Repeat([]int64{lo, hi}, length)[:length]
				if err := (Port{"x", f}).check(codes); err != nil {
					t.Fatal(err)
				}
				for n, good := range codes {
					for _, codes[n] = range []int64{lo - 1, hi + 1, 1<<63 - 1, -1 << 63, 1 << 62} {
						if (Port{"x", f}).check(codes) == nil {
							t.Fatalf("%v takes %d as code %d of %d", f, codes[n], n, length)
						}
					}
					codes[n] = good
				}
			}
		}
	})
}
