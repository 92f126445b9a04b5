package bench

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
	"bittrue/sim/synth"
)

const (
	prunedCIC   = "block=cic channels=2 stages=4 decimate=32 prune=true"
	microphones = "block=cic input=pdm channels=16 stages=4 decimate=64"
	audioMixer  = "block=mixer rate=48000 frequency=-12193"
)

func frontEnd(settings string) *blocks.Block {
	d := design.Empty("a front end")
	for setting := range strings.FieldsSeq(settings) {
		d.Set(setting)
	}
	return testenv.Must(blocks.Load(d))
}

func frontEndArea(b *testing.B, target synth.Target, settings string) *synth.Result {
	module := frontEnd(settings + " target=" + string(target)).Module
	return area(b, target, module.Name, hdl.File{Text: module.Verilog})
}

// peersFIR is the filter on which the peers were measured: 63 taps of 0.2·sinc(0.2n) under a Kaiser window with β = 7.
func peersFIR() string {
	bessel := func(x float64) (sum float64) {
		for k, term := 1.0, 1.0; k < 40; k, term = k+1, term*x*x/(4*k*k) {
			sum += term
		}
		return sum
	}
	taps := make([]float64, 63)
	for i := range taps {
		n := float64(i - 31)
		taps[i] = 0.2
		if n != 0 {
			taps[i] = math.Sin(0.2*math.Pi*n) / (math.Pi * n)
		}
		taps[i] *= bessel(7 * math.Sqrt(1-n*n/(31*31)))
	}
	floats.Scale(1/floats.Sum(taps), taps)
	return "block=fir coef_format=s16f15 coefficients=" + strings.ReplaceAll(fmt.Sprintf("%.12f", taps), " ", ",")
}

// BenchmarkFIRArea fails if a filter falls behind the best of the peers.
func BenchmarkFIRArea(b *testing.B) {
	b.Run("fixed/ice40-hx8k", func(b *testing.B) {
		if r := frontEndArea(b, synth.HX8K, peersFIR()+" handshake=valid"); r.Cells > 3258 || *r.MHz < 140 {
			b.Errorf("%d cells at %.1f MHz, where 3,258 at 140 are the limit", r.Cells, *r.MHz)
		}
	})
	b.Run("fixed/xc7", func(b *testing.B) {
		if r := frontEndArea(b, synth.Xilinx7, peersFIR()+" handshake=valid"); r.DSPs > 24 || r.LUTs > 325 {
			b.Errorf("%d DSPs and %d LUTs, where 24 and 325 are the limit", r.DSPs, r.LUTs)
		}
	})
	loadable := peersFIR() + " loadable=true decimate=8 clocks_per_sample=8"
	b.Run("loadable/ice40-up5k", func(b *testing.B) {
		const peerMHz, peerCells = 48.0, 276
		if r := frontEndArea(b, synth.UP5K, loadable); r.DSPs != 1 || *r.MHz/float64(r.Cells) < peerMHz/peerCells {
			b.Errorf("%.1f MHz in %d cells and %d DSPs, where the peer has %g in %d and 1", *r.MHz, r.Cells, r.DSPs, peerMHz, peerCells)
		}
	})
	b.Run("loadable/xc7", func(b *testing.B) { frontEndArea(b, synth.Xilinx7, loadable) })
}

// BenchmarkCICArea fails if the pruned filter falls behind HackRF's, or if the microphones miss their clock.
func BenchmarkCICArea(b *testing.B) {
	const peerMHz, peerCells = 142.0, 758
	b.Run("pruned/ice40-hx8k", func(b *testing.B) {
		if r := frontEndArea(b, synth.HX8K, prunedCIC+" handshake=valid"); *r.MHz/float64(r.Cells) < peerMHz/peerCells {
			b.Errorf("%.1f MHz in %d cells, where the peer has %g in %d", *r.MHz, r.Cells, peerMHz, peerCells)
		}
	})
	b.Run("pruned/xc7", func(b *testing.B) { frontEndArea(b, synth.Xilinx7, prunedCIC+" handshake=valid") })
	b.Run("microphones/shared", func(b *testing.B) {
		if r := frontEndArea(b, synth.UP5K, microphones+" clocks_per_sample=3"); *r.MHz < 12 {
			b.Errorf("it reaches %.1f MHz, but needs 12", *r.MHz)
		}
	})
}

func BenchmarkMixerArea(b *testing.B) {
	for _, target := range []synth.Target{synth.UP5K, synth.Xilinx7} {
		b.Run(string(target), func(b *testing.B) { frontEndArea(b, target, audioMixer+" channels=2 tunable=true") })
	}
}

// BenchmarkFrontEndModels gives each model's rate of inputs over the baseline's.
func BenchmarkFrontEndModels(b *testing.B) {
	for name, settings := range map[string]string{
		"mixer": audioMixer, "cic": prunedCIC, "fir": peersFIR(), "fir down by 8": peersFIR() + " decimate=8",
	} {
		b.Run(name, func(b *testing.B) {
			model := testenv.Must(frontEnd(settings).Model())
			measure(b, model, noise(model, block))
		})
	}
}

// BenchmarkFIRBesideC gives the model's rate over that of a C loop of the same sum. It reads the taps from the impulse response.
func BenchmarkFIRBesideC(b *testing.B) {
	model, impulse := testenv.Must(frontEnd(peersFIR()).Model()), make([]int64, 63)
	impulse[0] = -1 << 15
	var taps []string
	for _, code := range testenv.Must(golden.Run(model, golden.Batch{impulse}))[0] {
		taps = append(taps, fmt.Sprint(-code))
	}
	measureBeside(b, baseline(b, "fir", taps...), model, noise(model, block))
}
