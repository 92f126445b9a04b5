package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"bittrue/internal/blocks"
	"bittrue/internal/usertext"
	"bittrue/internal/verify"
)

func netlistFlag() cli.Flag {
	return &cli.StringFlag{Name: "netlist", Usage: "simulate what Yosys makes for `CHIP`: ice40-hx8k, ice40-up5k or xc7"}
}

func checkNetlist(c *cli.Context) error {
	if c.IsSet("netlist") && (c.IsSet("dut") || namesSet(c)) {
		return errors.New("--netlist synthesises the RTL of a design file; it does not go with --dut or a vector set")
	}
	return nil
}

// loadVerified loads the design, mapped for the chip if its netlist is to be checked.
func loadVerified(c *cli.Context, out *output, o *verify.Options) (b *blocks.Block, err error) {
	if !c.IsSet("netlist") {
		return loadBlock(c, out)
	}
	b, o.Netlist, err = loadFor(c, out, "netlist")
	return b, err
}

func printNetlist(out *output, r *verify.Report) {
	if n := r.Netlist; n != nil {
		out.printf("%-10s %s, by %s: %s, %s, %s, %s", "netlist", n.Target, n.Tool,
			usertext.Count(n.LUTs, "LUT"), usertext.Count(n.FFs, "flip-flop"), usertext.Count(n.DSPs, "DSP"), usertext.Count(n.RAMs, "RAM"))
	}
}
