package chain

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"bittrue/internal/block"
)

// droop gives the block.Upstream.Droop of a further stage, which gets so many inputs for each of the chain's.
func (b *core) droop(ratio *big.Rat) func(f float64) float64 {
	var gains []func(f float64) float64
	for _, stage := range b.stages {
		filter, ok := stage.Core.(block.Filter)
		if !ok || filter.Response().Shift != 0 {
			gains = nil
			continue
		}
		gain, scale := filter.Response().Gain, float(ratio)/float(stage.Ratio)
		// A filter that stops 0 Hz has no droop to undo.
		if level := cmplx.Abs(gain(0)); level > 1e-3 {
			gains = append(gains, func(f float64) float64 { return cmplx.Abs(gain(f*scale)) / level })
		}
	}
	return func(f float64) float64 {
		product := 1.0
		for _, gain := range gains {
			product *= gain(f)
		}
		return product
	}
}

// flat is the response that stands for a stage which is no Filter: its change of rate, and one gain over its output's band.
func flat(stage block.Stage, gain float64) block.Response {
	ratio := stage.Traits().Ratio()
	r := block.Response{Up: int(ratio.Num().Int64()), Down: int(ratio.Denom().Int64())}
	r.Gain = func(f float64) complex128 {
		if math.Abs(f) > 0.5 {
			return 0
		}
		return complex(gain, 0)
	}
	return r
}

// A path is one way for a tone to reach some frequency at the output.
type path struct {
	from   float64 // the tone's frequency, in cycles per input sample
	gain   float64
	passed bool // it lies in the passband of each stage that states one
}

const (
	// mostFolds bounds the frequencies at a stage's input that are followed from one at its output. The nearest to 0 are kept.
	mostFolds = 4096
	// mostPaths bounds those that are followed through further stages. The strongest are kept.
	mostPaths = 1024
)

// pathsTo gives the tones that some stages in turn bring to f, in cycles per output sample. The strongest comes first.
func pathsTo(f float64, stages []block.Response) []path {
	paths := []path{{f, 1, true}}
	for _, r := range slices.Backward(stages) {
		spacing := float64(r.Up) / float64(r.Down)
		// Far images are faint, and a fine ratio has very many of them.
		folds := min(r.Down, mostFolds, 1+2*int(math.Ceil(8/spacing)))
		var earlier []path
		for _, p := range paths {
			nearest := math.Remainder(p.from*spacing-r.Shift, spacing)
			for k := range folds {
				at := math.Remainder(nearest+float64(k-folds/2)*spacing, float64(r.Up))
				passes := r.Passband == [2]float64{} || math.Abs(at) >= r.Passband[0] && math.Abs(at) <= r.Passband[1]
				earlier = append(earlier, path{math.Remainder(at, 1), p.gain * cmplx.Abs(r.Gain(at)), p.passed && passes})
			}
		}
		slices.SortStableFunc(earlier, func(a, b path) int { return cmp.Compare(b.gain, a.gain) })
		paths = earlier[:min(len(earlier), mostPaths)]
	}
	return paths
}

// sweep gives the paths to evenly spaced frequencies across the output's band, from −½ up.
func sweep(stages []block.Response, points int) (all [][]path) {
	for i := range points {
		all = append(all, pathsTo(frequency(i, points), stages))
	}
	return all
}

func frequency(i, points int) float64 { return float64(i)/float64(points) - 0.5 }

// noiseGain gives the power that some stages make of white noise of power 1.
func noiseGain(stages []block.Response) (gain float64) {
	const points = 256
	for _, paths := range sweep(stages, points) {
		for _, p := range paths {
			gain += p.gain * p.gain / points
		}
	}
	for _, r := range stages {
		gain *= float64(r.Up) / float64(r.Down)
	}
	return gain
}
