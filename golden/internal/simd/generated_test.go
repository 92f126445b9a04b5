package simd

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"bittrue/internal/testenv"
)

const remedy = "run go generate ./golden/internal/simd"

func TestTheAssemblyIsCurrent(t *testing.T) {
	sums := string(testenv.Must(os.ReadFile("avx2_amd64.sha256")))
	for line := range strings.Lines(sums) {
		want, path, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if fmt.Sprintf("%x", sha256.Sum256(testenv.Must(os.ReadFile(path)))) != want {
			t.Errorf("%s has changed since the assembly was written; %s", path, remedy)
		}
	}
	if !strings.Contains(sums, "avx2_amd64.s\n") || !strings.Contains(sums, "gen/main.go\n") {
		t.Error("the sums do not cover the assembly and its generator")
	}
}

// Building avo takes too long for CI.
func TestTheGeneratorWritesTheSameAssemblyAgain(t *testing.T) {
	testenv.OnlyInSoak(t)
	again := filepath.Join(t.TempDir(), "again.s")
	if out, err := exec.Command("go", "run", "-C", "gen", ".", "-out", again).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	code := func(path string) []byte {
		_, belowTheCommand, _ := bytes.Cut(testenv.Must(os.ReadFile(path)), []byte("\n"))
		return belowTheCommand
	}
	if !bytes.Equal(code(again), code("avx2_amd64.s")) {
		t.Error("the assembly differs; " + remedy)
	}
}
