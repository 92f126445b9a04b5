package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/safefile"
	"bittrue/internal/usertext"
	"bittrue/sim"
	"bittrue/vectors"
)

// DUT is the user's own RTL, as the command line gives it.
type DUT struct {
	Files, Includes []string
	Top             string   // the design's name if empty
	Maps            []string // PORT=THEIRS
	Ties            []string // THEIRS=NUMBER
	Parameters      []string // NAME=NUMBER
	Defines         []string // NAME or NAME=VALUE
	Enable          string   // its clock enable
	Every           int      // the least clocks from one input to the next
	Ignored         []string // outputs of the design that it lacks
	hdl.Leeway
}

// Fitted is how the user's module was connected, and what it turned out to be.
type Fitted struct {
	Handshake   string            `json:"handshake"` // ready, valid or none
	Reset       string            `json:"reset"`     // high, low or none
	Connections map[string]string `json:"connections"`
	Unchecked   []string          `json:"unchecked,omitempty"`   // its outputs that the design does not have
	Latency     *int              `json:"latency"`               // nil if it could not be found
	Lead        int               `json:"lead,omitempty"`        // its outputs are the model's, but this many samples ahead
	Concessions []string          `json:"concessions,omitempty"` // all that it was forgiven, or spared
	Experiment  string            `json:"experiment,omitempty"`  // the run that showed the causes, if not the test itself
	Tolerance   uint64            `json:"tolerance,omitempty"`

	summary   string
	free      bool     // it takes a sample in every clock
	timed     bool     // it has no valid output, so its latency says which outputs count
	unchecked []uint64 // the bits of each output that it does not give
	// uncheckedTaps has the same for each tap that it has.
	uncheckedTaps  map[string][]uint64
	leeway         hdl.Leeway
	lanes          int  // the outputs in a transfer
	likelyLag      int  // by which its outputs seem late, beyond the stated lag
	wrongSpareBits bool // the values are right, but not the bits above them
	steady         bool // the expected outputs change too seldom to tell it from a dead core
}

// recordedCodes bounds the outputs that are kept for the diagnosis, over all ports.
const recordedCodes = 1 << 16

// Limits of the flags, which keep a simulation's time in step with its samples.
const mostEvery, mostLag = 1024, 4096

// streams reports whether the harness of a long run can test the module. It forgives nothing, and has one clock.
func (d *DUT) streams() bool {
	return d == nil || d.Leeway == hdl.Leeway{} && d.Enable == "" && d.Every <= 1 && len(d.Ignored) == 0 &&
		!slices.ContainsFunc(d.Maps, func(text string) bool { return strings.Contains(text, "[") })
}

// Language gives that of the module's files.
func (d *DUT) Language() hdl.Language { return languageOf(d.Files[0]) }

func languageOf(path string) hdl.Language {
	if slices.Contains([]string{".vhd", ".vhdl"}, strings.ToLower(filepath.Ext(path))) {
		return hdl.VHDL
	}
	return hdl.Verilog
}

func (d *DUT) check() error {
	if d.Every > mostEvery || d.Lag > mostLag {
		return fmt.Errorf("--every may be %d at most, and --lag %d; give a smaller number", mostEvery, mostLag)
	}
	for _, path := range d.Files {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return safefile.Explain("read", path, err)
		case info.IsDir():
			return fmt.Errorf("%s is a folder; give --dut once for each source file", path)
		case languageOf(path) != d.Language():
			return fmt.Errorf("%s is %v and %s is %v, and no simulator here reads both; give files of one language",
				d.Files[0], d.Language(), path, languageOf(path))
		}
	}
	if d.Language() == hdl.VHDL && len(d.Defines) > 0 {
		return errors.New("--define sets a Verilog macro, and VHDL has none; set a generic with --param")
	}
	for _, path := range d.Includes {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			return fmt.Errorf("--include %s is not a folder; name the folder that holds the included files", path)
		}
	}
	return nil
}

// fit connects the user's module to the ports of a set, and gives the job that tests it.
func (d *DUT) fit(ctx context.Context, set *vectors.Set, simulators []sim.Simulator) (sim.Job, *Fitted, error) {
	fit := &hdl.Fit{
		Module: cmp.Or(d.Top, set.Module), Parameters: map[string]int64{}, Generics: map[string]string{},
		Record: max(recordedCodes/len(set.Outputs[0].Ports), 8*hdl.MaxLatency*set.LanesOf(set.Outputs[0].Name)) + int(d.Lag),
		Every:  d.Every, Leeway: d.Leeway,
	}
	job := sim.Job{Set: set, Sources: d.Files, Includes: d.Includes, Defines: d.Defines, Fit: fit}
	for _, text := range d.Parameters {
		name, value, _ := strings.Cut(text, "=")
		if d.Language() == hdl.VHDL {
			fit.Generics[name] = value
			continue
		}
		number, err := strconv.ParseInt(value, 10, 32)
		if err != nil || name == "" {
			return job, nil, fmt.Errorf("--param %s is not a parameter and a whole number; write it as WIDTH=16", text)
		}
		fit.Parameters[name] = number
	}
	if left := set.Outputs[0].Carried() - d.Lag - d.Skip; left <= 0 && d.Lag+d.Skip > 0 {
		return job, nil, fmt.Errorf("--lag and --skip leave none of the %s to check; give more input",
			usertext.Count(set.Outputs[0].Carried(), "output"))
	}
	theirs, err := d.ports(ctx, job, simulators)
	if err != nil {
		return job, nil, err
	}
	job.Set = withTaps(set, func(tap string) bool { return d.shows(tap, theirs) })
	bench, err := sim.Bench(job.Set)
	if err != nil {
		return job, nil, err
	}
	w := &wiring{bench: bench, ours: bench.Pins(), theirs: theirs, fit: fit}
	if err := w.connect(d); err != nil {
		return job, nil, err
	}
	return job, w.describe(), nil
}

// shows reports whether the module has a tap that can be checked. A lag or a skip is counted only at the output.
func (d *DUT) shows(tap string, theirs []hdl.Pin) bool {
	_, named := find(theirs, tap+"_valid")
	mapped := slices.ContainsFunc(d.Maps, func(text string) bool { return strings.HasPrefix(text, tap+"_valid=") })
	return (named || mapped) && d.Lag+d.Skip == 0
}

// ports asks each simulator in turn, since Icarus reads less of SystemVerilog than Verilator does.
func (d *DUT) ports(ctx context.Context, job sim.Job, simulators []sim.Simulator) ([]hdl.Pin, error) {
	if len(simulators) == 0 {
		return nil, errors.New("a simulator is needed to read the module")
	}
	pins, err := sim.Ports(ctx, simulators[0], job)
	source, unread := errors.AsType[*sim.SourceError](err)
	if !unread {
		return pins, err
	}
	switch isVHDL := d.Language() == hdl.VHDL; {
	case isVHDL && source.MissingParameter != "":
		return nil, fmt.Errorf("%w; check the name in --param", err)
	case isVHDL:
		return nil, fmt.Errorf("%w\nName the entity with --top, and give --dut once for each file that it needs. "+
			"Each generic needs a value, and each port a fixed width", err)
	case source.MissingParameter != "":
		return nil, fmt.Errorf("%w; check the name in --param, and that it is no localparam", err)
	}
	if i := slices.Index(simulators, sim.Verilator); i > 0 {
		if _, other := sim.Ports(ctx, sim.Verilator, job); other == nil {
			return nil, fmt.Errorf("%w\nVerilator does read it; add --sim verilator", err)
		}
	}
	return nil, fmt.Errorf("%w\nName the module with --top, and give --dut once for each file that it needs, packages first", err)
}

// Limits says what a core without some pin was not tested for.
func (f *Fitted) Limits() (limits []string) {
	if f.free {
		limits = append(limits, "it takes a sample in every clock, so input gaps and extra outputs are not tested")
	}
	if f.Reset == "none" {
		limits = append(limits, "it has no reset, so it is run once, after a rest with its inputs at zero")
	}
	if f.Unchecked != nil {
		limits = append(limits, "these outputs are not checked: "+strings.Join(f.Unchecked, ", "))
	}
	return append(limits, f.Concessions...)
}

// Summary gives the connections in words.
func (f *Fitted) Summary() string { return f.summary }
