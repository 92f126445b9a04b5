package farrow

import (
	"cmp"
	"fmt"
	"slices"

	"bittrue/golden"
	"bittrue/internal/analysis"
	"bittrue/internal/analysis/interpolation"
	"bittrue/internal/block"
	"bittrue/internal/blocks/internal/sizing"
	"bittrue/internal/size/goal"
)

var polynomials = []string{"linear", "parabolic", "cubic"}

// interpolating is a core with an interpolator in it.
type interpolating interface{ inner() Interpolator }

func (f Interpolator) inner() Interpolator { return f }

// Knobs implements block.Sizer.
func (f Interpolator) Knobs() []goal.Knob {
	c := f.Designed
	knobs := sizing.PortKnobs(c.Input, c.Output)
	switch {
	case slices.Contains(polynomials, f.Shape):
		shape := goal.Word("shape", f.Shape, polynomials, polynomials...)
		shape.Fork = true
		knobs = slices.Insert(knobs, 0, shape)
	case f.Shape == "sinc":
		knobs = append(knobs, goal.Count("taps", c.Taps(), 2, 32, 2, [2]int{2, 32}))
	}
	if f.Shape != "polyphase" {
		finest := 20
		if c.Structure == golden.Stored {
			finest = 10 // each bit doubles the ROM
		}
		knobs = append(knobs, goal.Count("mu_bits", c.MuBits, 1, max(c.MuBits, finest), 1, [2]int{1, 32}))
	}
	shapeIs := func(value func(string) string, shape string) bool { return cmp.Or(value("shape"), f.Shape) == shape }
	coef := goal.Count("coef_bits", c.CoefBits, 1, max(c.CoefBits, 20), 1, [2]int{0, 32})
	guard := goal.Count("guard_bits", c.GuardBits, 0, max(c.GuardBits, 4), 1, [2]int{0, 32})
	inner := sizing.RoundKnob("inner_round", c.InnerRound)
	switch {
	case c.RoundsApart():
		return append(knobs, coef, guard, inner)
	case c.Structure == golden.Stored:
		return append(knobs, coef)
	case c.Structure == golden.Direct:
		return append(knobs, coef, inner)
	}
	// A line has no inner result. Its table is exact in any number of bits, and so is that of α = ½.
	guard.Idle = func(value func(string) string) bool { return shapeIs(value, "linear") }
	inner.Idle = guard.Idle
	half := f.halfAlpha && c.CoefBits > 0
	coef.Idle = func(value func(string) string) bool {
		return shapeIs(value, "linear") || half && shapeIs(value, "parabolic")
	}
	return append(knobs, coef, guard, inner)
}

// LossGaugeAt is for outputs on so many instants between two inputs, or on any if that is 0.
func LossGaugeAt(r goal.Request, phases int) *block.Gauge {
	c := interpolation.ReadConditions(r.Options, interpolation.Usual)
	return LossGauge(c, r.Options.Get(analysis.Level, interpolation.UsualLevel), phases)
}

// LossGauge takes the larger of the two losses that analyze shows, since each flatters one kind of coarse port.
func LossGauge(c interpolation.Conditions, level float64, phases int) *block.Gauge {
	type kind struct {
		taps, phases int
		seed         uint64
	}
	var benches sizing.Shared[kind, *interpolation.Bench]
	read := func(core block.Core, stage goal.Stage) (goal.Reading, error) {
		f := core.(interpolating).inner()
		d := interpolation.Design{Config: f.Designed, Curve: f.Table.Curve(), Phases: phases}
		d.Config.MuSense = "" // a mirror image loses the same
		k := kind{f.Designed.Taps(), d.LossPhases(), stage.Seed()}
		bench, err := benches.Get(k, func() (*interpolation.Bench, error) {
			return interpolation.NewBench(c, k.taps, k.phases, k.seed)
		})
		if err != nil {
			return goal.Reading{}, err
		}
		soft, err := bench.Soft(d, level)
		if err != nil {
			return goal.Reading{}, err
		}
		if stage == goal.Quick {
			return goal.Reading{Value: soft.Loss()}, nil
		}
		hard, err := bench.Hard(d, level)
		if err != nil {
			return goal.Reading{}, err
		}
		return goal.Reading{Value: max(soft.Loss(), hard.Loss())}, nil
	}
	return &block.Gauge{
		Method: fmt.Sprintf("the larger of the model's loss and a slicer's, for BPSK at %.4g%% roll-off, "+
			"%.6g samples per symbol, an error rate of %g and %.3g of full scale",
			100*c.Rolloff, c.SamplesPerSymbol, c.ErrorRate, level),
		Unseen: "other noise", Caveats: c.Caveats(), Read: read,
	}
}
