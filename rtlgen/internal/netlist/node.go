// Package netlist is a typed dataflow graph that becomes a pipelined circuit.
//
// A block describes what happens to one sample. Each operation is exact, and its width follows from
// the ranges of its operands. Build then gives each node a pipeline stage, balances the paths with
// registers, adds the valid bits and enables that make stalls harmless, and lowers the arithmetic to
// words of stated widths. The result is a Module, which a printer only has to spell.
package netlist

import (
	"math/big"

	"bittrue/fixedpt"
)

// Op is what a node computes.
type Op int

// The operations. Operands are aligned at their binary points unless stated.
const (
	OpPin    Op = iota // an input of the module
	OpConst            // Range.Lo
	OpCopy             // Args[0]
	OpSum              // Σ ±Args[i]
	OpMul              // Args[0] × Args[1]
	OpSlice            // the bits of Args[0] that lie within the node's format
	OpConcat           // the bits of Args side by side, most significant first
	OpLess             // Args[0] < Args[1]
	OpEqual            // Args[0] == Args[1]
	OpSelect           // Args[0] ? Args[1] : Args[2] ? Args[3] : … : the last
	OpAnd
	OpOr
	OpNot
	OpInvert // every bit of Args[0]
	OpChoose // Args[1 + Args[0]], or the last if the index is past the end
	OpRAM    // Depth words; writes Args[1] to word Args[0] if Args[2] holds
	OpROM    // Depth words, which are Contents
	OpRead   // word Args[0] of Memory

	// These appear only in an Expr.
	OpReplicate
	OpSigned
	OpUnsigned
)

// IsCondition reports whether the operation gives true or false.
func (op Op) IsCondition() bool {
	return op == OpLess || op == OpEqual || op == OpAnd || op == OpOr || op == OpNot
}

// Timing is how a node relates to the clock.
type Timing int

// The timings. Only State changes what a circuit computes.
const (
	Inline   Timing = iota // unnamed: written out wherever it is used
	Wire                   // named, and settled within its stage
	Pipeline               // registered: belongs to the same sample, one stage later
	State                  // registered once per sample: holds what the sample before computed
	Held                   // a shared product: registered within a round, so its stage sees it as a wire
)

// Node is one operation, and the wire or register that carries its result.
type Node struct {
	Name    string
	Note    string // what it means, for the reader of the HDL
	Op      Op
	Args    []Signal
	Negated []bool // for each operand of an OpSum
	Range   fixedpt.Range
	Timing  Timing
	Reset   *big.Int // the code after reset; nil if it has none

	Memory   *Node   // the RAM or ROM that an OpRead reads
	Depth    int     // the number of words in a RAM or ROM
	Contents []int64 // the words of a ROM, or the first words of a RAM

	// Set by Build.
	Stage      int
	Enable     Signal // when a register loads
	Logic      *Expr  // the value of a wire, or the next value of a register; nil for a ROM
	ResetLogic *Expr  // the value of a register after reset, if it has a Reset
	Keep       bool   // a register that synthesis must not merge into a DSP
	Control    bool   // outside the stages: part of the handshake, or of a side stream
	Array      *Array // of which it is an element, or nil
	Index      int    // its place there
	YosysOnly  bool   // a control wire that is low in every tool but Yosys

	factor      string  // the constant by which a product multiplies, for its comment
	inverted    bool    // a register that holds the inverse of its value
	signedTerms bool    // a sum whose operands are read as signed
	copies      []*Node // the registers that carry this node's value to each later stage
	isBalancing bool    // the node is one of those registers

	section       int
	lineHead      *Node // the node that a sample delay's line starts from
	age           int   // the samples by which a sample delay lies behind its lineHead
	notBefore     *Node // the node takes no earlier stage than this one
	isWhole       bool  // a product that the mapping leaves for one DSP
	staysRegister bool  // even in a short pipeline
	maxReadStage  int   // the most stages that may lie before a RAM's read in its section
	isUpdate      bool  // the node reads a State from the next stage, where its sample has just moved it
	isRing        bool  // a RAM that each sample reads, and then writes
	isRunning     bool  // a State that loads in gaps too
	watched       *Node // the State whose stage's valid bit a Return brings
	awaited       *Node // the State whose next value a Return brings

	isShared     bool   // a product that takes its turn on a shared multiplier
	result       Signal // the output of that multiplier, which the hardware reads in place of Args
	inMultiplier bool   // the node is a part of such a multiplier

	isSign   bool     // the sign bit of Args[0], as a test against zero
	exempt   []string // the mistakes that the catalogue leaves out for this node
	isSwitch bool     // a selection between planted mistakes and its last operand
}

// Format gives the narrowest format that holds the node's range.
func (n *Node) Format() fixedpt.Format { return n.Range.Format() }

// IsRegister reports whether the node is clocked.
func (n *Node) IsRegister() bool {
	return n.Timing == Pipeline || n.Timing == State || n.Timing == Held
}

// IsMultiplier reports whether the node is a product with a multiplier of its own.
func (n *Node) IsMultiplier() bool { return n.Op == OpMul && !n.isShared }

// IsMemory reports whether the node is a RAM or a ROM.
func (n *Node) IsMemory() bool { return n.Depth > 0 }

// InStage gives the node that holds n's value in a stage, or in the last one to which it is carried.
func (n *Node) InStage(stage int) *Node {
	if later := min(stage-n.Stage, len(n.copies)); later > 0 {
		return n.copies[later-1]
	}
	return n
}

// isSelector reports whether operand i of an OpSelect or OpChoose picks among the others.
func (n *Node) isSelector(i int) bool {
	return n.Op == OpChoose && i == 0 || n.Op == OpSelect && i%2 == 0 && i < len(n.Args)-1
}

// Signal is a node's value times a power of two, which costs no hardware.
type Signal struct {
	Node  *Node
	shift int
}

// Shift gives s × 2^n.
func (s Signal) Shift(n int) Signal { return Signal{s.Node, s.shift + n} }

// Range gives the values that s can take.
func (s Signal) Range() fixedpt.Range {
	r := s.Node.Range
	r.Frac -= s.shift
	return r
}

// Format gives the narrowest format that holds s.
func (s Signal) Format() fixedpt.Format { return s.Range().Format() }

// IsConst reports whether s never changes.
func (s Signal) IsConst() bool { return s.Node.Op == OpConst }

// IsZero reports whether s is the constant zero, or false.
func (s Signal) IsZero() bool { return s.IsConst() && s.Node.Range.Lo.Sign() == 0 }

func (s Signal) isTrue() bool { return s.IsConst() && !s.IsZero() }

// Int gives a constant integer.
func Int(n int) Signal { return Const(int64(n), 0) }

// Const gives the constant code × 2^−frac.
func Const(code int64, frac int) Signal { return BigConst(big.NewInt(code), frac) }

// BigConst is Const for a code of any size.
func BigConst(code *big.Int, frac int) Signal {
	return Signal{Node: &Node{Op: OpConst, Range: point(code, frac)}}
}

func truth(value bool) Signal {
	if value {
		return Const(1, 0)
	}
	return Const(0, 0)
}

// Unsigned gives the format of an unsigned integer.
func Unsigned(width int) fixedpt.Format { return fixedpt.Format{Width: width} }

var (
	oneBit    = Unsigned(1)
	zeroRange = point(new(big.Int), 0)
)

// inline gives an unnamed node, or a constant if its range holds a single code.
func inline(op Op, r fixedpt.Range, args ...Signal) Signal {
	if isPoint(r) {
		return BigConst(r.Lo, r.Frac)
	}
	return Signal{Node: &Node{Op: op, Range: r, Args: args}}
}

func point(code *big.Int, frac int) fixedpt.Range {
	return fixedpt.Range{Lo: code, Hi: code, Frac: frac}
}

func isPoint(r fixedpt.Range) bool { return r.Lo.Cmp(r.Hi) == 0 }

func within(inner, outer fixedpt.Range) bool {
	inner = inner.Rescale(outer.Frac)
	return outer.Contains(inner.Lo) && outer.Contains(inner.Hi)
}
