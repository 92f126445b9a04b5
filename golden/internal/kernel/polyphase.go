package kernel

import (
	"math/big"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/int128"
	"bittrue/golden/internal/simd"
)

// Polyphase is an FIR filter that multiplies no padded zero, and computes no output that is dropped.
type Polyphase struct {
	branches *bank     // for each phase, the taps that meet samples, that of the oldest first
	sliding  *simd.Sum // the one branch of a filter that keeps the rate; nil for any other
	down     int
	at       Instants // Mu holds each output's phase

	word *quantizer                     // nil if the sums need more than a word
	wide func(int128.Int) (int64, bool) // for such sums
}

// NewPolyphase gives the kernel of a filter that changes the rate by up / down, or nil if its sums need more than 126 bits.
func NewPolyphase(input fixedpt.Format, taps []int64, tapFrac, up, down int, output fixedpt.Quantizer) *Polyphase {
	gain := big.NewInt(magnitudes(taps))
	bits := input.Range().Mul(fixedpt.Range{Lo: new(big.Int).Neg(gain), Hi: gain}).Format().Width + 1
	if bits > 126 {
		return nil
	}
	length := (len(taps)-1)/up + 1
	branches := slices.Collect(slices.Chunk(make([]int64, up*length), length))
	for i, tap := range taps {
		branches[i%up][length-1-i/up] = tap
	}
	p := &Polyphase{branches: newBank(branches, input), down: down, at: NewInstants()}
	if up == 1 && down == 1 {
		p.sliding = new(simd.NewSum(termsOf(branches[0], 1), largest(input)))
	}
	if p.word = newQuantizer(bits, input.Frac+tapFrac, output); p.word == nil {
		p.wide = resize128(input.Frac+tapFrac, output)
	}
	return p
}

// Filter fills y with the outputs from the time t on, and counts those that overflowed. Time counts from x[0],
// in steps of 1/up sample. x must hold every sample that may bear on those outputs, and have the capacity for Slack more.
func (p *Polyphase) Filter(y, x []int64, t int) (overflows int64) {
	if p.word == nil {
		starts, phases := p.place(len(y), t)
		for j, start := range starts {
			var overflowed bool
			y[j], overflowed = p.wide(dot128(p.branches.rows[phases[j]], x[start:]))
			overflows += count(overflowed)
		}
		return overflows
	}
	done := 0
	if p.sliding != nil {
		done = p.sliding.Apply(y, x[t+1-len(p.branches.rows[0]):])
	}
	starts, phases := p.place(len(y)-done, t+done)
	p.branches.dots(y[done:], x, starts, phases)
	return p.word.quantize(y)
}

// place gives the oldest sample and the phase of so many outputs, from the time t on.
func (p *Polyphase) place(outputs, t int) (starts []int, phases []int64) {
	up := len(p.branches.rows)
	start, phase := t/up+1-len(p.branches.rows[0]), t%up
	samples, rest := p.down/up, p.down%up
	starts, phases = p.at.Start[:outputs], p.at.Mu[:outputs]
	for j := range starts {
		starts[j], phases[j] = start, int64(phase)
		start, phase = start+samples, phase+rest
		if phase >= up {
			start, phase = start+1, phase-up
		}
	}
	return starts, phases
}
