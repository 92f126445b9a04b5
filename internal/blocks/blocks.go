// Package blocks holds the table of blocks, and turns a design into the Block on which every command works.
// Each block is a package below this one, and meets the contract of package block.
package blocks

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/internal/block"
	"bittrue/internal/design"
	"bittrue/internal/ideal"
	"bittrue/rtlgen"
	"bittrue/vectors"
)

// Tool names this program in the files that it writes.
const Tool = "bittrue " + Version

// Version is the version of bittrue.
const Version = "0.2.0"

// Block is a design that has passed every check.
type Block struct {
	block.Core
	Design    *design.Design
	DUT       *design.Design // its [dut] section, which no block reads; nil if it has none
	Streams   golden.Streams // with the taps of a chain
	Module    *rtlgen.Module
	RTL       hdl.File // the Module in the block's language
	language  hdl.Language
	options   rtlgen.Options
	registers bool // its design asks for an AXI4-Lite port
	stored    bool // it is a vector set's
	span           // zero unless it is a part of a chain
}

// Names gives the kinds of block.
func Names() (names []string) {
	for _, k := range table {
		names = append(names, k.Name)
	}
	return names
}

var versionKey = design.Key{Name: "version", Default: "1"}

func blockKey(kind block.Kind) design.Key {
	return design.Key{Name: "block", Default: strconv.Quote(kind.Name), Help: "Kind of block", Choices: Names()}
}

// Load checks a design and builds its block.
func Load(d *design.Design) (*Block, error) { return withCircuit(load(d, nil)) }

// LoadIn is Load with the RTL in a given language.
func LoadIn(language hdl.Language, d *design.Design) (*Block, error) {
	b, err := load(d, nil)
	if err != nil {
		return nil, err
	}
	return b.In(language)
}

// LoadModel is Load with no Module. A model may be larger than any circuit.
func LoadModel(d *design.Design) (*Block, error) { return load(d, nil) }

// Restore builds the block of a vector set from the integers that the set stores. Only its ideal
// model comes from the design.
func Restore(set *vectors.Set, source string) (*Block, error) {
	d, err := design.FromJSON(source, set.Design)
	if err != nil {
		return nil, err
	}
	b, err := load(d, func(b *Block) error {
		if set.Stage == "" && !reflect.DeepEqual(b.Streams, set.Streams()) {
			return errPorts
		}
		return restoreParameters(b.Core, set.Parameters)
	})
	if err == nil && set.Stage != "" {
		b, err = b.Stage(set.Stage)
	}
	if b, err = withCircuit(b, err); err != nil {
		return nil, err
	}
	if !reflect.DeepEqual(b.Streams, set.Streams()) || b.Module.Name != set.Module || b.Handshake() != set.Handshake ||
		!reflect.DeepEqual(b.AXI4(), set.AXI4) || !maps.Equal(b.Lanes(), set.Lanes) {
		d.Check(errPorts)
	}
	b.stored = true
	return b, d.Err()
}

func restoreParameters(core block.Core, stored json.RawMessage) error {
	chain, ok := core.(block.Staged)
	if !ok {
		reflect.ValueOf(core.Parameters()).Elem().SetZero()
		return json.Unmarshal(stored, core.Parameters())
	}
	var each []json.RawMessage
	if err := json.Unmarshal(stored, &each); err != nil || len(each) != len(chain.Stages()) {
		return errPorts
	}
	for k, stage := range chain.Stages() {
		before := streamsOf(stage.Core)
		if err := restoreParameters(stage.Core, each[k]); err != nil {
			return err
		}
		if _, err := stage.Model(); err != nil || !reflect.DeepEqual(before, streamsOf(stage.Core)) {
			return cmp.Or(err, errPorts)
		}
	}
	return nil
}

var errPorts = errors.New("the design, the parameters and the ports do not agree; " +
	"restore the file, or make the set again with bittrue vectors")

func streamsOf(core block.Core) golden.Streams {
	model, err := (&Block{Core: core}).ModelWithTaps(nil)
	if err != nil {
		return golden.Streams{}
	}
	return model.Streams()
}

func load(d *design.Design, adjust func(*Block) error) (*Block, error) {
	dut := d.Detach("dut")
	d.TryWith(func(varied *design.Design) error {
		_, err := LoadModel(varied)
		return err
	})
	d.Declare(versionKey)
	if version := d.Int("version"); version != 1 {
		d.Refuse("version", "version = %d is not one that this bittrue reads; write version = 1, or upgrade bittrue", version)
	}
	k := declare(d)
	expandNotations(d, k.Keys)

	b := &Block{Design: d, DUT: dut, options: readOptions(d)}
	if k.Compose != nil {
		b.Core = k.Compose(d, loadStage)
	} else {
		b.Core = k.Load(d)
	}
	if d.Err() == nil {
		b.readRegisters()
	}
	if d.Err() != nil {
		return nil, d.Err()
	}
	b.Streams = streamsOf(b.Core)
	if adjust == nil {
		return b, nil
	}
	if !d.Check(adjust(b)) {
		return nil, d.Err()
	}
	b.Streams = streamsOf(b.Core)
	return b, nil
}

// declare finds a design's kind of block, and refuses every key but that kind's and the further ones.
func declare(d *design.Design, further ...design.Key) block.Kind {
	d.Declare(versionKey, blockKey(table[0]))
	k := table[slices.Index(Names(), d.Choice("block"))]
	d.Declare(slices.Concat(moduleKeys(k), k.Keys, further)...)
	var others []design.Key
	for _, other := range table {
		if other.Compose == nil {
			others = append(others, other.Keys...)
		}
	}
	d.RefuseUndeclared(k.Name, others)
	return k
}

// Describe gives what a vector set records of the block.
func (b *Block) Describe() (vectors.Description, error) {
	parameters, err := json.Marshal(b.root().Parameters())
	return vectors.Description{
		Tool: Tool, Design: b.root().Design.JSON(), Parameters: parameters, Stage: b.StageName(), Lanes: b.Lanes(),
		Module: b.Module.Name, Handshake: b.Handshake(), AXI4: b.AXI4(), Latency: b.Module.Latency, Spacing: b.Spacing(),
	}, err
}

// Template gives a commented design that works as it is.
func Template(name string) (string, error) {
	i := slices.Index(Names(), strings.ToLower(name))
	if i < 0 {
		return "", fmt.Errorf("there is no block %q; use %s", name, strings.Join(Names(), ", "))
	}
	k := table[i]
	keys := slices.Concat([]design.Key{blockKey(k)}, moduleKeys(k), k.Keys)
	return fmt.Sprintf("# A bittrue design for %s.\n\n%s", k.About, design.Template(keys)), nil
}

// Ideal gives the block's ideal model, or nil if it has none.
func (b *Block) Ideal() ideal.Model {
	if core, ok := b.Core.(block.Idealizer); ok {
		return core.Ideal()
	}
	return nil
}

// Model gives the block's model. It refuses inputs past the block's limits, unless a vector set holds them already.
func (b *Block) Model() (golden.Model, error) {
	if core, ok := b.Core.(block.Staged); ok {
		untapped := &Block{Core: core.Part(0, len(core.Stages())), stored: b.stored}
		return untapped.ModelWithTaps(nil)
	}
	model, err := b.Core.Model()
	if core, ok := b.Core.(block.Limiter); ok && err == nil && !b.stored {
		return core.Limit(model), nil
	}
	return model, err
}
