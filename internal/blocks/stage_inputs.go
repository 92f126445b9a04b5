package blocks

import (
	"context"
	"path/filepath"
	"slices"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/vectors"
	"bittrue/vectors/stimulus"
)

// Play passes use the inputs of a block from reset, as vectors.Set.Play does.
type Play func(ctx context.Context, use func(stream int, in golden.Batch) error) error

// A watched model shows its inputs before it takes them.
type watched struct {
	golden.Model
	show func(stream int, in golden.Batch) error
}

func (m watched) Process(stream int, in golden.Batch, emit golden.Sink) error {
	if err := m.show(stream, in); err != nil {
		return err
	}
	return m.Model.Process(stream, in, emit)
}

// Inside gives the inputs that a Part gets while its whole chain gets those of play.
func (b *Block) Inside(play Play) Play {
	return func(ctx context.Context, use func(int, golden.Batch) error) error {
		alone := b.StageName() != ""
		model, err := b.whole.ModelWithTaps(func(stage int, model golden.Model) golden.Model {
			if stage != b.from {
				return model
			}
			streams := model.Streams().In
			return watched{model, func(stream int, in golden.Batch) error {
				if stream > 0 && !alone {
					return nil
				}
				return use(stream, byName(in, streams[stream].Ports, b.Streams.In[stream].Ports))
			}}
		})
		if err != nil {
			return err
		}
		return play(ctx, func(stream int, in golden.Batch) error {
			if stream > 0 && !alone && len(b.Streams.In) > 1 {
				if err := use(stream, byName(in, b.whole.Streams.In[stream].Ports, b.Streams.In[stream].Ports)); err != nil {
					return err
				}
			}
			return model.Process(stream, in, func(int, golden.Batch) error { return nil })
		})
	}
}

// byName gives the codes of the wanted ports, from a batch of all ports. A tick is in no stage, and gets zeros.
func byName(batch golden.Batch, all, wanted []golden.Port) (some golden.Batch) {
	for _, port := range wanted {
		if p := slices.Index(all, port); p >= 0 {
			some = append(some, batch[p])
		} else {
			some = append(some, make([]int64, batch.Len()))
		}
	}
	return some
}

// Spec gives what a vector set of the block is made of, but for its inputs.
func (b *Block) Spec() (spec vectors.Spec, err error) {
	spec.Verilog = b.Module.Verilog
	if b.language == hdl.VHDL {
		spec.VHDL = b.RTL.Text
	}
	if spec.Description, err = b.Describe(); err == nil {
		spec.Model, err = b.ModelWithTaps(nil)
	}
	if err == nil {
		spec.Carried, err = b.carried()
	}
	return spec, err
}

// OwnSpec is Spec with the block's own stimulus. For a chain, WriteStages then makes the sets that it names.
func (b *Block) OwnSpec(o stimulus.Options) (vectors.Spec, error) {
	spec, err := b.Spec()
	if err != nil {
		return spec, err
	}
	own, err := b.Stimulus(o)
	if err != nil {
		return spec, err
	}
	if spec.CornerLanes, err = b.suit(own); err != nil {
		return spec, err
	}
	spec.Seed, spec.Stimulus, spec.Corners, spec.Source, spec.Loads = o.Seed, "corners and noise", own.Corners(), own, own
	for _, stage := range b.Stages() {
		spec.Stages = append(spec.Stages, stage.Name)
	}
	return spec, nil
}

// WriteStages writes the set of each stage that a chain's set names, into a folder inside that set's.
func (b *Block) WriteStages(ctx context.Context, set *vectors.Set, force bool) error {
	for _, name := range set.Stages {
		stage, err := b.Stage(name)
		if err != nil {
			return err
		}
		spec, err := stage.OwnSpec(stimulus.Options{Seed: set.Seed})
		if err != nil {
			return err
		}
		spec.Force = force
		if _, err := vectors.Write(ctx, filepath.Join(set.Dir, name), spec); err != nil {
			return err
		}
	}
	return nil
}
