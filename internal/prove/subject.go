package prove

import (
	"fmt"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/blocks"
)

// A subject is a block's pins and claims.
type subject struct {
	blocks.Claims
	In      []stream
	Out     stream
	Latency int
	// Patience is the most clocks for which a block that changes the rate may keep anyone waiting.
	Patience int
}

type stream struct {
	Name, Valid, Ready string // Ready is empty if there is no such pin
	Ports              []port
	Group              int // the words of a table, if it loads them
}

// A port lies in the bits from Low up of a pin. In a bus it takes whole bytes.
type port struct {
	golden.Port
	Wire, Pin string
	Low, Bits int
}

func (p port) bits(n *netlist) []net { return n.Ports[p.Pin].Bits[p.Low:][:p.Bits] }

// Slice gives the bits that carry the code.
func (p port) Slice() string { return fmt.Sprintf("%s[%d:0]", p.Wire, p.Format.Width-1) }

func newSubject(b *blocks.Block) (*subject, error) {
	description, err := b.Describe()
	s := &subject{Claims: b.Claims(), Latency: b.Module.Latency, Patience: b.Module.Latency + 2*b.Module.Clocks}
	for _, in := range b.Streams.In {
		s.In = append(s.In, newStream(in, description.Handshake, strings.TrimSuffix("s_axis_"+in.Name, "_in")))
	}
	s.Out = newStream(b.Streams.Out[0], description.Handshake, "m_axis")
	return s, err
}

// Load gives the stream that loads tables, or nil.
func (s *subject) Load() *stream {
	if len(s.In) > 1 {
		return &s.In[1]
	}
	return nil
}

func newStream(of golden.Stream, handshake, bus string) stream {
	s := stream{Name: of.Name, Valid: of.Name + "_valid", Ready: of.Name + "_ready", Group: of.Group}
	switch handshake {
	case "axis":
		s.Valid, s.Ready = bus+"_tvalid", bus+"_tready"
	case "valid":
		s.Ready = ""
	}
	low := 0
	for _, p := range of.Ports {
		next := port{Port: p, Wire: of.Name + "_" + p.Name, Pin: of.Name + "_" + p.Name, Bits: p.Format.Width}
		if handshake == "axis" {
			next.Pin, next.Low, next.Bits = bus+"_tdata", low, (p.Format.Width+7)/8*8
		}
		s.Ports, low = append(s.Ports, next), low+next.Bits
	}
	return s
}

// Wires gives the monitor's names for the stream's data, as one word.
func (s stream) Wires() string { return concatenation(s.Ports) }

// Width gives the bits of Wires.
func (s stream) Width() (bits int) {
	for _, p := range s.Ports {
		bits += p.Bits
	}
	return bits
}

func concatenation(ports []port) string {
	var wires []string
	for _, p := range slices.Backward(ports) {
		wires = append(wires, p.Wire)
	}
	return "{" + strings.Join(wires, ", ") + "}"
}

// connect gives the monitor's wires for the core's pins, after checking that it has those and no others.
func (s *subject) connect(n *netlist) (string, error) {
	widths, text := map[string]int{"clk": 1, "rst": 1}, ".clk(clk), .rst(rst)"
	for _, stream := range append(slices.Clone(s.In), s.Out) {
		for _, p := range [][2]string{{stream.Valid, "valid"}, {stream.Ready, "ready"}} {
			if p[0] != "" {
				widths[p[0]], text = 1, text+fmt.Sprintf(", .%s(%s_%s)", p[0], stream.Name, p[1])
			}
		}
		for _, p := range stream.Ports {
			if widths[p.Pin] += p.Bits; p.Pin == p.Wire {
				text += fmt.Sprintf(", .%s(%s)", p.Pin, p.Wire)
			} else if p.Low == 0 {
				text += fmt.Sprintf(", .%s(%s)", p.Pin, stream.Wires())
			}
		}
	}
	for name, width := range widths {
		if len(n.Ports[name].Bits) != width || len(n.Ports) != len(widths) {
			return "", fmt.Errorf("the module's ports are not those of the design")
		}
	}
	// Gates know no clock, so a register on another one would pass unseen.
	for _, c := range n.Cells {
		if c.output() == "Q" && (c.Type != "$dff" || c.parameter("CLK_POLARITY") != 1 || !slices.Equal(c.Connections["CLK"], n.Ports["clk"].Bits)) {
			return "", fmt.Errorf("a register is not clocked by the rising edge of clk alone")
		}
		if c.isRAM() && (c.parameter("WR_CLK_ENABLE") != 1 || c.parameter("WR_CLK_POLARITY") != 1 || !slices.Equal(c.Connections["WR_CLK"], n.Ports["clk"].Bits)) {
			return "", fmt.Errorf("a RAM is not written by one port, on the rising edge of clk")
		}
	}
	return text, nil
}
