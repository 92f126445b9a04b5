package verify

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
	"bittrue/sim"
)

func TestRandomLoopsAgreeBitForBit(t *testing.T) {
	testenv.Need(t, "iverilog", "verilator", "yosys")
	for seed := range testenv.Designs(14) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			b := load(t, testenv.RandomLoop(seed))
			simulators := icarusAndVerilatorIf(seed%20 == 1)
			var count int64
			if strings.HasPrefix(b.Design.Text("target"), "ice40") {
				count = 2400 // products in logic are slow in Icarus
			}
			mustPass(t, b, specOf(b, count, uint64(seed)), simulators...)
			lintsClean(t, b)
		})
	}
}

func TestASixteenQAMLoopAgreesBitForBit(t *testing.T) {
	testenv.Need(t, "iverilog")
	t.Parallel()
	b := load(t, "block = \"timing\"\nchannels = 2\n[timing]\nmodulation = \"16qam\"\nlock_symbols = 16")
	mustPass(t, b, specOf(b, 0, 1), sim.Icarus)
}

func TestALoopWaitsForItsPipelineNoLongerThanItSays(t *testing.T) {
	testenv.Need(t, "iverilog")
	for _, delay := range []int{1, 3, 6} {
		b := load(t, fmt.Sprintf("block = \"timing\"\n[timing]\nloop_delay = %d", delay))
		flatOut := mustPass(t, b, specOf(b, 1200, 1), sim.Icarus).Simulations[0]
		measured, stated := float64(flatOut.BurstClocks)/float64(flatOut.Burst), float64(b.Module.LoopClocks)/float64(delay)
		if math.Abs(measured/stated-1) > 0.04 {
			t.Errorf("loop_delay = %d: %.2f clocks for a symbol, not %.2f", delay, measured, stated)
		}
	}
}

// A longer loop would stall a source that the release kept up with, or lose its valid handshake. The clocks are the release's.
func TestNoLoopIsLongerThanInTheRelease(t *testing.T) {
	for settings, clocks := range map[string]int{
		"channels=2":                   13,
		"channels=2 target=ice40-up5k": 19,
		"channels=2 target=ice40-hx8k pipeline=short detector=dttl shape=linear loop_delay=4":                    10,
		"channels=2 target=ice40-up5k pipeline=deep detector=dttl shape=cubic loop_delay=2 samples_per_symbol=5": 36,
		"channels=2 target=xc7 pipeline=deep shape=linear loop_delay=9 samples_per_symbol=4 handshake=valid":     16,
	} {
		if got := loadWith(t, "block = 'timing'", strings.Fields(settings)...).Module.LoopClocks; got > clocks {
			t.Errorf("%s: the loop takes %d clocks, and took %d", settings, got, clocks)
		}
	}
}

func TestALoopThatMayWaitNeedsAReadyPort(t *testing.T) {
	for _, keys := range []string{"samples_per_symbol = 2\nloop_delay = 12", "samples_per_symbol = 4\nloop_delay = 2"} {
		d := testenv.Must(design.Parse("loop.toml", []byte("block = \"timing\"\nhandshake = \"valid\"\n[timing]\n"+keys)))
		if _, err := blocks.Load(d); err == nil || !strings.Contains(err.Error(), "may have to stall") {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func TestTheIQLoopTakesAtMostTenDSPs(t *testing.T) {
	testenv.Need(t, "yosys")
	t.Parallel()
	b := load(t, "block = \"timing\"\nchannels = 2")
	// The first steps of synth_xilinx settle the DSPs.
	report := output(t, b, "yosys", "-p", "synth_xilinx -run :coarse; stat")
	counts := regexp.MustCompile(`DSP48E1 +(\d+)\n|(\d+) +DSP48E1\n`).FindAllStringSubmatch(report, -1)
	if counts == nil {
		t.Fatalf("no DSP in:\n%s", report)
	}
	last := counts[len(counts)-1]
	if dsps := testenv.Must(strconv.Atoi(last[1] + last[2])); dsps > 10 {
		t.Errorf("%d DSPs", dsps)
	}
}
