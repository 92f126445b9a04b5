package blocks

import (
	"cmp"
	"fmt"

	"bittrue/internal/analysis"
	"bittrue/rtlgen"
	"bittrue/vectors/stimulus"
)

// analyzer is a Core that can say what it does to the signal.
type analyzer interface {
	analyze(*analysis.Options) (*analysis.Report, error)
}

// Analyze reports what the block does to the signal.
func (b *Block) Analyze(options *analysis.Options) (*analysis.Report, error) {
	core, ok := b.Core.(analyzer)
	if !ok {
		return nil, fmt.Errorf("%s: this block has no analysis", b.Design.Source())
	}
	return core.analyze(options)
}

// CircuitFor builds the block's circuit as it would be for a target. It works after LoadModel too.
func (b *Block) CircuitFor(target rtlgen.Target) (*rtlgen.Module, error) {
	options := b.options
	options.Target = target
	return b.circuit(options)
}

// withIdealError completes a report with the model's distance from the ideal, on the default stimulus.
func withIdealError(core Core, report *analysis.Report, reportErr error) (*analysis.Report, error) {
	model, modelErr := core.Model()
	source, sourceErr := core.Stimulus(stimulus.Options{Seed: 1})
	if err := cmp.Or(reportErr, modelErr, sourceErr); err != nil {
		return nil, err
	}
	return report, report.AddIdealError(model, core.Ideal(), source)
}
