package chain

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"bittrue/internal/analysis"
	"bittrue/internal/block"
)

// poorAliasing is the level of an alias, in dB against the band, from which the analysis warns.
const poorAliasing = -30

// Analyze gives the response from end to end, and follows a test signal through the stages.
func (b *core) Analyze(o *analysis.Options) (*analysis.Report, error) {
	r, band := &analysis.Report{}, b.band()
	var verdicts []string
	if band != nil {
		verdicts = band.report(r)
	}
	signal := b.testSignal(band, o)
	levels, err := b.measure(signal)
	if err != nil {
		return nil, err
	}
	r.Add("test_signal", "test signal", signal.words, "", "")
	r.Verdict = strings.Join(append(verdicts, levels.report(r, b.scale())), "; ")
	return r, nil
}

// A scale turns cycles per input sample into the unit of a report.
type scale struct {
	rate float64
	unit string
}

func (b *core) scale() scale {
	if rate := b.stages[0].Rate; rate != nil {
		return scale{float(rate), "Hz"}
	}
	return scale{1, "cycles per input sample"}
}

// linearStart gives the responses of the stages up to the last Filter that no loop's change of rate comes before, and its name.
// A stage between that is no Filter, such as an AGC, counts as a wire.
func (b *core) linearStart() (responses []block.Response, through string) {
	var all []block.Response
	for _, stage := range b.stages {
		filter, isFilter := stage.Core.(block.Filter)
		if isFilter {
			all = append(all, filter.Response())
			responses, through = all, stage.Name
			continue
		}
		ports := stage.Ports()
		if float(stage.Traits().Ratio()) != 1 || len(signalsOf(ports.In)) != len(signalsOf(ports.Out)) {
			break
		}
		all = append(all, flat(stage, 1))
	}
	return responses, through
}

// A band is what the filters of a chain pass.
type band struct {
	scale
	through string   // the last stage that it takes in
	paths   [][]path // to each frequency of the output
	inside  []int    // those of the frequencies that are passed
	peak    float64
	ratio   float64 // outputs for each input
	stated  bool    // the edges are those of the design's passbands, and not where the gain is −3 dB
	mono    bool    // the input has no I and Q, so a tone and its mirror image come together
}

// band gives nil for a chain that starts with no Filter.
func (b *core) band() *band {
	const points = 1024
	responses, through := b.linearStart()
	if responses == nil {
		return nil
	}
	w := &band{scale: b.scale(), through: through, paths: sweep(responses, points), ratio: 1, mono: len(signalsOf(b.Ports().In)) != 2}
	for _, r := range responses {
		w.ratio *= float64(r.Up) / float64(r.Down)
	}
	for _, paths := range w.paths {
		w.peak = max(w.peak, paths[0].gain)
	}
	w.stated = slices.ContainsFunc(responses, func(r block.Response) bool { return r.Passband != [2]float64{} })
	if w.inside = w.where(func(p path) bool { return p.passed && p.gain >= w.peak/4 }); !w.stated || w.inside == nil {
		w.inside, w.stated = w.where(func(p path) bool { return p.gain >= w.peak/math.Sqrt2 }), false
	}
	return w
}

func (w *band) where(holds func(strongest path) bool) (indexes []int) {
	for i, paths := range w.paths {
		if holds(paths[0]) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (w *band) atInput(p path) float64 {
	if w.mono {
		return math.Abs(p.from)
	}
	return p.from
}

// edges gives the lowest and the highest frequency of the input that is passed, in cycles per sample.
func (w *band) edges() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, i := range w.inside {
		lo, hi = min(lo, w.atInput(w.paths[i][0])), max(hi, w.atInput(w.paths[i][0]))
	}
	return lo, hi
}

// tone gives a frequency well inside the band, and off its centre.
func (w *band) tone() float64 { return w.atInput(w.paths[w.inside[len(w.inside)*69/100]][0]) }

// report adds the response and the aliases, and gives what the verdict says of them.
func (w *band) report(r *analysis.Report) (verdicts []string) {
	lo, hi := w.edges()
	least, most := math.Inf(1), 0.0
	for _, i := range w.inside {
		least, most = min(least, w.paths[i][0].gain), max(most, w.paths[i][0].gain)
	}
	edges := "where the gain is -3 dB"
	if w.stated {
		edges = "those of the design's passband"
	}
	r.Add("response_through", "the response is from the input through stage", w.through, "", "")
	r.Add("band_edges", "the band's edges are", edges, "", "")
	r.Add("band_from", "band at the input, from", lo*w.rate, w.unit, "%.6g")
	r.Add("band_to", "  to", hi*w.rate, w.unit, "%.6g")
	r.Add("gain_db", "highest gain in the band", analysis.Decibels(most), "dB", "%.2f")
	r.Add("ripple_db", "  and how far the lowest is below it", analysis.Decibels(most/least), "dB", "%.3f")
	response := analysis.Series{Name: "gain"}
	for i, paths := range w.paths {
		response.Add(frequency(i, len(w.paths))*w.ratio*w.rate, max(analysis.Decibels(paths[0].gain), -140))
	}
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "frequency_response", Title: "Response from end to end", Kind: analysis.Lines, Series: []analysis.Series{response},
		X: analysis.Quantity{Name: "frequency at the output", Unit: w.unit}, Y: analysis.Quantity{Name: "gain", Unit: "dB"},
	})
	verdicts = []string{fmt.Sprintf("it passes %s to %s %s", rounded(lo*w.rate), rounded(hi*w.rate), w.unit)}
	if alias, found := w.reportAliases(r, most); found {
		verdicts = append(verdicts, fmt.Sprintf("the strongest alias is at %.1f dB", alias))
	}
	if image := w.strongestImage(lo, hi); image > 0 {
		level := analysis.Decibels(image / most)
		r.Add("image_db", "strongest image of the band, against its gain", level, "dB", "%.1f")
		verdicts = append(verdicts, fmt.Sprintf("the strongest image is at %.1f dB", level))
	}
	return verdicts
}

// strongestImage gives the gain with which a tone between lo and hi comes out anywhere but in the band.
func (w *band) strongestImage(lo, hi float64) (gain float64) {
	for i, paths := range w.paths {
		_, inBand := slices.BinarySearch(w.inside, i)
		for _, p := range paths {
			if !inBand && w.atInput(p) > lo && w.atInput(p) < hi {
				gain = max(gain, p.gain)
			}
		}
	}
	return gain
}

// reportAliases adds the other tones that land in the band, against its gain. It gives the level of the strongest.
func (w *band) reportAliases(r *analysis.Report, gain float64) (level float64, found bool) {
	const bins = 1024
	var worst path
	strongest := make([]path, bins+1)
	for _, i := range w.inside {
		for _, p := range w.paths[i][1:] {
			if bin := &strongest[int((w.atInput(p)+0.5)*bins)]; p.gain > bin.gain {
				*bin = p
			}
			if p.gain > worst.gain {
				worst = p
			}
		}
	}
	if worst.gain == 0 {
		r.Add("alias_db", "strongest alias in the band", nil, "dB", "")
		return 0, false
	}
	level = analysis.Decibels(worst.gain / gain)
	r.Add("alias_db", "strongest alias in the band, against its gain", level, "dB", "%.1f")
	r.Add("alias_from", "  comes from", w.atInput(worst)*w.rate, w.unit, "%.6g")
	if level > poorAliasing {
		r.Warn(
			"a tone at %.6g %s lands in the band at %.1f dB; unless the input has nothing there, filter it out before the rate goes down",
			w.atInput(worst)*w.rate, w.unit, level)
	}
	aliases := analysis.Series{Name: "aliases"}
	for _, p := range strongest {
		if p.gain > 0 {
			aliases.Add(w.atInput(p)*w.rate, max(analysis.Decibels(p.gain/gain), -160))
		}
	}
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "aliases", Title: "What aliases into the band", Kind: analysis.Points, Series: []analysis.Series{aliases},
		X: analysis.Quantity{Name: "frequency at the input", Unit: w.unit}, Y: analysis.Quantity{Name: "level in the band", Unit: "dB"},
	})
	return level, true
}

// rounded writes four digits, and never an exponent.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 4, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}
