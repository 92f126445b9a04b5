package bench

import (
	"testing"

	"bittrue/sim/synth"
)

// BenchmarkLanes fails if four lanes take more DSPs than four times one lane's, or give less than three times its samples.
func BenchmarkLanes(b *testing.B) {
	const fourLanes = " samples_per_clock=4"
	for name, rates := range map[string]string{"up": "rate_in=147 rate_out=160", "down": "rate_in=160 rate_out=147"} {
		resampler := "block=resampler " + rates
		b.Run("parabolic "+name+"/xc7", func(b *testing.B) {
			if r := frontEndArea(b, synth.Xilinx7, resampler+fourLanes); r.DSPs > 8 {
				b.Errorf("%d DSPs, where 8 are the limit", r.DSPs)
			}
		})
		var one float64
		b.Run("linear "+name+"/ice40-hx8k/1", func(b *testing.B) { one = *frontEndArea(b, synth.HX8K, resampler+" shape=linear").MHz })
		b.Run("linear "+name+"/ice40-hx8k/4", func(b *testing.B) {
			four := 4 * *frontEndArea(b, synth.HX8K, resampler+" shape=linear"+fourLanes).MHz
			if one == 0 {
				return // the pattern has left out the benchmark of one lane
			}
			b.ReportMetric(four/one, "x-one-lane")
			if four < 3*one {
				b.Errorf("%.0f million samples per second, against %.0f from one lane", four, one)
			}
		})
	}
	b.Run("fir/xc7", func(b *testing.B) {
		if r := frontEndArea(b, synth.Xilinx7, peersFIR()+fourLanes); r.DSPs > 104 {
			b.Errorf("%d DSPs, where 104 are the limit", r.DSPs)
		}
	})
}
