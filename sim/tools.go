package sim

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"

	"bittrue/hdl"
)

// Simulator names a supported simulator.
type Simulator string

// The simulators.
const (
	Icarus    Simulator = "icarus"
	Verilator Simulator = "verilator"
	GHDL      Simulator = "ghdl"
)

// Language gives the one that a simulator reads.
func (s Simulator) Language() hdl.Language {
	if s == GHDL {
		return hdl.VHDL
	}
	return hdl.Verilog
}

// ToolError says that an outside tool is missing or failed.
type ToolError struct{ Message string }

func (e *ToolError) Error() string { return e.Message }

// A program is one that a simulator needs, with the packages that hold it.
type program struct{ name, apt, brew, conda string }

type tool struct {
	programs []program
	version  []string
	run      func(dir string, seed uint64) []string
}

var tools = map[Simulator]tool{
	Icarus: {
		programs: []program{{"iverilog", "iverilog", "icarus-verilog", "iverilog"}, {"vvp", "iverilog", "icarus-verilog", "iverilog"}},
		version:  []string{"iverilog", "-V"},
		// -N makes $stop end the run with status 1; without it, Icarus exits 0 or waits for a key.
		run: func(string, uint64) []string { return []string{"vvp", "-N", "sim.vvp"} },
	},
	GHDL: {programs: []program{{"ghdl", "ghdl", "ghdl", ""}}, version: []string{"ghdl", "--version"}},
	Verilator: {
		programs: []program{{"verilator", "verilator g++ make", "verilator", "verilator"}, {"make", "make g++", "make", "make"}},
		version:  []string{"verilator", "--version"},
		run: func(dir string, seed uint64) []string {
			return []string{
				filepath.Join(dir, "obj_dir", programFile()), "+verilator+rand+reset+2", fmt.Sprint("+verilator+seed+", 1+seed%(1<<31-2)),
			}
		},
	},
}

// icarus compiles the workspace into sim.vvp. Files named .v may hold SystemVerilog, or use its keywords as names.
func (w *workspace) icarus(ctx context.Context, top string, flags ...string) error {
	command := append([]string{"iverilog", "-o", "sim.vvp", "-s", top}, flags...)
	if w.system {
		return w.translate(ctx, append(command, "-g2012"))
	}
	err := w.translate(ctx, append(command, "-g2005"))
	if err != nil && w.translate(ctx, append(command, "-g2012")) == nil {
		return nil
	}
	return err
}

// verilator translates the workspace into C++ in obj_dir. Verilator has no X. These flags and the
// run's start every register at random instead of at 0. It would only warn of an $error in a generate block.
func (w *workspace) verilator(ctx context.Context, top string, flags ...string) error {
	// Verilator seeks even the files on its command line in the include folders first, so the workspace must lead them.
	return w.translate(ctx, append([]string{"verilator", "-I.", "--cc", "--x-initial", "unique", "--x-assign", "unique",
		"-Wno-fatal", "-Wno-lint", "-Werror-USERERROR", "-Werror-USERFATAL",
		"--top-module", top, "--prefix", "Vtop", "-o", "sim"}, flags...))
}

var versionNumber = regexp.MustCompile(`\d+\.\d+`)

// versions keeps the answers so far, since Verilator's script takes as long to start as a short run takes.
var versions sync.Map

// Version gives the installed version. If there is none, the *ToolError has the line that installs it.
func (s Simulator) Version(ctx context.Context) (string, error) {
	t, ok := tools[s]
	if !ok {
		return "", fmt.Errorf("%q is not a simulator; use icarus, verilator or ghdl", s)
	}
	for _, p := range t.programs {
		if _, err := exec.LookPath(p.name); err != nil {
			return "", &ToolError{fmt.Sprintf("%s is not installed, or not on the PATH. Install it with:\n  %s", p.name, p.installLine())}
		}
	}
	key := string(s) + os.Getenv("PATH")
	if version, asked := versions.Load(key); asked {
		return version.(string), nil
	}
	lines, err := linesOf(ctx, "", t.version)
	out := strings.Join(lines, "\n")
	version := versionNumber.FindString(out)
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case version == "":
		return "", &ToolError{
			fmt.Sprintf("%s gave no version (%v): %s\nInstall it again with:\n  %s",
				strings.Join(t.version, " "), err, out, t.programs[0].installLine()),
		}
	case s == Verilator && strings.HasPrefix(version, "4."):
		return "", &ToolError{
			fmt.Sprintf("Verilator %s is too old for the testbench. Install version 5 with:\n  conda install -c conda-forge verilator",
				version),
		}
	}
	versions.Store(key, version)
	return version, nil
}

func (p program) installLine() string {
	if p.conda == "" {
		return "sudo apt-get install " + p.apt + "    # or: brew install " + p.brew
	}
	conda := "conda install -c conda-forge " + p.conda
	switch runtime.GOOS {
	case "darwin":
		return "brew install " + p.brew
	case "linux":
		return "sudo apt-get install " + p.apt + "    # or: " + conda
	}
	return conda
}
