package netlist

import "slices"

// plantState plants the mistakes in when state moves and how it is reset, and adds the selector's pin.
func (p *planter) plantState() {
	states := slices.DeleteFunc(slices.Clone(p.written), func(n *Node) bool { return n.Timing != State })
	validBits := p.module.ValidBits

	// An author writes one always block for many registers, so they share this mistake.
	needsAdvance := map[*Node]Signal{}
	share := func(group []*Node, advance func(*Node) Signal) {
		group = slices.DeleteFunc(slices.Clone(group), func(n *Node) bool {
			isSideState := n.Control && n.Timing == State
			return n.Reset == nil || isSideState || advance(n).IsConst()
		})
		if len(group) == 0 {
			return
		}
		kind := "reset"
		if !slices.ContainsFunc(group, func(n *Node) bool { return n.lineHead == nil }) {
			kind = "history"
		}
		on := p.list(group[0], kind, "and the state beside it are reset only while the pipeline moves")
		for _, n := range group {
			needsAdvance[n] = And(on, Not(advance(n)))
		}
	}
	share(validBits, func(n *Node) Signal { return n.Enable })
	for section := range p.sections {
		inSection := slices.DeleteFunc(slices.Clone(states), func(n *Node) bool { return n.section != section })
		share(inSection, func(n *Node) Signal { return p.stateEnables[n].advance })
	}

	for _, n := range slices.Concat(states, validBits) {
		p.plantInEnable(n)
		if n.Reset == nil {
			continue
		}
		kind := "reset"
		if n.lineHead != nil && !n.Control {
			kind = "history"
		}
		clears := And(p.reset, Not(p.list(n, kind, MissesReset)))
		if held, shares := needsAdvance[n]; shares {
			clears = And(clears, Not(held))
		}
		p.resetOn(n, clears)
	}
	pin := p.selector.Node
	p.module.Pins = append(p.module.Pins, Pin{Name: pin.Name, Format: pin.Format(), node: pin})
}

func (p *planter) plantInEnable(n *Node) {
	loosen := func(enable Signal, what string) {
		n.Enable = Or(n.Enable, And(p.list(n, "enable", "%s", what), enable))
	}
	switch moves := p.stateEnables[n]; {
	case n.Enable.IsConst():
	case n.Control:
		loosen(truth(true), "has no enable")
	default:
		if !n.isRunning {
			loosen(moves.advance, "moves in a gap")
		}
		if !moves.advance.IsConst() {
			loosen(moves.present, MovesInStall)
		}
	}
}

// resetOn makes a register's reset part of its next value and its enable, where a mistake can undo it.
func (p *planter) resetOn(n *Node, clears Signal) {
	next := &Node{
		Name: n.Name + "_mistaken_next", Op: OpSelect, Range: n.Range, Timing: Wire, Stage: n.Stage, Control: n.Control,
		Args: []Signal{clears, BigConst(n.Reset, n.Range.Frac), n.Args[0]}, section: n.section,
	}
	p.nodes = append(p.nodes, next)
	n.Args, n.Enable, n.Reset = []Signal{{Node: next}}, Or(clears, n.Enable), nil
}
