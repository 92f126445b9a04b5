package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"bittrue/hdl"
	"bittrue/internal/blocks"
	"bittrue/internal/safefile"
	"bittrue/internal/usertext"
	"bittrue/internal/verify"
)

func verifyCommand() *cli.Command {
	simulator := &cli.StringFlag{Name: "sim", Value: "all", Usage: "run this `SIMULATOR`: icarus, verilator, ghdl or all"}
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a design's RTL against its model, in Icarus and Verilator, or in GHDL",
		ArgsUsage: "[DESIGN | DIR]",
		Description: `Makes vectors and RTL, simulates them under random gaps, stalls and resets, and checks the model
against the ideal mathematics. With no design it takes the built-in one. With a folder it
replays that vector set from its own inputs and parameters. With --dut it checks your own RTL.
With -n above 100000, the vectors stream through Verilator, and Icarus checks only the start.

Examples:
   bittrue verify
   bittrue verify modem.toml --sim icarus -n 1e5 --seed 7
   bittrue verify modem.toml --in recording.wav --junit report.xml
   bittrue verify --set shape=cubic --waves
   bittrue verify modem.toml --lang vhdl
   bittrue verify vectors
   bittrue verify modem.toml --prove
   bittrue verify modem.toml -n 1e8
   bittrue verify modem.toml --dut mine.sv --top farrow --map x=din --map rst_n=nreset`,
		Flags: append(slices.Concat([]cli.Flag{simulator, langFlag("that of --dut, the vector set or --sim, or else verilog")},
			inputFlags(), dutFlags(), proveFlags(), []cli.Flag{netlistFlag()}, mutantFlags()),
			&cli.StringFlag{Name: "waves", DefaultText: "waves.vcd, if the name is left out", Usage: "keep the waveforms in `FILE.vcd`"},
			&cli.StringFlag{Name: "junit", DefaultText: "junit.xml, if the name is left out",
				Usage: "write a JUnit report for CI to `FILE.xml`"},
			switchFlag("no-cache", "build the simulation afresh, and keep nothing in the build cache"),
			seedFlag(), setFlag(), stageFlag(), forceFlag(), jsonFlag()),
		Action: action(0, 1, verifyAction),
	}
}

// optionalFile gives the file of a flag whose value may be left out, or "" if the flag is not given.
func optionalFile(c *cli.Context, flag string) string {
	if !c.IsSet(flag) {
		return ""
	}
	return cmp.Or(c.String(flag), flag+optionalValues[flag])
}

// reportUnfinished replaces an earlier run's JUnit report after a mistake in the command line itself.
// As the line cannot be trusted, it writes only to a name that ends in .xml.
func reportUnfinished(args []string, cause error) {
	path, found := rawFlag(args, "junit")
	path = cmp.Or(path, "junit.xml")
	if !found || args[1] != "verify" || !strings.EqualFold(filepath.Ext(path), ".xml") {
		return
	}
	if text, err := verify.JUnitError(cause); err == nil && checkKind(path, junitMark, false) == nil {
		_ = safefile.Write(path, text, false)
	}
}

func checkReports(c *cli.Context) error {
	inputs := inputFiles(c)
	junit, waves := optionalFile(c, "junit"), optionalFile(c, "waves")
	if junit == "-" || waves == "-" || junit != "" && filepath.Clean(junit) == filepath.Clean(waves) {
		return errors.New("--junit and --waves each need a file of their own, such as junit.xml and waves.vcd")
	}
	return cmp.Or(checkTarget(c, junit, inputs...), checkTarget(c, waves, inputs...),
		checkKind(junit, junitMark, c.Bool("force")), checkKind(waves, wavesMark, c.Bool("force")))
}

// Each of these lies near the start of a report of its kind.
const junitMark, wavesMark = "<testsuite", "$timescale"

// checkKind lets a report replace only one of its own kind. Any other file may be an input that is not yet known: one
// that the design names, or that a core includes.
func checkKind(path, mark string, force bool) error {
	if info, err := os.Stat(path); force || err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return safefile.Explain("read", path, err)
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 1024))
	if err == nil && !bytes.Contains(start, []byte(mark)) {
		return fmt.Errorf("%s exists, and is not an earlier report of this kind; choose another name, or add --force to replace it", path)
	}
	return safefile.Explain("read", path, err)
}

func verifyAction(c *cli.Context, out *output) error {
	if err := checkReports(c); err != nil {
		return err
	}
	junit := optionalFile(c, "junit")
	writeJUnit := func(text []byte, err error) error {
		if junit == "" || err != nil {
			return err
		}
		return safefile.Write(junit, text, c.Bool("force"))
	}
	// However this run ends, an earlier run's pass must not be left for CI to find.
	if err := writeJUnit(verify.JUnitError(fmt.Errorf("%s did not finish", blocks.Tool))); err != nil {
		return err
	}
	if proves(c) {
		return proveAction(c, out, writeJUnit)
	}
	report, err := runVerify(c, out)
	if err != nil {
		_ = writeJUnit(verify.JUnitError(err))
		return err
	}
	repeat := repeatCommand(c, report)
	if err := writeJUnit(report.JUnit(repeat)); err != nil {
		return err
	}
	printReport(out, report, repeat)
	if waves := optionalFile(c, "waves"); waves != "" {
		out.printf("      waves: %s", waves)
	}
	return out.verdict(report.Verdict == "pass", struct {
		*verify.Report
		Repeat string `json:"repeat"`
		*output
	}{report, repeat, out})
}

func runVerify(c *cli.Context, out *output) (*verify.Report, error) {
	n, countErr := count(c)
	faults, faultsErr := mutantOptions(c)
	if err := cmp.Or(checkNetlist(c), countErr, faultsErr); err != nil {
		return nil, err
	}
	options := verify.Options{
		Mutants: faults, Stream: n > verify.StoredInputs,
		Waves: optionalFile(c, "waves"), Force: c.Bool("force"), NoCache: c.Bool("no-cache"),
		Progress: func(clocks int64) { out.progress("clocks", clocks) },
	}
	if namesSet(c) {
		b, set, err := openSet(c)
		if err != nil {
			return nil, err
		}
		if err := chooseRTL(c, b, set.Language, &options); err != nil {
			return nil, err
		}
		printSubject(out, b, options)
		return verify.Set(c.Context, b, set, options)
	}
	b, err := loadVerified(c, out, &options)
	if err != nil {
		return nil, err
	}
	if err := chooseRTL(c, b, hdl.Verilog, &options); err != nil {
		return nil, err
	}
	// The simulators keep their versions, so they can start while the corners are sought. Design reports one that is missing.
	var asked sync.WaitGroup
	for _, simulator := range options.Simulators {
		asked.Go(func() { _, _ = simulator.Version(c.Context) })
	}
	spec, finish, err := newSpec(c, b, out)
	asked.Wait()
	if err != nil {
		return nil, err
	}
	defer finish()
	if source, ok := spec.Source.(*counted); ok && options.Streams() {
		spec.Source = source.Source // the simulator shows the progress
	}
	printSubject(out, b, options)
	return verify.Design(c.Context, b, spec, options)
}

// repeatCommand gives the command that shows the same failure, in the first simulator that saw it.
func repeatCommand(c *cli.Context, report *verify.Report) string {
	args := append([]string{"bittrue", "verify"}, c.Args().Slice()...)
	if strings.HasPrefix(c.Args().First(), "-") {
		args[2] = "./" + args[2]
	}
	for _, flag := range slices.Concat(stimulusFlags, []string{"lang", "netlist"}, dutFlagNames) {
		switch {
		case flag == "seed" && report.Stored == nil:
			args = append(args, "--seed", fmt.Sprint(report.Seed))
		case !c.IsSet(flag):
		case flag == "flush":
			args = append(args, "--flush="+fmt.Sprint(c.Bool(flag)))
		case c.StringSlice(flag) != nil:
			for _, value := range c.StringSlice(flag) {
				args = append(args, dashed(flag), value)
			}
		default:
			args = append(args, dashed(flag), c.String(flag))
		}
	}
	simulator := c.String("sim")
	if i := slices.IndexFunc(report.Simulations, func(s verify.Simulation) bool { return !s.Pass }); i >= 0 {
		simulator = string(report.Simulations[i].Simulator)
	}
	return usertext.Command(append(args, "--sim", simulator)...)
}
