package diagram

import (
	"cmp"
	"math"
	"slices"
)

// The layout is Sugiyama's: boxes go in rows, a signal gets a place of its own in each row that it
// passes, rows are sorted to cut crossings, and then spaced to straighten the lines.

const (
	rowBudget       = 720 // pixels of boxes, beyond which a stage takes another row
	boxGap, lineGap = 16, 11
	sweeps          = 24
)

// A vertex is a place in a row: a box, or a signal that passes between boxes.
type vertex struct {
	box          *box
	row          int
	x, width     float64 // x is the centre
	above, below []*link
}

// A link is the stretch of a signal between two neighbouring rows.
type link struct {
	upper, lower *vertex
	upward       bool
	feedback     bool
}

type layout struct {
	rows   [][]*vertex
	stages []int // of each row
	links  []*link
}

func arrange(boxes []*box) *layout {
	l := &layout{}
	l.fillRows(boxes)
	l.route(boxes)
	l.untangle()
	l.straighten()
	return l
}

// fillRows puts each box below all the boxes before it to which it is joined.
func (l *layout) fillRows(boxes []*box) {
	var filled []float64
	first := 0
	for i, b := range boxes {
		if i > 0 && b.stage != boxes[i-1].stage {
			first = len(l.rows)
		}
		b.vertex = &vertex{box: b, row: first, width: b.size()}
		for _, other := range boxes[:i] {
			if slices.Contains(b.operands, other) || slices.Contains(other.operands, b) {
				b.row = max(b.row, other.row+1)
			}
		}
		for b.row < len(l.rows) && filled[b.row]+b.width > rowBudget {
			b.row++
		}
		if b.row == len(l.rows) {
			l.rows, l.stages, filled = append(l.rows, nil), append(l.stages, b.stage), append(filled, 0)
		}
		l.rows[b.row], filled[b.row] = append(l.rows[b.row], b.vertex), filled[b.row]+b.width+boxGap
	}
}

// route links each box to its users. They share one line for as far as they can.
func (l *layout) route(boxes []*box) {
	type stop struct {
		source   *box
		row      int
		feedback bool
	}
	passing := map[stop]*vertex{}
	for _, b := range boxes {
		for _, source := range b.operands {
			step := cmp.Compare(b.row, source.row)
			from, feedback := source.vertex, step < 0 && b.feedsBack(source)
			for row := source.row + step; row != b.row; row += step {
				key := stop{source, row, feedback}
				if passing[key] == nil {
					passing[key] = &vertex{row: row}
					l.rows[row] = append(l.rows[row], passing[key])
					l.link(from, passing[key], feedback)
				}
				from = passing[key]
			}
			l.link(from, b.vertex, feedback)
		}
	}
}

func (l *layout) link(from, to *vertex, feedback bool) {
	k := &link{from, to, false, feedback}
	if to.row < from.row {
		k = &link{to, from, true, feedback}
	}
	k.upper.below, k.lower.above, l.links = append(k.upper.below, k), append(k.lower.above, k), append(l.links, k)
}

// pull gives the mean place of v's neighbours along the links, and how firmly they hold it.
// A link much longer than reach pulls little, so a line takes one bend in place of many.
func (v *vertex) pull(reach float64, links ...[]*link) (x, weight float64) {
	const inertia = 1.0 / 4096
	x, weight = inertia*v.x, inertia
	for _, k := range slices.Concat(links...) {
		other, firmness := k.upper, 1.0
		if other == v {
			other = k.lower
		}
		if v.box == nil && other.box == nil {
			firmness = 8 // a long line should run straight
		}
		firmness /= 1 + math.Abs(other.x-v.x)/reach
		x, weight = x+firmness*other.x, weight+firmness
	}
	return x / weight, weight
}

func number(row []*vertex) {
	for i, v := range row {
		v.x = (float64(i) + 0.5) / float64(len(row))
	}
}

// crossings counts the links of a that cross those of b, if a is to the left.
func crossings(a, b *vertex) (count int) {
	for _, p := range a.above {
		for _, q := range b.above {
			if p.upper.x > q.upper.x {
				count++
			}
		}
	}
	for _, p := range a.below {
		for _, q := range b.below {
			if p.lower.x > q.lower.x {
				count++
			}
		}
	}
	return count
}

// untangle sorts each row by its neighbours, down and up in turn, and keeps the order with the fewest crossings.
func (l *layout) untangle() {
	for _, row := range l.rows {
		number(row)
	}
	best, fewest := l.rows, math.MaxInt
	for sweep := range sweeps {
		for i := range l.rows {
			down := sweep%2 == 0
			row := l.rows[i]
			if !down {
				row = l.rows[len(l.rows)-1-i]
			}
			for _, v := range row {
				if down {
					v.x, _ = v.pull(math.Inf(1), v.above)
				} else {
					v.x, _ = v.pull(math.Inf(1), v.below)
				}
			}
			slices.SortStableFunc(row, func(a, b *vertex) int { return cmp.Compare(a.x, b.x) })
			number(row)
		}
		if count := l.swapNeighbours(); count < fewest {
			best, fewest = nil, count
			for _, row := range l.rows {
				best = append(best, slices.Clone(row))
			}
		}
	}
	l.rows = best
}

// swapNeighbours swaps vertices while that helps, and gives a measure of the crossings left.
func (l *layout) swapNeighbours() (count int) {
	for swapped := true; swapped; {
		swapped = false
		for _, row := range l.rows {
			for i := 1; i < len(row); i++ {
				if a, b := row[i-1], row[i]; crossings(b, a) < crossings(a, b) {
					row[i-1], row[i], a.x, b.x, swapped = b, a, b.x, a.x, true
				}
			}
		}
	}
	for _, row := range l.rows {
		for i, a := range row {
			for _, b := range row[i+1:] {
				count += crossings(a, b)
			}
		}
	}
	return count
}

// offsets gives the places of a row's vertices when it is packed tight from zero, and its width.
func offsets(row []*vertex) (places []float64, width float64) {
	for i, v := range row {
		if i > 0 && v.box == nil && row[i-1].box == nil {
			width += lineGap
		} else if i > 0 {
			width += boxGap
		}
		places, width = append(places, width+v.width/2), width+v.width
	}
	return places, width
}

// straighten moves each vertex toward its neighbours, within the width of the fullest row or of a page.
func (l *layout) straighten() {
	room := float64(rowBudget + 100)
	for _, row := range l.rows {
		_, width := offsets(row)
		room = max(room, width)
	}
	for _, row := range l.rows {
		places, width := offsets(row)
		for i, v := range row {
			v.x = places[i] + (room-width)/2
		}
	}
	for reach := room; reach > 0.2; reach *= 0.98 {
		for _, row := range l.rows {
			settle(row, room, reach)
		}
	}
}

// settle puts a row as near as its order allows to where it is pulled, by pooling those that would overlap.
func settle(row []*vertex, room, reach float64) {
	type pool struct {
		shift, weight float64
		size          int
	}
	places, width := offsets(row)
	var pools []pool
	for i, v := range row {
		x, weight := v.pull(reach, v.above, v.below)
		p := pool{x - places[i], weight, 1}
		for ; len(pools) > 0 && pools[len(pools)-1].shift > p.shift; pools = pools[:len(pools)-1] {
			q := pools[len(pools)-1]
			p = pool{(p.shift*p.weight + q.shift*q.weight) / (p.weight + q.weight), p.weight + q.weight, p.size + q.size}
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		for i, v := range row[:p.size] {
			v.x = places[i] + min(max(p.shift, 0), room-width)
		}
		row, places = row[p.size:], places[p.size:]
	}
}
