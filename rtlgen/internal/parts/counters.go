// Package parts holds the pieces that circuits share: counters, changes of rate, FIR filters alone or in banks
// on shared multipliers, the interpolator, and the filter of a feedback loop.
//
// A part adds nodes to a netlist.Circuit. It knows no block, no port and no design key.
package parts

import (
	"math/bits"

	"bittrue/rtlgen/internal/netlist"
)

// The constants that circuits use most. Choose tells equal options by their node, so each has just one.
var (
	Zero   = netlist.Int(0)
	Always = netlist.Int(1)
)

// BitsFor gives the width of a count from 0 to most.
func BitsFor(most int) int { return bits.Len(uint(most)) }

// CeilDiv gives ⌈a / b⌉ for a above −b.
func CeilDiv(a, b int) int { return (a + b - 1) / b }

// LowBits gives s modulo 2^width. The width may be zero.
func LowBits(s netlist.Signal, width int) netlist.Signal {
	if width == 0 {
		return Zero
	}
	return s.Wrap(netlist.Unsigned(width))
}

// Increment gives a count plus one, in as many bits. A count of one bit just toggles.
func Increment(c netlist.Circuit, name string, count netlist.Signal) netlist.Signal {
	if count.Format().Width == 1 {
		return netlist.Not(count)
	}
	return c.Add(name, count, netlist.Int(1)).Wrap(count.Format())
}

// CycleCounter counts samples from 0 to period−1, over and over. Its last is a comparison, so a handshake wants NewCounter.
func CycleCounter(c netlist.Circuit, name string, period int) (count, last netlist.Signal) {
	if period == 1 {
		return Zero, Always
	}
	loop, format := c.Wires().Note(""), netlist.Unsigned(BitsFor(period-1))
	register := c.Feedback(name, format)
	if period == 2 {
		register.Set(netlist.Not(register.Signal))
		return register.Signal, register.Signal
	}
	last = loop.Note("once in %d", period).Name(name+"_last", netlist.Less(netlist.Int(period-2), register.Signal))
	up := Increment(loop, name+"_up", register.Signal)
	register.Set(loop.Select(name+"_next", up, netlist.When(last, Zero)))
	return register.Signal, last
}

// WrappingCounter grows by step with each sample, modulo 2^width.
func WrappingCounter(c netlist.Circuit, name string, width int, step netlist.Signal) netlist.Signal {
	register := c.Feedback(name, netlist.Unsigned(width))
	if width == 1 && step.Format() == register.Format() {
		register.Set(netlist.Differ(register.Signal, step))
	} else {
		register.Set(c.Wires().Note("").Add(name+"_next", register.Signal, step).Wrap(register.Format()))
	}
	return register.Signal
}

// saturatingCounter grows by step with each sample, until it has reached limit.
func saturatingCounter(c netlist.Circuit, name string, limit, step int) netlist.Signal {
	if limit == 0 {
		return Zero
	}
	loop, format := c.Wires().Note(""), netlist.Unsigned(BitsFor(limit+step-1))
	register := c.Feedback(name, format)
	up := loop.Add(name+"_up", register.Signal, netlist.Int(step)).Wrap(format)
	register.Set(loop.Select(name+"_next", register.Signal, netlist.When(netlist.Less(register.Signal, netlist.Int(limit)), up)))
	return register.Signal
}
