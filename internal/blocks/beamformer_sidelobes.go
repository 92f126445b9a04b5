package blocks

import (
	"math"

	"bittrue/golden/derive"
	"bittrue/internal/analysis"
	"bittrue/internal/beampattern"
)

const (
	missedSidelobe = 3   // dB above what sidelobe_db asks
	coarseBlur     = 0.1 // of the gain of a beam that has no sidelobe
)

// lobes describes each beam, as measured or in closed form.
func (b *beamformer) lobes(patterns []beampattern.Pattern, measured bool) (all []beampattern.Lobes) {
	for beam, p := range patterns {
		var look *derive.Look
		if b.looks != nil {
			look = &b.looks[beam]
		}
		gains := p.Closed
		if measured {
			gains = p.Measured
		}
		all = append(all, p.Lobes(gains, look))
	}
	return all
}

// worstBeam gives the beam with the highest sidelobe. Of mirror images, it gives the first on every CPU.
func worstBeam(beams []beampattern.Lobes) (worst int) {
	for beam, l := range beams {
		if !math.IsNaN(l.Sidelobe) && !(l.Sidelobe <= beams[worst].Sidelobe*(1+1e-9)) {
			worst = beam
		}
	}
	return worst
}

// highest gives the highest sidelobe in dB, or NaN if no beam has one.
func highest(beams []beampattern.Lobes) float64 {
	return analysis.Decibels(beams[worstBeam(beams)].Sidelobe)
}

// isBlurred reports whether the rounding of the ports can outweigh a beam's sidelobes.
func isBlurred(l beampattern.Lobes, blur float64) bool {
	if math.IsNaN(l.Sidelobe) {
		return blur > coarseBlur*l.Gain
	}
	return blur > l.Sidelobe*l.Gain
}

func (b *beamformer) sidelobes(s beampattern.Setup, beam int) beampattern.Sidelobes {
	if b.residues == nil {
		return s.Sidelobes(beam, nil)
	}
	return s.Sidelobes(beam, b.residues[beam])
}

// reportSidelobe says where the highest sidelobe comes from, and warns if it is far above what the shading was asked for.
func (b *beamformer) reportSidelobe(r *analysis.Report, l beampattern.Sidelobes, measured float64) {
	shading, steps, filter, level := analysis.Decibels(l.Shading), analysis.Decibels(l.Steps), analysis.Decibels(l.Filter), analysis.Decibels(measured)
	r.Add("exact_delays_sidelobe_db", "that beam's, with exact delays", shading, "dB", "%.2f")
	r.Add("rounded_delays_sidelobe_db", "with rounded delays and a perfect filter", steps, "dB", "%.2f")
	if b.sidelobeDB == 0 || level <= missedSidelobe-b.sidelobeDB {
		return
	}
	cause, most := "the array does that even with exact delays, as with a grating lobe or a near focus", shading+b.sidelobeDB
	for _, each := range []struct {
		rise  float64
		cause string
	}{
		{steps - shading, "most of that is from rounding the delays, so raise upsample"},
		{filter - steps, "most of that is from the filter's images, so give a lower ripple or more taps"},
		{level - filter, "most of that is from the word lengths, so widen the formats"},
	} {
		if each.rise > most || math.IsNaN(most) {
			cause, most = each.cause, each.rise
		}
	}
	r.Warn("sidelobe_db asks for %g dB, but the highest is %.2f dB; %s", -b.sidelobeDB, level, cause)
}
