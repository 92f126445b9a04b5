package blocks

import (
	"fmt"
	"math"
	"strconv"

	"bittrue/fixedpt"
	"bittrue/internal/design"
)

var versionKey = design.Key{Name: "version", Default: "1"}

func blockKey(block string) design.Key {
	return design.Key{Name: "block", Default: strconv.Quote(block), Help: "the kind of block"}
}

func moduleKeys(block string) []design.Key {
	return []design.Key{
		{Name: "name", Default: strconv.Quote(block), Help: "the Verilog module"},
		{Name: "handshake", Default: `"ready"`, Help: "ready | valid (no stalls) | axis (AXI4-Stream buses)"},
		targetKey,
		{Name: "pipeline", Default: `"normal"`, Help: "short (less latency) | normal | deep (a faster clock)"},
		{Name: "channels", Default: "1", Help: "copies side by side; 2 for I and Q; a beamformer takes only 1"},
	}
}

// dataKeys are for every block that takes a signal and gives one.
var dataKeys = []design.Key{
	{Name: "input", Default: `"s16f15"`, Help: "signed, 16 bits in all, 15 of them fraction bits; u for unsigned"},
	{Name: "output", Default: `"s16f15"`, Help: "interpolation overshoots full scale; s17f15 would leave room"},
	{Name: "round", Default: `"half-up"`, Help: "floor | ceil | toward-zero | half-up | half-down | half-away | half-zero | half-even"},
	{Name: "overflow", Default: `"sat"`, Help: "wrap | sat | sat-sym"},
}

func inSection(section string, keys []design.Key) []design.Key {
	for i := range keys {
		keys[i].Section = section
	}
	return keys
}

// refuseIdle refuses each of the keys that is given, since it would be ignored for the stated reason.
func refuseIdle(d *design.Design, reason string, keys ...string) {
	for _, key := range keys {
		if d.Has(key) {
			d.Refuse(key, "%s would be ignored, since %s; remove it", key, reason)
		}
	}
}

// oneOf gives the one key among several that is given, or "".
func oneOf(d *design.Design, keys ...string) (given string) {
	for _, key := range keys {
		if d.Has(key) && given != "" {
			d.Refuse(key, "%s and %s both say the same thing; keep one of them", given, key)
		} else if d.Has(key) {
			given = key
		}
	}
	return given
}

// between gives a real key that must lie in a range.
func between(d *design.Design, key string, lo, hi float64) float64 {
	value, _ := d.Real(key).Float64()
	if value < lo && math.IsInf(hi, 1) {
		d.Refuse(key, "%s = %g is out of range; use %g or more", key, value, lo)
	} else if value < lo || value > hi {
		d.Refuse(key, "%s = %g is out of range; use %g to %g", key, value, lo, hi)
	}
	return value
}

// outputQuantizer reads how dataKeys round and limit the output.
func outputQuantizer(d *design.Design) fixedpt.Quantizer {
	return fixedpt.Quantizer{
		Format:   design.Parsed(d, "output", fixedpt.ParseFormat),
		Round:    design.Parsed(d, "round", fixedpt.ParseRound),
		Overflow: design.Parsed(d, "overflow", fixedpt.ParseOverflow),
	}
}

func channelSuffix(channels int) string {
	if channels == 1 {
		return ""
	}
	return fmt.Sprintf(", %d channels", channels)
}
