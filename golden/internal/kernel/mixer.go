package kernel

import "bittrue/fixedpt"

// Mixer is a complex product in 64 bits.
type Mixer struct{ *quantizer }

// NewMixer gives nil if a sum of two products may be too wide.
func NewMixer(input, wave fixedpt.Format, output fixedpt.Quantizer) *Mixer {
	q := newQuantizer(input.Width+wave.Width+1, input.Frac+wave.Frac, output)
	if q == nil {
		return nil
	}
	return &Mixer{q}
}

// Mix sets y0 + j·y1 to (x0 + j·x1) · (cos + j·sin), and counts the outputs that overflowed.
func (k *Mixer) Mix(y0, y1, x0, x1, cos, sin []int64) (overflows int64) {
	for n := range x0 {
		y0[n], y1[n] = x0[n]*cos[n]-x1[n]*sin[n], x0[n]*sin[n]+x1[n]*cos[n]
	}
	return k.quantize(y0) + k.quantize(y1)
}
