package netlist

import (
	"errors"
	"slices"

	"bittrue/fixedpt"
)

// Options say how a module meets its neighbours and its chip.
type Options struct {
	Mapping
	Name     string
	Reserved func(name string) bool // reports the names that no signal may take
	Ready    bool                   // the module has ready ports, so either side can stall
	Packed   bool                   // a stream's ports share one bus, under the names of AXI4-Stream
	// Plant, if not nil, picks mistakes by their place in the catalogue. A further input turns on one of them.
	Plant func(index int) bool
	// Clocks, if above 1, is the most clocks from one move of the pipeline to the next. Products then share multipliers.
	Clocks int
	// SamplesOnly holds a stage's registers while no sample enters it.
	SamplesOnly bool
}

// Pin is a port of the module.
type Pin struct {
	Name   string
	Format fixedpt.Format
	Fields []Field // the block's ports that it carries
	Logic  *Expr   // the value of an output; nil for an input

	Attributes []Attribute

	node   *Node   // the wire of an input
	driver *Signal // the value of an output, before lowering
}

// Comment gives the format of a pin that carries one port and nothing else.
func (p Pin) Comment() string {
	if len(p.Fields) == 1 && p.Fields[0].Format == p.Format {
		return p.Format.String()
	}
	return ""
}

// Field is the place of one of the block's ports in a pin.
type Field struct {
	Name   string
	Format fixedpt.Format
	Offset int
}

// Module is a built circuit. It holds all that a printer needs, in any language, and every name in it is unique.
type Module struct {
	Name    string
	Header  []string // the lines of the comment that opens the file, which the caller of Build fills in
	Pins    []Pin
	Nodes   []*Node // each wire comes after its operands
	Stages  []Stage // the nodes again, by stage
	Control Stage   // the nodes that lie outside the stages
	Shared  Stage   // the multipliers on which products take turns
	Counter string  // a free name, for the variable of a loop
	Unused  []*Expr // the bits that are dropped on purpose

	Instances []*Instance // only a Structure has any
	AXI       bool        // the clock is aclk, and the reset is aresetn, which is active low and asynchronous

	ValidBits []*Node   // for each stage, the register that says it holds a sample
	Mistakes  []Mistake // those that Options.Plant picked

	graph *graph
	plan  *plan
}

// The refusals that a user's design can cause. Any other error from Build is a mistake in the circuit's code.
var (
	ErrStalls     = errors.New("the block may have to stall its input")
	ErrNameOfPort = errors.New("the module has the name of one of its ports")
	ErrTooLarge   = errors.New("the circuit is too large")
)

type build struct {
	*graph
	Options
	module Module
	last   int // the stage of the output registers
	reset  Signal
	names  namer
	plan   *plan // nil unless products take turns

	stateEnables map[*Node]stateEnable
}

// A State moves when its section advances and its stage holds a sample.
type stateEnable struct{ advance, present Signal }

// Build runs the passes, which consume the circuit.
func (c Circuit) Build(o Options) (*Module, error) {
	b := &build{graph: c.graph, Options: o, module: Module{Name: o.Name, graph: c.graph}, stateEnables: map[*Node]stateEnable{}}
	plantArithmetic, plantState := func() {}, func() {}
	if o.Plant != nil {
		p := newPlanter(b)
		plantArithmetic, plantState = p.plantArithmetic, p.plantState
	}
	for _, pass := range []func(){
		b.checkLoopsAreClosed, b.prune, b.limitProducts, plantArithmetic,
		b.chooseShared, b.mapArithmetic, b.mapComparisons, b.mergeStages, b.giveTurns,
		b.schedule, b.sinkProducts, b.balance,
		b.keepProducts, b.guardPreAdders, b.invertRegisters,
		b.connect, plantState, b.splitShiftRegisters,
		b.rename, b.verify, b.lower, b.formArrays,
	} {
		pass()
		if b.errs != nil {
			return nil, errors.Join(b.errs...)
		}
	}
	b.module.Nodes, b.module.plan = b.nodes, b.plan
	return &b.module, nil
}

func (b *build) checkLoopsAreClosed() {
	for _, n := range b.nodes {
		if n.Timing == State && n.Args == nil {
			b.failf("register %s has no next value; call Set", n.Name)
		}
	}
}

// prune removes the nodes on which no output depends.
func (b *build) prune() {
	live := dependencies(b.roots())
	b.nodes = slices.DeleteFunc(b.nodes, func(n *Node) bool { return !live[n] })
}

// dependencies gives the nodes on which some signals depend.
func dependencies(roots []*Signal) map[*Node]bool {
	live := map[*Node]bool{}
	var visit func(*Node)
	visit = func(n *Node) {
		if n == nil || live[n] {
			return
		}
		live[n] = true
		visit(n.Memory)
		for _, arg := range n.Args {
			visit(arg.Node)
		}
	}
	for _, root := range roots {
		visit(root.Node)
	}
	return live
}

// dataRoots gives the signals on which the data path ends: the outputs, and the conditions of each change of rate.
func (g *graph) dataRoots() (roots []*Signal) {
	for i := range g.outputs {
		roots = append(roots, &g.outputs[i].signal)
	}
	for _, s := range g.sections {
		roots = append(roots, &s.keep, &s.again)
	}
	return roots
}

// roots gives all the signals that the circuit uses outside its nodes.
func (g *graph) roots() []*Signal {
	if g.side == nil {
		return g.dataRoots()
	}
	return append(g.dataRoots(), &g.side.ready)
}

// verify checks the other passes: every operand must come from the stage that its user reads.
func (b *build) verify() {
	for _, n := range b.nodes {
		if n.IsRegister() && n.Enable.Node == nil {
			b.failf("register %s has no enable", n.Name)
		}
		if n.Control {
			continue
		}
		if late := n.operandStage() - b.sections[n.section].first; n.maxReadStage > 0 && late > n.maxReadStage {
			b.failf("%s reads its RAM %d stages into its section, but the RAM has room for %d", n.Name, late, n.maxReadStage)
		}
		if ram := n.Memory; ram != nil && ram.Op == OpRAM && !ram.Control && !ram.isRing && n.operandStage() <= ram.Stage {
			b.failf("%s reads its RAM before the same sample has written it; open a section first", n.Name)
		}
		if ram := n.Memory; ram != nil && ram.isRing && ram.Stage-n.operandStage() >= ram.Depth {
			b.failf("%s reads its slot again before the round before has written it", n.Name)
		}
		for _, arg := range n.Args {
			eachNamed(arg, func(operand *Node) {
				if n.isUpdate && operand.isBalancing {
					b.failf("%s lies more than a stage after its register", n.Name)
				}
				if operand.Op != OpPin && !operand.Control && operand.Stage != n.operandStage() {
					b.failf("%s reads stage %d, but %s is in stage %d", n.Name, n.operandStage(), operand.Name, operand.Stage)
				}
			})
		}
	}
}

// eachNamed visits the named nodes that s is made of.
func eachNamed(s Signal, visit func(*Node)) {
	if s.Node.Timing != Inline {
		visit(s.Node)
		return
	}
	for _, arg := range s.Node.Args {
		eachNamed(arg, visit)
	}
}

// replaceNamed gives s with each named node that it is made of replaced. It copies the unnamed ones, which others may share.
func replaceNamed(s Signal, replace func(*Node) *Node) Signal {
	if s.Node.Timing != Inline {
		return Signal{replace(s.Node), s.shift}
	}
	moved := *s.Node
	moved.Args = nil
	for _, arg := range s.Node.Args {
		moved.Args = append(moved.Args, replaceNamed(arg, replace))
	}
	return Signal{&moved, s.shift}
}
