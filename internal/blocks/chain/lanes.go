package chain

import (
	"math/big"
	"slices"
)

// shareLanes gives each link between two stages the fewest lanes that carry its samples, among those that divide the chain's own.
// Unless the design states its clock, the fastest link is taken to be full.
func (l *loader) shareLanes() {
	if l.lanes == 1 {
		return
	}
	var ratios []*big.Rat
	for _, stage := range l.stages {
		ratios = append(ratios, stage.Ratio)
	}
	ratios = append(ratios, l.ratio)
	clocks := l.clocks
	if clocks == nil {
		clocks = new(big.Rat).Quo(slices.MaxFunc(ratios, (*big.Rat).Cmp), big.NewRat(int64(l.lanes), 1))
	}
	fewest := func(ratio *big.Rat) (lanes int) {
		perClock := new(big.Rat).Quo(ratio, clocks)
		for lanes = 1; lanes < l.lanes && (l.lanes%lanes != 0 || perClock.Cmp(big.NewRat(int64(lanes), 1)) > 0); {
			lanes++
		}
		return lanes
	}
	for k := range l.stages {
		o := &l.stages[k].Options
		o.SamplesPerClock, o.OutputsPerClock = fewest(ratios[k]), fewest(ratios[k+1])
		if o.OutputsPerClock > 1 && l.stages[k].Design.Follows("clocks_per_sample") {
			o.ClocksPerSample = 1 // its outputs use the clocks that its inputs leave
		}
	}
}

// outrunsClock reports whether the next stage's input comes faster than the chain's clock and lanes can carry it.
func (l *loader) outrunsClock() bool {
	return l.clocks != nil && new(big.Rat).Mul(l.clocks, big.NewRat(int64(l.lanes), 1)).Cmp(l.ratio) < 0
}
