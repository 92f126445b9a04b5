package parts

import (
	"fmt"
	"math/big"

	"bittrue/fixedpt"
	"bittrue/rtlgen/internal/netlist"
)

// A Lag closes a pipelined feedback loop with a delay that is counted in symbols, so that no clocking can change a bit.
//
// The loop's results come back through a shift register at its end. The number of them that the loop's head has yet to use
// tells which word is Delay symbols old. If there is none, the head waits.
type Lag struct {
	Name    string
	Format  fixedpt.Format
	Initial *big.Int // the code of the word until the first has come round
	Delay   int
	// Ahead says that the head uses each word twice, and reads one use ahead. So after reset it has made the first,
	// and it may take a word on the clock on which that arrives.
	Ahead bool

	c           netlist.Circuit
	stock       netlist.Feedback
	words       []netlist.Feedback // by age; the first is the one that is arriving
	arrives     netlist.Signal
	arrivesWith func(netlist.Feedback)
}

// Open gives the next word for the loop's head, and whether it has come. It goes after a Repeat.
func (l *Lag) Open(c netlist.Circuit) (word, available netlist.Signal) {
	loop, most := c.Wires(), l.Delay<<l.halfBits()
	l.c = c
	l.stock = c.Note("grows as each %s comes round the loop, and falls with each use", l.Name).
		Running("stock", netlist.Unsigned(BitsFor(most)), big.NewInt(int64(most)))
	l.arrives, l.arrivesWith = c.Note("a symbol has been round the loop").Occupied("arrives")
	age := l.stock.Shift(-l.halfBits()).Floor(0)
	available = netlist.Less(Zero, age)
	var options []netlist.Signal
	for age := range l.Delay + 1 {
		l.words = append(l.words, c.Return(fmt.Sprint(l.Name, "_back", age), l.Format))
		options = append(options, l.words[age].Signal)
	}
	if l.Ahead {
		options[0] = loop.Select(l.Name+"_arriving", Zero, netlist.When(l.arrives, options[0]))
		available = netlist.Or(available, l.arrives)
	} else {
		options[0] = options[1]
	}
	available = loop.Name("available", available)
	// Waiting too soon costs only clocks, and with enough delay the head never waits.
	loop.Exempt(available, netlist.EqualForLess, netlist.LessForEqual)
	return pick(loop, l.Name+"_of", age, options), available
}

// halfBits gives the bits of the stock that count the uses of one word.
func (l *Lag) halfBits() int {
	if l.Ahead {
		return 1
	}
	return 0
}

// pick is Choose within a stage: a tree of multiplexers, each of which one bit of the index switches.
func pick(loop netlist.Circuit, name string, index netlist.Signal, options []netlist.Signal) netlist.Signal {
	last := len(options) - 1
	var among func(first, count int) netlist.Signal
	among = func(first, count int) netlist.Signal {
		if count == 1 || first >= last {
			return options[min(first, last)]
		}
		low, high := among(first, count/2), among(first+count/2, count/2)
		if low == high {
			return low
		}
		upper := netlist.When(index.Bit(1-BitsFor(count/2)), high)
		return loop.Select(fmt.Sprintf("%s%dto%d", name, first, min(first+count-1, last)), low, upper)
	}
	return among(0, 1<<BitsFor(last))
}

// Count tells when the head uses the word. That must be false while its stage has nothing to use it for.
func (l *Lag) Count(used netlist.Signal) {
	next := l.c.Wires().Sum("stock_next", netlist.Plus(l.stock.Signal), netlist.Plus(l.arrives.Shift(l.halfBits())), netlist.Minus(used))
	l.stock.Set(next.Wrap(l.stock.Format()))
}

// Occupied gives whether the head's stage holds a sample.
func (l *Lag) Occupied() netlist.Signal {
	occupied, watch := l.c.Note("a sample is at the loop's head").Occupied("occupied")
	watch(l.stock)
	return occupied
}

// Close takes each symbol's result, at the end of the circuit so far. It gives the register that stores it first.
func (l *Lag) Close(result netlist.Signal) (newest netlist.Signal) {
	// All the words must move on the same clock.
	l.c.Align()
	for age := 1; age <= l.Delay; age++ {
		register := l.c.FeedbackFrom(fmt.Sprint(l.Name, "_z", age), l.Format, l.Initial)
		register.Set(result)
		l.words[age].Set(register.Signal)
		result = register.Signal
		if age == 1 {
			newest = result
			l.arrivesWith(register)
			l.words[0].Incoming(register)
		}
	}
	// The oldest word is read only between a shift and the next symbol, and no other word is made from it.
	l.c.Exempt(result, netlist.MovesInStall)
	return newest
}
