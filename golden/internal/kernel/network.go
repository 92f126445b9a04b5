package kernel

import (
	"math"

	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/simd"
)

// A network is a feed-forward set of exact weighted sums: FIR filters, and sums across channels.
// Its lines are signals at the input's rate; the first ones are the inputs.
type network struct {
	history []int // how many past samples each line must keep
	sums    []weightedSum
}

// A weightedSum sets a line on the samples whose index is offset, modulo stride.
type weightedSum struct {
	line, offset, stride int
	terms                []term
	drop                 int // how many low bits are then cleared
}

// A term is factor times what a line was age samples ago.
type term struct {
	line, age int
	factor    int64
}

func (n *network) newLine() int {
	n.history = append(n.history, 0)
	return len(n.history) - 1
}

func (n *network) set(line, offset, stride int, terms []term) int {
	for _, t := range terms {
		n.history[t.line] = max(n.history[t.line], t.age)
	}
	n.sums = append(n.sums, weightedSum{line, modulo(offset, stride), stride, terms, 0})
	return line
}

func modulo(a, m int) int { return (a%m + m) % m }

// magnitudes gives a bound on each line's words, from that on the inputs. Any bound that is not narrow stands for all of those.
func (n *network) magnitudes(inputs int, input int64) []int64 {
	const wide = math.MaxInt32 + 1
	bounds := make([]int64, len(n.history))
	for line := range inputs {
		bounds[line] = min(input, wide)
	}
	for _, sum := range n.sums {
		bound := int64(1)<<min(sum.drop, 32) - 1 // clearing the low bits takes a sum further below zero
		for _, t := range sum.terms {
			bound = min(bound+min(max(t.factor, -t.factor), wide)*bounds[t.line], wide)
		}
		bounds[sum.line] = max(bounds[sum.line], min(bound, wide))
	}
	return bounds
}

// An evaluator runs a network on a block of samples at a time, sum by sum, which keeps its loops tight.
type evaluator[T any] struct {
	network
	load  func(dst []T, codes []int64)
	sum   func(dst, words []T, s *simd.Sum, stride int)
	floor func(sums []T, drop int)

	words  []T         // all the lines, end to end
	lines  [][]T       // each holds its history, and then span samples
	placed []*simd.Sum // the terms of each sum, as offsets into words
	span   int
	end    int // where the last block ended, within the span
}

// allocate takes a bound on the words of each line.
func (e *evaluator[T]) allocate(n network, magnitudes []int64) {
	e.network, e.span = n, min(max(1<<20/len(n.history), 4), 256)
	blocks, size := make([]int, len(n.history)), 0
	for line, history := range n.history {
		blocks[line] = (size + history + cacheLine - 1) &^ (cacheLine - 1)
		size = blocks[line] + e.span
	}
	e.words = make([]T, size)
	for line, block := range blocks {
		e.lines = append(e.lines, e.words[block-n.history[line]:block+e.span:block+e.span])
	}
	shared := map[*term]*simd.Sum{} // sums that differ only in their offset share their terms
	for _, sum := range n.sums {
		var first *term
		if len(sum.terms) > 0 {
			first = &sum.terms[0]
		}
		if shared[first] == nil {
			terms, magnitude := make([]simd.Term, len(sum.terms)), int64(0)
			for i, t := range sum.terms {
				terms[i], magnitude = simd.Term{Offset: blocks[t.line] - t.age, Factor: t.factor}, max(magnitude, magnitudes[t.line])
			}
			shared[first] = new(simd.NewSum(terms, magnitude))
		}
		e.placed = append(e.placed, shared[first])
	}
}

// cacheLine is in words. A block starts on one, so that no vector is stored across two.
const cacheLine = 8

// block gives a line without its history.
func (e *evaluator[T]) block(line int) []T { return e.lines[line][e.history[line]:] }

// advance takes up to count samples from x[n][from:] for each input n, and gives how many it had room for.
// Index is the first one's, modulo the strides.
func (e *evaluator[T]) advance(x [][]int64, from, count, index int) int {
	if e.end == e.span {
		for _, line := range e.lines {
			copy(line, line[e.span:])
		}
		e.end = 0
	}
	start := e.end
	e.end = min(start+count, e.span)
	for line, codes := range x {
		e.load(e.block(line)[start:e.end], codes[from:])
	}
	for i, sum := range e.sums {
		if first := start + modulo(sum.offset-index, sum.stride); first < e.end {
			e.sum(e.block(sum.line)[first:e.end], e.words[first:], e.placed[i], sum.stride)
			if sum.drop > 0 {
				e.floor(e.block(sum.line)[first:e.end], sum.drop)
			}
		}
	}
	return e.end - start
}

func floor64(sums []int64, drop int) {
	for i := range sums {
		sums[i] &= -1 << drop
	}
}

func floor128(sums []int128.Int, drop int) {
	mask := int128.From(-1).Lsh(drop)
	for i := range sums {
		sums[i] = sums[i].And(mask)
	}
}

func load64(dst, codes []int64) { copy(dst, codes) }

func load128(dst []int128.Int, codes []int64) {
	for i := range dst {
		dst[i] = int128.From(codes[i])
	}
}

func sum128(dst, words []int128.Int, s *simd.Sum, stride int) {
	for i := 0; i < len(dst); i += stride {
		var sum int128.Int
		for _, t := range s.Terms() {
			sum = sum.Add(words[i+t.Offset].Mul(t.Factor))
		}
		dst[i] = sum
	}
}

// sum64 may also set the words between the strides, since at a short stride whole vectors are still faster.
// That does no harm: a line has one list of terms, and if several sums set it, those terms' lines are complete.
func sum64(dst, words []int64, s *simd.Sum, stride int) {
	terms := s.Terms()
	if stride <= simd.Lanes {
		done := s.Apply(dst, words)
		done = min((done+stride-1)/stride*stride, len(dst))
		dst, words = dst[done:], words[done:]
	}
	if stride > 1 || len(dst) < 4 {
		for i := 0; i < len(dst); i += stride {
			var sum int64
			for _, t := range terms {
				sum += words[i+t.Offset] * t.Factor
			}
			dst[i] = sum
		}
		return
	}
	// Four terms to a pass load and store dst less often.
	clear(dst)
	for ; len(terms) >= 4; terms = terms[4:] {
		addFour(dst, words, (*[4]simd.Term)(terms))
	}
	for _, t := range terms {
		for i, x := range words[t.Offset:][:len(dst)] {
			dst[i] += x * t.Factor
		}
	}
}

func addFour(dst, words []int64, t *[4]simd.Term) {
	n := len(dst)
	a, b, c, d := words[t[0].Offset:][:n], words[t[1].Offset:][:n], words[t[2].Offset:][:n], words[t[3].Offset:][:n]
	p, q, r, s := t[0].Factor, t[1].Factor, t[2].Factor, t[3].Factor
	if p == 1 && q == 1 && r == 1 && s == 1 {
		for i := range dst {
			dst[i] += a[i] + b[i] + c[i] + d[i]
		}
		return
	}
	for i := range dst {
		dst[i] += a[i]*p + b[i]*q + c[i]*r + d[i]*s
	}
}
