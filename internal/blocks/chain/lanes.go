package chain

import (
	"math/big"
	"slices"
)

// shareLanes gives each link between two stages the fewest lanes that carry its samples, among those that divide the chain's own.
// Unless the design states its clock, the fastest link is taken to be full.
func (l *loader) shareLanes(hasReady bool) {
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
	// fewest takes the samples that must pass within so many clocks.
	fewest := func(samples *big.Rat, within int) (lanes int) {
		for lanes = 1; lanes < l.lanes && (l.lanes%lanes != 0 || samples.Cmp(big.NewRat(int64(lanes*within), 1)) > 0); {
			lanes++
		}
		return lanes
	}
	perClock := func(k int) *big.Rat { return new(big.Rat).Quo(ratios[k], clocks) }
	lanes := fewest(perClock(0), 1)
	for k := range l.stages {
		// Only one transfer can wait between two stages, so a stage must finish each within the least time to the next.
		// With no ready port, none can wait.
		transfer, spacing := big.NewRat(int64(lanes), 1), 1
		if hasReady {
			spacing = max(int(min(float(new(big.Rat).Quo(transfer, perClock(k))), 1<<24)), 1)
		}
		made := new(big.Rat).Quo(ratios[k+1], ratios[k])
		made.Mul(made, transfer)
		o := &l.stages[k].Options
		o.SamplesPerClock, o.OutputsPerClock = lanes, fewest(made, spacing)
		lanes = o.OutputsPerClock
		lowered := slices.ContainsFunc(ratios[:k], func(earlier *big.Rat) bool { return earlier.Cmp(ratios[k]) > 0 })
		if lowered && made.Cmp(big.NewRat(int64(lanes*spacing), 1)) > 0 {
			l.d.Warn("samples_per_clock", "stage %s gets its inputs in bursts and may stall those before it, so the chain may fall "+
				"behind its rate; raise samples_per_clock, or the clock", l.stages[k].Name)
		}
		if o.OutputsPerClock > 1 && l.stages[k].Design.Follows("clocks_per_sample") {
			o.ClocksPerSample = 1 // its outputs use the clocks that its inputs leave
		}
	}
}

// outrunsClock reports whether the next stage's input comes faster than the chain's clock and lanes can carry it.
func (l *loader) outrunsClock() bool {
	return l.clocks != nil && new(big.Rat).Mul(l.clocks, big.NewRat(int64(l.lanes), 1)).Cmp(l.ratio) < 0
}
