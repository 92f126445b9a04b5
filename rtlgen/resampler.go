package rtlgen

import (
	"fmt"
	"math/big"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
	"bittrue/rtlgen/internal/parts"
)

// Resampler gives the circuit of an interpolator that steps through its input.
func Resampler(config golden.ResamplerConfig, o Options) (*Module, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	c, in := newCircuit(config.Streams())
	interpolator := config.Interpolator
	evaluate := parts.Interpolator(c, interpolator, in[:interpolator.Channels])

	if o.hasLanes() {
		return unrolledResampler(c, config, evaluate, o)
	}
	var step parts.Step
	if config.Variable {
		step = clampedStep(c, in[interpolator.Channels])
	} else {
		step = fixedStep(config)
	}
	instants := parts.NewInstants(c, interpolator.Lookahead(), step.Value.Range())
	fired, phase := instants.Advance(step)
	c.Keep(fired)
	addOutputs(c, config.Streams(), evaluate(c.Name("mu", phase.Floor(interpolator.MuBits))))

	s := resamplerSummary(config)
	if config.Variable {
		s.afterBuild = func(s *summary) error {
			s.hints.InstantStage, s.hints.Step = instants.Stage(), step.Value.Node.InStage(instants.Stage()).Name
			return nil
		}
	}
	return generate(c, s, o)
}

func unrolledResampler(c netlist.Circuit, config golden.ResamplerConfig, evaluate func(netlist.Signal) []netlist.Signal, o Options,
) (*Module, error) {
	if config.Variable {
		return nil, o.refuseLanes("a variable resampler is a loop, in which each instant picks the step to the next",
			"set variable = false, or remove samples_per_clock")
	}
	g, err := o.gear(c, "resampler", parts.NewRatio(int(config.RateOut), int(config.RateIn)), config.Interpolator.Lookahead())
	if err != nil {
		return nil, err
	}
	mus := g.Fractions(fixedStep(config).Value.Range().Frac)
	addOutputs(c, config.Streams(), g.each(func(lane int) []netlist.Signal { return evaluate(c.Name("mu", mus[lane])) }))
	s := resamplerSummary(config)
	g.finish(&s)
	return generate(c, s, o)
}

func fixedStep(config golden.ResamplerConfig) parts.Step {
	// A ratio such as 5/2 ends after a few bits, and so does every μ: the multipliers shrink.
	for frac := 0; ; frac++ {
		step := parts.ExactStep(big.NewRat(config.RateIn, config.RateOut), frac)
		if step.Remainder.Sign() == 0 || frac == config.Interpolator.MuBits {
			return step
		}
	}
}

func clampedStep(c netlist.Circuit, step netlist.Signal) parts.Step {
	least := netlist.Const(1, step.Format().Frac)
	clamped := c.Note("the step, never zero").Select("stride", step, netlist.When(netlist.Less(step, least), least))
	return parts.Step{Value: clamped, Remainder: new(big.Rat)}
}

func resamplerSummary(config golden.ResamplerConfig) summary {
	s := interpolatorSummary(config.Interpolator, "resampler")
	instant := fmt.Sprintf("t   = k * %d / %d for output k, exactly", config.RateIn, config.RateOut)
	if config.Variable {
		instant = "t   = 0 at first; after each output it grows by the newest input's step, or by 1 code if that is 0"
	}
	fraction := fmt.Sprintf("m   = floor(t); mu = t - m, floored to %d bits", config.Interpolator.MuBits)
	s.arithmetic = append([]string{instant, fraction}, s.arithmetic...)
	s.signalDelay = fmt.Sprintf("0 samples: an output is x at the instant t; it waits for x[m+%d]", config.Interpolator.Lookahead())
	s.throughput = "one input per clock"
	s.moves = float64((config.RateOut-1)/config.RateIn + 1)
	if config.Variable {
		most := config.RateOut/config.RateIn + 1
		s.moves, s.movesHold = float64(most), fmt.Sprintf(", while the step is at least 1/%d; each further output takes a round", most)
	}
	if config.Variable || config.RateIn < config.RateOut {
		s.throughput = "one input per clock, but an input waits a clock for each output after its first"
	}
	return s
}
