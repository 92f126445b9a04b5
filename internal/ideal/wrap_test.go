package ideal

import (
	"testing"

	"bittrue/golden"
)

type oneEstimate struct {
	Model
	Estimate
}

func (o oneEstimate) Next(sample []Estimate) bool {
	sample[0] = o.Estimate
	return true
}

// The code 2^48 − 1 stands for −1, which lies exactly at the first bound, and past the second.
func TestAWrappedCodeIsJudgedToItsLastBit(t *testing.T) {
	const miss = 0.7421875 // finer than a float near 2^48 can hold
	for bound, outside := range map[float64]int64{miss: 0, miss - 0x1p-20: 1} {
		c := &Checked{
			ideal: oneEstimate{Estimate: Estimate{Code: miss - 1, Bound: bound, Period: 1 << 48}}, ports: make([]golden.Port, 1),
			estimates: make([]Estimate, 1),
		}
		c.compare(golden.Batch{{1<<48 - 1}})
		if c.Report.Outside != outside {
			t.Errorf("bound %v: %+v", bound, c.Report)
		}
	}
}
