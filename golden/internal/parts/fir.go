package parts

import (
	"math/big"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden/internal/kernel"
)

// Convolve is the definition of an FIR filter. It gives Σ_i c[i]·v[t − i] exactly, where v is x with upsample−1 zeros
// after each sample. x must reach back that far.
func Convolve(c, x []int64, upsample, t int) *big.Int {
	var sum, coef, sample, product big.Int
	for i := t % upsample; i < len(c); i += upsample {
		sum.Add(&sum, product.Mul(coef.SetInt64(c[i]), sample.SetInt64(x[(t-i)/upsample])))
	}
	return &sum
}

// Value gives code × 2^−frac.
func Value(code *big.Int, frac int) fixedpt.Value {
	v, err := fixedpt.New(fixedpt.Range{Lo: code, Hi: code, Frac: frac}.Format(), code)
	if err != nil {
		panic(err) // a sum of products of ports is far within the limits of a format
	}
	return v
}

// An FIR filters one channel: y[n] = Q_out(Σ_i c[i]·x[n − i]).
type FIR struct {
	line         *DelayLine
	coefficients []int64
	sumFrac      int
	output       fixedpt.Quantizer

	fast *kernel.Polyphase
	y    [kernel.MaxBatch]int64
}

// NewFIR gives a filter whose state is line, which must be at least len(coefficients)−1 deep.
func NewFIR(line *DelayLine, input fixedpt.Format, coefficients []int64, coefFrac int, output fixedpt.Quantizer) *FIR {
	return &FIR{
		line: line, coefficients: slices.Clone(coefficients), sumFrac: input.Frac + coefFrac, output: output,
		fast: kernel.NewPolyphase(input, coefficients, coefFrac, 1, 1, output),
	}
}

// FilterByDefinition takes up to kernel.MaxBatch samples. It gives their outputs, which are valid until the next call.
func (f *FIR) FilterByDefinition(x []int64) (y []int64, overflows int64) {
	f.line.Push(x)
	for n := range x {
		sum := Convolve(f.coefficients, f.line.Window(), 1, f.line.depth+n)
		out, overflowed := Value(sum, f.sumFrac).Resize(f.output)
		f.y[n] = out.Code().Int64()
		if overflowed {
			overflows++
		}
	}
	return f.y[:len(x)], overflows
}

// Filter is the fast path of FilterByDefinition.
func (f *FIR) Filter(x []int64) (y []int64, overflows int64) {
	f.line.Push(x)
	y = f.y[:len(x)]
	return y, f.fast.Filter(y, f.line.Window(), f.line.depth)
}
