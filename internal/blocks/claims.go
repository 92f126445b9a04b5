package blocks

import (
	"fmt"
	"math/big"

	"bittrue/golden"
	"bittrue/rtlgen"
)

// Claims are what a formal proof may hold a block to. They come from its parameters, never from its circuit.
type Claims struct {
	// Pipeline says that each input gives one output, a fixed number of unstalled clocks later.
	Pipeline bool
	// Otherwise output k is due with input ⌊k·Step⌋ + Lead. Step is nil if that depends on the data.
	Step *big.Rat
	Lead int
	// Loop is set if the steps come from a timing loop. With no Step and no Loop, each input brings its own.
	Loop *golden.TimingConfig
	// Arithmetic is set if the block is an interpolator and nothing more.
	Arithmetic *golden.InterpolatorConfig
}

type claimant interface{ claims() Claims }

// Claims gives what a proof may hold the block to.
func (b *Block) Claims() Claims {
	if core, ok := b.Core.(claimant); ok {
		return core.claims()
	}
	return Claims{}
}

// Splits gives the setting, if any, by which the circuit may compute a sum or a product in pieces.
func (b *Block) Splits() string {
	switch {
	case b.options.Target != rtlgen.Generic:
		return fmt.Sprintf("target = %q", b.options.Target)
	case b.options.Pipeline == rtlgen.Deep:
		return fmt.Sprintf("pipeline = %q", b.options.Pipeline)
	}
	return ""
}

func (b *interpolator) claims() Claims { return Claims{Pipeline: true, Arithmetic: &b.config} }
func (b *nco) claims() Claims          { return Claims{Pipeline: true} }
func (b *dds) claims() Claims          { return Claims{Pipeline: true} }

func (b *resampler) claims() Claims {
	if b.config.Variable {
		return Claims{Lead: b.config.Interpolator.Lookahead()}
	}
	return Claims{Step: big.NewRat(b.config.RateIn, b.config.RateOut), Lead: b.config.Interpolator.Lookahead()}
}

func (b *timing) claims() Claims {
	return Claims{Lead: b.config.Interpolator.Lookahead(), Loop: &b.config}
}

func (b *beamformer) claims() Claims {
	return Claims{Step: big.NewRat(int64(b.config.Decimate), int64(b.config.Upsample))}
}
