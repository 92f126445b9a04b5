package blocks

import (
	"fmt"
	"math"

	"bittrue/internal/analysis/oscillator"
	"bittrue/internal/design"
	"bittrue/internal/size/goal"
)

// quickWords is how many of the random words steer the search.
const quickWords = 2

// knobs leaves phase_bits alone, since it sets the frequencies that can be made. The key sfdr sizes the table.
func (b *dds) knobs(*design.Design) []goal.Knob {
	table := goal.Count("sfdr", 160, 21, 160, 6, [2]int{20, 160})
	// With no such key, the output's width sizes the table.
	if table.Start, table.Values = "", append(table.Values, ""); b.tuning.SFDR != 0 {
		table.Start = fmt.Sprint(b.tuning.SFDR)
	}
	return []goal.Knob{goal.Width("output", b.config.Output), roundKnob("round", b.config.Round), table}
}

func (b *dds) gauges() map[*goal.Metric]func(goal.Request) (*Gauge, error) {
	return map[*goal.Metric]func(goal.Request) (*Gauge, error){
		goal.SFDR: b.spectrumGauge("the strongest spur", func(s oscillator.Spectrum) float64 { return s.SFDR }),
		goal.SNR:  b.spectrumGauge("noise and spurs together (SINAD)", func(s oscillator.Spectrum) float64 { return s.SINAD }),
	}
}

func (b *dds) spectrumGauge(what string, figure func(oscillator.Spectrum) float64) func(goal.Request) (*Gauge, error) {
	g := &Gauge{Method: fmt.Sprintf("%s, for the worst of %d random tuning words", what, oscillator.RandomWords), Unseen: "other tuning words"}
	if b.reached != nil {
		g.Method += " and the design's own"
	}
	g.Method += "; a word with a short period may do worse, as analyze shows"
	g.Read = func(core Core, stage goal.Stage) (goal.Reading, error) {
		meter, err := oscillator.NewMeter(core.(*dds).config)
		if err != nil {
			return goal.Reading{}, err
		}
		words := meter.Words(oscillator.RandomWords, seedOf(stage))
		if stage == goal.Quick {
			words = words[:quickWords]
		}
		if b.reached != nil && b.step != 0 {
			words = append(words, b.step)
		}
		worst := math.Inf(1)
		for _, word := range words {
			s, err := meter.Measure(word)
			if err != nil {
				return goal.Reading{}, err
			}
			worst = min(worst, figure(s))
		}
		return goal.Reading{Value: worst}, nil
	}
	return func(goal.Request) (*Gauge, error) { return g, nil }
}
