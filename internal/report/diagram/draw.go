package diagram

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"bittrue/internal/report/picture"
	"bittrue/rtlgen"
)

const (
	boxHeight            = 32
	nameSize, detailSize = 11, 10
	leftMargin, margin   = 76, 20
	leastWidth           = 640
	arrowLength          = 6
)

var symbols = map[string]string{
	"add": "+", "subtract": "−", "multiply": "×", "scale": "× const", "delay": "z⁻¹", "state": "z⁻¹ state", "ROM read": "ROM",
}

var fills = map[string]string{
	"input": "#d9ecf7", "output": "#d9ecf7", "multiply": "#fde9c4", "scale": "#fde9c4", "delay": "#d5f0e6", "state": "#d5f0e6",
	"RAM": "#f3dfea", "read": "#f3dfea", "ROM read": "#f3dfea",
}

func (b *box) detail() string {
	symbol := cmp.Or(symbols[b.operation()], b.operation())
	if b.operation() == "rate" {
		return "change of rate"
	}
	return symbol + " " + b.Format()
}

func (b *box) size() float64 {
	return math.Ceil(max(picture.TextWidth(b.Title(), nameSize), picture.TextWidth(b.detail(), detailSize))) + 16
}

type drawing struct {
	*layout
	*picture.Picture
	tops []float64 // of each row
}

// Draw gives the block diagram of a data path.
func Draw(nodes []rtlgen.Node) *picture.Picture {
	boxes := boxesOf(nodes)
	d := &drawing{layout: arrange(boxes), Picture: &picture.Picture{Title: "Block diagram"}}
	d.measure()
	d.bands()
	for _, b := range boxes {
		if len(b.Group) > 1 {
			d.Draw(d.outline(b, 3))
		}
	}
	d.signals()
	for _, b := range boxes {
		d.box(b)
	}
	return d.Picture
}

// measure sizes the picture. Rows lie further apart where lines must cross a long way between them.
func (d *drawing) measure() {
	left, right := math.Inf(1), math.Inf(-1)
	for _, v := range slices.Concat(d.rows...) {
		left, right = min(left, v.x-v.width/2), max(right, v.x+v.width/2)
	}
	d.Width = max(math.Ceil(leftMargin+right-left+margin), leastWidth)
	shift := (leftMargin + d.Width - margin - left - right) / 2
	for _, row := range d.rows {
		reach := 0.0
		for _, v := range row {
			for _, k := range v.above {
				reach = max(reach, math.Abs(k.upper.x-(v.x+shift)))
			}
		}
		for _, v := range row {
			v.x += shift
		}
		top := d.Height + math.Round(min(20+reach/7, 64))
		d.tops, d.Height = append(d.tops, top), top+boxHeight
	}
	d.Height += margin
}

func (d *drawing) bands() {
	for first, band := 0, 0; first < len(d.rows); band++ {
		next, bottom := first, d.Height
		for next < len(d.rows) && d.stages[next] == d.stages[first] {
			next++
		}
		if next < len(d.rows) {
			bottom = d.tops[next] - 12
		}
		if band%2 == 0 {
			var path picture.Path
			path.Box(0, d.tops[first]-12, d.Width, bottom-d.tops[first]+12, 0)
			d.Draw(picture.Shape{Path: path, Fill: "#f3f5f7"})
		}
		name := fmt.Sprint("stage ", d.stages[first])
		if d.stages[first] < 0 {
			name = "no stage"
		}
		d.Write(picture.Label{X: 8, Y: d.tops[first] + 20, Text: name, Size: nameSize, Colour: picture.Faint})
		first = next
	}
}

// port gives where a link meets a vertex. Links that carry the box's own value share a place.
func (v *vertex) port(k *link, side []*link) float64 {
	other := func(k *link) *vertex {
		if k.upper == v {
			return k.lower
		}
		return k.upper
	}
	leaves := func(k *link) bool { return k.upward == (k.lower == v) }
	side = slices.SortedStableFunc(slices.Values(side), func(a, b *link) int { return cmp.Compare(other(a).x, other(b).x) })
	var ports []*link
	for _, each := range side {
		if !leaves(each) || !slices.ContainsFunc(ports, leaves) {
			ports = append(ports, each)
		}
	}
	at := slices.IndexFunc(ports, func(p *link) bool { return p == k || leaves(p) && leaves(k) })
	pitch := min(v.width/float64(len(ports)+1), 22)
	return v.x + pitch*(float64(at)-float64(len(ports)-1)/2)
}

func arrow(heads *picture.Path, x, tip, direction float64) {
	heads.Add('M', x, tip)
	heads.Add('l', -3, -direction*arrowLength)
	heads.Add('h', 6)
	heads.Add('z')
}

func (d *drawing) signals() {
	for _, feedback := range []bool{false, true} {
		var lines, heads picture.Path
		for _, k := range d.links {
			if k.feedback == feedback {
				d.signal(k, &lines, &heads)
			}
		}
		d.stroke(lines, heads, feedback)
	}
}

func (d *drawing) stroke(lines, heads picture.Path, feedback bool) {
	shape := picture.Shape{Path: lines, Stroke: picture.Faint, Width: 1.1, Class: "signal"}
	if feedback {
		shape.Stroke, shape.Dash, shape.Width, shape.Class = picture.Vermilion, "5 3", 1.5, "feedback"
	}
	d.Draw(shape)
	d.Draw(picture.Shape{Path: heads, Fill: shape.Stroke})
}

func (d *drawing) signal(k *link, lines, heads *picture.Path) {
	x0, y0 := k.upper.port(k, k.upper.below), d.tops[k.upper.row]+boxHeight
	x1, y1 := k.lower.port(k, k.lower.above), d.tops[k.lower.row]
	if k.upward && k.upper.box != nil {
		arrow(heads, x0, y0, -1)
		y0 += arrowLength
	} else if !k.upward && k.lower.box != nil {
		arrow(heads, x1, y1, 1)
		y1 -= arrowLength
	}
	lines.Add('M', x0, y0)
	lines.Add('C', x0, (y0+y1)/2, x1, (y0+y1)/2, x1, y1)
	if k.lower.box == nil {
		lines.Add('v', boxHeight)
	}
}

// outline is square for a register, and round for logic within a stage.
func (d *drawing) outline(b *box, shift float64) picture.Shape {
	shape, radius := picture.Shape{Fill: cmp.Or(fills[b.operation()], "#fff"), Stroke: picture.Faint, Width: 0.8}, 11.0
	if b.Group[0].Register {
		shape.Stroke, shape.Width, radius = picture.Ink, 1.3, 0
	}
	shape.Path.Box(b.x-b.width/2+shift, d.tops[b.row]+shift, b.width, boxHeight, radius)
	return shape
}

func (d *drawing) box(b *box) {
	left, top, shape := b.x-b.width/2, d.tops[b.row], d.outline(b, 0)
	shape.Class = "data"
	d.Draw(shape)
	if b.loops {
		var line, head picture.Path
		line.Add('M', left, top+20)
		line.Add('c', -14, 0, -14, -34, 6, -28)
		arrow(&head, left+6, top, 1)
		d.stroke(line, head, true)
	}
	d.Write(picture.Label{X: b.x, Y: top + 13, Text: b.Title(), Size: nameSize, Anchor: "middle", Mono: true, Bold: true})
	d.Write(picture.Label{X: b.x, Y: top + 26, Text: b.detail(), Size: detailSize, Anchor: "middle", Mono: true})
}
