package rtlgen

import (
	"cmp"
	"fmt"
	"math"

	"bittrue/golden"
	"bittrue/rtlgen/internal/netlist"
)

// Target is the chip for which arithmetic is shaped. The Verilog names no primitive for any of them.
type Target string

// The targets.
const (
	Generic Target = "generic"    // every product is a plain *
	HX8K    Target = "ice40-hx8k" // no DSP: products are trees of adders
	UP5K    Target = "ice40-up5k" // eight DSPs of 16 × 16 bits, then trees
	Xilinx7 Target = "xc7"        // DSPs of 25 × 18 bits, each with an adder
)

// Pipeline trades latency for clock rate.
type Pipeline string

// The pipelines.
const (
	Short  Pipeline = "short"  // two operations to a stage
	Normal Pipeline = "normal" // one
	Deep   Pipeline = "deep"   // two stages to a wide adder
)

var mappings = map[Target]netlist.Mapping{
	Generic: {},
	HX8K:    {Fabric: true, Inverted: true},
	UP5K:    {Fabric: true, Inverted: true, DSPs: 8, DSPWidths: [2]int{16, 16}, ShiftAdds: 8},
	Xilinx7: {Fabric: true, DSPs: math.MaxInt, DSPWidths: [2]int{25, 18}, ShiftAdds: 1, Xilinx: true},
}

func (o Options) mapping() (netlist.Mapping, error) {
	mapping, known := mappings[cmp.Or(o.Target, Generic)]
	if !known {
		return mapping, &golden.ConfigError{Key: "target", Message: fmt.Sprintf("target = %q is unknown; use generic, ice40-hx8k, ice40-up5k or xc7", o.Target)}
	}
	if mapping.Depth, known = map[Pipeline]int{Short: -1, Normal: 0, Deep: 1}[cmp.Or(o.Pipeline, Normal)]; !known {
		return mapping, &golden.ConfigError{Key: "pipeline", Message: fmt.Sprintf("pipeline = %q is unknown; use short, normal or deep", o.Pipeline)}
	}
	return mapping, nil
}
