package netlist

import (
	"math/big"
	"strconv"

	"bittrue/fixedpt"
)

// connect adds the pins and the flow control.
//
// Each stage has a valid bit. The whole pipeline moves on any clock on which the output register is
// empty or being read, except that a Repeat holds the sections before it. Pipeline registers load on
// every move; a State loads only when a valid sample leaves its stage. If products take turns,
// the pipeline moves only at the end of a round.
func (b *build) connect() {
	in, out := b.Prefixes()
	data := b.nodes
	b.inputPin("clk", oneBit, nil)
	b.reset = b.inputPin("rst", oneBit, nil)
	inValid := b.inputPin(in+"valid", oneBit, nil)
	inReady := b.readyPin(in + "ready")
	b.connectInputs(in, b.inputs)
	sideTransfer := b.connectSide()

	valid := make([]Signal, b.last+1)
	for stage := range valid {
		valid[stage] = b.control("valid"+strconv.Itoa(stage), "", Pipeline, truth(false))
		b.module.ValidBits = append(b.module.ValidBits, valid[stage].Node)
	}
	b.outputPin(out+"valid", oneBit, valid[b.last], nil)
	round, outputFree := b.countRounds(valid), truth(true)
	advance := round.ends
	if b.Ready {
		outputFree = Or(Not(valid[b.last]), b.inputPin(out+"ready", oneBit, nil))
		advance = b.control("advance", "the pipeline moves on this clock", Wire, And(round.ends, outputFree))
	}
	b.connectOutputs(out, b.outputs)

	enables := b.enables(advance, round.ends, valid)
	for stage, v := range valid {
		owner := b.owner(stage - 1)
		v.Node.Args[0], v.Node.Enable, v.Node.Reset = inValid, enables[owner], new(big.Int)
		if stage > 0 {
			v.Node.Args[0] = b.present(owner, stage-1, valid)
		}
	}
	for _, n := range data {
		switch {
		case n.Control:
			n.Enable = sideTransfer
			b.connectReturn(n, valid)
		case n.Timing == Pipeline && b.SamplesOnly && n.Stage > 0:
			owner := b.owner(n.Stage - 1)
			n.Enable = And(enables[owner], b.present(owner, n.Stage-1, valid))
		case n.Timing == Pipeline:
			n.Enable = enables[b.owner(n.Stage-1)]
		case n.Timing == State:
			e := stateEnable{enables[n.section], b.present(n.section, n.Stage, valid)}
			if n.isRunning {
				e.present = truth(true)
			}
			n.Enable, b.stateEnables[n] = And(e.advance, e.present), e
		}
	}
	*inReady = b.loosenEnds(round, valid, enables[0], outputFree)
	b.connectMultipliers(round)
}

// Prefixes gives how the names of the pins start, for the input stream and for the output stream.
func (o Options) Prefixes() (in, out string) {
	if o.Packed {
		return "s_axis_t", "m_axis_t"
	}
	return "in_", "out_"
}

// SidePrefix is the same for a side stream.
func (o Options) SidePrefix(name string) string {
	if o.Packed {
		return "s_axis_" + name + "_t"
	}
	return name + "_"
}

// enables gives, for each section, the condition on which it moves.
func (b *build) enables(advance, roundEnds Signal, valid []Signal) []Signal {
	enables := make([]Signal, len(b.sections))
	for i := len(b.sections) - 1; i >= 0; i-- {
		enables[i] = advance
		if s := b.sections[i]; !s.again.IsZero() {
			if !b.Ready {
				b.errs = append(b.errs, ErrStalls)
			}
			advance = b.control("accept", "stages up to "+strconv.Itoa(s.first)+" move on this clock", Wire,
				And(advance, Not(And(b.present(i, s.first, valid), s.again))))
		} else if s.elastic && !advance.IsConst() {
			advance = b.control("proceed", "stages up to "+strconv.Itoa(s.first)+" move, unless a result must wait", Wire,
				Or(advance, And(roundEnds, Not(b.present(i, s.first, valid)))))
		}
	}
	return enables
}

// owner gives the section that carries samples from stage to the next.
func (b *build) owner(stage int) (index int) {
	for i, s := range b.sections {
		if s.first <= stage {
			index = i
		}
	}
	return index
}

// present gives the condition that a stage holds a sample for the given section.
func (b *build) present(section, stage int, valid []Signal) Signal {
	condition := valid[stage]
	for _, s := range b.sections[:section+1] {
		if s.first == stage {
			condition = And(condition, s.keep)
		}
	}
	return condition
}

func (b *build) control(name, note string, timing Timing, value Signal) Signal {
	n := &Node{Name: name, Note: note, Op: OpCopy, Args: []Signal{value}, Range: oneBit.Range(), Timing: timing, Control: true}
	b.nodes = append(b.nodes, n)
	return Signal{Node: n}
}

func (b *build) inputPin(name string, f fixedpt.Format, fields []Field) Signal {
	n := &Node{Name: name, Op: OpPin, Range: f.Range(), Timing: Wire}
	b.module.Pins = append(b.module.Pins, Pin{Name: name, Format: f, node: n, Fields: fields})
	return Signal{Node: n}
}

func (b *build) outputPin(name string, f fixedpt.Format, driver Signal, fields []Field) *Signal {
	b.module.Pins = append(b.module.Pins, Pin{Name: name, Format: f, driver: &driver, Fields: fields})
	return &driver
}

// readyPin gives the driver to fill in, so that the pin can stand in its place before that is known.
func (b *build) readyPin(name string) *Signal {
	if !b.Ready {
		return new(Signal)
	}
	return b.outputPin(name, oneBit, Signal{}, nil)
}

// packed lays ports out from bit 0 up, each in whole bytes.
func packed(ports []port) (fields []Field, bus fixedpt.Format) {
	for _, p := range ports {
		fields = append(fields, Field{p.name, p.format, bus.Width})
		bus.Width += wholeBytes(p.format).Width
	}
	return fields, bus
}

func wholeBytes(f fixedpt.Format) fixedpt.Format {
	f.Width = (f.Width + 7) / 8 * 8
	return f
}

func (b *build) connectInputs(prefix string, ports []port) {
	if !b.Packed {
		for _, p := range byName(ports) {
			bus := b.inputPin(prefix+p.Name, BusFormat(p.Format, len(p.fields)), p.fields)
			for lane, s := range p.signals {
				s.Node.Args = []Signal{bus.Lane(p.Format, lane, len(p.fields))}
			}
		}
		return
	}
	b.unpack(prefix+"data", ports)
}

// unpack adds an input pin that carries all the ports.
func (b *build) unpack(name string, ports []port) {
	fields, format := packed(ports)
	bus := b.inputPin(name, format, fields)
	for i, p := range ports {
		p.signal.Node.Args = []Signal{bus.Shift(-fields[i].Offset - p.format.Frac).exactly(p.format)}
	}
}

func (b *build) connectOutputs(prefix string, ports []port) {
	if !b.Packed {
		for _, p := range byName(ports) {
			b.outputPin(prefix+p.Name, BusFormat(p.Format, len(p.fields)), Bus(p.Format, p.signals...), p.fields)
		}
		return
	}
	b.pack(prefix+"data", ports)
}

// pack adds an output pin that carries all the ports.
func (b *build) pack(name string, ports []port) {
	fields, format := packed(ports)
	parts := make([]Signal, len(ports))
	for i, p := range ports {
		parts[len(parts)-1-i] = p.signal.exactly(wholeBytes(p.format))
	}
	b.outputPin(name, format, Concat(parts...), fields)
}
