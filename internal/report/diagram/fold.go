// Package diagram draws a circuit's data path from its netlist: stages from top to bottom, with
// repeated structure folded.
package diagram

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"bittrue/rtlgen"
)

// Group is nodes that do the same thing and differ only in the numbers in their names.
type Group []rtlgen.Node

var (
	digits = regexp.MustCompile(`\d+`)
	clash  = regexp.MustCompile(`(_\d+)+$`) // what tells apart nodes that were given one name
)

type likeness struct {
	family, operation string
	stage             int
}

func base(n rtlgen.Node) string { return clash.ReplaceAllString(n.Name, "") }

// Fold groups like nodes within each stage, unless there are no more nodes than most. It also gives
// the group of each node.
func Fold(nodes []rtlgen.Node, most int) (groups []Group, groupOf []int) {
	index := map[likeness]int{}
	for _, n := range nodes {
		key := likeness{digits.ReplaceAllString(base(n), "*"), n.Operation, n.Stage}
		at, found := index[key]
		if !found || len(nodes) <= most {
			at, index[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[at], groupOf = append(groups[at], n), append(groupOf, at)
	}
	return groups, groupOf
}

// Name gives the name that the nodes share, with * for each number that varies.
func (g Group) Name() string {
	if len(g) == 1 {
		return g[0].Name
	}
	numbers := digits.FindAllString(base(g[0]), -1)
	for _, n := range g[1:] {
		for i, number := range digits.FindAllString(base(n), len(numbers)) {
			if number != numbers[i] {
				numbers[i] = "*"
			}
		}
	}
	name := digits.ReplaceAllStringFunc(base(g[0]), func(string) (number string) {
		number, numbers = numbers[0], numbers[1:]
		return number
	})
	if !strings.HasSuffix(name, "*") && slices.ContainsFunc(g, func(n rtlgen.Node) bool { return base(n) != n.Name }) {
		name += "*"
	}
	return name
}

// Title gives the name, and the number of nodes if there are several.
func (g Group) Title() string {
	if len(g) > 1 {
		return fmt.Sprintf("%s ×%d", g.Name(), len(g))
	}
	return g.Name()
}

// Format gives the nodes' format; if they differ, "≤" and the widest.
func (g Group) Format() string {
	widest := slices.MaxFunc(g, func(a, b rtlgen.Node) int { return a.Format.Width - b.Format.Width }).Format
	if slices.ContainsFunc(g, func(n rtlgen.Node) bool { return n.Format != widest }) {
		return "≤" + widest.String()
	}
	return widest.String()
}
