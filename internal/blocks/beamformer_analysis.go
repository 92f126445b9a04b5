package blocks

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bittrue/golden"
	"bittrue/internal/analysis"
	"bittrue/internal/usertext"
	"bittrue/rtlgen"
)

func (b *beamformer) analyze(options *analysis.Options) (*analysis.Report, error) {
	c := b.config
	r := &analysis.Report{Verdict: "The design does not say where the elements are, so it has no beam pattern; add positions, speed and rate for one."}
	if b.array != nil {
		if err := b.reportPatterns(r, options); err != nil {
			return nil, err
		}
	}
	r.Add("signal_delay_samples", "signal delay, before each beam's own", b.filterDelay(), "input samples", "%.6g")
	r.Add("taps", "filter length", len(c.Coefficients), "taps", "")
	if b.passband > 0 && (c.Upsample > 1 || len(c.Coefficients) > 1) {
		b.reportFilter(r)
	}
	if len(c.Coefficients) > 1 {
		b.plotFilter(r)
	}
	b.plotWeights(r)
	r.Add("order", "order", string(c.Order), "", "")
	b.reportCost(r)
	b.reportCircuit(r)
	r.Tables = append(r.Tables, b.weightTable(), b.delayTable())
	return r, nil
}

// filterDelay gives the filter's delay in input samples: exact if it is symmetric, and else at frequency 0.
func (b *beamformer) filterDelay() float64 {
	taps := valuesOf(b.config.Coefficients, b.config.CoefFormat)
	mirrored := slices.Clone(taps)
	if slices.Reverse(mirrored); slices.Equal(taps, mirrored) {
		return float64(len(taps)-1) / 2 / float64(b.config.Upsample)
	}
	moment := 0.0
	for i, tap := range taps {
		moment += float64(i) * tap
	}
	if floats.Sum(taps) == 0 {
		return math.NaN()
	}
	return moment / floats.Sum(taps) / float64(b.config.Upsample)
}

// beamDelay gives the input samples from a wave's passing the weighted centre of the array to its leaving a beam.
func (b *beamformer) beamDelay(beam int) float64 {
	moment, total := 0.0, 0.0
	for n, code := range b.config.Weights {
		weight := math.Abs(float64(code))
		moment, total = moment+weight*float64(b.config.Delays[beam][n]), total+weight
	}
	return b.filterDelay() + moment/total/float64(b.config.Upsample)
}

func (b *beamformer) reportFilter(r *analysis.Report) {
	c := b.config
	taps := valuesOf(c.Coefficients, c.CoefFormat)
	pass, stop := b.filter().Ripple(taps)
	r.Add("passband_ripple", "ripple in the pass band", pass, "of the gain", "%.3g")
	if c.Upsample > 1 {
		r.Add("stopband_ripple", "ripple in the stop band", stop, "of the gain", "%.3g")
		r.Add("images_db", "strongest image", analysis.Decibels(stop), "dB", "%.2f")
	}
	r.Add("unquantised_ripple", "ripple before quantising", max(b.filter().Ripple(floatsOf(b.coefficients))), "of the gain", "%.3g")
}

func (b *beamformer) plotFilter(r *analysis.Report) {
	c := b.config
	taps := valuesOf(c.Coefficients, c.CoefFormat)
	top, unit := float64(c.Upsample)/2, "cycles per input sample"
	if b.rate != nil {
		top, unit = b.stepRate()/2, "Hz"
	}
	response, points := analysis.Series{Name: "quantised"}, max(4*len(taps), 512)
	for k := range points + 1 {
		sum, turn := 0i, cmplx.Rect(1, math.Pi*float64(k)/float64(points))
		for _, tap := range taps {
			sum = sum*turn + complex(tap, 0)
		}
		response.Add(top*float64(k)/float64(points), analysis.Decibels(cmplx.Abs(sum)/float64(c.Upsample)))
	}
	coefficients := analysis.Series{Name: "quantised"}
	for i, tap := range taps {
		coefficients.Add(float64(i), tap)
	}
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "filter_response", Title: "The filter's response", Kind: analysis.Lines,
		X: analysis.Quantity{Name: "frequency", Unit: unit}, Y: analysis.Quantity{Name: "gain", Unit: "dB"}, Series: []analysis.Series{response},
	}, analysis.Plot{
		Key: "coefficients", Title: "The filter's coefficients", Kind: analysis.Points,
		X: analysis.Quantity{Name: "tap", Unit: "index"}, Y: analysis.Quantity{Name: "coefficient", Unit: "ratio"}, Series: []analysis.Series{coefficients},
	})
}

func (b *beamformer) plotWeights(r *analysis.Report) {
	weights := analysis.Series{Name: "quantised"}
	for n, weight := range valuesOf(b.config.Weights, b.config.WeightFormat) {
		weights.Add(float64(n), weight)
	}
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "weights", Title: "The elements' weights", Kind: analysis.Bars,
		X: analysis.Quantity{Name: "element", Unit: "index"}, Y: analysis.Quantity{Name: "weight", Unit: "ratio"}, Series: []analysis.Series{weights},
	})
}

func (b *beamformer) reportCost(r *analysis.Report) {
	per, key := "input sample", "sample"
	if b.rate != nil {
		per, key = "second", "second"
	}
	t := analysis.Table{Key: "orders", Title: "Multiplies per " + per + " and memory, counted from the model's sums", Columns: []analysis.Quantity{
		{Key: "order", Name: "order"},
		{Key: "filter_multiplies_per_" + key, Name: "in the filter", Format: "%.10g"},
		{Key: "weight_multiplies_per_" + key, Name: "by weights", Format: "%.10g"},
		{Key: "memory_words", Name: "memory", Unit: "words"},
	}}
	c := b.config
	for _, c.Order = range []golden.Order{golden.Pre, golden.Post} {
		if c.Validate() != nil { // a loadable table rules out post
			continue
		}
		cost := c.Cost()
		t.Rows = append(t.Rows, []any{string(c.Order), cost.Filter * b.hertz(), cost.Weights * b.hertz(), cost.Words})
		if c.Order == b.config.Order {
			r.Add("filter_multiplies_per_"+key, "multiplies in the filter", cost.Filter*b.hertz(), "per "+per, "%.10g")
		}
	}
	r.Tables = append(r.Tables, t)
}

func (b *beamformer) reportCircuit(r *analysis.Report) {
	generic := b.mapping
	generic.Target = rtlgen.Generic // in which no product is built from adders
	module, err := b.circuit(generic)
	mapped := module
	if err == nil && b.mapping.Target != rtlgen.Generic {
		mapped, err = b.circuit(b.mapping)
	}
	if err != nil {
		r.Warn("there is no circuit to count: %v", err)
		return
	}
	r.Add("multipliers", "multipliers in the circuit", module.Multipliers, "", "")
	r.Add("ram_bits", "its RAM", module.MemoryBits, "bits", "")
	r.Add("clocks_per_sample", "its clocks for an input", module.Clocks, "", "")
	r.Add("latency_clocks", "its pipeline, apart from the signal delay", mapped.Latency, "clocks", "")
}

func (b *beamformer) weightTable() analysis.Table {
	c := b.config
	t := analysis.Table{Key: "weights", Title: "Weights, in " + c.WeightFormat.String(), Columns: []analysis.Quantity{
		{Key: "element", Name: "element"}, {Key: "weight", Name: "weight", Format: "%.6f"}, {Key: "code", Name: "code"},
	}}
	for _, axis := range []string{"x", "y", "z"} {
		if b.array != nil {
			t.Columns = append(t.Columns, analysis.Quantity{Key: axis + "_m", Name: axis, Unit: "m", Format: "%.4f"})
		}
	}
	for n, weight := range floatsOf(b.weights) {
		row := []any{n, weight, c.Weights[n]}
		if b.array != nil {
			p := b.array.Positions[n]
			row = append(row, p[0], p[1], p[2])
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (b *beamformer) delayTable() analysis.Table {
	c := b.config
	t := analysis.Table{Key: "delays", Title: fmt.Sprintf("Delays of each element, at %s to a sample", usertext.Count(c.Upsample, "step")), Columns: []analysis.Quantity{
		{Key: "beam", Name: "beam"}, {Key: "signal_delay_samples", Name: "signal delay", Unit: "samples", Format: "%.3f"},
	}}
	for _, port := range c.Streams().In[0].Ports {
		t.Columns = append(t.Columns, analysis.Quantity{Key: port.Name, Name: port.Name})
	}
	for beam, delays := range c.Delays {
		row := []any{beam, b.beamDelay(beam)}
		for _, delay := range delays {
			row = append(row, delay)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
