package blocks

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bittrue/golden"
	"bittrue/golden/derive"
	"bittrue/internal/design"
	"bittrue/internal/size/goal"
)

// lowestCutoff bounds the reference's length.
const lowestCutoff = 1.0 / 64

// reference gives the interpolator that stands for the truth, and its description. It stops what would
// alias at the given outputs for each input. A table that the user wrote may be meant to filter, so it is its own.
func (f farrow) reference(d *design.Design, outputsPerInput float64) (derive.Curve, string) {
	if f.shape == "table" || f.shape == "polyphase" {
		return f.table.Curve(), "the design's own table in floats"
	}
	cutoff := max(min(0.5, outputsPerInput/2), lowestCutoff)
	if f.shape == "sinc" {
		cutoff = max(min(floatsOf(d.List("cutoff"))[0], cutoff), lowestCutoff)
	}
	reach, pieces := int(math.Ceil(sincReach/2/cutoff)), int(8192*cutoff)
	weights := func(piece int) []float64 {
		row := make([]float64, 2*reach)
		for i := range row {
			row[i] = windowedSinc(float64(piece)/float64(pieces)+float64(reach-1-i), cutoff, float64(reach))
		}
		floats.Scale(1/floats.Sum(row), row)
		return row
	}
	curve, from := make(derive.Curve, pieces), weights(0)
	for k := range curve {
		to := weights(k + 1)
		curve[k], from = derive.Piece{from, floats.SubTo(make([]float64, len(to)), to, from)}, to
	}
	return curve, fmt.Sprintf("a sinc of %d taps in floats, cut off at %.3g of the input's rate", 2*reach, cutoff)
}

// evaluate appends to each channel's truth its value at the instant m + mu of an excerpt.
func evaluate(truth [][]float64, curve derive.Curve, e *goal.Excerpt, m int, mu float64) {
	weights := curve.Weights(mu)
	for channel := range truth {
		truth[channel] = append(truth[channel], floats.Dot(weights, e.Ports[channel][m-curve.Basepoint():][:len(weights)]))
	}
}

// spread gives fractions that cover 0 to 1 evenly, and lie on no grid.
func spread(n int) float64 {
	_, fraction := math.Modf(float64(n) * math.Phi)
	return fraction
}

// longestLookahead is that of any interpolator.
const longestLookahead = 16

func (b *interpolator) snrGauge(r goal.Request) (*Gauge, error) {
	curve, against := b.reference(r.Design, 1)
	channels := b.config.Channels
	split, err := r.Recording.Split(max(curve.Taps()/2, longestLookahead)+1, float64(channels))
	if err != nil {
		return nil, err
	}
	// Every shape is asked for the same instants, however late it gives them.
	muAt, instants := func(e *goal.Excerpt, m int) float64 { return spread(e.Number*e.Len() + m) }, ", with mu swept evenly from 0 to 1"
	if split.Controlled {
		muAt, instants = func(e *goal.Excerpt, m int) float64 { return e.Ports[channels][m+b.config.Lookahead()] }, ", at the given mu"
	}
	return replay{
		against: against + instants,
		truth: func(e *goal.Excerpt, _ int) [][]float64 {
			truth := make([][]float64, channels)
			for m := e.Margin; m < e.Len()-e.Margin; m++ {
				evaluate(truth, curve, e, m, muAt(e, m))
			}
			return truth
		},
		play: func(core Core, model golden.Model, e *goal.Excerpt) (golden.Batch, error) {
			c := core.(*interpolator).config
			mus := make([]int64, e.Len())
			for m := e.Margin; m < e.Len()-e.Margin; m++ {
				mus[m+c.Lookahead()] = int64(math.Ldexp(muAt(e, m), c.MuBits))
			}
			out, err := golden.Run(model, append(convert(e.Ports[:channels], c.Input), mus))
			if err != nil {
				return nil, err
			}
			return out.Slice(e.Margin+c.Lookahead(), e.Len()-e.Margin+c.Lookahead()), nil
		},
	}.gauge(split), nil
}

// clock places a resampler's outputs in an excerpt: output k lies at (k·step − lead) / unit.
type clock struct{ step, unit int64 }

// lead starts each excerpt at another phase, since a ratio near 1 would keep all of them near μ = 0.
func (c clock) lead(e *goal.Excerpt) int64 { return int64(spread(e.Number) * float64(c.unit)) }

// first gives the first output at or after a sample, and how many units after.
func (c clock) first(e *goal.Excerpt, sample int) (output int, after int64) {
	time := new(big.Int).Mul(big.NewInt(int64(sample)), big.NewInt(c.unit))
	k, rest := time.DivMod(time.Add(time, big.NewInt(c.lead(e)+c.step-1)), big.NewInt(c.step), new(big.Int))
	return int(k.Int64()), c.step - 1 - rest.Int64()
}

func (b *resampler) snrGauge(r goal.Request) (*Gauge, error) {
	c, channels, held := clock{b.config.RateIn, b.config.RateOut}, b.designed.Channels, ""
	if b.config.Variable {
		c, held = clock{b.config.NominalStep(), 1 << b.config.Step.Frac}, ", with step held at its nominal value"
	}
	ratio := float64(c.unit) / float64(c.step)
	curve, against := b.reference(r.Design, ratio)
	split, err := r.Recording.Split(max(curve.Taps()/2, longestLookahead)+1, float64(channels)*ratio)
	if err != nil {
		return nil, err
	}
	return replay{
		against: against + held,
		truth: func(e *goal.Excerpt, _ int) [][]float64 {
			truth := make([][]float64, channels)
			_, part := c.first(e, e.Margin)
			for m := e.Margin; ; part += c.step {
				if m, part = m+int(part/c.unit), part%c.unit; m >= e.Len()-e.Margin {
					return truth
				}
				evaluate(truth, curve, e, m, float64(part)/float64(c.unit))
			}
		},
		play: func(core Core, model golden.Model, e *goal.Excerpt) (golden.Batch, error) {
			state := model.State()
			state[len(state)-1] -= c.lead(e)
			if err := model.SetState(state); err != nil {
				return nil, err
			}
			in := convert(e.Ports[:channels], core.(*resampler).designed.Input)
			if b.config.Variable {
				in = append(in, slices.Repeat([]int64{c.step}, e.Len()))
			}
			out, err := golden.Run(model, in)
			if err != nil {
				return nil, err
			}
			from, _ := c.first(e, e.Margin)
			to, _ := c.first(e, e.Len()-e.Margin)
			return out.Slice(from, to), nil
		},
	}.gauge(split), nil
}
