package parts

import (
	"math/big"
	"slices"

	"bittrue/rtlgen/internal/netlist"
)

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

// A Schedule is nested counters, the outermost first. It looks up what is to be done on each of their turns.
type Schedule []Counter

// An Entry gives what is wanted on some turn of each counter, or false if anything will do.
type Entry[T any] func(turn []int) (T, bool)

// each visits every turn, with its place in a table that has only the bits of the counters that are kept.
func (s Schedule) each(kept []bool, visit func(turn []int, place int)) {
	turn := make([]int, len(s))
	var nest func(depth, place int)
	nest = func(depth, place int) {
		if depth == len(s) {
			visit(turn, place)
			return
		}
		for turn[depth] = 0; turn[depth] < s[depth].Turns; turn[depth]++ {
			if kept[depth] {
				nest(depth+1, place<<BitsFor(s[depth].Turns-1)+turn[depth])
			} else {
				nest(depth+1, place)
			}
		}
	}
	nest(0, 0)
}

func (s Schedule) isSpare(turn []int) bool {
	for i, counter := range s {
		if counter.Spare && turn[i] == counter.Turns-1 {
			return true
		}
	}
	return false
}

// tabulate gives a table of the entries, and its index, which leaves out each counter on which they do not depend.
func tabulate[T comparable](s Schedule, entry Entry[T]) (index netlist.Signal, table []T, wanted []bool) {
	kept := slices.Repeat([]bool{true}, len(s))
	fill := func() (agree bool) {
		table, wanted, agree = nil, nil, true
		s.each(kept, func(turn []int, place int) {
			for len(table) <= place {
				table, wanted = append(table, *new(T)), append(wanted, false)
			}
			if s.isSpare(turn) {
				return
			}
			if value, matters := entry(turn); matters {
				agree = agree && (!wanted[place] || table[place] == value)
				table[place], wanted[place] = value, true
			}
		})
		return agree
	}
	index = Zero
	for i, counter := range s {
		kept[i] = false
		if counter.Turns > 1 && !fill() {
			kept[i], index = true, netlist.Join(index, counter.Count, BitsFor(counter.Turns-1))
		}
	}
	fill()
	// A word that does not matter repeats one that does, which keeps the range and the choices few.
	filler := table[max(slices.Index(wanted, true), 0)]
	for i := range table {
		if wanted[i] {
			filler = table[i]
		}
		table[i] = filler
	}
	return index, table, wanted
}

// Choose gives the signal that is wanted on each turn, a stage later unless it is always the same.
func (s Schedule) Choose(c netlist.Circuit, name string, entry Entry[netlist.Signal]) netlist.Signal {
	index, options, _ := tabulate(s, entry)
	return c.Choose(name, index, options...)
}

// Lookup gives the constant that is wanted on each turn, from a ROM unless it is always the same.
func (s Schedule) Lookup(c netlist.Circuit, name string, frac int, entry Entry[int64]) netlist.Signal {
	index, codes, _ := tabulate(s, entry)
	return c.Lookup(name, index, frac, codes)
}

// Address is Lookup for a whole number of so many bits. One that rises or falls with the count needs no ROM.
func (s Schedule) Address(c netlist.Circuit, name string, bits int, entry Entry[int64]) netlist.Signal {
	index, codes, wanted := tabulate(s, entry)
	first := max(slices.Index(wanted, true), 0)
	for slope, term := range []netlist.Term{netlist.Minus(index), netlist.Plus(index)} {
		along := func(place int) int64 { return codes[first] + int64((2*slope-1)*(place-first)) }
		straight := true
		for place, code := range codes {
			straight = straight && (!wanted[place] || code == along(place))
		}
		if straight {
			return LowBits(c.Wires().Sum(name, term, netlist.Plus(netlist.Const(along(0), 0))), bits)
		}
	}
	return c.Lookup(name, index, 0, codes)
}
