package prove

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A net is one bit of a netlist. Yosys numbers them from 2.
type net int

const (
	low net = iota
	high
	undefined net = -1
)

func (n *net) UnmarshalJSON(text []byte) error {
	number, err := strconv.Atoi(strings.Trim(string(text), `"`))
	if *n = net(number); err != nil {
		*n = undefined
	}
	return nil
}

func (n net) MarshalJSON() ([]byte, error) {
	if n > high {
		return json.Marshal(int(n))
	}
	return json.Marshal("x01"[n+1:][:1])
}

func allAre(bits []net, value net) bool {
	return slices.Min(bits) == value && slices.Max(bits) == value
}

func isConstant(bits []net) bool { return slices.Min(bits) >= low && slices.Max(bits) <= high }

// A netlist is a module as Yosys reads it: whole words, before any optimisation.
type netlist struct {
	Ports map[string]pin   `json:"ports"`
	Cells map[string]*cell `json:"cells"`
	Names map[string]pin   `json:"netnames,omitempty"`

	drivers map[net]driver
}

type pin struct {
	Direction string `json:"direction"`
	Bits      []net  `json:"bits"`
}

type cell struct {
	Type        string            `json:"type"`
	Parameters  map[string]string `json:"parameters"`
	Connections map[string][]net  `json:"connections"`
}

// A driver is one bit of a cell's output.
type driver struct {
	*cell
	index int
}

type modules struct {
	Modules map[string]*netlist `json:"modules"`
}

func parseNetlist(text []byte, top string) (*netlist, error) {
	var file modules
	if err := json.Unmarshal(text, &file); err != nil || file.Modules[top] == nil {
		return nil, fmt.Errorf("no module %s: %w", top, err)
	}
	n := file.Modules[top]
	n.drivers = map[net]driver{}
	for _, c := range n.Cells {
		for i, bit := range c.Connections[c.output()] {
			n.drivers[bit] = driver{c, i}
		}
	}
	return n, nil
}

func (n *netlist) json(name string) string {
	text, _ := json.Marshal(modules{map[string]*netlist{name: n}})
	return string(text)
}

func (c *cell) output() string {
	for _, port := range []string{"Q", "RD_DATA"} {
		if c.Connections[port] != nil {
			return port
		}
	}
	return "Y"
}

func (c *cell) inputs() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.Connections)), func(port string) bool { return port == c.output() })
}

func (c *cell) parameter(name string) int {
	value, _ := strconv.ParseInt(c.Parameters[name], 2, 64)
	return int(value)
}

// name gives the Verilog's name for a whole word, for messages.
func (n *netlist) name(bits []net) string {
	for _, name := range slices.Sorted(maps.Keys(n.Names)) {
		if name[0] != '$' && n.Ports[name].Bits == nil && slices.Equal(n.Names[name].Bits, bits) {
			return name
		}
	}
	return "a register"
}

func (c *cell) isRAM() bool { return c.Type == "$mem_v2" && c.parameter("WR_PORTS") > 0 }

// cone adds to cells those on which the bits depend.
func (n *netlist) cone(cells map[*cell]bool, bits []net) {
	for _, bit := range bits {
		if c := n.drivers[bit].cell; c != nil && !cells[c] {
			cells[c] = true
			for _, port := range c.inputs() {
				n.cone(cells, c.Connections[port])
			}
		}
	}
}

// last gives the cells from the last registers to the output ports.
func (n *netlist) last() map[*cell]bool {
	cells := map[*cell]bool{}
	var bits []net
	for _, p := range n.Ports {
		bits = append(bits, p.Bits...)
	}
	for ; len(bits) > 0; bits = bits[1:] {
		if c := n.drivers[bits[0]].cell; c != nil && !cells[c] {
			if cells[c] = true; c.Type != "$dff" {
				for _, port := range c.inputs() {
					bits = append(bits, c.Connections[port]...)
				}
			}
		}
	}
	return cells
}

// arithmetic picks every product, and the sums, memories and inner registers that the control does not depend on.
func (n *netlist) arithmetic(control []net) func(*cell) bool {
	kept, last := map[*cell]bool{}, n.last()
	n.cone(kept, control)
	return func(c *cell) bool {
		inner := slices.Contains([]string{"$add", "$sub", "$mem_v2"}, c.Type) || c.Type == "$dff" && !last[c]
		return c.Type == "$mul" || inner && !kept[c]
	}
}

// opened gives the netlist with two more ports. The output "probes" shows those nets. The input "cut" takes
// the place of the cells that cut picks, unless it is nil. That only adds behaviours, so what holds with it holds without.
func (n *netlist) opened(probes []net, cut func(*cell) bool) *netlist {
	open := &netlist{Ports: maps.Clone(n.Ports), Cells: map[string]*cell{}}
	var free []net
	for _, name := range slices.Sorted(maps.Keys(n.Cells)) {
		c := n.Cells[name]
		if cut != nil && cut(c) {
			free = append(free, c.Connections[c.output()]...)
		} else {
			open.Cells[name] = c
		}
	}
	for name, p := range map[string]pin{"probes": {"output", probes}, "cut": {"input", free}} {
		if p.Bits != nil {
			open.Ports["bittrue_"+name] = p
		}
	}
	return open
}

// comparisons gives the result of each test for equality, and the value that random data seldom gives it.
func (n *netlist) comparisons() (results []net, rare []bool) {
	seldom := map[string]bool{"$eq": true, "$reduce_and": true, "$logic_not": true, "$ne": false, "$reduce_or": false}
	for _, name := range slices.Sorted(maps.Keys(n.Cells)) {
		c := n.Cells[name]
		if value, ok := seldom[c.Type]; ok && len(c.Connections["A"]) >= 8 {
			results, rare = append(results, c.Connections["Y"][0]), append(rare, value)
		}
	}
	return results, rare
}
