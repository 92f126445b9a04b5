package size

import (
	"bittrue/sim/synth"
)

// Cost is what a design takes of a chip.
type Cost struct {
	Cells int `json:"cells"`
	DSPs  int `json:"dsps"`
	RAMs  int `json:"rams"`
	Total int `json:"total"` // in cells, with each DSP and RAM as the cells that are the same share of the chip
}

// A chip says how many cells a DSP and a RAM are worth.
type chip struct {
	target   synth.Target
	dsp, ram int
}

var chips = map[synth.Target]chip{
	synth.HX8K:    {synth.HX8K, 0, 7680 / 32},
	synth.UP5K:    {synth.UP5K, 5280 / 8, 5280 / 30},
	synth.Xilinx7: {synth.Xilinx7, 20800 / 90, 20800 / 100}, // as on the XC7A35T
}

func (c chip) weigh(cells, dsps, rams int) Cost {
	return Cost{cells, dsps, rams, cells + dsps*c.dsp + rams*c.ram}
}
