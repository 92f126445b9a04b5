package ideal

import (
	"math"

	"bittrue/golden"
)

// Quick gives a model with m's estimates that keeps up with a streamed simulation. Only a Farrow
// interpolator of four taps has one; any other m comes back as it is. m must have had no input.
func Quick(m Model) Model {
	k, ok := m.(*interpolator)
	if !ok || k.structure != golden.Farrow || k.polyphase || len(k.table[0]) != 4 {
		return m
	}
	q := &quick{curve: &k.curve, muStep: math.Ldexp(1, -k.muBits), windows: make([][4]float64, len(k.windows))}
	for l := len(k.table) - 1; l >= 0; l-- {
		row := quickRow{entries: [4]float64(k.table[l]), slack: [4]float64(k.slack[l])}
		if l > 0 && l < len(k.table)-1 {
			row.inner = k.inner
		}
		for i, entry := range row.entries {
			q.floatSlack[i] += float64(4+4*len(k.table)) * floatError * math.Abs(entry)
		}
		q.rows, q.inexact = append(q.rows, row), q.inexact || row.slack != [4]float64{}
	}
	return q
}

// quick is curve's polynomial and bound by Horner's rule, with all that no sample changes worked out beforehand.
type quick struct {
	*curve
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

func (q *quick) Next(sample []Estimate) bool {
	k := q.curve
	if k.n == k.in.Len() {
		return false
	}
	mu := float64(k.in[len(q.windows)][k.n]) * q.muStep
	for channel := range q.windows {
		w := &q.windows[channel]
		a, b, c, d := w[1], w[2], w[3], float64(k.in[channel][k.n])
		w[0], w[1], w[2], w[3] = a, b, c, d
		var y, bound float64
		for l := range q.rows {
			row := &q.rows[l]
			y, bound = y*mu+dot(&row.entries, a, b, c, d), bound*mu+row.inner
			if q.inexact {
				bound += dot(&row.slack, math.Abs(a), math.Abs(b), math.Abs(c), math.Abs(d))
			}
		}
		bound += dot(&q.floatSlack, math.Abs(a), math.Abs(b), math.Abs(c), math.Abs(d))
		sample[channel] = k.finish(y, bound)
	}
	k.n++
	return true
}
