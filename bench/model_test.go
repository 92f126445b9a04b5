package bench

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/golden/derive"
	"bittrue/internal/testenv"
)

// block is the baseline's: both work on 4096 random full-scale samples, over and over.
const block = 4096

// baseline compiles a program in the folder baseline, and gives a function that runs it for its samples per CPU second.
func baseline(b *testing.B, name string, arguments ...string) func() float64 {
	testenv.Need(b, "cc")
	program := filepath.Join(b.TempDir(), name)
	if out, err := exec.Command("cc", "-O3", "-fno-tree-vectorize", "-o", program, "baseline/"+name+".c").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return func() float64 {
		var millions float64
		testenv.Must(fmt.Sscan(string(testenv.Must(exec.Command(program, arguments...).Output())), &millions))
		return millions * 1e6
	}
}

func farrow(table derive.Table, width, muBits int) golden.InterpolatorConfig {
	format := fixedpt.Format{Signed: true, Width: width, Frac: width - 1}
	return golden.InterpolatorConfig{
		Channels: 1, Input: format, Output: fixedpt.Quantizer{Format: format, Round: fixedpt.HalfUp, Overflow: fixedpt.Sat},
		Table: testenv.Must(table.Quantize(16)), CoefBits: 16, MuBits: muBits, GuardBits: 1,
	}
}

func noise(model golden.Model, n int) (in golden.Batch) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, port := range model.Streams().In[0].Ports {
		codes := make([]int64, n)
		for i := range codes {
			codes[i] = port.Format.Wrap(random.Int64())
		}
		in = append(in, codes)
	}
	return in
}

func measure(b *testing.B, model golden.Model, in golden.Batch) (ratio float64) {
	return measureBeside(b, baseline(b, "farrow"), model, in)
}

// measureBeside runs a baseline and the model in turn, both by CPU time. It takes the best round of each, since other
// work on the machine only ever slows them.
func measureBeside(b *testing.B, runC func() float64, model golden.Model, in golden.Batch) (ratio float64) {
	const rounds, round = 5, 400 * time.Millisecond
	process := func() {
		if err := model.Process(0, in, func(int, golden.Batch) error { return nil }); err != nil {
			b.Fatal(err)
		}
	}
	var bestC, best float64
	for b.Loop() {
		for range rounds {
			bestC = max(bestC, runC())
			start, used, inputs := time.Now(), cpuTime(), 0
			for ; time.Since(start) < round; inputs += in.Len() {
				process()
			}
			best = max(best, float64(inputs)/(cpuTime()-used).Seconds())
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best/1e6, "Minputs/s")
	b.ReportMetric(best/bestC, "×C")
	b.ReportMetric(testing.AllocsPerRun(10, process), "allocs/batch")
	return best / bestC
}

// BenchmarkTimingLoop runs on a signal that it locks to, since noise would take other branches.
func BenchmarkTimingLoop(b *testing.B) {
	for _, c := range []struct {
		name     string
		channels int
		samples  int64
		filter   *derive.ReceiveFilter
	}{
		{"real", 1, 2, nil}, {"iq", 2, 2, nil}, {"iq-5-samples", 2, 5, nil},
		{"iq-5-samples-41-taps", 2, 5, &derive.ReceiveFilter{Rolloff: 0.5, SamplesPerSymbol: 5, Span: 8}},
	} {
		b.Run(c.name, func(b *testing.B) {
			loop := derive.Timing{
				Interpolator: farrow(derive.Parabolic(big.NewRat(1, 2)), 16, 12), SamplesPerSymbol: big.NewRat(c.samples, 1),
				Filter: c.filter, Detector: golden.Gardner, QPSK: c.channels == 2, Rolloff: 0.5, Level: 0.25,
				MaxPPM: 10000, Delay: 6, LockSymbols: 256, Bandwidth: 0.01, Damping: 0.707,
			}
			loop.Interpolator.Channels = c.channels
			config, _, err := loop.Config()
			if err != nil {
				b.Fatal(err)
			}
			link, in := loop.Link(), make(golden.Batch, c.channels)
			link.EbN0 = 10
			derive.NewTransmitter(link).Append(in, 10*block)
			measure(b, testenv.Must(golden.NewTiming(config)), in)
		})
	}
}

func BenchmarkModel(b *testing.B) {
	parabolic := derive.Parabolic(big.NewRat(1, 2))
	sinc := testenv.Must(testenv.Must(derive.Sinc{Taps: 8, Cutoff: 0.5, Window: "hann"}.Table(8)).Phases(8))
	direct, stored := farrow(derive.Cubic(), 16, 12), farrow(sinc, 16, 8)
	direct.Structure, stored.Structure = golden.Direct, golden.Stored
	narrowed := farrow(parabolic, 16, 8)
	narrowed.Output.Format = fixedpt.Format{Signed: true, Width: 14, Frac: 11}
	resampler := golden.ResamplerConfig{Interpolator: farrow(parabolic, 16, 12), RateIn: 147, RateOut: 160}
	for _, c := range []struct {
		name  string
		model golden.Model
	}{
		{"default", testenv.Must(golden.NewInterpolator(farrow(parabolic, 16, 12)))},
		{"14-bit-output", testenv.Must(golden.NewInterpolator(narrowed))},
		{"linear", testenv.Must(golden.NewInterpolator(farrow(derive.Linear(), 16, 12)))},
		{"cubic", testenv.Must(golden.NewInterpolator(farrow(derive.Cubic(), 16, 12)))},
		{"alpha-0.43", testenv.Must(golden.NewInterpolator(farrow(derive.Parabolic(big.NewRat(43, 100)), 16, 12)))},
		{"direct-cubic", testenv.Must(golden.NewInterpolator(direct))},
		{"stored-8-taps", testenv.Must(golden.NewInterpolator(stored))},
		{"cubic-48-bit", testenv.Must(golden.NewInterpolator(farrow(derive.Cubic(), 48, 32)))},
		{"resampler", testenv.Must(golden.NewResampler(resampler))},
		{"nco", testenv.Must(golden.NewNCO(golden.NCOConfig{Channels: 1, Bits: 24, MuBits: 12}))},
		{"dds", testenv.Must(golden.NewDDS(testenv.Must(derive.DDS{Channels: 1, PhaseBits: 32, SFDR: 90}.Config())))},
	} {
		b.Run(c.name, func(b *testing.B) { measure(b, c.model, noise(c.model, block)) })
	}
}
