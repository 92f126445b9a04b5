package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/internal/compare/files"
	"bittrue/internal/report"
	"bittrue/vectors"
)

func compareCommand() *cli.Command {
	number := func(name, defaultText, usage string) cli.Flag {
		return &cli.Uint64Flag{Name: name, DefaultText: defaultText, Usage: usage}
	}
	return &cli.Command{
		Name:      "compare",
		Usage:     "align a capture with what was expected, compare them, and name the cause of any difference",
		ArgsUsage: "EXPECTED ACTUAL",
		Description: `EXPECTED is a sample file, a vector set, or a design (.toml), whose model then replays the inputs in ACTUAL.
ACTUAL is a sample file or a capture. --signal, --clock, --valid and --ready pick the samples from it.

Examples:
   bittrue compare expected.csv actual.csv --exact
   bittrue compare vectors/ ila.csv --signal y=dout --valid dout_valid
   bittrue compare resampler.toml sim.vcd --clock clk -o report.html
   bittrue compare expected.hex vendor.csv --format s16f15 --tolerance 2`,
		Flags: append(captureFlags(),
			switchFlag("exact", "do not search for an offset: both streams must start together, and every expected sample must be there"),
			number("tolerance", "0", "accept errors of up to `N` codes, and report the largest and the RMS error"),
			number("skip", "0", "leave out the first `N` samples of ACTUAL"),
			number("count", "all", "compare only `N` samples of ACTUAL"),
			&cli.StringSliceFlag{Name: "expected-signal", KeepSpace: true, Usage: "take the signal with this `NAME` from EXPECTED"},
			&cli.StringFlag{Name: "expected-clock", Usage: "use this clock `SIGNAL` for EXPECTED, in place of --clock"},
			&cli.StringFlag{Name: "expected-valid", Usage: "use this valid `SIGNAL` for EXPECTED, in place of --valid"},
			&cli.StringFlag{Name: "expected-ready", Usage: "use this ready `SIGNAL` for EXPECTED, in place of --ready"},
			&cli.StringFlag{Name: "in-valid",
				Usage: "name the valid `SIGNAL` of the captured inputs, so that a missing output can be found"},
			&cli.StringFlag{Name: "in-ready", Usage: "name the ready `SIGNAL` of the captured inputs"},
			&cli.StringSliceFlag{Name: "hold",
				Usage: "if EXPECTED is a design, give the constant value of an input that the capture lacks, as `PORT=NUMBER`"},
			pageFlag(), forceFlag(), setFlag(), jsonFlag()),
		Action: action(2, 2, compareAction),
	}
}

func compareAction(c *cli.Context, out *output) error {
	if err := checkPage(c, out); err != nil {
		return err
	}
	result, err := runCompare(c, out)
	if err != nil {
		return err
	}
	out.note(result.Notes...)
	out.printf("%s", strings.Join(result.Lines(), "\n"))
	page, err := writePage(c, out, func() ([]byte, error) {
		return report.Comparison(result, c.Args().First(), c.Args().Get(1), out.Notes)
	})
	if err != nil {
		return err
	}
	return out.verdict(result.Verdict == compare.Pass, struct {
		*compare.Result
		Report string   `json:"report,omitempty"`
		Notes  []string `json:"notes,omitempty"`
	}{result, page, out.Notes})
}

func compareRequest(c *cli.Context, out *output) (files.Request, error) {
	read, pick, err := captureOptions(c, out)
	noteUnusedModes(c, out, "compare rounds real numbers half-up; bittrue convert can round them first")
	const most = 1 << 48
	for _, flag := range []string{"skip", "count", "tolerance"} {
		if c.Uint64(flag) > most {
			err = cmp.Or(err, fmt.Errorf("--%s %d is above the limit of 2^48", flag, c.Uint64(flag)))
		}
	}
	if c.IsSet("count") && c.Uint64("count") == 0 {
		err = cmp.Or(err, errors.New("--count 0 leaves nothing to compare; give 1 or more"))
	}
	return files.Request{
		Actual: c.Args().Get(1), Read: read, Pick: pick,
		Expected: selection(c, "expected-"),
		InValid:  c.String("in-valid"), InReady: c.String("in-ready"), Holds: c.StringSlice("hold"),
		Skip: int64(c.Uint64("skip")), Count: int64(c.Uint64("count")), Exact: c.Bool("exact"), Tolerance: c.Uint64("tolerance"),
	}, err
}

func isDesign(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

func runCompare(c *cli.Context, out *output) (*compare.Result, error) {
	request, err := compareRequest(c, out)
	expected := c.Args().First()
	onlyFor := func(applies bool, what string, flags ...string) {
		for _, flag := range flags {
			if c.IsSet(flag) && !applies {
				err = cmp.Or(err, fmt.Errorf("--%s is for %s as EXPECTED, and %s is not one; leave it out", flag, what, expected))
			}
		}
	}
	onlyFor(isDesign(expected), "a design", "set", "hold")
	isSampleFile := !isDesign(expected) && !namesSet(c)
	onlyFor(isSampleFile, "a sample file", "expected-signal", "expected-clock", "expected-valid", "expected-ready")
	switch {
	case err != nil:
		return nil, err
	case isDesign(request.Actual) || setFolder(request.Actual) != "":
		return nil, fmt.Errorf("%s is not a sample file; a design or a vector set goes first, and the capture second", request.Actual)
	case isDesign(expected):
		b, err := loadWith(blocks.LoadModel, c, out)
		if err != nil {
			return nil, err
		}
		return files.CompareDesign(c.Context, b, request)
	case namesSet(c):
		set, err := vectors.Open(setFolder(expected))
		if err != nil {
			return nil, err
		}
		return files.CompareSet(c.Context, set, request)
	}
	return files.Compare(c.Context, expected, request)
}
