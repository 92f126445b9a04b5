package netlist

import (
	"math/big"

	"bittrue/fixedpt"
)

// The nodes in this file close a loop over several stages. With them a block must itself see to it that
// timing cannot change a result.

// Return adds a wire that brings a later stage's signal back as it is now. Set names the signal.
func (c Circuit) Return(name string, f fixedpt.Format) Feedback {
	c.timing, c.isControl = Wire, true
	return Feedback{c.add(name, &Node{Op: OpCopy, Range: f.Range()}), c.graph}
}

// Running is FeedbackFrom for a register that loads whenever the pipeline moves, even if its stage holds no sample.
func (c Circuit) Running(name string, f fixedpt.Format, initial *big.Int) Feedback {
	register := c.FeedbackFrom(name, f, initial)
	register.Node.isRunning = true
	return register
}

// Occupied adds a wire that tells whether a sample is in some register's stage. Watch names the register.
func (c Circuit) Occupied(name string) (occupied Signal, watch func(Feedback)) {
	wire := c.Return(name, oneBit)
	return wire.Signal, func(f Feedback) { wire.Node.Args, wire.Node.watched = []Signal{{Node: f.Node}}, f.Node }
}

// Incoming makes a Return bring what a register will load next.
func (f Feedback) Incoming(register Feedback) {
	f.Set(register.Signal)
	f.Node.awaited = register.Node
}

// connectReturn wires a Return whose value is known only once the circuit has its stages.
func (b *build) connectReturn(n *Node, valid []Signal) {
	if n.watched != nil {
		n.Args[0] = b.present(n.watched.section, n.watched.Stage, valid)
	} else if n.awaited != nil {
		n.Args[0] = n.awaited.Args[0]
	}
}
