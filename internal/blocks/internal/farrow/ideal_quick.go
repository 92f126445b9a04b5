package farrow

import (
	"math"

	"bittrue/golden"
	"bittrue/internal/ideal"
)

// QuickAt gives a faster model of the curve at the μ on its control port, or nil.
// Only a Farrow structure of four taps has one, if it rounds only its sums.
func (k *Curve) QuickAt(muBits int) ideal.Model {
	if k.structure != golden.Farrow || k.polyphase || k.apart != nil || len(k.table[0]) != 4 {
		return nil
	}
	q := &quick{Curve: k, muStep: math.Ldexp(1, -muBits), windows: make([][4]float64, len(k.windows))}
	for l := len(k.table) - 1; l >= 0; l-- {
		row := quickRow{entries: [4]float64(k.table[l]), slack: [4]float64(k.slack[l])}
		if l > 0 && l < len(k.table)-1 {
			row.inner = k.inner
		}
		for i, entry := range row.entries {
			q.floatSlack[i] += float64(4+4*len(k.table)) * ideal.FloatError * math.Abs(entry)
		}
		q.rows, q.inexact = append(q.rows, row), q.inexact || row.slack != [4]float64{}
	}
	return q
}

// quick is Curve's polynomial and bound by Horner's rule, with all that no sample changes worked out beforehand.
type quick struct {
	*Curve
	rows       []quickRow // highest power first
	floatSlack [4]float64
	inexact    bool
	muStep     float64
	windows    [][4]float64
}

type quickRow struct {
	entries, slack [4]float64
	inner          float64
}

func dot(w *[4]float64, a, b, c, d float64) float64 { return w[0]*a + w[1]*b + (w[2]*c + w[3]*d) }

func (q *quick) Next(sample []ideal.Estimate) bool { return q.Fill(sample[:len(q.windows)]) == 1 }

func (q *quick) Fill(samples []ideal.Estimate) int {
	channels := len(q.windows)
	in := q.AdvanceBy(len(samples) / channels)
	if in.Len() == 0 {
		return 0
	}
	for channel := range channels {
		w, mus := &q.windows[channel], in[channels]
		a, b, c, d := w[0], w[1], w[2], w[3]
		for n, x := range in[channel] {
			mu := float64(mus[n]) * q.muStep
			a, b, c, d = b, c, d, float64(x)
			var y, bound float64
			for l := range q.rows {
				row := &q.rows[l]
				y, bound = y*mu+dot(&row.entries, a, b, c, d), bound*mu+row.inner
				if q.inexact {
					bound += dot(&row.slack, math.Abs(a), math.Abs(b), math.Abs(c), math.Abs(d))
				}
			}
			bound += dot(&q.floatSlack, math.Abs(a), math.Abs(b), math.Abs(c), math.Abs(d))
			samples[n*channels+channel] = q.output.Finish(y, bound)
		}
		*w = [4]float64{a, b, c, d}
	}
	return in.Len()
}
