package blocks

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bittrue/fixedpt"
	"bittrue/internal/analysis"
	"bittrue/internal/beampattern"
	"bittrue/internal/usertext"
)

const maxPatternPlots, maxPolarBeams = 32, 3

// patternSetup gives each element the errors that the design's corrections undo.
func (b *beamformer) patternSetup(options *analysis.Options) beampattern.Setup {
	elements := b.config.Elements()
	s := beampattern.Setup{
		Config: b.config, Coefficients: floatsOf(b.coefficients), Weights: floatsOf(b.weights), Array: *b.array, Looks: b.looks,
		Lags: make([]float64, elements), Sensitivities: slices.Repeat([]float64{1}, elements),
		Rate: b.hertz(), Frequency: options.Get(analysis.Frequency, cmp.Or(b.passband, b.hertz()/4)),
	}
	for n, offset := range b.offsets {
		s.Lags[n] = -offset
	}
	for n, gain := range floatsOf(b.gains) {
		if gain != 0 {
			s.Sensitivities[n] = 1 / gain
		}
	}
	fullScale := func(f fixedpt.Format) float64 { return math.Ldexp(1, f.Width-1-f.Frac) }
	gain := floats.Norm(s.Weights, 1) * math.Abs(floats.Sum(s.Coefficients)) / float64(b.config.Upsample)
	s.Level = options.Get(analysis.Level, 0.5*min(1, fullScale(b.config.Output.Format)/fullScale(b.config.Input)/max(gain, 1)))
	return s
}

func (b *beamformer) reportPatterns(r *analysis.Report, options *analysis.Options) error {
	s := b.patternSetup(options)
	if s.Frequency > s.Rate/2 {
		return fmt.Errorf("--frequency %g is above half the rate; give %g Hz or less", s.Frequency, s.Rate/2)
	}
	patterns, overflows, err := s.Patterns()
	if err != nil {
		return err
	}
	t := analysis.Table{Key: "beams", Title: "Beams, measured through the model, then in closed form", Columns: slices.Concat(
		[]analysis.Quantity{{Key: "beam", Name: "beam"}, {Key: "along", Name: "along"}, {Key: "steered_deg", Name: "steered", Unit: "°", Format: "%.6g"}},
		lobeColumns("", "main lobe"), lobeColumns("closed_", "closed form"),
	)}
	r.Plots = append(r.Plots, polarPlot(patterns, s.Frequency))
	lobes, closed := b.lobes(patterns, true), b.lobes(patterns, false)
	difference, measured := 0.0, 0
	for beam, p := range patterns {
		steered := math.NaN()
		if b.looks != nil {
			if steered = b.looks[beam].Azimuth; p.Vertical {
				steered = b.looks[beam].Elevation
			}
		}
		t.Rows = append(t.Rows, slices.Concat([]any{beam, angleName(p), steered}, lobeCells(lobes[beam]), lobeCells(closed[beam])))
		if p.Measured != nil {
			measured, difference = measured+1, max(difference, p.Difference())
		}
		if beam%((len(patterns)-1)/maxPatternPlots+1) == 0 {
			plot := patternPlot(beam, p)
			if b.looks != nil {
				plot.Title += fmt.Sprintf(", steered to %.6g°", steered)
			}
			r.Plots = append(r.Plots, plot)
		}
	}
	r.Tables = append(r.Tables, t)
	sidelobe, worst := highest(lobes), worstBeam(lobes)
	agreement := fmt.Sprintf("the model's patterns differ from the closed form by %.1f dB at most.", analysis.Decibels(difference))
	switch {
	case measured == 0:
		r.Verdict, difference = "The design is too large to play every direction through the model; the patterns are in closed form only.", math.NaN()
	case isBlurred(closed[worstBeam(closed)], s.Blur()):
		r.Verdict = fmt.Sprintf("At %g Hz the ports' steps are too coarse for the tone, so the measured sidelobes mean little; see the closed form, and check input, output and --level.", s.Frequency)
	case math.IsNaN(sidelobe):
		r.Verdict = fmt.Sprintf("At %g Hz no beam shows a sidelobe, and %s", s.Frequency, agreement)
	default:
		r.Verdict = fmt.Sprintf("At %g Hz the highest sidelobe is %.2f dB, on beam %d, and %s", s.Frequency, sidelobe, worst, agreement)
	}
	r.Add("frequency_hz", "test tone", s.Frequency, "Hz", "%g")
	r.Add("level", "its level", s.Level, "of full scale", "%.3g")
	r.Add("highest_sidelobe_db", "highest sidelobe of any beam", sidelobe, "dB", "%.2f")
	if !math.IsNaN(sidelobe) {
		b.reportSidelobe(r, b.sidelobes(s, worst), lobes[worst].Sidelobe)
	}
	r.Add("pattern_difference_db", "model less closed form, at most", analysis.Decibels(difference), "dB of the peak", "%.1f")
	if measured > 0 && measured < len(patterns) {
		r.Warn("only %d of %d beams were played through the model, to save time; the rest are in closed form only", measured, len(patterns))
	}
	if patterns[0].Coarse {
		r.Warn("the lobes are too narrow for steps of %g°, so their tops may be missed; try a lower --frequency", patterns[0].Step)
	}
	if overflows > 0 {
		r.Warn("the test tone caused %s, which spoil the measured patterns; widen output, or lower --level", usertext.Count(overflows, "overflow"))
	}
	return nil
}

func angleName(p beampattern.Pattern) string {
	if p.Vertical {
		return "elevation"
	}
	return "azimuth"
}

func lobeColumns(prefix, first string) []analysis.Quantity {
	return []analysis.Quantity{
		{Key: prefix + "main_lobe_deg", Name: first, Unit: "°", Format: "%.2f"},
		{Key: prefix + "gain_db", Name: "gain", Unit: "dB", Format: "%.2f"},
		{Key: prefix + "width_deg", Name: "width", Unit: "°", Format: "%.2f"},
		{Key: prefix + "sidelobe_db", Name: "sidelobe", Unit: "dB", Format: "%.2f"},
	}
}

func lobeCells(l beampattern.Lobes) []any {
	return []any{l.Angle, analysis.Decibels(l.Gain), l.Width, analysis.Decibels(l.Sidelobe)}
}

func patternPlot(beam int, p beampattern.Pattern) analysis.Plot {
	plot := analysis.Plot{
		Key: fmt.Sprintf("pattern_%d", beam), Title: fmt.Sprintf("The pattern of beam %d", beam), Kind: analysis.Lines,
		X: analysis.Quantity{Name: angleName(p), Unit: "°"}, Y: analysis.Quantity{Name: "gain", Unit: "dB"},
	}
	for k, gains := range [][]float64{p.Measured, p.Closed} {
		series := analysis.Series{Name: []string{"measured", "closed form"}[k]}
		for i, gain := range gains {
			series.Add(p.Angle(float64(i)), analysis.Decibels(gain))
		}
		if gains != nil {
			plot.Series = append(plot.Series, series)
		}
	}
	return plot
}

// polarPlot shows a few beams, spread over those that are cut the same way as the first.
func polarPlot(patterns []beampattern.Pattern, frequency float64) analysis.Plot {
	var beams []int
	for beam, p := range patterns {
		if p.Vertical == patterns[0].Vertical {
			beams = append(beams, beam)
		}
	}
	plot := patternPlot(0, patterns[0])
	plot.Key, plot.Title, plot.Kind, plot.Series = "polar_pattern", fmt.Sprintf("Beam patterns at %g Hz", frequency), analysis.Polar, nil
	shown := min(len(beams), maxPolarBeams)
	if shown < len(patterns) {
		plot.Title = fmt.Sprintf("%d of the %d beams, at %g Hz", shown, len(patterns), frequency)
	}
	for i := range shown {
		beam := beams[i*len(beams)/shown]
		if patterns[0].Half { // a fan has two ends, where a ring has none
			beam = beams[i*(len(beams)-1)/max(shown-1, 1)]
		}
		series := patternPlot(beam, patterns[beam]).Series[0]
		series.Name = fmt.Sprintf("beam %d, %s", beam, series.Name)
		plot.Series = append(plot.Series, series)
	}
	return plot
}
