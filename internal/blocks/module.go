package blocks

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bittrue/hdl"
	"bittrue/internal/block"
	"bittrue/internal/design"
	"bittrue/internal/safefile"
	"bittrue/rtlgen"
)

var targetKey = design.Key{
	Name: "target", Default: `"generic"`,
	Help:    "Chip for which the circuit is shaped; it never changes a bit of the output",
	Choices: []string{"generic", "ice40-hx8k", "ice40-up5k", "xc7"},
}

var clocksKey = design.Key{
	Name: "clocks_per_sample", Default: "1", Rare: true,
	Help:    "Number of clocks that the circuit may take for an input; more clocks save multipliers, and change no bit of the output",
	Cheaper: design.WholeTimes(2, 8, 64),
}

// moduleKeys say how the module of any block is built.
func moduleKeys(kind block.Kind) []design.Key {
	keys := []design.Key{
		{Name: "name", Default: strconv.Quote(kind.Name), Help: "Name of the Verilog module"},
		{
			Name: "handshake", Default: `"ready"`,
			Help:    "How samples pass: with valid and ready, with valid alone (no stalls), on packed buses, or on full AXI4-Stream",
			Choices: []string{"ready", "valid", "axis", "axi4"},
		},
		registersKey,
		targetKey,
		{
			Name: "pipeline", Default: `"normal"`,
			Help:    "Depth of the pipeline; short has less latency, and deep allows a faster clock",
			Choices: []string{"normal", "short", "deep"},
			Cheaper: design.Words("normal", "short"),
		},
		lanesKey,
	}
	if slices.ContainsFunc(kind.Keys, func(key design.Key) bool { return key.Name == clocksKey.Name }) {
		return keys
	}
	return append(keys, clocksKey)
}

func readOptions(d *design.Design) rtlgen.Options {
	options := readStageOptions(d)
	options.SamplesPerClock = readLanes(d)
	options.Handshake, options.Target = rtlgen.Handshake(d.Choice("handshake")), rtlgen.Target(d.Choice("target"))
	return options
}

// readStageOptions reads those that each stage of a chain has for itself.
func readStageOptions(d *design.Design) rtlgen.Options {
	options := rtlgen.Options{Name: d.Text("name"), Pipeline: rtlgen.Pipeline(d.Choice("pipeline"))}
	if d.Has(clocksKey.Name) {
		options.ClocksPerSample = d.Int(clocksKey.Name)
	}
	if d.Has(clocksKey.Name) && options.ClocksPerSample < 1 {
		d.Refuse(clocksKey.Name, "clocks_per_sample = %d is below the limit of 1; give the clock rate over the sample rate, rounded down",
			options.ClocksPerSample)
	}
	if options.Name == "" {
		d.Refuse("name", "name is empty; give the Verilog module a name, or remove the line")
	}
	return options
}

func withCircuit(b *Block, err error) (*Block, error) {
	if err != nil {
		return nil, err
	}
	d := b.Design
	if b.whole == nil {
		b.options.Origin = origin(d, b.options.Name, b.language)
	}
	module, err := b.Circuit(b.options)
	if !d.Check(err) {
		return nil, d.Err()
	}
	module.Verilog = safefile.Seal(module.Verilog)
	b.Module, b.RTL = module, hdl.File{Name: module.Name + b.language.Extension(), Text: module.Verilog}
	if b.language == hdl.VHDL {
		text, err := module.VHDL()
		if !d.Check(err) {
			return nil, d.Err()
		}
		b.RTL.Text = safefile.SealVHDL(text)
	}
	return b, nil
}

// In gives the block with its Module, and with its RTL in a language.
func (b *Block) In(language hdl.Language) (*Block, error) {
	if b.Module != nil && b.language == language {
		return b, nil
	}
	b.language = language
	return withCircuit(b, nil)
}

// Language gives that of the block's RTL.
func (b *Block) Language() hdl.Language { return b.language }

// WithCircuit gives the block with its Module.
func (b *Block) WithCircuit() (*Block, error) { return withCircuit(b, nil) }

func origin(d *design.Design, name string, language hdl.Language) string {
	command := "bittrue rtl " + name + ".toml -o ."
	if language == hdl.VHDL {
		command += " --lang vhdl"
	}
	return fmt.Sprintf("Made by %s. To make it again, save the design below as %s.toml and run\n  %s\n\n  %s",
		Tool, name, command, strings.ReplaceAll(strings.TrimSpace(d.TOML()), "\n", "\n  "))
}

// WithMistakes builds the block's circuit once more, with the mistakes that are wanted.
func (b *Block) WithMistakes(planting *rtlgen.Planting) (*rtlgen.Module, error) {
	options := b.options
	options.Plant = planting
	return b.Circuit(options)
}

// MapFor builds the block's circuit for a target, which takes the place of the design's own.
func (b *Block) MapFor(target string) (*Block, error) {
	d := b.root().Design
	d.Set("target=" + target)
	d.Declare(targetKey)
	b.options.Target = rtlgen.Target(d.Choice("target"))
	return withCircuit(b, d.Err())
}

// Spacing gives the least clocks that a source must leave from one input to the next. It is 0 if the source need not care.
func (b *Block) Spacing() int {
	if b.options.Handshake == rtlgen.Valid && b.Module.RoundClocks > 1 {
		return b.Module.RoundClocks
	}
	return 0
}

// Target gives the chip for which the circuit is mapped, or "generic".
func (b *Block) Target() string { return string(b.options.Target) }

// Splits gives the setting, if any, by which the circuit may compute a sum or a product in pieces.
func (b *Block) Splits() string {
	switch {
	case b.options.Target != rtlgen.Generic:
		return fmt.Sprintf("target = %q", b.options.Target)
	case b.options.Pipeline == rtlgen.Deep:
		return fmt.Sprintf("pipeline = %q", b.options.Pipeline)
	}
	return ""
}
