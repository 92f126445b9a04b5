package blocks

import (
	"slices"

	"bittrue/internal/block"
	"bittrue/internal/blocks/chain"
	"bittrue/internal/design"
	"bittrue/internal/pins"
	"bittrue/rtlgen"
	"bittrue/vectors"
)

var registersKey = design.Key{
	Name: chain.RegistersKey, Default: "false", Rare: true,
	Help: `Whether controls, tables and status lie behind an AXI4-Lite port; needs handshake = "axi4"`,
}

// readRegisters puts a block's controls behind registers, if the design asks for them. A chain has done so for its stages.
func (b *Block) readRegisters() {
	d := b.Design
	if b.registers = d.Gives(registersKey.Name) && d.Bool(registersKey.Name); !b.registers {
		return
	}
	if b.options.Handshake != rtlgen.AXI4 {
		d.Refuse(registersKey.Name, `registers = true needs handshake = "axi4"; add that line`)
	}
	isControl := func(port block.Port) bool { return port.Role == block.Control }
	if b.Stages() == nil && slices.ContainsFunc(b.Ports().In, isControl) {
		b.Core = chain.Written(block.Stage{Core: b.Core, Name: d.Spelling("block"), Design: d, Options: b.options})
	}
	b.Streams = streamsOf(b.Core)
	if d.Err() == nil && b.Registers() == nil {
		d.Refuse(registersKey.Name, "registers = true, but this design has no control, table or status to put in one; "+
			"remove the line, or make something tunable or loadable")
	}
}

// isLone reports whether b is a block of its own, which was made the one stage of a chain so that its controls can be written.
func (b *Block) isLone() bool { return len(b.Stages()) == 1 && b.Stages()[0].Design == b.Design }

// Own gives the Core that the design's keys describe. It differs from b.Core only if its controls were put behind registers.
func (b *Block) Own() block.Core {
	if b.isLone() {
		return b.Stages()[0].Core
	}
	return b.Core
}

// Handshake gives that of the block's module.
func (b *Block) Handshake() string { return string(b.options.Handshake) }

// AXI4 says where the block's ports lie, and is nil unless its handshake is axi4.
func (b *Block) AXI4() *vectors.AXI4 {
	if b.options.Handshake != rtlgen.AXI4 {
		return nil
	}
	ports := b.axi4Ports()
	axi := &vectors.AXI4{User: ports.User, Last: ports.Last}
	for _, register := range b.Registers() {
		axi.Registers = append(axi.Registers, vectors.Register(register))
	}
	return axi
}

// Registers gives the map of the block's AXI4-Lite port, or nil if it has none.
func (b *Block) Registers() []pins.Register {
	if !b.registers || b.options.Handshake != rtlgen.AXI4 {
		return nil
	}
	ports := b.axi4Ports()
	return pins.RegisterMap(b.Streams, ports.Status, ports.Resets)
}

func (b *Block) axi4Ports() rtlgen.AXI4Ports {
	axi, ports := rtlgen.AXI4Ports{Streams: b.Streams, Lanes: b.Lanes(), Lite: b.registers, Resets: map[string]int64{}}, b.Ports()
	for _, port := range ports.In[ports.Recorded():] {
		axi.User = append(axi.User, "in_"+port.Name)
	}
	for _, port := range ports.Out {
		wire := "out_" + port.Name
		if port.Last {
			axi.Last = wire
		} else if port.Role == block.Status {
			axi.User, axi.Status = append(axi.User, wire), append(axi.Status, wire)
		}
	}
	for _, stage := range b.Stages() {
		for _, port := range stage.Ports().Out {
			if port.Role == block.Status && !port.Last {
				axi.Status = append(axi.Status, "tap_"+stage.Name+"_"+port.Name) // if it has a tap
			}
		}
		for name, code := range stage.Ports().Nominals() {
			axi.Resets["control_"+stage.Name+"_"+name] = code
		}
	}
	return axi
}

// Circuit builds the block's circuit, inside its AXI4 ports if the options ask for those.
func (b *Block) Circuit(o rtlgen.Options) (*rtlgen.Module, error) {
	module, err := b.Core.Circuit(b.within(o))
	if err != nil || o.Handshake != rtlgen.AXI4 {
		return module, err
	}
	return rtlgen.InAXI4(module, b.axi4Ports(), o)
}

// within gives the options of the module that does the work.
func (b *Block) within(o rtlgen.Options) rtlgen.Options {
	if o.Handshake == rtlgen.AXI4 {
		o.Handshake, o.Counts = rtlgen.Ready, b.registers
	}
	return o
}

// Bare gives the block whose module is the one inside b's AXI4 ports, or b if it has none.
func (b *Block) Bare() (*Block, error) {
	if b.options.Handshake != rtlgen.AXI4 {
		return b, nil
	}
	bare := *b
	bare.options = b.within(b.options)
	bare.options.Name += "_core"
	return withCircuit(&bare, nil)
}
