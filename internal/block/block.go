// Package block is the contract that a block meets.
//
// Every block is a Kind, which loads a Core from a design. What a block may lack is an interface of its own, which
// the block claims with a compile-time check. A command that needs one and does not find it says so.
package block

import (
	"math/big"

	"bittrue/golden"
	"bittrue/internal/analysis"
	"bittrue/internal/design"
	"bittrue/internal/ideal"
	"bittrue/rtlgen"
	"bittrue/vectors/stimulus"
)

// Kind is one row of the table of blocks.
type Kind struct {
	Name  string // as in block = "name"
	About string // completes "A bittrue design for"
	// Keys are all but those that say how any module is built, such as handshake and target.
	Keys []design.Key
	// Load reads the keys. It records a mistake in the design, and its result is then not used.
	Load func(*design.Design) Core
	// LoadStage, if set, takes the place of Load in a chain.
	LoadStage func(*design.Design, Upstream) Core
	// Compose takes the place of Load for a block that is made of others.
	Compose func(*design.Design, StageLoader) Core
}

// Core is what every block provides.
type Core interface {
	// Parameters gives a pointer to the golden Config. A vector set stores it, and may replace it.
	Parameters() any
	Ports() Ports
	Traits() Traits
	Model() (golden.Model, error)
	Circuit(rtlgen.Options) (*rtlgen.Module, error)
	Stimulus(stimulus.Options) (*stimulus.Stimulus, error)
}

// Traits are the facts about a block that commands need to feed it and to speak of it.
type Traits struct {
	Summary   string
	Lookahead int      // the number of inputs that flush out the last outputs
	RateIn    *big.Rat // as the design states it; nil if it states none
	RateOut   *big.Rat
	// RatioOnly says that RateIn and RateOut are not in Hz.
	RatioOnly bool
	// RateKey names the key that states RateIn in Hz.
	RateKey string
	// ExactRate says that the design is wrong for an input at any other rate.
	ExactRate bool
	// Turns, if above 1, is how many channels take turns on the one input port. RateIn counts the samples of them all.
	Turns int
}

// Ratio gives the outputs for each input, in the mean.
func (t Traits) Ratio() *big.Rat {
	if t.RateIn == nil {
		return big.NewRat(1, 1)
	}
	return new(big.Rat).Quo(t.RateOut, t.RateIn)
}

// Idealizer is a Core with an ideal model. A block with feedback has none, since one rounding can move all that follows.
type Idealizer interface {
	Ideal() ideal.Model
}

// Analyzer is a Core that can say what it does to the signal.
type Analyzer interface {
	Analyze(*analysis.Options) (*analysis.Report, error)
}

// CircuitReporter is a Core with more to say of its circuit than the counts that every block gets.
type CircuitReporter interface {
	// ReportCircuit takes the module, and the options that built it.
	ReportCircuit(*analysis.Report, *analysis.Options, *rtlgen.Module, rtlgen.Options)
}

// MemoryWords gives the words that a circuit keeps from one sample to the next.
func MemoryWords(count rtlgen.Resources) int { return count.StateWords + count.RAMWords }

// Limiter is a Core of which some valid inputs would ask more outputs than any user wants.
type Limiter interface {
	// Limit gives the model with a check that refuses such inputs.
	Limit(golden.Model) golden.Model
}
