package size

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/size/goal"
)

// A trial is what is known of one design.
type trial struct {
	at       point
	priced   bool
	invalid  error // why it is no design
	cost     Cost
	readings [goal.Unseen + 1][]goal.Reading // for each goal; nil until taken
	explored int                             // the rings of neighbours that have been tried
}

// lab builds and measures designs. Its first error ends all further work.
type lab struct {
	ctx      context.Context
	start    *design.Design
	space    space
	goals    []goal.Goal
	gauges   []*blocks.Gauge
	chip     chip
	progress func(measured int64)

	byKey    map[string]*trial
	trials   []*trial // in the order of their making, which keeps ties repeatable
	mutex    sync.Mutex
	measured int64
	err      error
}

func (l *lab) trial(p point) *trial {
	p = l.space.plain(p)
	t, known := l.byKey[p.key()]
	if !known {
		t = &trial{at: p}
		l.byKey[p.key()], l.trials = t, append(l.trials, t)
	}
	return t
}

// mapped gives a point's block, with its circuit for the chip.
func (l *lab) mapped(p point) (*blocks.Block, error) {
	changes := l.space.changes(p)
	changes["target"] = string(l.chip.target)
	return blocks.Load(l.start.Vary(changes))
}

// take prices a trial, and measures it at a stage unless it costs more than the ceiling.
func (l *lab) take(t *trial, stage goal.Stage, ceiling int) error {
	var b *blocks.Block
	if !t.priced {
		if b, t.invalid = l.mapped(t.at); t.invalid == nil {
			t.cost = l.chip.weigh(b.Module.Estimate())
		}
		t.priced = true
	}
	if t.invalid != nil || t.cost.Total > ceiling || t.readings[stage] != nil {
		return nil
	}
	if b == nil {
		var err error
		if b, err = blocks.LoadModel(l.start.Vary(l.space.changes(t.at))); err != nil {
			return err
		}
	}
	var readings []goal.Reading
	for i, gauge := range l.gauges {
		if stage == goal.Full && gauge.QuickIsFull {
			readings = append(readings, t.readings[goal.Quick][i])
			continue
		}
		reading, err := gauge.Read(b.Core, stage)
		if err != nil {
			return err
		}
		readings = append(readings, reading)
	}
	if t.readings[stage] = readings; stage == goal.Quick {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.measured++
		l.progress(l.measured)
	}
	return nil
}

// try takes quick readings at the points that cost no more than the ceiling, on every core.
func (l *lab) try(ceiling int, points ...point) (trials []*trial) {
	seen := map[*trial]bool{}
	group, ctx := errgroup.WithContext(l.ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, p := range points {
		t := l.trial(p)
		if trials = append(trials, t); !seen[t] && l.err == nil && ctx.Err() == nil {
			seen[t] = true
			group.Go(func() error { return l.take(t, goal.Quick, ceiling) })
		}
	}
	l.err = cmp.Or(l.err, group.Wait(), l.ctx.Err())
	return trials
}

func (l *lab) quick(p point) *trial { return l.try(math.MaxInt, p)[0] }

// advance takes a trial that has a quick reading to a later stage.
func (l *lab) advance(t *trial, stage goal.Stage) {
	if l.err = cmp.Or(l.err, l.ctx.Err()); l.err == nil {
		l.err = l.take(t, stage, math.MaxInt)
	}
}

// strainAt gives the worst strain of a stage, on any goal or guard.
func (l *lab) strainAt(t *trial, stage goal.Stage) float64 {
	if t.readings[stage] == nil {
		return math.Inf(1)
	}
	worst := 0.0
	for i, reading := range t.readings[stage] {
		worst = max(worst, l.goals[i].Strain(reading.Value))
		for _, guard := range reading.Guards {
			worst = max(worst, guard.Strain)
		}
	}
	return worst
}

// searched gives the last stage that a trial has reached on the data of the search.
func (t *trial) searched() goal.Stage {
	if t.readings[goal.Full] != nil {
		return goal.Full
	}
	return goal.Quick
}

func (l *lab) strain(t *trial) float64 { return l.strainAt(t, t.searched()) }

// load gives the sum of the quick strains. Unlike the worst, it moves with each of them.
func (l *lab) load(t *trial) float64 {
	if t.readings[goal.Quick] == nil {
		return math.Inf(1)
	}
	sum := 0.0
	for i, reading := range t.readings[goal.Quick] {
		sum += l.goals[i].Strain(reading.Value)
		for _, guard := range reading.Guards {
			sum += guard.Strain
		}
	}
	return sum
}

// rejected reports whether a trial has failed on unseen data.
func (l *lab) rejected(t *trial) bool {
	return t.readings[goal.Unseen] != nil && !(l.strainAt(t, goal.Unseen) <= 1)
}

// faults says why a trial fails at a stage.
func (l *lab) faults(t *trial, stage goal.Stage) (faults []string) {
	for i, reading := range t.readings[stage] {
		if g := l.goals[i]; g.Strain(reading.Value) == goal.Hopeless {
			faults = append(faults, g.Name+" is beyond measure")
		} else if g.Strain(reading.Value) > 1 {
			faults = append(faults, fmt.Sprintf("%s is %.3g dB short of the goal", g.Show(reading.Value), math.Abs(reading.Value-g.Limit)))
		}
		for _, guard := range reading.Guards {
			if !(guard.Strain <= 1) {
				faults = append(faults, guard.Broken)
			}
		}
	}
	return faults
}

// byCost gives the measured trials that pass keep, cheapest first.
func (l *lab) byCost(keep func(*trial) bool) []*trial {
	trials := slices.DeleteFunc(slices.Clone(l.trials), func(t *trial) bool { return t.readings[goal.Quick] == nil || !keep(t) })
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(a.cost.Total, b.cost.Total) })
	return trials
}
