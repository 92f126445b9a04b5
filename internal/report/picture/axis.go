package picture

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// axis maps the values from lo to hi onto the pixels from start to end.
type axis struct {
	lo, hi, step float64
	start, end   float64
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func isWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) })
}

// slack keeps an axis from turning on the last bits of a float.
const slack = 1e-6

// newAxis spans the values, with no more than about most ticks, at 1, 2 or 5 times a power of ten.
func newAxis(values []float64, most float64) axis {
	a := axis{lo: 0, hi: 1}
	if len(values) > 0 {
		a.lo, a.hi = slices.Min(values), slices.Max(values)
	}
	whole := isWhole(values)
	if size := max(-a.lo, a.hi); a.hi-a.lo <= 1e-15*size {
		margin := size / 10
		if whole {
			margin = max(1, 1e-15*size)
		}
		a.lo, a.hi = a.lo-margin, a.hi+margin
	}
	least := (a.hi - a.lo) / most * (1 - slack)
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{10, 5, 2, 1} {
		if factor*power >= least {
			a.step = factor * power
		}
	}
	if whole && a.hi-a.lo > 1 {
		a.step = max(a.step, 1)
	}
	return a
}

// rounded moves both ends out to a tick.
func (a axis) rounded() axis {
	a.lo, a.hi = a.step*math.Floor(a.lo/a.step+slack), a.step*math.Ceil(a.hi/a.step-slack)
	return a
}

// widened moves both ends out by a margin.
func (a axis) widened(margin float64) axis {
	a.lo, a.hi = a.lo-margin, a.hi+margin
	return a
}

// at gives a value's pixel. A value off the axis stays at its end.
func (a axis) at(value float64) float64 {
	return a.start + (a.end-a.start)*min(max((value-a.lo)/(a.hi-a.lo), 0), 1)
}

func (a axis) ticks() (ticks []float64) {
	first := math.Ceil(a.lo/a.step - slack)
	for i := range int(math.Floor(a.hi/a.step+slack)-first) + 1 {
		ticks = append(ticks, (first+float64(i))*a.step)
	}
	return ticks
}

func (a axis) label(tick float64) string {
	place := math.Floor(math.Log10(a.step) + slack)
	text := strconv.FormatFloat(tick, 'f', int(max(-place, 0)), 64)
	switch {
	case tick == 0:
		return "0"
	case place < -4 || place > 5:
		digits := math.Floor(math.Log10(math.Abs(tick))+slack) - place + 1
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(tick, 'e', int(digits)-1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		if short := mantissa + "e" + strconv.Itoa(power); len(short) < len(text) {
			text = short
		}
	}
	return strings.ReplaceAll(text, "-", "−")
}

// widest gives the room that the longest label needs.
func (a axis) widest() (width float64) {
	for _, tick := range a.ticks() {
		width = max(width, TextWidth(a.label(tick), tickSize))
	}
	return width
}

// withoutNulls drops the deepest levels in dB, which would otherwise flatten the rest of a curve.
func withoutNulls(levels []float64) []float64 {
	const shallowest, deepest = 60, 200
	if len(levels) == 0 {
		return nil
	}
	sorted := slices.Sorted(slices.Values(levels))
	top := sorted[len(sorted)-1]
	floor := max(min(sorted[len(sorted)/20], top-shallowest), top-deepest)
	for i := range sorted {
		sorted[i] = max(sorted[i], floor)
	}
	return sorted
}
