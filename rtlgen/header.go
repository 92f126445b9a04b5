package rtlgen

import (
	"fmt"
	"strings"

	"bittrue/internal/hints"
	"bittrue/rtlgen/internal/netlist"
)

// A summary is what a block says of its circuit: in the header, in the Module, and when it is refused.
type summary struct {
	block       string
	title       string
	arithmetic  []string
	signalDelay string
	throughput  string
	structure   []string // how the circuit is laid out
	stages      []string // of a chain
	registers   []string // of an AXI4-Lite port
	engines     []string // how the work is shared over clocks, if it is

	rounds []string // how the products take turns, if they do

	// With clocks to spare, products share multipliers and the pipeline moves more slowly. A circuit that has a Repeat
	// gets that only if it states the most moves that an input takes. movesHold says when that is so, if not always.
	moves     float64
	movesHold string

	clocks     int // the most clocks that an input takes
	waitClocks int // the latency that is spent in repeated passes
	loopClocks int // the clocks that a correction takes to get round a feedback loop
	hints      hints.Circuit

	unrolled bool // the block has given the circuit its lanes

	// sizeKey and sizeAdvice say what to change in a circuit that is too large, if not its channels or taps.
	sizeKey, sizeAdvice string

	// afterBuild completes the summary with what depends on the stages. It may refuse the circuit.
	afterBuild func(*summary) error
}

var transferRules = map[Handshake]string{
	Ready: "a sample moves on a clock edge at which valid and ready are both high",
	Valid: "a sample moves on each clock edge at which valid is high; nothing can stall",
	AXIS:  "AXI4-Stream; a field's spare bits are ignored going in, and extend its value going out",
	AXI4:  "AXI4-Stream; a field's spare bits are ignored going in, and extend its value going out",
}

// header gives the lines of the comment that opens a module's file.
func header(m *Module, s summary, o Options) []string {
	clocking := portLine("clk, rst", "rising edge; rst is synchronous, active high, and needs one clock")
	if o.Handshake == AXI4 {
		clocking = portLine("aclk, aresetn", "rising edge; aresetn may fall at any time, and must rise in step with aclk")
	}
	lines := []string{"Module " + m.Name + ": " + s.title, "", "Ports", clocking}
	for i, pin := range m.netlist.Pins {
		for place, field := range pin.Fields {
			if len(pin.Fields) > 1 || field.Name != pin.Name && (o.Handshake == AXIS || o.Handshake == AXI4) {
				bits := fmt.Sprintf("%s[%d:%d]", pin.Name, field.Offset+field.Format.Width-1, field.Offset)
				lines = append(lines, portLine(bits, field.Name+laneOf(pin.Fields, place)+", "+field.Format.String()))
			} else if names := channelNames(m.netlist.Pins, i); names != "" {
				lines = append(lines, portLine(names, field.Format.String()))
			}
		}
	}
	rule := transferRules[o.Handshake]
	if o.Handshake == Valid && m.RoundClocks > 1 {
		rule += fmt.Sprintf(", so inputs MUST lie %d or more clocks apart", m.RoundClocks)
	}
	lines = append(lines,
		"  sWfF is signed and uWfF unsigned, with W bits in all: value = code * 2^-F.", "",
		"Handshake     "+rule,
		"Throughput    "+s.throughput,
		fmt.Sprintf("Latency       %d clocks, with no stall", m.Latency),
		"Signal delay  "+s.signalDelay)
	paragraph := func(title string, body []string) {
		if body != nil {
			lines = append(lines, "", title)
		}
		for _, line := range body {
			lines = append(lines, "  "+line)
		}
	}
	paragraph("Registers behind the AXI4-Lite port s_axi, each of 32 bits", s.registers)
	paragraph("Stages, each a module below with a header of its own", s.stages)
	paragraph("Arithmetic", s.arithmetic)
	paragraph("Structure", s.structure)
	paragraph("Engines, each with the results of the one before in RAM, and its timetable in the ROMs at the end", s.engines)
	paragraph("Shared multipliers", s.rounds)
	if o.Handshake != AXI4 {
		lines = append(lines, "", "In names, _z1 is one sample earlier, and _s3 is the same sample carried to stage 3.")
	}
	if o.Handshake != AXI4 && o.hasLanes() {
		lines = append(lines, "Transfer k holds several samples. _lane0 is its oldest, and _z1 is a whole transfer earlier.")
	}
	if o.Origin != "" {
		lines = append(append(lines, ""), strings.Split(strings.TrimRight(o.Origin, "\n"), "\n")...)
	}
	return lines
}

// channelNames gives the names of a pin and of those after it that differ only in their number, or "" if it is not the first of them.
func channelNames(pins []netlist.Pin, first int) string {
	continues := func(i int) bool {
		stem := func(pin netlist.Pin) string { return strings.TrimRight(pin.Name, "0123456789") }
		return i > 0 && i < len(pins) && stem(pins[i]) == stem(pins[i-1]) && pins[i].Format == pins[i-1].Format
	}
	if continues(first) {
		return ""
	}
	last := first
	for continues(last + 1) {
		last++
	}
	if last == first {
		return pins[first].Name
	}
	return pins[first].Name + " to " + pins[last].Name
}

// laneOf says which sample of a transfer a field is, if its pin carries several.
func laneOf(fields []netlist.Field, place int) string {
	lane, lanes := 0, 0
	for i, field := range fields {
		if field.Name == fields[place].Name {
			lanes++
		}
		if i == place {
			lane = lanes - 1
		}
	}
	if lanes == 1 {
		return ""
	}
	return fmt.Sprintf("[%dk + %d]", lanes, lane)
}

func portLine(name, meaning string) string { return fmt.Sprintf("  %-22s %s", name, meaning) }

func withChannels(title string, channels int) string {
	if channels > 1 {
		return fmt.Sprintf("%s, %d channels", title, channels)
	}
	return title
}
