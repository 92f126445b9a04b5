package netlist

import (
	"slices"

	"bittrue/fixedpt"
)

// BusFormat gives the format of a pin that carries so many samples of a port.
func BusFormat(f fixedpt.Format, lanes int) fixedpt.Format {
	if lanes == 1 {
		return f
	}
	return Unsigned(lanes * f.Width)
}

// Bus puts samples side by side, with the first in the low bits.
func Bus(f fixedpt.Format, samples ...Signal) Signal {
	if len(samples) == 1 {
		return samples[0]
	}
	var parts []Signal
	for _, s := range slices.Backward(samples) {
		parts = append(parts, s.exactly(f))
	}
	return Concat(parts...)
}

// Lane gives one of the samples of a Bus.
func (s Signal) Lane(f fixedpt.Format, lane, lanes int) Signal {
	if lanes == 1 {
		return s
	}
	return s.Shift(-lane*f.Width - f.Frac).exactly(f)
}

// A pinOfPort is a port with all its lanes.
type pinOfPort struct {
	Field
	fields  []Field
	signals []Signal
}

// byName gathers the lanes of each port, which come as ports of one name.
func byName(ports []port) (pins []*pinOfPort) {
	found := map[string]*pinOfPort{}
	for _, p := range ports {
		if found[p.name] == nil {
			found[p.name] = &pinOfPort{Field: Field{Name: p.name, Format: p.format}}
			pins = append(pins, found[p.name])
		}
		pin := found[p.name]
		pin.fields = append(pin.fields, Field{p.name, p.format, len(pin.fields) * p.format.Width})
		pin.signals = append(pin.signals, p.signal)
	}
	return pins
}
