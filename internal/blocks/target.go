package blocks

import (
	"bittrue/internal/design"
	"bittrue/rtlgen"
)

var targetKey = design.Key{Name: "target", Default: `"generic"`, Help: "generic | ice40-hx8k | ice40-up5k | xc7: shapes the circuit, never a bit of output"}

func readTarget(d *design.Design) rtlgen.Target {
	return rtlgen.Target(d.Choice("target", "generic", "ice40-hx8k", "ice40-up5k", "xc7"))
}

// MapFor builds the block's circuit for a target, which takes the place of the design's own.
func (b *Block) MapFor(target string) (*Block, error) {
	b.Design.Set("target=" + target)
	b.Design.Declare(targetKey)
	b.options.Target = readTarget(b.Design)
	return withCircuit(b, b.Design.Err())
}

// Target gives the chip for which the circuit is mapped, or "generic".
func (b *Block) Target() string { return string(b.options.Target) }

// shrinker is a Core that knows better than narrower formats how to need less of a resource.
type shrinker interface{ shrink(resource string) string }

// Shrink says what to change so that the circuit needs fewer "cells", "dsps" or "rams".
func (b *Block) Shrink(resource string) string {
	if resource == "dsps" && b.Target() != "ice40-up5k" {
		return `set target = "ice40-up5k", which builds in logic the products that find no DSP`
	}
	if core, ok := b.Core.(shrinker); ok {
		return core.shrink(resource)
	}
	if resource == "rams" {
		return "make its table smaller: lower mu_bits or sfdr, or use narrower formats"
	}
	return `use narrower formats, fewer mu_bits or channels, or pipeline = "short"`
}

func (b *beamformer) shrink(resource string) string {
	if resource == "rams" {
		return "raise clocks_per_sample, since each multiplier reads its own RAM; or lower upsample, max_delay or the formats' widths"
	}
	return "raise clocks_per_sample, so that multipliers are shared; or use fewer beams or taps, or narrower formats"
}

func (b *timing) shrink(string) string {
	if b.config.Filter != nil {
		return "lower filter_span, since the receive filter has a multiplier for every two taps; or use narrower formats"
	}
	return `use narrower formats, fewer mu_bits, shape = "linear" or detector = "dttl"`
}
