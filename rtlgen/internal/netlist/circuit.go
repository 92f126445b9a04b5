package netlist

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"bittrue/fixedpt"
)

// Circuit adds nodes to a graph. Copies share the graph, and differ in how they time and name new nodes.
// Errors accumulate, and Build reports them.
type Circuit struct {
	*graph
	timing    Timing
	suffix    string
	note      string
	isControl bool // new nodes lie outside the stages
}

type graph struct {
	nodes    []*Node // the named ones, each after its operands unless it is a State
	inputs   []port
	outputs  []port
	sections []*section
	current  int // the section of new nodes
	delays   map[delayKey]*Node
	side     *sideStream
	errs     []error

	// Where the catalogue of mistakes finds what the nodes alone do not show.
	roundings []rounding
	clamps    []clamp
	linearFor []*Node
	assumed   map[*Node]fixedpt.Range
}

type delayKey struct {
	node    *Node
	section int
}

type port struct {
	name   string
	format fixedpt.Format
	signal Signal
}

// A section is a stretch of the pipeline through which samples pass at one rate.
type section struct {
	keep    Signal // a sample enters only if this holds
	again   Signal // a sample that enters stays to enter once more if this holds
	elastic bool   // the sections before it stall only when a sample waits to enter
	first   int    // its first stage, which is also the last of the section before
}

// New starts an empty circuit, in which every named operation takes a pipeline stage.
func New() Circuit {
	c := Circuit{graph: &graph{delays: map[delayKey]*Node{}, assumed: map[*Node]fixedpt.Range{}}, timing: Pipeline}
	c.open(truth(true))
	return c
}

// Wires gives a Circuit whose operations take no stage, as those in a feedback loop must.
func (c Circuit) Wires() Circuit {
	c.timing = Wire
	return c
}

// Channel gives a Circuit whose names carry the index of one of several copies.
func (c Circuit) Channel(index, count int) Circuit {
	if count > 1 {
		c.suffix += "_ch" + strconv.Itoa(index)
	}
	return c
}

// Note gives a Circuit whose nodes carry a comment.
func (c Circuit) Note(format string, args ...any) Circuit {
	c.note = fmt.Sprintf(format, args...)
	return c
}

func (g *graph) failf(format string, args ...any) {
	g.errs = append(g.errs, fmt.Errorf(format, args...))
}

func (c Circuit) add(name string, n *Node) Signal {
	if n.Op == OpConst {
		return Signal{Node: n}
	}
	n.Name, n.Note, n.Timing, n.section = name+c.suffix, c.note, c.timing, c.current
	n.Control = c.isControl
	c.nodes = append(c.nodes, n)
	return Signal{Node: n}
}

// Name gives s a wire of its own, unless it has one or is constant.
func (c Circuit) Name(name string, s Signal) Signal {
	if s.Node.Timing != Inline || s.IsConst() {
		return s
	}
	return c.Wires().add(name, inline(OpCopy, s.Range(), s).Node)
}

// Register gives s one stage later.
func (c Circuit) Register(name string, s Signal) Signal {
	c.timing = Pipeline
	return c.add(name, inline(OpCopy, s.Range(), s).Node)
}

// Input adds a port to the input stream, and gives the register that receives it.
func (c Circuit) Input(name string, f fixedpt.Format) Signal {
	s := c.add(name, &Node{Op: OpCopy, Range: f.Range()})
	c.inputs = append(c.inputs, port{name, f, s})
	return s
}

// Output adds a port to the output stream. f must hold s exactly.
func (c Circuit) Output(name string, f fixedpt.Format, s Signal) {
	c.requireFit("output "+name, s, f)
	c.outputs = append(c.outputs, port{name, f, s})
}

func (g *graph) requireFit(what string, s Signal, f fixedpt.Format) {
	if !s.IsZero() && (s.Range().Frac > f.Frac || !within(s.Range(), f.Range())) {
		g.failf("%s is %v, which cannot hold %v; round and fit it first", what, f, s.Format())
	}
}

// Previous gives what s was for the sample before: zero at first, and untouched by stalls and gaps.
func (c Circuit) Previous(s Signal) Signal {
	if s.IsZero() {
		return s
	}
	key := delayKey{s.Node, c.current}
	if n := c.delays[key]; n != nil {
		return Signal{n, s.shift}
	}
	base, age := cmp.Or(s.Node.lineHead, s.Node), s.Node.age+1
	c.timing, c.suffix = State, ""
	values := s.Node.Range.Union(Const(0, s.Node.Range.Frac).Range())
	n := &Node{Op: OpCopy, Range: values, Args: []Signal{{Node: s.Node}}, Reset: new(big.Int), lineHead: base, age: age}
	c.delays[key] = n
	return c.add(base.Name+"_z"+strconv.Itoa(age), n).Shift(s.shift)
}

// Feedback is a register whose next value depends on its own. It declares its format, since a loop
// has no range to infer.
type Feedback struct {
	Signal
	graph *graph
}

// Feedback adds a register that holds zero after reset. Set gives it a value for the next sample.
func (c Circuit) Feedback(name string, f fixedpt.Format) Feedback {
	return c.FeedbackFrom(name, f, new(big.Int))
}

// FeedbackFrom is Feedback for a register that holds the code initial after reset.
func (c Circuit) FeedbackFrom(name string, f fixedpt.Format, initial *big.Int) Feedback {
	c.timing = State
	c.requireFit("register "+name, BigConst(initial, f.Frac), f)
	return Feedback{c.add(name, &Node{Op: OpCopy, Range: f.Range(), Reset: initial}), c.graph}
}

// Set closes the loop. Everything between f and next must come from Wires.
func (f Feedback) Set(next Signal) {
	f.graph.requireFit("register "+f.Node.Name, next, f.Format())
	f.Node.Args = []Signal{next}
}

// Updated gives the value that f took from this sample, one stage later. The register then serves as a pipeline register too.
// A Keep may lie between f and this call, if f is in the last stage before it.
func (c Circuit) Updated(name string, f Feedback) Signal {
	return c.Wires().add(name, &Node{Op: OpCopy, Range: f.Range(), Args: []Signal{f.Signal}, isUpdate: true})
}

func (g *graph) open(keep Signal) *section {
	s := &section{keep: keep, again: truth(false)}
	g.current, g.sections = len(g.sections), append(g.sections, s)
	return s
}

// Keep drops the samples for which condition is false. Nodes added later see only the others.
func (c Circuit) Keep(condition Signal) { c.open(condition) }

// Align puts the nodes added later in no earlier stage than any so far. Long sample delays that
// start there need no balancing.
func (c Circuit) Align() { c.open(truth(true)) }

// Decouple is Keep, but earlier nodes work on while later ones stall, until the next sample is kept.
// Between two Repeats it lets both be busy at once. It takes a stage.
func (c Circuit) Decouple(condition Signal) { c.open(condition).elastic = true }

// Repeats reports whether a sample may pass some stage more than once.
func (c Circuit) Repeats() bool {
	return slices.ContainsFunc(c.sections, func(s *section) bool { return !s.again.IsZero() })
}

// Repeat lets one sample pass several times. Nodes added later see each pass as a sample, and
// earlier ones wait. Call the result with the condition for one more pass, made of Wires and Feedback.
func (c Circuit) Repeat() (while func(again Signal)) {
	s := c.open(truth(true))
	return func(again Signal) { s.again = again }
}
