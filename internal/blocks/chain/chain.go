package chain

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/rtlgen"
)

// It has no ideal model, no claims and no catalogue of mistakes of its own: commands take those of each stage.
var (
	_ block.Staged      = (*core)(nil)
	_ block.Analyzer    = (*core)(nil)
	_ block.Sizer       = (*core)(nil)
	_ block.TableLoader = (*core)(nil)
)

type core struct {
	stages []block.Stage
	config golden.ChainConfig
}

func (b *core) Stages() []block.Stage { return b.stages }

func (b *core) Part(from, to int) block.Core {
	part := &core{stages: slices.Clone(b.stages[from:to]), config: untapped(b.config.Stages[from:to])}
	for k, stage := range part.stages {
		part.stages[k].Ratio = new(big.Rat).Quo(stage.Ratio, b.stages[from].Ratio)
	}
	return part
}

func untapped(stages []golden.Stage) golden.ChainConfig {
	stages = slices.Clone(stages)
	for k := range stages {
		stages[k].Tap = false
	}
	return golden.ChainConfig{Stages: stages}
}

// Parameters gives a list with those of each stage.
func (b *core) Parameters() any {
	var all []any
	for _, stage := range b.stages {
		all = append(all, stage.Parameters())
	}
	return &all
}

func (b *core) Ports() block.Ports {
	ports, first := block.Ports{Out: b.last().Ports().Out}, b.stages[0].Ports().In
	for _, p := range b.config.Stages[0].Fed() {
		ports.In = append(ports.In, first[p])
	}
	if ports.In == nil {
		tick := b.config.Streams().In[0].Ports[0]
		ports.In = []block.Port{{Port: tick, Role: block.Control, Nominal: new(int64)}}
	}
	return ports
}

func (b *core) last() block.Stage { return b.stages[len(b.stages)-1] }

func (b *core) Traits() block.Traits {
	var names []string
	for _, stage := range b.stages {
		names = append(names, stage.Name)
	}
	ports, first := b.Ports(), b.stages[0]
	t := block.Traits{
		Summary:   fmt.Sprintf("chain of %s; %v to %v", strings.Join(names, ", "), ports.In[0].Format, ports.Out[0].Format),
		Lookahead: b.lookahead(len(b.stages)),
		RateIn:    first.Rate, RateKey: "rate", RatioOnly: first.Rate == nil, ExactRate: first.Rate != nil,
	}
	t.Turns = first.Traits().Turns
	if t.RatioOnly {
		t.RateIn = big.NewRat(1, 1)
	}
	t.RateOut = new(big.Rat).Mul(t.RateIn, b.ratioOut())
	return t
}

// ratioOut gives the chain's outputs for each input.
func (b *core) ratioOut() *big.Rat {
	return new(big.Rat).Mul(b.last().Ratio, b.last().Traits().Ratio())
}

// lookahead gives the inputs of the chain that flush out the last outputs of its first so many stages.
func (b *core) lookahead(stages int) (inputs int) {
	for _, stage := range b.stages[:stages] {
		inputs += int(math.Ceil(float64(stage.Traits().Lookahead) / float(stage.Ratio)))
	}
	return inputs
}

func (b *core) models() (models []golden.Model, err error) {
	for _, stage := range b.stages {
		model, err := stage.Model()
		if err != nil {
			return nil, err
		}
		models = append(models, model)
	}
	return models, nil
}

func (b *core) Model() (golden.Model, error) {
	models, err := b.models()
	if err != nil {
		return nil, err
	}
	return golden.NewChain(untapped(b.config.Stages), models)
}

func (b *core) Join(models []golden.Model) (golden.Model, error) {
	return golden.NewChain(b.config, models)
}

func (b *core) Circuit(o rtlgen.Options) (*rtlgen.Module, error) {
	var stages []rtlgen.Stage
	for _, stage := range b.stages {
		module, err := stage.Circuit(stage.Within(o))
		if err != nil {
			return nil, stage.Design.Blame(err, "stage "+stage.Name)
		}
		stages = append(stages, rtlgen.Stage{Module: module, Summary: stage.Traits().Summary, Ratio: stage.Ratio})
	}
	return rtlgen.Chain(b.config, stages, o)
}
