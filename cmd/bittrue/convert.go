package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"bittrue/fixedpt"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "read a sample file, requantise it, and write another",
		ArgsUsage: "IN OUT",
		Description: `IN is WAV, CSV, hex, COE, MIF, FCF, NumPy, SigMF or raw binary, or a capture: VCD, FST, or the CSV of
Vivado ILA, Signal Tap, Gowin, LiteScope or sigrok. It may be packed with gzip. Its kind is told by its content.
OUT ends in .csv, .wav, .hex, .coe, .mif, .npy, .raw, .h, .sigmf-meta, or a type such as .cf32;
- writes CSV to standard output.
Without --to, codes pass unchanged, at the file's own width.

Examples:
   bittrue convert recording.wav left.hex --signal ch0 --to s12f11 --round half-even
   bittrue convert out_y.hex y.csv --format s16f15
   bittrue convert iladata.csv --list
   bittrue convert iladata.csv - --signal 'tdata[15:0]' --valid tvalid --format s16f15
   bittrue convert dump.vcd y.npy --signal dut.out_y --clock clk`,
		Flags: append(captureFlags(),
			switchFlag("list", "print the signals of IN with their widths, and write nothing; leave OUT out"),
			&cli.StringFlag{Name: "to", Usage: "requantise the samples to this `FORMAT`, such as s12f11"},
			&cli.StringFlag{Name: "round", Value: "half-up", Usage: "round by this `MODE`: " + strings.Join(fixedpt.RoundNames(), ", ")},
			&cli.StringFlag{Name: "overflow", Value: "sat",
				Usage: "handle an overflow by this `MODE`: " + strings.Join(fixedpt.OverflowNames(), ", ")},
			rateFlag(), forceFlag(), jsonFlag(),
		),
		Action: func(c *cli.Context) error {
			if c.Bool("list") {
				return action(1, 1, listSignals)(c)
			}
			return action(2, 2, convert)(c)
		},
	}
}

// parsedFlag reads a flag into result, unless it has no default and is left out.
func parsedFlag[T any](c *cli.Context, flag string, result *T, parse func(string) (T, error)) (err error) {
	if c.String(flag) == "" && !c.IsSet(flag) {
		return nil
	}
	if *result, err = parse(c.String(flag)); err != nil {
		return fmt.Errorf("--%s: %w", flag, err)
	}
	return nil
}

func convert(c *cli.Context, out *output) error {
	source, target := c.Args().Get(0), c.Args().Get(1)
	out.writesTo(target)
	read, picked, err := captureOptions(c, out)
	o := samplefile.ConvertOptions{
		ReadOptions: read, WriteOptions: samplefile.WriteOptions{Rate: int(c.Uint("rate")), Force: c.Bool("force")},
		Signals: picked.Signals, Format: picked.Format, Clock: picked.Clock, Valid: picked.Valid, Ready: picked.Ready, Lanes: picked.Lanes,
	}
	if err = cmp.Or(err, checkTarget(c, target, source)); err == nil {
		o.To, err = convertQuantizer(c, out)
	}
	switch {
	case err != nil:
	case c.IsSet("to"):
		err = o.To.ValidateOutput()
	case (c.IsSet("round") || c.IsSet("overflow")) && !c.IsSet("format"):
		err = errors.New("--round and --overflow say how to reach a format, but none is given; add --to FORMAT")
	}
	if err != nil {
		return err
	}
	done, err := samplefile.Convert(c.Context, source, target, o)
	if err != nil {
		return err
	}
	out.note(done.Notes...)
	samples, overflows := usertext.Count(done.Samples, "sample"), usertext.Count(done.Overflows, "overflow")
	if target != "-" {
		out.printf("wrote %s: %s of %s, %s", target, samples, usertext.Count(len(done.Ports), "signal"), overflows)
	} else if done.Overflows > 0 {
		out.printf("%s, %s", samples, overflows)
	}
	return out.result(struct {
		Samples   int64 `json:"samples"`
		Overflows int64 `json:"overflows"`
		*output
	}{done.Samples, done.Overflows, out})
}

func listSignals(c *cli.Context, out *output) error {
	read, _, err := captureOptions(c, out)
	if err != nil {
		return err
	}
	r, err := samplefile.Open(c.Args().First(), read)
	if err != nil {
		return err
	}
	defer r.Close()
	type listed struct {
		Name  string `json:"name"`
		Width int    `json:"width,omitempty"`
	}
	var signals []listed
	all := r.Signals()
	out.note(r.Notes()...)
	out.printf("%s: %s, %s", c.Args().First(), r.Kind(), usertext.Count(len(all), "signal"))
	for _, s := range all {
		signals = append(signals, listed{s.Name, s.Width})
		out.printf("%16s  %s", describeSignal(s), s.Name)
	}
	return out.result(struct {
		Kind    string   `json:"kind"`
		Signals []listed `json:"signals"`
		*output
	}{r.Kind(), signals, out})
}

func describeSignal(s samplefile.Signal) string {
	switch {
	case s.Real:
		return "values"
	case s.Width == 0:
		return "codes"
	case s.StatesFormat:
		return s.Format.String()
	case !s.StatesWidth:
		return "up to " + usertext.Count(s.Width, "bit")
	case s.Format.Signed:
		return "signed, " + usertext.Count(s.Width, "bit")
	}
	return usertext.Count(s.Width, "bit")
}
