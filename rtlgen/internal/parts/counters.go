// Package parts holds the pieces that circuits share: counters, changes of rate, FIR filters alone or in banks
// on shared multipliers, the interpolator, and the filter of a feedback loop.
//
// A part adds nodes to a netlist.Circuit. It knows no block, no port and no design key.
package parts

import (
	"math/big"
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

// A Counter tells which of so many turns a sample or a pass is on.
type Counter struct {
	Count netlist.Signal
	Last  netlist.Signal
	Turns int
	// Spare says that the last turn does no work, so a Schedule may give anything for it.
	Spare bool
}

// NewCounter counts from first to turns−1, and then from 0, on each sample for which when holds.
// Its Last is a register, so that a handshake that depends on it stays fast.
func NewCounter(c netlist.Circuit, name string, turns, first int, when netlist.Signal) Counter {
	if turns == 1 {
		return Counter{Count: Zero, Last: Always, Turns: 1}
	}
	loop, format := c.Wires().Note(""), netlist.Unsigned(BitsFor(turns-1))
	count := c.FeedbackFrom(name, format, big.NewInt(int64(first)))
	last := count
	next := Increment(loop, name+"_up", count.Signal)
	if turns > 2 {
		last = loop.FeedbackFrom(name+"_last", netlist.Unsigned(1), big.NewInt(int64((first+1)/turns)))
		// No lower count has all the ones of the last but one.
		nearly := netlist.Not(last.Signal)
		for bit := range format.Width {
			if (turns-2)>>bit&1 == 1 {
				nearly = netlist.And(nearly, count.Bit(-bit))
			}
		}
		last.Set(loop.Select(name+"_last_next", last.Signal, netlist.When(when, nearly)))
	}
	if turns != 1<<format.Width {
		next = loop.Select(name+"_wrapped", next, netlist.When(last.Signal, Zero))
	}
	count.Set(loop.Select(name+"_next", count.Signal, netlist.When(when, next)))
	return Counter{Count: count.Signal, Last: last.Signal, Turns: turns}
}

// CycleCounter is NewCounter for one that counts every sample, from 0.
func CycleCounter(c netlist.Circuit, name string, period int) (count, last netlist.Signal) {
	counter := NewCounter(c, name, period, 0, Always)
	return counter.Count, counter.Last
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
