package verify

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/usertext"
)

var (
	clockNames     = []string{"clock", "aclk"}
	highResetNames = []string{"reset"}
	enableName     = regexp.MustCompile(`(?i)(^|_)(clk_?)?(ce|en|ena|enb|enable)(_|$)`)
	lowResetNames  = []string{"rst_n", "rstn", "reset_n", "resetn", "aresetn"}
)

// A wiring matches the testbench's pins with those of the user's module.
type wiring struct {
	bench        hdl.Bench
	ours, theirs []hdl.Pin
	fit          *hdl.Fit
	ignored      []string // our pins
	problems     []string
}

func (w *wiring) problem(format string, args ...any) {
	w.problems = append(w.problems, fmt.Sprintf(format, args...))
}

// connect fills in the fit, or lists all that is wrong beside the module's ports.
func (w *wiring) connect(d *DUT) error {
	w.fit.Pins, w.fit.Ties, w.fit.Slices = map[string]string{}, map[string]uint64{}, map[string]hdl.Slice{}
	for _, text := range d.Ties {
		w.tie(text)
	}
	if d.Enable != "" {
		w.enable(d.Enable)
	}
	for _, name := range d.Ignored {
		w.ignore(name)
	}
	for _, text := range d.Maps {
		w.mapPin(text)
	}
	for _, pin := range w.ours {
		w.matchByName(pin.Name)
	}
	w.checkPins()
	w.checkHandshake()
	w.checkPace()
	if w.problems == nil {
		return nil
	}
	return fmt.Errorf("the module %s does not fit the design:\n  %s\nIts ports are:\n%s",
		w.fit.Module, strings.Join(w.problems, "\n  "), w.table())
}

func find(pins []hdl.Pin, name string) (hdl.Pin, bool) {
	i := slices.IndexFunc(pins, func(p hdl.Pin) bool { return p.Name == name })
	if i < 0 {
		i = slices.IndexFunc(pins, func(p hdl.Pin) bool { return strings.EqualFold(p.Name, name) })
	}
	if i < 0 {
		return hdl.Pin{}, false
	}
	return pins[i], true
}

// roleOf gives our name for a port of theirs, or "".
func (w *wiring) roleOf(theirs string) string {
	if value, tied := w.fit.Ties[theirs]; tied {
		return fmt.Sprint("tied to ", value)
	}
	if theirs == w.fit.Enable {
		return "the clock enable"
	}
	return strings.Join(w.pinsOn(theirs), ", ")
}

// pinsOn gives our pins that are joined to a port of theirs.
func (w *wiring) pinsOn(theirs string) (ours []string) {
	for _, pin := range w.ours {
		if w.fit.Pins[pin.Name] == theirs {
			ours = append(ours, pin.Name)
		}
	}
	return ours
}

func (w *wiring) enable(name string) {
	switch pin, found := find(w.theirs, name); {
	case w.bench.AXI != nil:
		w.problem("--enable %s: the rules of AXI4 are checked on every clock; hold it with --tie %[1]s=1", name)
	case !found || !pin.Input || pin.Width != 1:
		w.problem("--enable %s: the module has no such input of one bit", name)
	case w.roleOf(pin.Name) != "":
		w.problem("--enable %s: that port is tied too; leave out one of the two flags", name)
	default:
		w.fit.Enable = pin.Name
	}
}

func (w *wiring) ignore(name string) {
	outputs := w.bench.Outputs[0].Ports
	all := slices.Clone(outputs)
	for _, tap := range w.bench.Outputs[1:] {
		all = append(all, tap.Ports...)
	}
	i := slices.IndexFunc(all, func(p hdl.Port) bool { return p.Pin == name || w.shortName(p.Pin) == name })
	if i < 0 {
		w.problem("--ignore %s: the design has no such output", name)
		return
	}
	w.ignored = append(w.ignored, all[i].Pin)
	if !slices.ContainsFunc(outputs, func(p hdl.Port) bool { return !slices.Contains(w.ignored, p.Pin) }) {
		w.problem("--ignore %s leaves no output to check", name)
	}
}

func (w *wiring) tie(text string) {
	name, digits, _ := strings.Cut(text, "=")
	pin, found := find(w.theirs, name)
	value, err := strconv.ParseUint(digits, 10, 64)
	switch {
	case !found || !pin.Input:
		w.problem("--tie %s: the module has no input %s", text, name)
	case err != nil || bits.Len64(value) > pin.Width:
		w.problem("--tie %s: give a whole number, 0 or more, that fits %s", text, usertext.Count(pin.Width, "bit"))
	default:
		w.fit.Ties[pin.Name] = value
	}
}

// shortName gives a data port's name in the design, such as x for in_x. That of a tap stays whole.
func (w *wiring) shortName(pin string) string {
	for _, s := range slices.Concat(w.bench.Inputs, w.bench.Outputs[:1]) {
		if short, ok := strings.CutPrefix(pin, s.Name+"_"); ok && pin != s.Valid && pin != s.Ready {
			return short
		}
	}
	return pin
}

func (w *wiring) mapPin(text string) {
	ours, name, _ := strings.Cut(text, "=")
	ours, ourBits := cutBits(ours)
	name, theirBits := cutBits(name)
	plain := strings.TrimLeft(name, "!~")
	low := plain != name
	if slices.Contains(lowResetNames, ours) {
		ours, low = "rst", true
	}
	i := slices.IndexFunc(w.ours, func(p hdl.Pin) bool { return p.Name == ours || w.shortName(p.Name) == ours })
	pin, found := find(w.theirs, plain)
	switch {
	case plain == "":
		w.problem("--map %s: write it as PORT=THEIRS, such as x=din", text)
	case i < 0:
		var names []string
		for _, p := range w.ours {
			names = append(names, p.Name)
		}
		w.problem("--map %s: the design has no port %s; its name goes first, one of %s", text, ours, strings.Join(names, ", "))
	case !found:
		w.problem("--map %s: the module has no port %s", text, plain)
	case low && ours != "rst":
		w.problem("--map %s: only the reset can be inverted", text)
	case w.fit.Has(w.ours[i].Name) || slices.Contains(w.ignored, w.ours[i].Name) || w.roleOf(pin.Name) != "" && theirBits == "":
		w.problem("--map %s: one of these ports is given twice", text)
	case ourBits+theirBits != "":
		if err := w.slice(w.ours[i], ourBits, pin, theirBits); err != nil {
			w.problem("--map %s: %v", text, err)
		}
	default:
		w.fit.Pins[w.ours[i].Name], w.fit.ResetLow = pin.Name, w.fit.ResetLow || low
	}
}

func (w *wiring) matchByName(ours string) {
	if slices.Contains(w.ignored, ours) {
		return
	}
	others := map[string][]string{"clk": clockNames, "rst": slices.Concat(highResetNames, lowResetNames)}[ours]
	for _, name := range append([]string{ours, w.shortName(ours)}, others...) {
		if pin, found := find(w.theirs, name); found && !w.fit.Has(ours) && w.roleOf(pin.Name) == "" {
			w.fit.Pins[ours], w.fit.ResetLow = pin.Name, w.fit.ResetLow || slices.Contains(lowResetNames, name)
		}
	}
}

func direction(p hdl.Pin) string {
	if p.Input {
		return "input"
	}
	return "output"
}

func (w *wiring) checkPins() {
	in, out := w.bench.Inputs, w.bench.Outputs[0]
	optional := append([]string{"rst", out.Valid, out.Ready}, w.ignored...)
	for _, s := range in {
		optional = append(optional, s.Ready)
	}
	if len(in) == 1 {
		optional = append(optional, in[0].Valid)
	}
	if w.bench.AXI != nil {
		optional = append([]string{"s_axi_awprot", "s_axi_arprot"}, w.ignored...)
	}
	for _, ours := range w.ours {
		switch theirs, found := find(w.theirs, w.fit.Pins[ours.Name]); {
		case !found && slices.Contains(optional, ours.Name):
		case !found && !ours.Input && len(out.Ports) > out.PerTransfer():
			w.problem("%s is missing: an output of %s; name it with --map %s=PORT, or leave it unchecked with --ignore %[3]s",
				ours.Name, usertext.Count(ours.Width, "bit"), w.shortName(ours.Name))
		case !found:
			w.problem("%s is missing: an %s of %s; name it with --map %s=PORT",
				ours.Name, direction(ours), usertext.Count(ours.Width, "bit"), w.shortName(ours.Name))
		case theirs.Input != ours.Input:
			w.problem("%s is an %s, but %s must be an %s", theirs.Name, direction(theirs), ours.Name, direction(ours))
		case theirs.Width != ours.Width && w.fit.Slices[ours.Name].Bits == 0:
			w.extend(ours, theirs)
		}
	}
	for _, theirs := range w.theirs {
		switch {
		case !theirs.Input || w.roleOf(theirs.Name) != "":
		case theirs.Width == 1 && enableName.MatchString(theirs.Name):
			w.problem("nothing drives the input %s; if the whole core moves on it, give --enable %[1]s; "+
				"if it marks each input, give --map in_valid=%[1]s", theirs.Name)
		default:
			w.problem("nothing drives the input %s; name it with --map, or hold it with --tie %[1]s=NUMBER", theirs.Name)
		}
	}
}

func (w *wiring) checkHandshake() {
	in, out := w.bench.Inputs[0], w.bench.Outputs[0]
	switch {
	case w.fit.Has(out.Valid):
	case in.Count != out.Count:
		w.problem("%s is missing, and this design does not give one output for each input; name it with --map %[1]s=PORT", out.Valid)
	case w.fit.Has(in.Valid) || w.fit.Has(in.Ready) || w.fit.Has(out.Ready):
		w.problem("%s is missing, though the module has part of a handshake; "+
			"name it with --map %[1]s=PORT, or hold the other parts at 1 with --tie", out.Valid)
	}
}

// checkPace refuses --every where the outputs could come in clocks that the testbench does not see.
func (w *wiring) checkPace() {
	in, out := w.bench.Inputs[0], w.bench.Outputs[0]
	if w.fit.Every > 1 && w.fit.Enable == "" && !w.fit.Has(in.Valid) && w.fit.Has(out.Valid) {
		w.problem("--every needs a way to tell the module of each input; name its strobe with --map %s=PORT, or give --enable", in.Valid)
	}
}

func (w *wiring) table() string {
	widest := 0
	for _, pin := range w.theirs {
		widest = max(widest, len(pin.Name))
	}
	var rows []string
	for _, pin := range w.theirs {
		row := fmt.Sprintf("  %-6s  %-*s  %-8s %s", direction(pin), widest, pin.Name, usertext.Count(pin.Width, "bit"), w.roleOf(pin.Name))
		rows = append(rows, strings.TrimRight(row, " "))
	}
	return strings.Join(rows, "\n")
}
