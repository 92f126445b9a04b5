package bench

import (
	"testing"

	"bittrue/sim/synth"
)

// BenchmarkSlowestExamplesOnUP5K fails if the timing loop's example falls below 35 MHz.
func BenchmarkSlowestExamplesOnUP5K(b *testing.B) {
	b.Run("modem", func(b *testing.B) {
		if r := exampleArea(b, synth.UP5K, "modem"); *r.MHz < 35 {
			b.Errorf("it reaches %.1f MHz, where 35 is the limit", *r.MHz)
		}
	})
	for _, example := range []string{"audio_resampler", "variable_resampler", "fsk_9600", "sonar_bandpass"} {
		b.Run(example, func(b *testing.B) { exampleArea(b, synth.UP5K, example) })
	}
}
