package netlist

import "math/big"

// mapComparisons shortens the comparisons with a constant. One with a power of two, as in saturation, becomes a test of
// the top bits. On an iCE40 any other becomes the sign of a difference, since Yosys would put inverters before its carry chain.
func (b *build) mapComparisons() {
	if !b.UseLUTs {
		return
	}
	written, margins := b.nodes, map[*Node]Signal{}
	var rewrite func(user *Node, s Signal) Signal
	rewrite = func(user *Node, s Signal) Signal {
		n := s.Node
		if n.Timing != Inline {
			return s
		}
		if x, limit, isBelow, ok := againstConstant(n); ok {
			test, ok := bitTest(x, limit)
			// A State may stand before its operands, so no wire can go in ahead of it.
			if !ok && b.InvertRegisters && x.Format().Width > narrowComparison && user.Timing != State {
				if margins[n].Node == nil {
					b.current = user.section
					margins[n] = Circuit{graph: b.graph, timing: Wire, isControl: user.Control}.Sub(nameOf(x.Node)+"_margin", x, limit)
				}
				test, ok = margins[n].Negative(), true
			}
			if ok && !isBelow {
				test = Not(test)
			}
			if ok {
				return test.Shift(s.shift)
			}
		}
		for i, arg := range n.Args {
			n.Args[i] = rewrite(user, arg)
		}
		return s
	}
	b.nodes = nil
	for _, n := range written {
		for i, arg := range n.Args {
			n.Args[i] = rewrite(n, arg)
		}
		b.nodes = append(b.nodes, n)
	}
}

// narrowComparison is the widest that Yosys turns into one LUT.
const narrowComparison = 4

// againstConstant gives a comparison as x < limit, or as the opposite of that.
func againstConstant(n *Node) (x, limit Signal, isBelow, ok bool) {
	if n.Op != OpLess {
		return x, limit, false, false
	}
	a, b := n.Args[0], n.Args[1]
	if frac := b.Range().Frac; a.IsConst() && a.Range().Frac <= frac {
		return b, BigConst(new(big.Int).Add(a.Range().Rescale(frac).Lo, big.NewInt(1)), frac), false, true
	}
	return a, b, true, b.IsConst() && b.Range().Frac <= a.Range().Frac
}

// bitTest gives a < b as gates, if the constant b is ±2^k.
func bitTest(a, b Signal) (Signal, bool) {
	f, limit := a.Format(), b.Range().Rescale(a.Range().Frac).Lo
	place := int(limit.TrailingZeroBits())
	if new(big.Int).Abs(limit).BitLen() != place+1 {
		return Signal{}, false
	}
	var top []Signal
	for ; place < signedWidth(a)-1; place++ {
		top = append(top, a.Bit(f.Frac-place))
	}
	if limit.Sign() > 0 {
		return Or(a.Negative(), Not(Or(top...))), true
	}
	return And(a.Negative(), Not(And(top...))), true
}

// keepProducts holds out of an iCE40's DSP the register of any product that another register follows.
// sinkProducts leaves such a pair only where a product is used in two stages.
func (b *build) keepProducts() {
	for _, n := range b.nodes {
		if b.InvertRegisters && n.IsRegister() && n.Op == OpCopy && n.Args != nil {
			if product := productOf(n.Args[0]); product != nil && !product.isShared {
				product.Keep = true
			}
		}
	}
}

// invertRegisters stores inverted each copy that is subtracted and never added. The LUT ahead of its
// flip-flop inverts at no cost, where the one ahead of the carry logic would take another cell.
func (b *build) invertRegisters() {
	if !b.InvertRegisters {
		return
	}
	added, subtracted := map[*Node]bool{}, map[*Node]bool{}
	for _, n := range b.nodes {
		for i, arg := range n.Args {
			eachNamed(arg, func(operand *Node) {
				if n.Op == OpSum && n.Negated[i] {
					subtracted[operand] = true
				} else if n.Op == OpSum || n.Op == OpMul || n.Op == OpSlice || n.Op == OpRAM {
					added[operand] = true
				}
			})
		}
	}
	for _, n := range b.nodes {
		if subtracted[n] && !added[n] && n.IsRegister() && !n.Control && (n.Op == OpCopy || n.Op == OpSum) {
			n.Name, n.inverted = n.Name+"_n", true
		}
	}
}
