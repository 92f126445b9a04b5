//go:build linux

package bench

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"bittrue/internal/testenv"
)

// secondsOf runs a command that must succeed.
func secondsOf(b *testing.B, dir string, command ...string) float64 {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return time.Since(start).Seconds()
}

func BenchmarkRepeatedVerify(b *testing.B) {
	bittrue, dir := program(b), b.TempDir()
	var first, repeated, another float64
	for b.Loop() {
		b.Setenv("BITTRUE_CACHE", b.TempDir())
		first += secondsOf(b, dir, bittrue, "verify")
		repeated += secondsOf(b, dir, bittrue, "verify")
		another += secondsOf(b, dir, bittrue, "verify", "--set", "shape=cubic")
	}
	b.ReportMetric(first/float64(b.N), "first-s")
	b.ReportMetric(repeated/float64(b.N), "repeated-s")
	b.ReportMetric(another/float64(b.N), "new-design-s")
	b.ReportMetric(repeated/first, "repeated/first")
}

// Both programs are built beforehand, with the same optimisation. They run in turns, and the best round of each counts.
func BenchmarkVerify100MillionBesideABareLoop(b *testing.B) {
	const samples, rounds = 100_000_000, 5
	testenv.Need(b, "verilator", "time")
	bittrue, dir, count := program(b), b.TempDir(), strconv.Itoa(samples)
	design, report := filepath.Join(testenv.Root(), "examples", "parabolic.toml"), filepath.Join(dir, "report")
	b.Setenv("BITTRUE_CACHE", b.TempDir())
	secondsOf(b, dir, bittrue, "verify", design, "--sim", "verilator", "-n", "2e5")
	secondsOf(b, dir, bittrue, "rtl", design, "-o", ".")
	secondsOf(b, dir, "verilator", "--cc", "--exe", "--build", "-j", "0", "-O3", "--prefix", "Vtop", "-o", "loop", "-MAKEFLAGS",
		"OPT_FAST=-O2 OPT_GLOBAL=-O1",
		"parabolic.v", filepath.Join(testenv.Root(), "bench", "baseline", "loop.cpp"))

	verify := []string{"time", "-f", "%M %U %S", "-o", report, bittrue, "verify", design, "--sim", "verilator", "-n", count}
	bare, checked := math.Inf(1), math.Inf(1)
	for b.Loop() {
		for range rounds {
			bare = min(bare, secondsOf(b, dir, filepath.Join(dir, "obj_dir", "loop"), count))
			checked = min(checked, secondsOf(b, dir, verify...))
		}
	}
	var used []float64
	for _, field := range strings.Fields(string(testenv.Must(os.ReadFile(report)))) {
		used = append(used, testenv.Must(strconv.ParseFloat(field, 64)))
	}
	b.ReportMetric(samples/1e6/bare, "bare-M/s")
	b.ReportMetric(samples/1e6/checked, "checked-M/s")
	b.ReportMetric(bare/checked, "checked/bare")
	b.ReportMetric(used[0]*1024/1e6, "peak-MB") // of bittrue or the harness, whichever is larger
	b.ReportMetric(used[1]+used[2], "cpu-s")
}
