package interpolation

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/golden/derive"
)

// finePhases is odd, so that flooring μ to any number of bits leaves errors of every size. The
// paper's eighths would make three bits look perfect.
const finePhases = 31

// Bench measures bit-exact interpolators of one length on one link. Making it is the slow part, so
// a search keeps it. It is safe for several goroutines.
//
// A decision fails where noise has brought the output to the threshold, so that is where the bench
// tries the model: each symbol gets seeded noise, moved along its likeliest path until the output in
// floats is zero. Noise also dithers the roundings, which on a clean signal would hide or cancel errors.
type Bench struct {
	*Link
	noisy [][]float64 // as windows, with the noise of the ideal Eb/N0
}

// NewBench gives the bench for interpolators of so many taps, at so many evenly spaced instants. The seed picks its noise.
func NewBench(c Conditions, taps, phases int, seed uint64) (*Bench, error) {
	link, err := NewLink(c, taps, phases, nil)
	if err != nil {
		return nil, err
	}
	covariance := mat.NewSymDense(taps, nil)
	for i := range taps {
		for j := range i {
			covariance.SetSym(i, j, link.noise[i-j])
		}
		covariance.SetSym(i, i, link.noise[0]*(1+1e-9)) // oversampled noise is all but singular
	}
	normal, ok := distmv.NewNormal(make([]float64, taps), covariance, rand.NewPCG(seed, 1993))
	if !ok {
		return nil, errors.New("the receive filter's noise has no valid covariance")
	}
	b, noise := &Bench{Link: link}, make([]float64, taps)
	for phase := range link.windows {
		noisy := make([]float64, symbolCount*taps)
		for k := range symbolCount {
			floats.AddScaledTo(noisy[k*taps:][:taps], link.window(phase, k), 1/c.idealMargin(), normal.Rand(noise))
		}
		b.noisy = append(b.noisy, noisy)
	}
	return b, nil
}

// Design is an interpolator as built, beside its table before quantising.
type Design struct {
	Config golden.InterpolatorConfig
	Curve  derive.Curve
	Phases int // the evenly spaced instants between two inputs on which its outputs fall; 0 for any
}

// Soft gives the model's margins with symbols at level times the input's full scale. As in the
// paper, whatever the model adds to the output counts as an error in the symbol.
func (b *Bench) Soft(d Design, level float64) (Margins, error) {
	return b.margins(d, level, func(t *trial, shifts []float64) error {
		// Outputs spread over one step of the coarser port meet every error of rounding.
		step := math.Ldexp(1, -min(d.Config.Input.Frac, d.Config.Output.Format.Frac)) / t.amplitude
		for k := range shifts {
			_, spread := math.Modf(float64(t.phase*symbolCount+k) * math.Phi)
			shifts[k] = (spread - 0.5) * step
		}
		return t.run(shifts, func(k int, y float64) { shifts[k] = y - shifts[k] })
	})
}

// Hard gives the margins of a slicer that takes the output's sign, by finding for each symbol where
// that sign turns. It is several times slower than Soft.
func (b *Bench) Hard(d Design, level float64) (Margins, error) {
	return b.margins(d, level, func(t *trial, shifts []float64) error {
		for step := 1.0; step > 0x1p-12; step /= 2 {
			err := t.run(shifts, func(k int, y float64) {
				if y >= 0 {
					shifts[k] -= step
				} else {
					shifts[k] += step
				}
			})
			if err != nil {
				return err
			}
		}
		floats.Scale(-1, shifts)
		return nil
	})
}

// margins gives those of the interpolator in floats, each moved by the shift that measure finds.
func (b *Bench) margins(d Design, level float64, measure func(t *trial, shifts []float64) error) (Margins, error) {
	d.Config.Channels = 1
	model, err := golden.NewInterpolator(d.Config)
	if err != nil {
		return Margins{}, err
	}
	if d.Config.Taps() != b.taps || d.Curve.Taps() != b.taps {
		return Margins{}, errors.New("the bench was made for another number of taps")
	}
	t := newTrial(d, model, level)
	t.phases = int64(len(b.windows))
	m := b.Margins(d.Curve)
	for phase, margins := range m.byPhase {
		weights := d.Curve.Weights(b.mu(phase))
		path, variance := b.correlate(weights)
		if variance <= 0 {
			continue
		}
		floats.Scale(1/variance, path)
		t.aim(phase, b.noisy[phase], weights, path)
		shifts := make([]float64, symbolCount)
		if err := measure(t, shifts); err != nil {
			return Margins{}, err
		}
		for k, symbol := range b.symbols {
			clean := margins[k]
			margins[k] = clean + symbol*shifts[k]/math.Sqrt(variance)
			if d.Config.Output.Overflow == fixedpt.Wrap {
				// An output that passes the far end of its range comes back with the wrong sign.
				m.byPhase[phase] = append(m.byPhase[phase], t.headroom(symbol)/math.Sqrt(variance)-clean)
			}
		}
	}
	return m, nil
}

// port is a format's range, in values.
type port struct {
	lo, hi, step float64
}

func portOf(f fixedpt.Format) port {
	lo, hi := f.Limits()
	step := math.Ldexp(1, -f.Frac)
	return port{float64(lo) * step, float64(hi) * step, step}
}

// centre gives zero, or the middle of an unsigned range.
func (p port) centre() float64 { return (p.lo + p.hi + p.step) / 2 }

func (p port) fullScale() float64 { return p.centre() - p.lo }

// code is a converter that rounds to nearest and saturates.
func (p port) code(value float64) int64 {
	if value > p.hi {
		value = p.hi
	} else if value < p.lo {
		value = p.lo
	}
	return int64(math.Floor(value/p.step + 0.5))
}

// trial runs the model on the symbols of one phase. Its numbers are in units of a symbol's amplitude.
type trial struct {
	model                golden.Model
	in, out              port
	muBits, phase        int
	phases               int64
	amplitude, threshold float64
	windows              []float64 // each with an output of zero in floats
	path                 []float64 // the likeliest noise that adds 1 to the output
}

func newTrial(d Design, model golden.Model, level float64) *trial {
	in, samples := portOf(d.Config.Input), symbolCount*d.Curve.Taps()
	return &trial{
		model: model, in: in, out: portOf(d.Config.Output.Format), muBits: d.Config.MuBits,
		amplitude: level * in.fullScale(), threshold: in.centre() * floats.Sum(d.Curve.Weights(0)),
		windows: make([]float64, samples),
	}
}

func (t *trial) aim(phase int, noisy, weights, path []float64) {
	t.phase, t.path = phase, path
	for at := 0; at < len(noisy); at += len(path) {
		window := noisy[at:][:len(path)]
		floats.AddScaledTo(t.windows[at:][:len(path)], window, -floats.Dot(weights, window), path)
	}
}

// run gives the model's output for each symbol, where that in floats is exact[k].
func (t *trial) run(exact []float64, result func(k int, y float64)) error {
	taps, centre, k := len(t.path), t.in.centre(), 0
	codes := make([]int64, taps)
	newest := golden.Batch{codes[taps-1:], {int64(t.phase) << t.muBits / t.phases}}
	emit := func(_ int, out golden.Batch) error {
		result(k, (float64(out[0][0])*t.out.step-t.threshold)/t.amplitude)
		return nil
	}
	for ; k < len(exact); k++ {
		for i, slope := range t.path {
			codes[i] = t.in.code(centre + t.amplitude*(t.windows[k*taps+i]+exact[k]*slope))
		}
		if err := t.model.SetState(codes[:taps-1]); err != nil {
			return err
		}
		if err := t.model.Process(0, newest, emit); err != nil {
			return err
		}
	}
	return nil
}

// headroom gives the distance from the threshold to the end of the output's range on a symbol's side.
func (t *trial) headroom(symbol float64) float64 {
	if symbol > 0 {
		return (t.out.hi - t.threshold) / t.amplitude
	}
	return (t.threshold - t.out.lo) / t.amplitude
}
