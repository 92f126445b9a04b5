package rtlgen

import "bittrue/rtlgen/internal/netlist"

var (
	ice40   = netlist.Fabric{LUTInputs: 4, Paired: true, RAMShapes: [][2]int{{256, 16}, {512, 8}, {1024, 4}, {2048, 2}}, LeastRAM: 65, LeastROM: 1025}
	fabrics = map[Target]netlist.Fabric{
		HX8K: ice40,
		UP5K: ice40,
		Xilinx7: {
			LUTInputs: 6, Adds: true, RAMShapes: [][2]int{{512, 36}, {1024, 18}, {2048, 9}, {4096, 4}, {8192, 2}, {16384, 1}},
			LeastRAM: 2049, LeastROM: 8193,
		},
	}
)

// Estimate counts the logic cells, DSPs and block RAMs that synthesis is likely to need. It gives
// zeros for the generic target, whose products have no known size.
func (m *Module) Estimate() (cells, dsps, rams int) {
	fabric, known := fabrics[m.target]
	if !known {
		return 0, 0, 0
	}
	area := m.circuit.Estimate(fabric)
	return area.Cells, area.DSPs, area.RAMs
}
