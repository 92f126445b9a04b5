package kernel

import (
	"bittrue/fixedpt"
	"bittrue/golden/internal/simd"
)

// Slack is how many words beyond its last window a kernel may load from a signal, and then multiply by zero.
const Slack = simd.Lanes - 1

// A bank is rows of weights, from which each output takes one for its dot product with a window.
type bank struct {
	rows   [][]int64
	padded []int64 // the rows in one array, with zeros up to length; nil if they do not suit the vector loop
	length int
	starts [MaxBatch]int
}

// newBank takes rows of one length.
func newBank(rows [][]int64, input fixedpt.Format) *bank {
	b := &bank{rows: rows, length: (len(rows[0]) + Slack) &^ Slack}
	if !simd.Enabled || !simd.Narrow(largest(input)) {
		return b
	}
	padded := make([]int64, len(rows)*b.length)
	for i, row := range rows {
		copy(padded[i*b.length:], row)
	}
	if allNarrow(padded) {
		b.padded = padded
	}
	return b
}

// dots sets y[k] to the dot product of the row that picks[k] names with the window of x at starts[k].
func (b *bank) dots(y, x []int64, starts []int, picks []int64) {
	done := 0
	if b.padded != nil {
		for k, pick := range picks {
			b.starts[k] = int(pick) * b.length
		}
		done = simd.Dots(y, x[:len(x)+Slack], b.padded, starts, b.starts[:], b.length)
	}
	for k := done; k < len(y); k++ {
		y[k] = dot64(b.rows[picks[k]], x[starts[k]:])
	}
}
