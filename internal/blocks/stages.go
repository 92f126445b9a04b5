package blocks

import (
	"fmt"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/design"
)

// A span is the place of a block in the chain of which it is a part: the stages from to to−1.
type span struct {
	whole    *Block
	from, to int
}

// loadStage is the block.StageLoader.
func loadStage(d *design.Design, from block.Upstream, chainKeys ...design.Key) block.Stage {
	d.TryWith(func(varied *design.Design) error {
		loadStage(varied, from, chainKeys...)
		return varied.Err()
	})
	kind := declare(d, chainKeys...)
	if kind.Compose != nil {
		d.Refuse("block", "a stage cannot be a chain; list its stages in this one")
	}
	d.RefuseIgnored("the chain has one for all its stages", "version", "handshake", registersKey.Name, "target", lanesKey.Name)
	for _, key := range d.Keys() {
		if value, ok := from.Supplies[key.Name]; ok {
			d.Supply(key.Name, value)
		} else if key.InputRate && from.Rate != nil {
			d.Supply(key.Name, from.Rate.RatString())
		}
	}
	expandNotations(d, kind.Keys)
	stage := block.Stage{Design: d, Options: readStageOptions(d)}
	stage.Name = stage.Options.Name
	switch {
	case d.Err() != nil:
	case kind.LoadStage != nil:
		stage.Core = kind.LoadStage(d, from)
	default:
		stage.Core = kind.Load(d)
	}
	return stage
}

// Stages gives the stages of a chain, or nil for any other block.
func (b *Block) Stages() []block.Stage {
	if core, ok := b.Core.(block.Staged); ok {
		return core.Stages()
	}
	return nil
}

// StageName gives the name of the stage that b is, or "" if b is not one stage of a chain.
func (b *Block) StageName() string {
	if b.whole == nil || b.to-b.from > 1 {
		return ""
	}
	return b.whole.Stages()[b.from].Name
}

// Part gives the stages from to to−1 of a chain, with no Module. One stage comes as its own block, with each control as a port.
func (b *Block) Part(from, to int) *Block {
	part := &Block{Design: b.Design, options: b.options, language: b.language, stored: b.stored, span: span{b, from, to}}
	stage := b.Stages()[from]
	if to-from == 1 {
		part.Core, part.Design, part.options = stage.Core, stage.Design, stage.Within(b.options)
	} else {
		part.Core = b.Core.(block.Staged).Part(from, to)
	}
	part.Streams = streamsOf(part.Core)
	return part
}

// Stage gives the Part that is the named stage, with its Module if b has one.
func (b *Block) Stage(name string) (*Block, error) {
	var names []string
	for _, stage := range b.Stages() {
		names = append(names, stage.Name)
	}
	k := slices.Index(names, strings.ToLower(name))
	switch {
	case names == nil:
		return nil, fmt.Errorf("%s is not a chain, so it has no stage %q", b.Design.Source(), name)
	case k < 0:
		return nil, fmt.Errorf("%s has no stage %q; its stages are %s", b.Design.Source(), name, strings.Join(names, ", "))
	case b.Module == nil:
		return b.Part(k, k+1), nil
	}
	return withCircuit(b.Part(k, k+1), nil)
}

// Holds gives the controls that the chain holds constant, if b is one of its stages. Each is PORT=CODE.
func (b *Block) Holds() []string {
	if b.StageName() == "" {
		return nil
	}
	return b.whole.Stages()[b.from].Holds
}

// root gives the block that the whole design file describes.
func (b *Block) root() *Block {
	if b.whole == nil {
		return b
	}
	return b.whole
}

// path gives the name under which the whole design file knows one of b's keys.
func (b *Block) path(key string) string {
	if stage := b.StageName(); stage != "" && !b.whole.isLone() {
		return stage + "." + key
	}
	return key
}

// reload gives the block that has b's place in a variation of the whole design. It has no Module.
func (b *Block) reload(varied *design.Design) (*Block, error) {
	whole, err := LoadModel(varied)
	if err != nil || b.whole == nil {
		return whole, err
	}
	return whole.Part(b.from, b.to), nil
}

// With gives the block with some keys changed, and with no Module. An empty value removes its key.
func (b *Block) With(changes map[string]string) (*Block, error) {
	paths := map[string]string{}
	for key, value := range changes {
		paths[b.path(key)] = value
	}
	return b.reload(b.root().Design.Vary(paths))
}

// A usedKey is a key that has an effect. In a chain, its Name is the stage's name, a dot, and its own.
type usedKey struct {
	design.Key
	stage, own string // the part of the Name before the key's own, and the key's own
	design     *design.Design
}

func (k usedKey) spelling() string { return k.design.Spelling(k.own) }

// usedKeys gives the keys that have an effect, and that the user may change.
func (b *Block) usedKeys() (keys []usedKey) {
	add := func(d *design.Design, stage string) {
		for _, key := range d.Keys() {
			if own := key.Name; d.Uses(own) && !d.Follows(own) {
				key.Name = stage + own
				keys = append(keys, usedKey{key, stage, own, d})
			}
		}
	}
	add(b.Design, "")
	for _, stage := range b.Stages() {
		if !b.isLone() {
			add(stage.Design, stage.Name+".")
		}
	}
	return keys
}

// ModelWithTaps gives the model whose streams are b.Streams. Each stage's own model first goes through wrap, unless that is nil.
func (b *Block) ModelWithTaps(wrap func(stage int, model golden.Model) golden.Model) (golden.Model, error) {
	core, ok := b.Core.(block.Staged)
	if !ok {
		return b.Model()
	}
	var models []golden.Model
	for k, stage := range core.Stages() {
		model, err := (&Block{Core: stage.Core, stored: b.stored}).Model()
		if err != nil {
			return nil, err
		}
		if wrap != nil {
			model = wrap(k, model)
		}
		models = append(models, model)
	}
	return core.Join(models)
}
