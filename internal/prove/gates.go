package prove

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// gates is a circuit of ANDs and inverters, as AIGER holds it. A literal is twice a variable, plus 1 if
// inverted. The variables are 0, the inputs, the latches and the ANDs. Latches start at 0.
type gates struct {
	inputs  int
	latches []int // the next value of each
	ands    [][2]int
	outputs map[string][]int // low bit first
}

var errGates = errors.New("not a circuit in AIGER's text format, with its gates in order")

func parseGates(text string) (*gates, error) {
	lines := strings.Split(text, "\n")
	var all, inputs, latches, outputs, ands uint32
	if _, err := fmt.Sscanf(lines[0], "aag %d %d %d %d %d", &all, &inputs, &latches, &outputs, &ands); err != nil ||
		all != inputs+latches+ands || int(all)+int(outputs) >= len(lines) || max(inputs, latches, ands) > all {
		return nil, errGates
	}
	g, valid := &gates{inputs: int(inputs), outputs: map[string][]int{}}, true
	lines = lines[1+inputs:]
	next := func(count int) []int {
		fields := strings.Fields(lines[0])
		numbers := make([]int, count)
		lines, valid = lines[1:], valid && len(fields) == count
		for i := range min(count, len(fields)) {
			n, err := strconv.Atoi(fields[i])
			numbers[i], valid = n, valid && err == nil && n >= 0 && n/2 <= int(all)
		}
		return numbers
	}
	for range latches {
		g.latches = append(g.latches, next(2)[1])
	}
	var literals []int
	for range outputs {
		literals = append(literals, next(1)[0])
	}
	for i := range int(ands) {
		n := next(3)
		g.ands = append(g.ands, [2]int{max(n[1], n[2]), min(n[1], n[2])})
		valid = valid && n[0] == 2*(g.firstAnd()+i) && g.ands[i][0] < n[0]
	}
	for _, line := range lines {
		symbols := strings.Fields(line)
		var output uint
		if _, err := fmt.Sscanf(line, "o%d", &output); err != nil || output >= uint(len(literals)) {
			continue
		}
		for _, symbol := range symbols[1:] {
			name, index, _ := strings.Cut(strings.TrimSuffix(symbol, "]"), "[")
			if i, _ := strconv.Atoi(index); i >= 0 && i < len(literals) {
				word := g.outputs[name]
				word = append(word, make([]int, max(i+1-len(word), 0))...)
				word[i], g.outputs[name] = literals[output], word
			}
		}
	}
	if !valid {
		return nil, errGates
	}
	return g, nil
}

func (g *gates) firstAnd() int { return 1 + g.inputs + len(g.latches) }

// aiger gives the circuit in AIGER's binary format, with one output that is high if any of those named is.
func (g *gates) aiger(names []string) string {
	ands, none := slices.Clone(g.ands), 1
	for _, name := range names {
		quiet := g.outputs[name][0] ^ 1
		ands = append(ands, [2]int{max(none, quiet), min(none, quiet)})
		none = 2 * (g.firstAnd() + len(ands) - 1)
	}
	file := fmt.Appendf(nil, "aig %d %d %d 1 %d\n", g.firstAnd()+len(ands)-1, g.inputs, len(g.latches), len(ands))
	for _, literal := range append(slices.Clone(g.latches), none^1) {
		file = fmt.Appendln(file, literal)
	}
	for i, and := range ands {
		file = binary.AppendUvarint(file, uint64(2*(g.firstAnd()+i)-and[0]))
		file = binary.AppendUvarint(file, uint64(and[0]-and[1]))
	}
	return string(file)
}

// A trace is the inputs of each clock. Each bit of a word belongs to a run of its own.
type trace [][]uint64

// signals holds every variable of 64 runs.
type signals []uint64

func (s signals) at(literal int) uint64 { return s[literal/2] ^ -uint64(literal&1) }

// word reads the first run.
func (s signals) word(literals []int) (word int64) {
	for i, literal := range literals {
		word |= int64(s.at(literal)&1) << i
	}
	return word
}

// run yields the signals of each clock.
func (g *gates) run(t trace) func(yield func(int, signals) bool) {
	return func(yield func(int, signals) bool) {
		s, state := make(signals, g.firstAnd()+len(g.ands)), make([]uint64, len(g.latches))
		for clock, inputs := range t {
			copy(s[1:], inputs)
			copy(s[1+g.inputs:], state)
			for i, and := range g.ands {
				s[g.firstAnd()+i] = s.at(and[0]) & s.at(and[1])
			}
			if !yield(clock, s) {
				return
			}
			for i, next := range g.latches {
				state[i] = s.at(next)
			}
		}
	}
}

// reach gives the first run of t in which one of the outputs rises, up to that clock, or nil.
func (g *gates) reach(t trace, names []string) (found trace) {
	for clock, s := range g.run(t) {
		for _, name := range names {
			runs := s.at(g.outputs[name][0])
			if runs == 0 {
				continue
			}
			for _, inputs := range t[:clock+1] {
				one := make([]uint64, len(inputs))
				for i, word := range inputs {
					one[i] = -(word >> bits.TrailingZeros64(runs) & 1)
				}
				found = append(found, one)
			}
			return found
		}
	}
	return nil
}

// calmTrace is a random trace with no reset after the first. Its clocks recur, so a long one takes little memory.
func (g *gates) calmTrace(clocks int) trace {
	const period = 397
	t := g.randomTrace(period)
	for _, inputs := range t {
		g.throw(inputs, 0)
	}
	return slices.Repeat(t, clocks/period+1)
}

// throw sets the monitor's dice in one clock. All ones make a reset.
func (g *gates) throw(inputs []uint64, value uint64) {
	for _, literal := range g.outputs["thrown"] {
		inputs[literal/2-1] = value
	}
}

func (g *gates) randomTrace(clocks int) trace {
	random, t := rand.New(rand.NewPCG(1, 1)), make(trace, clocks)
	for clock := range t {
		for range g.inputs {
			t[clock] = append(t[clock], random.Uint64())
		}
	}
	return t
}
