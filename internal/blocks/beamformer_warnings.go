package blocks

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bittrue/fixedpt"
	"bittrue/golden/derive"
	"bittrue/internal/analysis"
	"bittrue/internal/beampattern"
	"bittrue/internal/design"
)

const (
	coarseLoss    = 0.1 // dB
	stepsPerCycle = 21  // with which rounded delays cannot lose coarseLoss
	poorRipple    = 0.1
)

// valuesOf gives what codes stand for.
func valuesOf(codes []int64, f fixedpt.Format) []float64 {
	values := make([]float64, len(codes))
	for i, code := range codes {
		values[i] = math.Ldexp(float64(code), -f.Frac)
	}
	return values
}

// warn remarks on a design that is valid, but will not do what its author is likely to want.
func (b *beamformer) warn(d *design.Design) {
	c := b.config
	for n, code := range c.Weights {
		if code == 0 && b.weights[n].Sign() != 0 {
			d.Warn("weight_format", "the weight of element %d, %.3g, is 0 in %v, so that element is not heard; give weight_format more fraction bits", n, floatsOf(b.weights)[n], c.WeightFormat)
			break
		}
	}
	if outputRate := b.stepRate() / float64(c.Decimate); 2*b.passband > outputRate {
		d.Warn("decimate", "decimate = %d leaves %.6g outputs a second, so a passband of %g Hz aliases; use %d or less",
			c.Decimate, outputRate, b.passband, int(b.stepRate()/(2*b.passband)))
	}
	if b.designsFilter(d) {
		b.warnOfRipple(d)
	} else {
		b.warnOfIdlePhases(d)
	}
	b.warnOfScale(d)
	if b.looks != nil {
		top := cmp.Or(b.passband, b.hertz()/2)
		b.warnOfGratingLobes(d, top)
		b.warnOfCoarseSteps(d, top)
		b.warnOfMirrorImages(d)
	}
}

// warnOfIdlePhases finds a delay at which every coefficient meets a padded zero, at every output.
func (b *beamformer) warnOfIdlePhases(d *design.Design) {
	c := b.config
	outputs, _ := beampattern.Period(c)
	every := c.Upsample / outputs
	heard := make([]bool, every)
	for i, code := range c.Coefficients {
		if code != 0 {
			heard[(every-i%every)%every] = true
		}
	}
	for beam, delays := range c.Delays {
		for n, delay := range delays {
			if !heard[delay%every] && c.Weights[n] != 0 {
				d.Warn("coefficients", "beam %d does not hear element %d: at a delay of %d, the coefficients meet only the zeros between its samples; give at least %d in a row that are not 0",
					beam, n, delay, every)
				return
			}
		}
	}
}

// warnOfScale finds an output whose binary point is so far from the input's that it holds no signal.
func (b *beamformer) warnOfScale(d *design.Design) {
	in, out := b.config.Input, b.config.Output.Format
	gain := floats.Norm(floatsOf(b.weights), 1) * floats.Norm(floatsOf(b.coefficients), 1) / float64(b.config.Upsample)
	switch perCode := math.Ldexp(gain, out.Frac-in.Frac); {
	case b.config.Loadable: // another table has another gain
	case math.Ldexp(perCode, in.Width-1) < 2:
		d.Warn("output", "a full-scale input of %v moves the output, %v, by about one step at most; give output more fraction bits", in, out)
	case math.Ldexp(1, out.Width-1) < 2*perCode:
		d.Warn("output", "one step of the input, %v, is about the full scale of the output, %v, or more; give output more integer bits", in, out)
	}
}

// warnOfMirrorImages finds two beams on either side of a line, as when azimuths are counted from broadside.
func (b *beamformer) warnOfMirrorImages(d *design.Design) {
	axis, isLine := b.array.Axis()
	if !isLine || axis[2] != 0 || b.config.Elements() == 1 {
		return
	}
	bearing := math.Mod(math.Atan2(axis[1], axis[0])*180/math.Pi+360, 180)
	side := func(beam int) float64 { return math.Sin((b.looks[beam].Azimuth - bearing) * math.Pi / 180) }
	for beam, delays := range b.config.Delays {
		for other := range beam {
			if side(beam)*side(other) < -1e-9 && slices.Equal(delays, b.config.Delays[other]) {
				d.Warn("azimuths", "beams %d and %d (azimuths %g and %g) are the same, since a line hears both its sides alike; its broadside is azimuth %.4g",
					other, beam, b.looks[other].Azimuth, b.looks[beam].Azimuth, bearing+90)
				return
			}
		}
	}
}

func (b *beamformer) warnOfRipple(d *design.Design) {
	pass, stop := b.filter().Ripple(valuesOf(b.config.Coefficients, b.config.CoefFormat))
	switch ripple := max(pass, stop); {
	case d.Has("taps") && ripple > poorRipple:
		d.Warn("taps", "with taps = %d the filter's ripple is %.2g, so its images are only %.0f dB down; use more taps, or a lower passband", d.Int("taps"), ripple, -analysis.Decibels(stop))
	case !d.Has("taps") && ripple > floatsOf(d.List("ripple"))[0]:
		d.Warn("ripple", "quantised to %v, the filter's ripple is %.4g, which is more than was asked; give coef_format more fraction bits", b.config.CoefFormat, ripple)
	}
}

func (b *beamformer) warnOfGratingLobes(d *design.Design, top float64) {
	if lobe, found := b.array.GratingLobe(b.looks, floatsOf(b.weights), top); found {
		d.Warn("azimuths", "beam %d (azimuth %g) has a grating lobe at %g Hz: it hears azimuth %.0f, elevation %.0f at %.1f dB; set the elements closer than half a wavelength, %.3g m, or lower passband; the array is %.3g m across",
			lobe.Beam, b.looks[lobe.Beam].Azimuth, top, lobe.From.Azimuth, math.Round(lobe.From.Elevation)+0, math.Round(10*analysis.Decibels(lobe.Level))/10+0, b.array.Speed/top/2, b.array.Aperture())
	}
}

func (b *beamformer) warnOfCoarseSteps(d *design.Design, top float64) {
	worst, most, weights := 0, 0.0, floatsOf(b.weights)
	for beam, residues := range b.residues {
		if loss := derive.RoundingLoss(residues, weights, top/b.stepRate()); loss > most {
			worst, most = beam, loss
		}
	}
	if most > coarseLoss {
		d.Warn("upsample", "delay steps of 1/%g s are too coarse for %g Hz: their rounding costs beam %d (azimuth %g) %.2f dB, and raises its sidelobes; upsample = %.0f is enough",
			b.stepRate(), top, worst, b.looks[worst].Azimuth, most, math.Ceil(stepsPerCycle*top/b.hertz()))
	}
}
