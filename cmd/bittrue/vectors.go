package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"bittrue/internal/blocks"
	"bittrue/internal/usertext"
	"bittrue/vectors"
	"bittrue/vectors/stimulus"
)

func vectorsCommand() *cli.Command {
	return &cli.Command{
		Name:      "vectors",
		Usage:     "write a vector set, with its RTL and testbench",
		ArgsUsage: "DESIGN",
		Description: `The set runs without bittrue, as its README.md explains. Without --in, the stimulus covers the
design's corner cases first, and then goes on with seeded noise.

Examples:
   bittrue vectors modem.toml -o vectors
   bittrue vectors modem.toml -o vectors -n 1e6 --seed 7
   bittrue vectors modem.toml -o vectors --in recording.wav
   bittrue vectors modem.toml -o vhdl_vectors --lang vhdl`,
		Flags: append(inputFlags(),
			&cli.StringFlag{Name: "out", Aliases: []string{"o"}, Usage: "write the vector set into the folder `DIR`"},
			langFlag("verilog"), seedFlag(), setFlag(), stageFlag(), forceFlag(), jsonFlag()),
		Action: action(1, 1, writeVectors),
	}
}

func writeVectors(c *cli.Context, out *output) error {
	dir := c.String("out")
	if dir == "" || dir == "-" {
		return errors.New("a vector set needs a folder; name one with -o DIR")
	}
	b, err := loadRTL(c, out)
	if err != nil {
		return err
	}
	set, err := writeSet(c, out, b, dir)
	if err != nil {
		return err
	}
	out.printf("wrote %s: %s, %s", dir, countWords(set.Inputs[0].Count, set.Outputs[0].Count), usertext.Count(set.Overflows, "overflow"))
	printCorners(out, set.Corners, true)
	printLanes(out, set.Lanes[set.Outputs[0].Name], set.CornerLanes, set.Outputs[0].LeftOver)
	if set.Stages != nil {
		out.field("stages", "the corners of each are in a set of its own, in the folders %s", strings.Join(set.Stages, ", "))
	}
	return out.result(struct {
		Dir       string            `json:"dir"`
		Inputs    int64             `json:"inputs"`
		Outputs   int64             `json:"outputs"`
		Overflows int64             `json:"overflows"`
		Corners   []stimulus.Corner `json:"corners,omitempty"`
		*output
	}{dir, set.Inputs[0].Count, set.Outputs[0].Count, set.Overflows, set.Corners, out})
}

func writeSet(c *cli.Context, out *output, b *blocks.Block, dir string) (*vectors.Set, error) {
	spec, finish, err := newSpec(c, b, out)
	if err != nil {
		return nil, err
	}
	defer finish()
	set, err := vectors.Write(c.Context, dir, spec)
	if err != nil {
		return nil, err
	}
	return set, b.WriteStages(c.Context, set, spec.Force)
}

// newSpec prepares a vector set from the user's files, or else from the block's own stimulus.
// Call finish once the source has been read.
func newSpec(c *cli.Context, b *blocks.Block, out *output) (spec vectors.Spec, finish func(), err error) {
	defer func() { spec.Seed, spec.Force = c.Uint64("seed"), c.Bool("force") }()
	fed := c.IsSet("in") || c.IsSet("hold")
	for _, flag := range []string{"load", "flush", "radix", "raw", "channels", "in-rate"} {
		if c.IsSet(flag) && !fed {
			return spec, nil, fmt.Errorf("--%s goes with an input file; add --in FILE, or leave it out to get the default stimulus", flag)
		}
	}
	if fed {
		if spec, err = b.Spec(); err != nil {
			return spec, nil, err
		}
		inputs, err := openFeed(c, b, true)
		if err != nil {
			return spec, nil, err
		}
		var names []string
		for _, path := range c.StringSlice("in") {
			names = append(names, filepath.Base(path))
		}
		spec.Stimulus = cmp.Or(strings.Join(names, ", "), "constant inputs")
		spec.Source, spec.Loads = &counted{Source: inputs, out: out}, inputs
		return spec, func() {
			out.note(feedNotes(c, inputs)...)
			inputs.Close()
		}, nil
	}
	n, err := count(c)
	if err != nil {
		return spec, nil, err
	}
	spec, err = b.OwnSpec(stimulus.Options{Count: n, Seed: c.Uint64("seed")})
	spec.Source = &counted{Source: spec.Source, out: out}
	return spec, func() {}, err
}

func printCorners(out *output, corners []stimulus.Corner, nameHits bool) {
	var hit, missed []string
	for _, corner := range corners {
		if corner.Hit {
			hit = append(hit, corner.Name)
		} else {
			missed = append(missed, corner.Name)
		}
	}
	tally := fmt.Sprintf("%d of %d hit", len(hit), len(corners))
	if nameHits && hit != nil {
		printWrapped(out, "corners", tally+":", hit)
	} else if corners != nil {
		printWrapped(out, "corners", tally, nil)
	}
	if missed != nil {
		printWrapped(out, "", "not hit:", missed)
	}
}

func printWrapped(out *output, label, line string, items []string) {
	for i, item := range items {
		if i < len(items)-1 {
			item += ";"
		}
		if len(line)+len(item) > 88 {
			out.field(label, "%s", line)
			label, line = "", item
		} else {
			line += " " + item
		}
	}
	out.field(label, "%s", line)
}
