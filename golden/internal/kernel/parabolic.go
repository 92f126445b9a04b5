package kernel

import (
	"bittrue/fixedpt"
	"bittrue/golden/internal/simd"
)

// Parabolic is Farrow for a design whose table is the piecewise parabolic. With its rows factored, that is
//
//	slope = Q_inner(x[m+1] − x[m] + α·(x[m+2] − x[m+1] − x[m] + x[m−1])·(μ − 1))
//	y     = Q_out(x[m] + slope·μ)
func Parabolic(d Design) Interpolator {
	p := newHornerPlan(d)
	if p.bits > wordBits {
		if usual := newDefaultParabolic(d); usual != nil {
			return usual
		}
		return p.kernel()
	}
	steps := p.wordSteps()
	inner, outer := steps[0], steps[1]
	general := &parabolic64{
		alphaMu: p.top[0] * inner.muScale, alpha: -inner.row[0], chordScale: inner.row[2] + inner.row[0],
		muScale: outer.muScale, baseScale: outer.row[1],
		inner: inner.rounder, outer: outer.rounder, limiter: newLimiter(d.Output),
	}
	var plain Interpolator = general
	if usual := newDefaultParabolic(d); usual != nil {
		plain = usual
	}
	if fitsHalves(d, p.top, steps) {
		return vectorize(plain, general.vector(), len(p.top))
	}
	return vectorize(plain, p.vector(), len(p.top))
}

// parabolic64 has the sums of horner64, with fewer products. A product may wrap on the way, since only the sums must fit.
type parabolic64 struct {
	alphaMu, alpha, chordScale int64 // the factors of the slope's terms
	muScale, baseScale         int64 // the factors of the output's terms
	inner, outer               rounder
	limiter
}

func (p *parabolic64) Interpolate(y, x []int64, at *Instants) int64 {
	in, starts, mus := (*[MaxBatch + 3]int64)(x[:MaxBatch+3]), at.Start[:len(y)], at.Mu[:len(y)]
	for k, mu := range mus {
		n := starts[k] & (MaxBatch - 1)
		base, next := in[n+1], in[n+2]
		curve := in[n+3] + in[n] - next - base
		slope := p.inner.round(curve*(p.alphaMu*mu-p.alpha) + (next-base)*p.chordScale)
		y[k] = p.outer.round(slope*(mu*p.muScale) + base*p.baseScale)
	}
	return p.limit(y)
}

// fitsHalves reports whether each step's sum with its bias, and the output, fit 32 signed bits.
// Its bounds are within those of a plan that fits a word, so none of them overflows.
func fitsHalves(d Design, top []int64, steps []wordStep) bool {
	x, mu := largest(d.Input), int64(1)<<d.MuBits-1
	acc := magnitudes(top) * x
	for _, s := range steps {
		sum := acc*mu*s.muScale + magnitudes(s.row)*x
		if !simd.Narrow(sum + 1<<s.Drop) {
			return false
		}
		acc = sum>>s.Drop + 1
	}
	_, hi := d.Output.Format.Limits()
	return simd.Narrow(hi)
}

// parabolicVector is parabolic64 in vector instructions.
type parabolicVector struct{ simd.Parabolic }

func (p *parabolic64) vector() *parabolicVector {
	return &parabolicVector{simd.Parabolic{
		AlphaMu: p.alphaMu, Alpha: p.alpha, ChordScale: p.chordScale, MuScale: p.muScale, BaseScale: p.baseScale,
		Inner: p.inner.Rounder, Outer: p.outer.Rounder, Limiter: p.Limiter,
	}}
}

func (p *parabolicVector) interpolate(y, mu []int64, c columns) int64 {
	_, overflows := p.Apply(y, mu, c.x, uint(c.pitch))
	return overflows
}

// maxDefaultWidth leaves room in an int64 for 32 bits of μ, the slope's 3 bits of growth and a sign.
const maxDefaultWidth = 28

// defaultParabolic is parabolic64 with the constants of the default design compiled in. It moves μ up to 32 fraction
// bits, so that every shift is by a constant.
type defaultParabolic struct {
	muScale, lo, hi int64
	span            uint64 // hi − lo
	overflows       int64
}

// newDefaultParabolic gives nil for a design with other constants.
func newDefaultParabolic(d Design) *defaultParabolic {
	usualSlope := 2*d.Table[2][0] == 1<<d.CoefBits && d.GuardBits == 1 && d.InnerRound == fixedpt.Floor
	usualOutput := d.Output.Format.Frac == d.Input.Frac && d.Output.Round == fixedpt.HalfUp && d.Output.Overflow != fixedpt.Wrap
	if !usualSlope || !usualOutput || d.Input.Width > maxDefaultWidth {
		return nil
	}
	l := newLimiter(d.Output)
	return &defaultParabolic{muScale: 1 << (32 - d.MuBits), lo: l.Lo, hi: l.Hi, span: uint64(l.Hi - l.Lo)}
}

func (p *defaultParabolic) Interpolate(y, x []int64, at *Instants) int64 {
	// An array of a known size needs no bounds check, and a field no register, so nothing spills.
	in := (*[MaxBatch + 3]int64)(x[:MaxBatch+3])
	p.overflows = 0
	if at.OnEverySample {
		out := (*[MaxBatch]int64)(y[:MaxBatch])
		for n, mu := range at.Mu[:min(len(y), MaxBatch)] {
			out[n] = p.saturate(defaultSum(in, n, mu*p.muScale))
		}
		return p.overflows
	}
	starts := at.Start[:len(y)]
	for k, mu := range at.Mu[:len(y)] {
		y[k] = p.saturate(defaultSum(in, starts[k]&(MaxBatch-1), mu*p.muScale))
	}
	return p.overflows
}

func defaultSum(in *[MaxBatch + 3]int64, n int, mu int64) int64 {
	base, next := in[n+1], in[n+2]
	slope := (in[n+3]+in[n]-next-base)*(mu-1<<32)>>32 + 2*(next-base) // in half steps
	return (slope*mu+1<<32)>>33 + base
}

func (p *defaultParabolic) saturate(sum int64) int64 {
	if uint64(sum-p.lo) > p.span {
		p.overflows++
		return min(max(sum, p.lo), p.hi)
	}
	return sum
}
