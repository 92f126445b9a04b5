package promises

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"bittrue/internal/testenv"
)

// Go fuses multiply-adds on arm64, so floats there differ from amd64's in the last bit. No integer
// parameter, stimulus or output may show it.

const qemu = "qemu-aarch64"

func needQemu(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skipf("qemu-user runs only on Linux, so the arm64 build is not tested on %s", runtime.GOOS)
	}
	if runtime.GOARCH == "arm64" {
		t.Skip("this is arm64, so the other tests replay the fixtures on it")
	}
	testenv.Need(t, qemu)
}

func run(t *testing.T, env []string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Env = append(os.Environ(), env...)
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

func compile(t *testing.T, arch string, goCommand ...string) string {
	program := filepath.Join(t.TempDir(), "program")
	run(t, []string{"GOARCH=" + arch, "CGO_ENABLED=0"}, append([]string{"go", goCommand[0], "-o", program}, goCommand[1:]...)...)
	return program
}

func TestOnArm64(t *testing.T) {
	needQemu(t)
	t.Parallel()
	t.Run("the fixtures replay", func(t *testing.T) {
		out := run(t, nil, qemu, compile(t, "arm64", "test", "-c", "-vet=off", "."), "-test.v", "-test.run", "^TestStored")
		if passes := strings.Count(out, "    --- PASS: TestStored"); passes != 2*len(fingerprints) {
			t.Errorf("%d replays passed, want %d:\n%s", passes, 2*len(fingerprints), out)
		}
	})
	t.Run("each example gives the same vector set", func(t *testing.T) {
		testenv.OnlyInSoak(t)
		native, emulated := compile(t, runtime.GOARCH, "build", "bittrue/cmd/bittrue"), compile(t, "arm64", "build", "bittrue/cmd/bittrue")
		for _, design := range testenv.Examples(t) {
			if names := differingFiles(t, []string{native, "vectors", design}, []string{qemu, emulated, "vectors", design}); names != nil {
				t.Errorf("%s: these differ on arm64: %v", filepath.Base(design), names)
			}
		}
		nco := []string{native, "vectors", stored("nco").design()}
		if !slices.Contains(differingFiles(t, nco, append(slices.Clone(nco), "--seed=2")), "in_w.hex") {
			t.Error("the check cannot fail")
		}
	})
}

// differingFiles runs two commands that each write a set, and names the files that are not the same.
func differingFiles(t *testing.T, first, second []string) (names []string) {
	one, other := t.TempDir(), t.TempDir()
	run(t, nil, append(first, "-o", one)...)
	run(t, nil, append(second, "-o", other)...)
	// A chain's set has a folder for each stage.
	err := fs.WalkDir(os.DirFS(one), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		theirs, _ := os.ReadFile(filepath.Join(other, name))
		if !bytes.Equal(testenv.Must(os.ReadFile(filepath.Join(one, name))), theirs) {
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}
