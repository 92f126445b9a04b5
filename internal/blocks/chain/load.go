// Package chain is the block that joins others, so that the signal of each stage is the input of the next.
package chain

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/blocks/internal/keys"
	"bittrue/internal/design"
	"bittrue/internal/usertext"
	"bittrue/rtlgen"
	"bittrue/vectors/samplefile"
)

// Kind is the block's row in the table.
var Kind = block.Kind{
	Name:  "chain",
	About: "a chain of blocks, in which each stage takes its input from the one before",
	Keys: []design.Key{
		{Name: keys.Channels.Name, Default: "1", Help: "Number of channels at the input; use 2 for I and Q"},
		{Name: keys.Input.Name, Default: keys.Input.Default, Help: keys.Input.Help},
		{Name: "rate", Default: "48000", Help: "Sample rate of the input, in Hz"},
		{Name: "clock", Default: "12e6", Rare: true, Help: "Clock rate in Hz, from which each stage gets its clocks_per_sample"},
		{Name: "stage", Default: "[]", Help: "Each stage is written as a design of its own would be", Scopes: exampleStages},
	},
	Compose: load,
}

const exampleStages = `[[stage]]
name  = "offset"
block = "dc"
tap   = true                # also brings the stage's outputs out, for a logic analyser

[[stage]]
name  = "slower"
block = "resampler"
[stage.resampler]
rate_out = 32000
`

var stageKeys = []design.Key{
	{Name: "tap", Default: "false", Help: "Whether the stage's outputs are also brought out, for a logic analyser"},
	{Name: "hold", Default: `["mu=0.25"]`, Help: "Controls of the stage that are constant, each as PORT=NUMBER"},
}

var stageName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,23}$`)

// spareClocks is the share of its clocks that a stage may use after one whose rate follows the data.
var spareClocks = big.NewRat(15, 16)

// A loader follows the signal from stage to stage.
type loader struct {
	*core
	d         *design.Design
	loadStage block.StageLoader

	clocks   *big.Rat // for each input of the chain; nil if the design does not say
	lanes    int      // the samples in a transfer of the chain's own
	unsteady bool     // an earlier stage's rate follows the data

	// These are of the next stage's input.
	source      string // where it comes from, in words
	signals     []golden.Port
	rate, ratio *big.Rat
}

func load(d *design.Design, loadStage block.StageLoader) block.Core {
	l := &loader{core: &core{}, d: d, loadStage: loadStage, source: "the chain's input", ratio: big.NewRat(1, 1)}
	l.readRates()
	if !d.Has("stage") {
		d.Refuse("block", "the chain has no stage; write [[stage]] above the keys of each, as bittrue init chain shows")
	}
	for _, scope := range d.Scopes("stage") {
		if d.Err() != nil {
			return nil
		}
		l.add(scope)
	}
	if !d.Check(l.config.Validate()) {
		return nil
	}
	if last := len(l.stages) - 1; l.config.Stages[last].Tap {
		l.config.Stages[last].Tap = false
		l.stages[last].Design.Warn("tap", "tap has no effect on the last stage, whose outputs are the chain's own")
	}
	l.shareLanes(d.Text("handshake") != string(rtlgen.Valid))
	divideDSPs(l.stages)
	return l.core
}

func (l *loader) readRates() {
	d := l.d
	if d.Gives("rate") {
		if l.rate = d.Real("rate"); l.rate.Sign() <= 0 {
			d.Refuse("rate", "rate must be above zero, such as 48000")
		}
	}
	l.lanes = 1
	if d.Has("samples_per_clock") {
		l.lanes = max(d.Int("samples_per_clock"), 1)
	}
	switch key := d.OneOf("clock", "clocks_per_sample"); {
	case key == "" || d.Err() != nil || key == "clocks_per_sample" && l.lanes > 1:
	case key == "clocks_per_sample":
		l.clocks = d.Real(key)
	case l.rate == nil:
		d.Refuse(key, "clock needs the rate of the input; add a line such as rate = 48000")
	default:
		l.clocks = new(big.Rat).Quo(d.Real(key), l.rate)
	}
}

// upstream gives what the next stage takes from those before it.
func (l *loader) upstream() block.Upstream {
	from := block.Upstream{Rate: l.rate, Supplies: map[string]string{"pipeline": l.d.Spelling("pipeline")}, Droop: l.droop(l.ratio)}
	if l.signals != nil {
		from.Supplies[keys.Input.Name] = l.signals[0].Format.String()
		from.Supplies[keys.Channels.Name] = strconv.Itoa(len(l.signals))
	}
	if l.signals == nil && l.d.Gives(keys.Input.Name) {
		from.Supplies[keys.Input.Name] = l.d.Text(keys.Input.Name)
	}
	if l.signals == nil && l.d.Gives(keys.Channels.Name) {
		from.Supplies[keys.Channels.Name] = strconv.Itoa(l.d.Int(keys.Channels.Name))
	}
	if clocks := l.allowance(); clocks > 0 {
		from.Supplies["clocks_per_sample"] = strconv.Itoa(clocks)
	}
	return from
}

// allowance gives the whole clocks that the next stage has for an input. It is 0 if the design does not say, or leaves none.
func (l *loader) allowance() int {
	const most = 1 << 16 // more would save no hardware
	if l.clocks == nil {
		return 0
	}
	share := new(big.Rat).Quo(l.clocks, l.ratio)
	if l.unsteady && share.Cmp(big.NewRat(2, 1)) >= 0 {
		share.Mul(share, spareClocks)
	}
	clocks, _ := share.Float64()
	return int(min(max(clocks, 0), most))
}

func (l *loader) add(d *design.Design) {
	stage := l.loadStage(d, l.upstream(), stageKeys...)
	if d.Err() != nil {
		return
	}
	stage.Rate, stage.Ratio = l.rate, l.ratio
	ports, traits := stage.Ports(), stage.Traits()
	model, err := stage.Model()
	if !d.Check(err) {
		return
	}
	config := golden.Stage{Name: stage.Name, Streams: model.Streams(), Signals: len(signalsOf(ports.Out)), Tap: d.Bool("tap")}
	config.Controls = l.controls(stage)
	for _, control := range config.Controls {
		if !control.Written {
			stage.Holds = append(stage.Holds, fmt.Sprintf("%s=%d", ports.In[control.Port].Name, control.Code))
		}
	}
	l.checkName(stage)
	l.checkSignals(stage)
	if traits.RateIn != nil && !traits.RatioOnly {
		l.checkRate(stage, traits)
		stage.Rate = traits.RateIn
	}
	l.stages, l.config.Stages = append(l.stages, stage), append(l.config.Stages, config)

	l.source, l.signals, l.rate = "stage "+stage.Name, signalsOf(ports.Out), stage.Rate
	l.checkClocks(stage)
	l.ratio = new(big.Rat).Mul(l.ratio, traits.Ratio())
	if l.rate != nil {
		l.rate = new(big.Rat).Mul(l.rate, traits.Ratio())
	}
	if l.outrunsClock() {
		l.refuseClocks("output", stage)
	}
	if claimant, ok := stage.Core.(block.Claimant); ok {
		l.unsteady = l.unsteady || claimant.Claims().Loop != nil
	}
}

func signalsOf(ports []block.Port) (signals []golden.Port) {
	for _, port := range ports {
		if port.Role == block.Signal {
			signals = append(signals, port.Port)
		}
	}
	return signals
}

// controls gives those that the design holds. The rest are written, but without registers those of the first stage are ports.
func (l *loader) controls(stage block.Stage) (controls []golden.Control) {
	d, ports, held := stage.Design, stage.Ports().In, map[string]string{}
	if d.Gives("hold") {
		for _, text := range d.Texts("hold") {
			name, number, _ := strings.Cut(text, "=")
			name = strings.ToLower(strings.TrimSpace(name))
			if !slices.ContainsFunc(ports, func(p block.Port) bool { return p.Name == name && p.Role == block.Control }) {
				d.Refuse("hold", "hold = %q names no control of stage %s; %s", usertext.Clip(text), stage.Name, listControls(ports))
			}
			held[name] = strings.TrimSpace(number)
		}
	}
	for p, port := range ports {
		number, isHeld := held[port.Name]
		control := golden.Control{Port: p, Written: !isHeld}
		if port.Nominal != nil {
			control.Code = *port.Nominal
		}
		if isHeld && (number != "" || port.Nominal == nil) {
			var err error
			if control.Code, err = samplefile.ParseSample(number, port.Port); err != nil {
				d.Refuse("hold", "hold: %v; write it as in \"%s=0.25\"", err, port.Name)
			}
		}
		if isHeld || port.Role == block.Control && (len(l.stages) > 0 || l.d.Has(RegistersKey) && l.d.Bool(RegistersKey)) {
			controls = append(controls, control)
		}
	}
	return controls
}

func listControls(ports []block.Port) string {
	var names []string
	for _, port := range ports {
		if port.Role == block.Control {
			names = append(names, port.Name)
		}
	}
	if names == nil {
		return "it has none, so remove the line"
	}
	return "it has " + strings.Join(names, ", ")
}

func (l *loader) checkName(stage block.Stage) {
	switch d := stage.Design; {
	case !stageName.MatchString(stage.Name):
		d.Refuse("name", "name = %q does not suit a stage; use up to 24 lower-case letters, digits and _, with a letter first",
			usertext.Clip(stage.Name))
	case strings.HasSuffix(stage.Name, "_skid") || strings.HasSuffix(stage.Name, "_controls") ||
		strings.HasSuffix(stage.Name, "_lanes") && l.lanes > 1:
		d.Refuse("name", "name = %q ends as the names of the modules between the stages do; use another", stage.Name)
	case slices.ContainsFunc(l.stages, func(other block.Stage) bool { return other.Name == stage.Name }):
		d.Refuse("name", "two stages are called %s; give each a name of its own, as in name = \"%[1]s2\"", stage.Name)
	}
}

func (l *loader) checkSignals(stage block.Stage) {
	d, takes, gives := stage.Design, signalsOf(stage.Ports().In), l.signals
	if gives == nil {
		l.checkFirst(stage, takes)
		return
	}
	switch {
	case takes == nil:
		d.Refuse("block", "stage %s takes no signal, so it cannot follow %s; make it the first stage", stage.Name, l.source)
	case len(takes) != len(gives):
		d.Refuse(keys.Channels.Name, "stage %s takes %s, but %s gives %d; change one of them", stage.Name,
			usertext.Count(len(takes), "channel"), l.source, len(gives))
	case takes[0].Format != gives[0].Format:
		d.Refuse(keys.Input.Name, "stage %s takes %v, but %s gives %v; remove this input, or change that stage's output",
			stage.Name, takes[0].Format, l.source, gives[0].Format)
	}
}

// checkFirst holds the first stage to what the chain says of its input.
func (l *loader) checkFirst(stage block.Stage, takes []golden.Port) {
	d, channels, input := stage.Design, keys.Channels.Name, keys.Input.Name
	switch {
	case takes == nil:
		l.d.RefuseIgnored(fmt.Sprintf("stage %s takes no signal", stage.Name), input)
	case l.d.Has(channels) && len(takes) != l.d.Int(channels):
		d.Refuse(channels, "stage %s takes %s, but %s has %d; change one of them",
			stage.Name, usertext.Count(len(takes), "channel"), l.source, l.d.Int(channels))
	case l.d.Has(input) && !d.Follows(input) && !strings.EqualFold(d.Spelling(input), l.d.Text(input)):
		d.Refuse(input, "stage %s takes %s, but %s is %s; remove one of the two lines",
			stage.Name, d.Spelling(input), l.source, l.d.Text(input))
	}
}

func (l *loader) checkRate(stage block.Stage, t block.Traits) {
	if l.rate != nil && l.rate.Cmp(t.RateIn) != 0 {
		stage.Design.Refuse(t.RateKey, "stage %s is for %s, but %s gives %s; remove %s, which the stage then takes from there",
			stage.Name, hertz(t.RateIn), l.source, hertz(l.rate), t.RateKey)
	}
}

func (l *loader) checkClocks(stage block.Stage) {
	switch clocks := max(l.allowance(), 1); {
	case l.clocks == nil:
	case l.outrunsClock():
		l.refuseClocks("input", stage)
	case stage.Options.ClocksPerSample > clocks:
		stage.Design.Refuse("clocks_per_sample", "stage %s would take %d clocks for an input, but the chain's clock leaves it %d; lower it",
			stage.Name, stage.Options.ClocksPerSample, clocks)
	}
}

func (l *loader) refuseClocks(side string, stage block.Stage) {
	key := l.d.OneOf("clock", "clocks_per_sample")
	if l.lanes > 1 {
		side = fmt.Sprintf("%d %ss", l.lanes, side)
	}
	fix := map[string]string{"clock": "raise it, or raise samples_per_clock", "clocks_per_sample": "raise it"}[key]
	l.d.Refuse(key, "%s = %s leaves less than a clock for each %s of stage %s; %s", key, l.d.Spelling(key), side, stage.Name, fix)
}

func hertz(rate *big.Rat) string { return fmt.Sprintf("%.9g Hz", float(rate)) }

func float(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}
