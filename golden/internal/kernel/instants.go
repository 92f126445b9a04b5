package kernel

import "math/bits"

// Instants says where the outputs of a batch lie. Both lists have the same length, of at most MaxBatch.
type Instants struct {
	OnEverySample bool    // Start is EverySample, and the outputs have room for a whole batch
	Start         []int   // the index of the oldest sample of each output's window; it is below MaxBatch
	Mu            []int64 // the code of each output's μ
}

// NewInstants gives room for a batch of instants.
func NewInstants() Instants {
	return Instants{Start: make([]int, MaxBatch), Mu: make([]int64, MaxBatch)}
}

// EverySample is the Start of a batch that has one output for each input. It must not be modified.
var EverySample = func() []int {
	starts := make([]int, MaxBatch)
	for n := range starts {
		starts[n] = n
	}
	return starts
}()

// Space makes the instants count times that lie step apart, from first on. Times are in 1/unit of a sample.
// It keeps the remainder of each μ, so that it divides only at the start. No time may reach 2^(63−muBits) samples.
func (at *Instants) Space(count int, first, step, unit int64, muBits int) {
	split := func(time int64) (codes, rest int64) {
		hi, lo := bits.Mul64(uint64(time), 1<<muBits)
		q, r := bits.Div64(hi, lo, uint64(unit))
		return int64(q), int64(r)
	}
	place, rest := split(first)
	stride, strideRest := split(step)
	at.Start, at.Mu = at.Start[:count], at.Mu[:count]
	starts, mus, shift, mask := at.Start, at.Mu[:count], muBits&63, int64(1)<<muBits-1
	for k := range starts {
		starts[k], mus[k] = int(place>>shift), place&mask
		rest += strideRest - unit
		borrow := rest >> 63
		place, rest = place+stride+1+borrow, rest+unit&borrow
	}
}
