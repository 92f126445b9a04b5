package netlist

import "slices"

// Mapping is how arithmetic suits a chip. It never changes a result. The zero value leaves every
// operation as it was written.
type Mapping struct {
	// UseLUTs builds products from rows of LUTs and a tree of adders, unless a DSP takes them.
	UseLUTs bool
	// DSPs is how many multipliers the chip has, and DSPWidths the signed operands that one takes.
	DSPs      int
	DSPWidths [2]int
	// ShiftAdds is the most adders that a product by a constant may take in place of a DSP.
	ShiftAdds int
	// InvertRegisters says that an adder cannot invert an operand, so registers should hold it inverted.
	InvertRegisters bool
	// Xilinx guards against the faults of Yosys's packing into DSP48s and SRLs.
	Xilinx bool
	// Depth is below 0 for two operations to a stage, and above 0 for two stages to a wide adder.
	Depth int
}

// mapper rewrites sums and products, before stages are given out.
type mapper struct {
	Circuit
	Mapping
	uses    map[*Node]int
	recoded map[recodeKey]Signal
	signs   map[*Node]*Node   // for a sum, the node whose sign it always has
	kinds   map[*Node][2]bool // the results of products, so far
	staged  int               // how many of the nodes have an estimate of their stage
}

func (b *build) countUses() map[*Node]int {
	uses := map[*Node]int{}
	count := func(s Signal) { eachNamed(s, func(n *Node) { uses[n]++ }) }
	for _, n := range b.nodes {
		for _, arg := range n.Args {
			count(arg)
		}
	}
	for _, root := range b.dataRoots() {
		count(*root)
	}
	return uses
}

func (b *build) mapArithmetic() {
	if !b.UseLUTs && b.Depth <= 0 {
		return
	}
	m := &mapper{
		Circuit: Circuit{graph: b.graph, timing: Pipeline}, Mapping: b.Mapping, uses: b.countUses(),
		recoded: map[recodeKey]Signal{}, signs: map[*Node]*Node{}, kinds: map[*Node][2]bool{},
	}
	written, absorbed := b.nodes, map[*Node]bool{}
	for _, n := range written {
		for i, arg := range n.Args {
			absorbed[arg.Node] = m.absorbs(n, i)
		}
	}
	b.nodes = nil
	var counted size
	for _, n := range written {
		if b.exceedsLimits(&counted) {
			return
		}
		if absorbed[n] {
			continue
		}
		b.current = n.section
		if n.Timing == Pipeline {
			m.rewrite(n)
		}
		b.nodes = append(b.nodes, n)
	}
	b.prune()
}

// absorbs reports whether a sum takes a product, or a sum of products, into its own tree, where the other
// terms cost less. Rows with a carry cannot be subtracted, and only a product by a constant has none.
func (m *mapper) absorbs(sum *Node, i int) bool {
	if !m.UseLUTs || sum.Op != OpSum || sum.Timing != Pipeline {
		return false
	}
	term := sum.Args[i].Node
	if term.Timing != Pipeline || term.section != sum.section || m.uses[term] != 1 {
		return false
	}
	byConstant, byVariable := m.products(term)
	return byConstant && !byVariable || byVariable && !sum.Negated[i]
}

// products tells which kinds of product a node is, or absorbs.
func (m *mapper) products(n *Node) (byConstant, byVariable bool) {
	if n.isWhole {
		return false, false
	}
	if n.IsMultiplier() {
		return n.Args[1].IsConst(), !n.Args[1].IsConst()
	}
	kinds, known := m.kinds[n]
	if !known {
		for i, arg := range n.Args {
			if m.absorbs(n, i) {
				constant, variable := m.products(arg.Node)
				kinds = [2]bool{kinds[0] || constant, kinds[1] || variable}
			}
		}
		m.kinds[n] = kinds
	}
	return kinds[0], kinds[1]
}

// rewrite builds what n computes from other nodes, and turns n into a wire from them.
func (m *mapper) rewrite(n *Node) {
	byConstant, byVariable := m.products(n)
	if m.UseLUTs && (byConstant || byVariable) || n.Op == OpSum && m.Depth > 0 {
		n.Args = []Signal{m.tree(n.Name, m.rows(n, 0))}
		n.Op, n.Timing, n.Negated = OpSlice, Wire, nil
	}
}

// rows gives what adds up to a product or a sum, times 2^shift.
func (m *mapper) rows(n *Node, shift int) (all []row) {
	if n.Op == OpMul {
		return m.productRows(n, shift)
	}
	for i, arg := range n.Args {
		rows := []row{{Term: Plus(arg.Shift(shift))}}
		if m.absorbs(n, i) {
			rows = m.rows(arg.Node, arg.shift+shift)
		}
		for _, r := range rows {
			r.negated = r.negated != n.Negated[i]
			all = append(all, r)
		}
	}
	return all
}

// stageOf estimates the stage of a signal, from the nodes so far.
func (m *mapper) stageOf(s Signal) int {
	for ; m.staged < len(m.nodes); m.staged++ {
		n := m.nodes[m.staged]
		if n.isUpdate { // its register comes before its own next value, which only now has a stage
			m.place(n.Args[0].Node, m.earliest(n.Args[0].Node))
		}
		m.place(n, m.earliest(n))
	}
	return max(stageOf(s), m.sections[m.current].first)
}

// mergeStages lets two operations share a stage, by making every other one a wire.
func (b *build) mergeStages() {
	if b.Depth >= 0 {
		return
	}
	merged := map[*Node]bool{}
	for _, n := range b.nodes {
		after := false
		for _, arg := range n.Args {
			eachNamed(arg, func(operand *Node) { after = after || merged[operand] })
		}
		switch {
		case n.Timing == Wire:
			merged[n] = after
		case n.Op == OpRead:
		case merged[n.notBefore], n.Timing == Pipeline && !after && !n.staysRegister && slices.Contains([]Op{OpSum, OpMul, OpSelect}, n.Op):
			n.Timing, merged[n] = Wire, true
		}
		n.Stage = 0
	}
	for _, s := range b.sections {
		s.first = 0
	}
}
