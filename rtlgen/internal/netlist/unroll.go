package netlist

import (
	"errors"
	"slices"
	"strconv"
)

// ErrLoop refuses lanes for a circuit in which a sample needs the result of the one before.
var ErrLoop = errors.New("the circuit has a feedback loop")

// Lanes is a circuit for one sample, copied for each sample of a transfer. A sample delay becomes a wire from
// the lane before, and only what crosses to the next transfer takes a register.
//
// The copies are made as they are asked for. The nodes of the original stay out of the hardware.
type Lanes struct {
	Count int

	c        Circuit
	original map[*Node]bool
	bundles  map[*Node][]Signal // the nodes whose value in each lane is given
	copies   map[laneKey]Signal
	sums     map[*Node][]Signal // of an accumulator: its value before each lane, and after the last
}

type laneKey struct {
	node *Node
	back int
}

// Unroll copies all the circuit so far, with its input ports. The circuit must have one rate, and no loop but accumulators.
func (c Circuit) Unroll(count int) (*Lanes, error) {
	changesRate := func(s *section) bool { return !s.keep.isTrue() || !s.again.IsZero() }
	if c.side != nil || slices.ContainsFunc(c.sections, changesRate) || slices.ContainsFunc(c.nodes, closesLoop) {
		return nil, ErrLoop
	}
	l := c.newLanes(count, 0)
	ports := c.inputs
	c.inputs = nil
	for lane := range count {
		for _, p := range ports {
			register := *p.signal.Node
			s := l.add(&register, lane)
			c.inputs, l.bundles[p.signal.Node] = append(c.inputs, port{p.name, p.format, s}), append(l.bundles[p.signal.Node], s)
		}
	}
	return l, nil
}

// Bundle goes on with a circuit for one sample, after some lanes that were built apart. It takes the signals of each lane, and
// gives one that stands for all of each place. The function then unrolls what has been built from those.
func (c Circuit) Bundle(lanes [][]Signal) (signals []Signal, unroll func() *Lanes) {
	first, bundles := len(c.nodes), map[*Node][]Signal{}
	for place := range lanes[0] {
		var each []Signal
		for _, lane := range lanes {
			each = append(each, lane[place])
		}
		s := each[0]
		if r := anyOf(each); !isPoint(r) {
			s = c.Wires().add("bundle", &Node{Op: OpCopy, Range: r})
			bundles[s.Node] = each
		}
		signals = append(signals, s)
	}
	return signals, func() *Lanes {
		l := c.newLanes(len(lanes), first)
		l.bundles = bundles
		return l
	}
}

func (c Circuit) newLanes(count, first int) *Lanes {
	l := &Lanes{
		Count: count, c: Circuit{graph: c.graph, timing: Pipeline},
		original: map[*Node]bool{}, bundles: map[*Node][]Signal{}, copies: map[laneKey]Signal{}, sums: map[*Node][]Signal{},
	}
	for _, n := range c.nodes[first:] {
		l.original[n] = true
	}
	c.nodes = c.nodes[:first]
	return l
}

// closesLoop reports whether n is state that lanes cannot share.
func closesLoop(n *Node) bool {
	_, accumulates := increment(n)
	return n.Control || n.Op == OpRAM || n.Timing == State && n.age == 0 && !accumulates
}

// increment gives what a register adds to itself with each sample, if it does only that, modulo its width.
func increment(n *Node) (Term, bool) {
	if n.Timing != State || n.Args == nil {
		return Term{}, false
	}
	wrapped := n.Args[0]
	if wrapped.shift != 0 || wrapped.Node.Op != OpSlice || wrapped.Format() != n.Format() {
		return Term{}, false
	}
	sum := wrapped.Node.Args[0]
	own := slices.Index(sum.Node.Args, Signal{Node: n})
	if sum.shift != 0 || sum.Node.Op != OpSum || len(sum.Node.Args) != 2 || own < 0 || sum.Node.Negated[own] {
		return Term{}, false
	}
	step := Term{sum.Node.Args[1-own], sum.Node.Negated[1-own]}
	return step, step.Range().Frac <= n.Range.Frac && !dependencies([]*Signal{&step.Signal})[n]
}

// At gives a signal of the original circuit for the sample that lies so far back from the newest of a transfer.
// Before the first sample it is zero.
func (l *Lanes) At(s Signal, back int) Signal {
	key := laneKey{s.Node, back}
	if _, made := l.copies[key]; !made {
		l.copies[key] = l.copyOf(s.Node, back)
	}
	return l.copies[key].Shift(s.shift)
}

func (l *Lanes) copyOf(n *Node, back int) Signal {
	lane := l.Count - 1 - back
	switch {
	case n.age > 0:
		return l.At(n.Args[0], back+1)
	case lane < 0:
		return l.delayed(n, l.At(Signal{Node: n}, back-l.Count))
	case l.bundles[n] != nil:
		return l.bundles[n][lane]
	case n.Op == OpConst:
		return Signal{Node: n}
	case n.Timing == State:
		return l.accumulated(n)[lane]
	case n.isUpdate:
		return l.accumulated(n.Args[0].Node)[lane+1]
	}
	twin := *n
	twin.Args = nil
	for _, arg := range n.Args {
		twin.Args = append(twin.Args, inPlaceOf(arg, l.At(arg, back)))
	}
	if n.Timing == Inline {
		return Signal{Node: &twin}
	}
	if n.Memory != nil {
		rom := *n.Memory // a block RAM has one read port
		twin.Memory = l.add(&rom, lane).Node
	}
	return l.add(&twin, lane)
}

// inPlaceOf gives s in the format of the operand that it replaces, on which wiring depends.
func inPlaceOf(operand, s Signal) Signal { return s.exactly(operand.Format()) }

func (l *Lanes) add(n *Node, lane int) Signal {
	n.Name += laneSuffix(lane, l.Count)
	l.c.nodes = append(l.c.nodes, n)
	return Signal{Node: n}
}

func laneSuffix(lane, count int) string {
	if count == 1 {
		return ""
	}
	return "_lane" + strconv.Itoa(lane)
}

// beside lets new nodes join the section of the original's node n, until the result is called.
func (l *Lanes) beside(n *Node) (restore func()) {
	current := l.c.current
	eachNamed(Signal{Node: n}, func(named *Node) { l.c.current = named.section })
	return func() { l.c.current = current }
}

// delayed gives s, which is a copy of n, as it was one transfer earlier.
func (l *Lanes) delayed(n *Node, s Signal) Signal {
	defer l.beside(n)()
	return l.c.Previous(l.c.Name(nameOf(n)+"_bits", s))
}

// nameOf gives the name of a node, or of one that it is made of.
func nameOf(n *Node) (name string) {
	name = "constant"
	eachNamed(Signal{Node: n}, func(named *Node) { name = named.Name })
	return name
}

// accumulated looks ahead: it sums the lanes' increments in a pipeline, so that the loop still has just one adder.
func (l *Lanes) accumulated(n *Node) []Signal {
	if l.sums[n] != nil {
		return l.sums[n]
	}
	step, _ := increment(n)
	running := make([]Signal, l.Count)
	for lane := range running {
		running[lane] = l.At(step.Signal, l.Count-1-lane)
	}
	defer l.beside(n)()
	c, format := l.c, n.Format()
	// Sklansky's network: in each round, the upper half of a group adds the total of its lower half.
	for half := 1; half < l.Count; half *= 2 {
		for lane := range running {
			if lane&half != 0 {
				name := n.Name + "_steps" + strconv.Itoa(lane&^(2*half-1)) + "to" + strconv.Itoa(lane)
				running[lane] = c.Add(name, running[lane&^(half-1)-1], running[lane]).Wrap(format)
			}
		}
	}
	register := c.Note("%s", n.Note).FeedbackFrom(n.Name, format, n.Reset)
	after := func(c Circuit, name string, lane int) Signal {
		return c.Sum(name, Plus(register.Signal), Term{running[lane], step.negated}).Wrap(format)
	}
	register.Set(after(c.Wires(), n.Name+"_next", l.Count-1))
	values := []Signal{register.Signal}
	for lane := range l.Count - 1 {
		values = append(values, after(c, n.Name+"_after"+strconv.Itoa(lane), lane))
	}
	l.sums[n] = append(values, c.Updated(n.Name+"_now", register))
	return l.sums[n]
}

// Feed builds one of some other lanes, after a change of rate. Wherever that reads a signal of the original circuit, it gets
// what pick gives for the head of that signal's delay line, and for its age there.
func (l *Lanes) Feed(lane, count int, pick func(name string, head Signal, age int) Signal, build func() []Signal) []Signal {
	g := l.c.graph
	first := len(g.nodes)
	results := build()
	added := slices.Clone(g.nodes[first:])
	g.nodes = g.nodes[:first]

	var fed func(s Signal) Signal
	fed = func(s Signal) Signal {
		if s.Node.Timing == Inline && !s.IsConst() {
			twin := *s.Node
			twin.Args = nil
			for _, arg := range s.Node.Args {
				twin.Args = append(twin.Args, fed(arg))
			}
			return Signal{&twin, s.shift}
		}
		if !l.original[s.Node] {
			return s
		}
		head, age := s.Node, 0
		for ; head.age > 0; age++ {
			head = head.Args[0].Node
		}
		return inPlaceOf(s, pick(nameOf(head), Signal{Node: head}, age).Shift(s.shift))
	}
	for _, n := range added {
		n.Name += laneSuffix(lane, count)
		for i, arg := range n.Args {
			n.Args[i] = fed(arg)
		}
	}
	for i, s := range results {
		results[i] = fed(s)
	}
	g.nodes = append(g.nodes, added...)
	return results
}

// Outputs makes each output port carry the newest count samples.
func (l *Lanes) Outputs(count int) {
	ports := l.c.outputs
	l.c.outputs = nil
	for lane := range count {
		for _, p := range ports {
			l.c.outputs = append(l.c.outputs, port{p.name, p.format, l.At(p.signal, count-1-lane)})
		}
	}
}
