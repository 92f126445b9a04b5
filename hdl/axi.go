package hdl

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"
)

// axiWrapper is the module that gives a core with AXI4 ports plain ones, and checks the protocol.
// All else in the testbench then needs to know nothing of AXI.
const axiWrapper = "bittrue_axi"

var (
	//go:embed bittrue_axi_check.v
	axiCheckSource []byte
	//go:embed bittrue_axi.v.tmpl
	axiSource string

	axiFunctions = template.FuncMap{"join": strings.Join, "bits": declaredBits}
	axiTemplate  = template.Must(template.New(axiWrapper).Funcs(axiFunctions).Parse(axiSource))
)

func declaredBits(width int) string {
	if width == 1 {
		return ""
	}
	return fmt.Sprintf("[%d:0] ", width-1)
}

// AXI says that a core has the clock aclk and the reset aresetn, and is held to the rules of AXI4.
type AXI struct {
	// Registers is the map of the AXI4-Lite port s_axi, if there is one. It then takes the place of the pins of the load stream.
	Registers []Register
}

// Register is a value in that map. It takes the next word, or two if it has more than 32 bits.
type Register struct {
	Kind  string // busy, commit, written, count or status
	Port  string // that it writes or shows; for a count, that which names an input by the same numbers
	Width int
	Reset int64
}

// wordKinds has the letters by which bittrue_axi_master knows the low and the high word of each kind of register.
var wordKinds = map[string]string{"busy": "bb", "commit": "cc", "written": "ww", "count": "nn", "status": "sh"}

func (r Register) isImpossible() bool { return wordKinds[r.Kind] == "" || r.Width < 1 || r.Width > 64 }

// An axiChannel is the pins under one valid and ready.
type axiChannel struct {
	Name, Valid, Ready string
	Payload            []Pin
	FromCore           bool
}

func (c axiChannel) Pins() []Pin {
	return append([]Pin{{c.Valid, 1, !c.FromCore}, {c.Ready, 1, c.FromCore}}, c.Payload...)
}

func (c axiChannel) Width() (bits int) {
	for _, pin := range c.Payload {
		bits += pin.Width
	}
	return bits
}

func liteChannel(name string, fromCore bool, payload ...Pin) axiChannel {
	name = "s_axi_" + name
	for i, pin := range payload {
		payload[i] = Pin{name + pin.Name, pin.Width, !fromCore}
	}
	return axiChannel{name, name + "valid", name + "ready", payload, fromCore}
}

// onBus reports whether a stream is an AXI4-Stream bus. A tap is not, and nor is a stream behind the registers.
func (b Bench) onBus(s Stream) bool {
	return s.Ready != "" && (s.Tables == nil || b.AXI.Registers == nil)
}

func (b Bench) axiChannels() (channels []axiChannel) {
	for i, s := range slices.Concat(b.Inputs, b.Outputs) {
		if !b.onBus(s) {
			continue
		}
		c := axiChannel{Name: strings.TrimSuffix(s.Valid, "_tvalid"), Valid: s.Valid, Ready: s.Ready, FromCore: i >= len(b.Inputs)}
		for _, p := range s.Ports {
			at := slices.IndexFunc(c.Payload, func(pin Pin) bool { return pin.Name == p.Pin })
			if at < 0 {
				at, c.Payload = len(c.Payload), append(c.Payload, Pin{p.Pin, 0, !c.FromCore})
			}
			c.Payload[at].Width += p.BusWidth
		}
		channels = append(channels, c)
	}
	if b.AXI.Registers == nil {
		return channels
	}
	address, prot, data, response := Pin{"addr", 12, true}, Pin{"prot", 3, true}, Pin{"data", 32, true}, Pin{"resp", 2, true}
	return append(channels,
		liteChannel("aw", false, address, prot), liteChannel("w", false, data, Pin{"strb", 4, true}), liteChannel("b", true, response),
		liteChannel("ar", false, address, prot), liteChannel("r", true, data, response))
}

// axiPins calls the clock and the reset clk and rst, as a Fit does for any core.
func (b Bench) axiPins() []Pin {
	pins := Bench{Outputs: b.Outputs[1:]}.Pins()
	for _, c := range slices.Backward(b.axiChannels()) {
		pins = slices.Insert(pins, 2, c.Pins()...)
	}
	return pins
}

// wrapper is what the template of axiWrapper needs.
type wrapper struct {
	Bench
	Fit
	Fatal    int // 1 if a violation ends the run; bittrue itself reads it in the log, and lets the run go on
	Plain    []Pin
	Channels []axiChannel
	Fields   []axiField
	Missing  []Pin // outputs that the core lacks
	WideTaps []Pin // those that hold several lanes

	Words, Resets string // of the registers: a letter for each word, and their codes after reset in hex, the last first
	Values        []registerValue
	Written       string // the stream that goes through them
}

func (w wrapper) ResetBits() int { return 32 * len(w.Words) }

// An axiField is the place of a port in a pin.
type axiField struct {
	Port
	Low, High    int
	Input, Whole bool
	InLanes      bool
	Tap          bool // its pin is the plain port itself
}

// A registerValue is the port, if any, that lies in some words of the map.
type registerValue struct {
	Port
	Low, Bits int
	Moves     []string // for a status, the wires that are all high when its output moves
}

// wrap gives the wrapper of a core, and the bench and the fit of that wrapper.
func (b Bench) wrap(f Fit) (wrapper, Bench, Fit) {
	plain, whole := b, b.OwnFit()
	plain.AXI, plain.Core, plain.Inputs, plain.Outputs = nil, axiWrapper, adapted(b.Inputs, whole), adapted(b.Outputs, whole)
	for i, s := range plain.Inputs {
		plain.Inputs[i].Ready = s.Name + "_ready"
	}
	fit := plain.OwnFit()
	fit.Record, fit.Every, fit.FlatOut, fit.Leeway = f.Record, f.Every, f.FlatOut, f.Leeway
	w := wrapper{Bench: b, Fit: f, Plain: plain.Pins(), Channels: b.axiChannels()}
	for _, pin := range b.Pins() {
		if !pin.Input && !f.Has(pin.Name) {
			w.Missing = append(w.Missing, pin)
		}
	}
	for i, s := range slices.Concat(b.Inputs, b.Outputs) {
		taken, input := map[string]int{}, i < len(b.Inputs)
		for _, p := range s.Ports {
			if !input && !f.Has(p.Pin) {
				delete(fit.Pins, p.Name)
			}
			low := taken[p.Pin]
			if b.onBus(s) || !input {
				field := axiField{Port: p, Low: low, High: low + p.BusWidth - 1, Input: input, Whole: p.BusWidth == 1, InLanes: s.Lanes > 1}
				field.Tap = !field.InLanes && !b.onBus(s)
				w.Fields = append(w.Fields, field)
				taken[p.Pin] += p.BusWidth
			}
			if !b.onBus(s) && p.Lane == 1 {
				w.WideTaps = append(w.WideTaps, Pin{p.Pin, s.Lanes * p.BusWidth, false})
			}
		}
	}
	w.listRegisters()
	return w, plain, fit
}

func (w *wrapper) listRegisters() {
	if len(w.Inputs) > 1 && w.AXI.Registers != nil {
		w.Written = w.Inputs[1].Name
	}
	for _, r := range w.AXI.Registers {
		words, value := (r.Width+31)/32, w.valueOf(r)
		value.Low, value.Bits = 32*len(w.Words), 32*words
		letters := wordKinds[r.Kind]
		if r.Kind == "status" && value.Name == "" {
			letters = "??"
		}
		for i := range words {
			w.Words, w.Resets = w.Words+letters[i:i+1], fmt.Sprintf("%08x", uint32(r.Reset>>(32*i)))+w.Resets
		}
		w.Values = append(w.Values, value)
	}
}

// valueOf finds the port of a register. That of a status is empty if the core does not give it as an output.
func (w *wrapper) valueOf(r Register) (value registerValue) {
	for i, s := range slices.Concat(w.Inputs, w.Outputs) {
		p := slices.IndexFunc(s.Ports, func(p Port) bool { return p.Name == r.Port })
		switch {
		case p < 0:
		case i < len(w.Inputs):
			value.Port = s.Ports[p]
		case w.Has(s.Ports[p].Pin):
			value.Port, value.Moves = s.Ports[p], slices.DeleteFunc([]string{s.Valid, s.Ready}, func(pin string) bool { return pin == "" })
		}
	}
	return value
}

// Instance gives that of the core, in Verilog.
func (w wrapper) Instance() string {
	var ports []string
	for _, pin := range w.Bench.Pins() {
		value := pin.Name
		switch {
		case !w.Has(pin.Name):
			continue
		case pin.Name == "rst" && w.ResetLow:
			value = "aresetn"
		case pin.Input && pin.Name != "clk" && pin.Name != "rst":
			value += "_late"
		}
		ports = append(ports, fmt.Sprintf(".%s(%s)", escaped(w.Fit.Pins[pin.Name]), value))
	}
	return w.instance(ports)
}

// A wrapperWriter spells a wrapper in one language. It gives the text of the rules, and then that of the wrapper.
type wrapperWriter func(wrapper) (rules, text []byte, err error)

func (w wrapper) verilog() (rules, text []byte, err error) {
	var out bytes.Buffer
	err = axiTemplate.Execute(&out, w)
	return axiCheckSource, out.Bytes(), err
}

// axiFiles gives the files of the plain testbench, with the rules added to the part that is the same for every core,
// and the wrapper to the other part.
func (b Bench) axiFiles(write wrapperWriter, plainFiles func(Bench) ([]File, error)) ([]File, error) {
	w, plain, _ := b.wrap(b.OwnFit())
	w.Fatal = 1
	rules, text, err := write(w)
	if err != nil {
		return nil, err
	}
	files, err := plainFiles(plain)
	for i, file := range files {
		if strings.HasPrefix(file.Name, Top) {
			files[i].Text = slices.Concat(text, []byte("\n"), file.Text)
		} else {
			files[i].Text = slices.Concat(file.Text, []byte("\n"), rules)
		}
	}
	return files, err
}

// axiAdapt adapts the wrapper of a core, which then shares the adapter's file.
func (b Bench) axiAdapt(f Fit, write wrapperWriter, adapt func(Bench, Fit) (Bench, File, error)) (Bench, File, error) {
	if err := b.validate(); err != nil {
		return b, File{}, err
	}
	w, plain, fit := b.wrap(f)
	rules, text, err := write(w)
	if err != nil {
		return b, File{}, err
	}
	plain, file, err := adapt(plain, fit)
	file.Text = slices.Concat(rules, []byte("\n"), text, []byte("\n"), file.Text)
	return plain, file, err
}
