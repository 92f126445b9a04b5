//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"debug/buildinfo"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"bittrue/internal/testenv"
)

var host = platform{runtime.GOOS, runtime.GOARCH}

// A user works far from the checkout, and has a space in the name of every folder.
type user struct {
	*testing.T
	home string
}

func (u user) folder(name string) string {
	dir := filepath.Join(u.home, name)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		u.Fatal(err)
	}
	return dir
}

func (u user) run(dir string, env []string, args ...string) string {
	u.Helper()
	command := exec.CommandContext(u.Context(), args[0], args[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), env...)
	out, err := command.CombinedOutput()
	if err != nil {
		u.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

func (u user) doesTheMainJob(program string) {
	u.Helper()
	env := []string{"HOME=" + u.home, "XDG_CACHE_HOME=" + u.folder("my cache"), "BITTRUE_CACHE=", "TMPDIR=" + u.folder("my temp")}
	const want = "PASS  interpolator: the RTL equals the model on all 4,096 samples, in icarus and verilator"
	if out := u.run(u.folder("my work"), env, program, "verify"); !strings.Contains(out, want) {
		u.Errorf("%s verify:\n%s", program, out)
	}
	if left := testenv.Must(os.ReadDir(u.folder("my temp"))); len(left) > 0 {
		u.Errorf("%s verify left %v", program, left)
	}
}

// The two share a home, so the second finds the first's build in the cache.
func TestTheMainJobRunsAsInstalled(t *testing.T) {
	testenv.Need(t, "iverilog", "verilator", "tar", "git")
	home := filepath.Join(t.TempDir(), "Ada Byron")
	t.Run("from the archive", func(t *testing.T) { fromTheArchive(user{t, home}) })
	t.Run("from a fresh clone", func(t *testing.T) { fromAFreshClone(user{t, home}) })
}

func fromTheArchive(u user) {
	downloads := u.folder("my downloads")
	if err := release(testenv.Root(), downloads, []platform{host}); err != nil {
		u.Fatal(err)
	}
	check := []string{"sha256sum", "-c", checksumsName}
	if runtime.GOOS == "darwin" {
		check = []string{"shasum", "-a", "256", "-c", checksumsName}
	}
	u.run(downloads, nil, check...)
	u.run(downloads, nil, "tar", "-xzf", host.folder()+".tar.gz")

	dir := filepath.Join(downloads, host.folder())
	program := filepath.Join(dir, "bittrue")
	wanted := []string{"LICENSE", "README.md", "docs/install.md", "examples/modem.toml", "completion/bittrue.bash", "licences/go/LICENSE"}
	for _, module := range testenv.Must(buildinfo.ReadFile(program)).Deps {
		wanted = append(wanted, "licences/"+module.Path)
	}
	for _, name := range wanted {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			u.Errorf("the archive lacks %s", name)
		}
	}
	if bytes.Contains(testenv.Must(os.ReadFile(program)), []byte(testenv.Root()+"/cmd/")) {
		u.Error("the program holds the path of the checkout")
	}
	u.doesTheMainJob(program)
}

func fromAFreshClone(u user) {
	if _, err := os.Stat(filepath.Join(testenv.Root(), ".git")); err != nil {
		u.Skip("these sources are not a git checkout")
	}
	clone, bin := u.folder("my clone"), u.folder("my programs")
	// This is how Git for Windows is set up, and it must not reach the embedded testbench.
	u.run(clone, nil, "git", "clone", "--quiet", "--config", "core.autocrlf=true", testenv.Root(), ".")
	if endings := u.run(clone, nil, "git", "ls-files", "--eol", "hdl", "internal/promises"); strings.Contains(endings, "w/crlf") {
		u.Errorf("git changed line ends:\n%s", endings)
	}
	u.run(clone, []string{"GOBIN=" + bin}, "go", "install", mainPackage)
	if err := os.RemoveAll(clone); err != nil {
		u.Fatal(err)
	}
	u.doesTheMainJob(filepath.Join(bin, "bittrue"))
}

func TestWindowsGetsAZipFile(t *testing.T) {
	p := platform{"windows", "arm64"}
	name, content, err := pack(p, files{"bittrue.exe": []byte("program"), "docs/a.md": []byte("page")})
	if err != nil || !strings.HasSuffix(name, "-windows-arm64.zip") {
		t.Fatal(name, err)
	}
	archive := testenv.Must(zip.NewReader(bytes.NewReader(content), int64(len(content))))
	if page, err := fs.ReadFile(archive, p.folder()+"/docs/a.md"); string(page) != "page" || archive.File[0].Mode() != 0o755 {
		t.Errorf("the page is %q (%v), and the program's mode %v", page, err, archive.File[0].Mode())
	}
}

func TestAnArchiveDependsOnlyOnItsFiles(t *testing.T) {
	for _, p := range platforms {
		packed := func() []byte {
			f := files{}
			if err := f.add(filepath.Join(testenv.Root(), "examples"), "examples"); err != nil {
				t.Fatal(err)
			}
			_, content, _ := pack(p, f)
			return content
		}
		if first := packed(); len(first) == 0 || !bytes.Equal(first, packed()) {
			t.Errorf("%s differs from run to run", p.folder())
		}
	}
}

func TestAModuleWithNoLicenceStopsTheRelease(t *testing.T) {
	dir := filepath.Dir(testenv.Write(t, "AUTHORS", ""))
	if err := (files{}).addPackageLicences("example.com/m", dir, "example.com/m", dir); err == nil {
		t.Error("it was accepted")
	}
}
