package prove

import "slices"

// A condition is Verilog with a %s for each bit that it reads.
type condition struct {
	text  string
	reads []net
}

var always, never = condition{text: "1'b1"}, condition{text: "1'b0"}

func (c condition) not() condition {
	switch c.text {
	case always.text:
		return never
	case never.text:
		return always
	}
	return condition{"!(" + c.text + ")", c.reads}
}

func (c condition) and(d condition) condition {
	switch {
	case c.text == never.text || d.text == always.text:
		return c
	case d.text == never.text || c.text == always.text:
		return d
	}
	return condition{c.text + " && " + d.text, slices.Concat(c.reads, d.reads)}
}

// alone gives what is left of the condition that all the bits are high, when only one stage holds a sample
// and the sink is ready.
func (f *flow) alone(stage int, bits ...net) condition {
	all := always
	for _, bit := range bits {
		all = all.and(f.bitAlone(stage, bit))
	}
	return all
}

func (f *flow) bitAlone(stage int, bit net) condition {
	switch c := f.drivers[bit].cell; {
	case bit == high || bit == f.chain[stage].word[0] || slices.Contains(f.Ports[f.Out.Ready].Bits, bit):
		return always
	case bit == low || f.valid[bit]:
		return never
	case c == nil || len(c.Connections["A"]) != 1 || len(c.Connections["B"]) > 1:
	case c.Type == "$logic_not":
		return f.alone(stage, c.Connections["A"]...).not()
	case c.Type == "$logic_and":
		return f.alone(stage, c.Connections["A"][0], c.Connections["B"][0])
	case c.Type == "$logic_or":
		return f.alone(stage, c.Connections["A"]...).not().and(f.alone(stage, c.Connections["B"]...).not()).not()
	}
	return condition{"%s", []net{bit}}
}
