package diagram

import (
	"math"
	"slices"

	"bittrue/rtlgen"
)

// unfolded is the most nodes that get a box each.
const unfolded = 30

// A box is a group of nodes in the diagram.
type box struct {
	Group
	*vertex
	operands []*box
	stage    int
	loops    bool // it is a state that reads itself
}

func (b *box) operation() string { return b.Group[0].Operation }

// boxesOf folds the nodes, and joins the boxes as their nodes are joined. A ROM is part of the box that reads it.
func boxesOf(nodes []rtlgen.Node) []*box {
	groups, groupOf := Fold(nodes, unfolded)
	var boxes []*box
	for _, group := range groups {
		boxes = append(boxes, &box{Group: group, stage: group[0].Stage})
	}
	for i, n := range nodes {
		b := boxes[groupOf[i]]
		for _, operand := range n.Operands {
			switch from := boxes[groupOf[operand]]; {
			case from == b:
				b.loops = b.loops || operand == i
			case from.operation() == "ROM":
				b.Group[0].Operation = "ROM read"
			case !slices.Contains(b.operands, from):
				b.operands = append(b.operands, from)
			}
		}
	}
	boxes = slices.DeleteFunc(boxes, func(b *box) bool { return b.operation() == "ROM" })
	for _, b := range boxes {
		if b.operation() == "return" {
			b.stage = firstUse(boxes, b)
		}
	}
	return sorted(boxes)
}

func firstUse(boxes []*box, used *box) int {
	stage := math.MaxInt
	for _, b := range boxes {
		if slices.Contains(b.operands, used) {
			stage = min(stage, b.stage)
		}
	}
	if stage == math.MaxInt {
		return used.stage
	}
	return stage
}

// dependsOn reports whether a signal can get from other to b.
func (b *box) dependsOn(other *box, seen map[*box]bool) bool {
	if seen[b] {
		return false
	}
	seen[b] = true
	return b == other || slices.ContainsFunc(b.operands, func(operand *box) bool { return operand.dependsOn(other, seen) })
}

// feedsBack reports whether the signal from an operand to b closes a loop.
func (b *box) feedsBack(operand *box) bool {
	return b.operation() == "return" || b.operation() == "state" && operand.dependsOn(b, map[*box]bool{})
}

// sorted puts the boxes in order of stage, and within it each after its operands, feedback apart.
func sorted(boxes []*box) (order []*box) {
	seen := map[*box]bool{}
	var visit func(*box)
	visit = func(b *box) {
		if seen[b] {
			return
		}
		seen[b] = true
		for _, operand := range b.operands {
			if operand.stage == b.stage && !b.feedsBack(operand) {
				visit(operand)
			}
		}
		order = append(order, b)
	}
	for _, b := range boxes {
		visit(b)
	}
	slices.SortStableFunc(order, func(a, b *box) int { return a.stage - b.stage })
	return order
}
