package main

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"bittrue/vectors/samplefile"
)

// captureFlags pick samples out of a file.
func captureFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "signal", KeepSpace: true, Usage: "read the signal whose name is or ends in `NAME`, " +
			"a slice such as data[23:12], or wires such as D[7:0] or {a,b}; y=NAME renames it to y"},
		&cli.StringFlag{Name: "clock", Usage: "take a sample just before each rising edge of this `SIGNAL`"},
		&cli.StringFlag{Name: "valid", Usage: "keep only the cycles in which this valid `SIGNAL` is 1; write !SIGNAL if it is active low"},
		&cli.StringFlag{Name: "ready", Usage: "keep only the cycles in which this ready `SIGNAL` is 1, as well as --valid"},
		&cli.StringFlag{Name: "format", Usage: "read the samples in this fixed-point `FORMAT`, such as s16f15"},
		&cli.IntFlag{Name: "lanes", DefaultText: "1; for a capture of a design's ports, its samples_per_clock",
			Usage: "cut each signal into `N` samples, with the oldest in the low bits"},
		radixFlag(), rawTypeFlag(), channelsFlag(),
	}
}

// captureOptions reads captureFlags, for samplefile.Open and for Select.
func captureOptions(c *cli.Context, out *output) (samplefile.ReadOptions, samplefile.Selection, error) {
	picked := selection(c, "")
	radix, err := radix(c)
	format, formatErr := formatFlag(c, out, "format")
	picked.Format, err = format.Format, cmp.Or(err, formatErr)
	for _, flag := range []string{"clock", "valid", "ready", "raw"} {
		if c.IsSet(flag) && c.String(flag) == "" {
			err = cmp.Or(err, fmt.Errorf("--%s is empty; give it a value, or leave it out", flag))
		}
	}
	picked.Lanes = c.Int("lanes")
	if c.IsSet("lanes") && picked.Lanes < 1 {
		err = cmp.Or(err, fmt.Errorf("--lanes %d holds no sample; give 1 or more", picked.Lanes))
	}
	channels, channelsErr := rawChannels(c)
	return samplefile.ReadOptions{
		Radix: radix, Names: picked.Signals, Raw: c.String("raw"), RawFormat: picked.Format, Channels: channels,
	}, picked, cmp.Or(err, channelsErr)
}

// selection reads the flags signal, clock, valid and ready, each with a prefix before its name.
func selection(c *cli.Context, prefix string) samplefile.Selection {
	return samplefile.Selection{
		Signals: signalList(c, prefix+"signal"),
		Clock:   c.String(prefix + "clock"), Valid: c.String(prefix + "valid"), Ready: c.String(prefix + "ready"),
	}
}

var renamedSignals = regexp.MustCompile(`^\w+=[^,={}]+(, *\w+=[^,={}]+)+$`)

// signalList splits x=din,y=dout, as --map does. Any other comma may be part of a signal.
func signalList(c *cli.Context, flag string) (signals []string) {
	for _, text := range c.StringSlice(flag) {
		if !renamedSignals.MatchString(text) {
			signals = append(signals, text)
			continue
		}
		for signal := range strings.SplitSeq(text, ",") {
			signals = append(signals, strings.TrimSpace(signal))
		}
	}
	return signals
}
