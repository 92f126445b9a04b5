package blocks

import (
	"maps"
	"math/big"
	"slices"

	"bittrue/golden"
	"bittrue/internal/design"
	"bittrue/rtlgen"
	"bittrue/vectors/stimulus"
)

var lanesKey = design.Key{
	Name: "samples_per_clock", Default: "1", Rare: true,
	Help: "Number of samples in each transfer, up to 16, for rates above the clock's; it changes no bit of the output",
}

func readLanes(d *design.Design) int {
	if !d.Has(lanesKey.Name) {
		return 0
	}
	lanes := d.Int(lanesKey.Name)
	if lanes < 1 || lanes > rtlgen.MostLanes {
		d.Refuse(lanesKey.Name, "samples_per_clock = %d is out of range; use 1 to %d", lanes, rtlgen.MostLanes)
	}
	return lanes
}

// Lanes gives the samples in a transfer, for each stream that has more than one. It is nil if none has.
func (b *Block) Lanes() map[string]int {
	in, out := b.options.Lanes()
	if in == 1 && out == 1 {
		return nil
	}
	byStream := map[string]int{b.Streams.In[0].Name: in, b.Streams.Out[0].Name: out}
	for _, stage := range b.Stages() {
		tap := "tap_" + stage.Name
		if slices.ContainsFunc(b.Streams.Out, func(s golden.Stream) bool { return s.Name == tap }) {
			_, byStream[tap] = stage.Options.Lanes()
		}
	}
	maps.DeleteFunc(byStream, func(_ string, lanes int) bool { return lanes == 1 })
	return byStream
}

// RefuseLanes gives an error if the block's circuit has lanes, which the named job cannot take.
func (b *Block) RefuseLanes(job, instead string) error {
	if b.Lanes() == nil {
		return nil
	}
	d := b.root().Design
	d.Refuse(lanesKey.Name, "%s takes only a circuit of one sample per clock; %s", job, instead)
	return d.Err()
}

// carried gives the model as the circuit's transfers show it, or nil if the circuit has no lanes.
func (b *Block) carried() (golden.Model, error) {
	if b.Lanes() == nil {
		return nil, nil
	}
	return b.inWholeTransfers()
}

func (b *Block) inWholeTransfers() (golden.Model, error) {
	model, err := b.ModelWithTaps(func(stage int, model golden.Model) golden.Model { return inTransfers(model, b.Stages()[stage].Options) })
	if err != nil {
		return nil, err
	}
	return inTransfers(model, b.options), nil
}

// suit fits the block's own stimulus to the transfers of its circuit.
// It gives the lanes that each corner meets, or 0 if that is all there are.
func (b *Block) suit(own *stimulus.Stimulus) (cornerLanes int, err error) {
	t, ratio := stimulus.Transfers{Spare: b.MostLeftOver()}, b.Traits().Ratio()
	if len(b.Streams.In) > 1 || b.Lanes() == nil && ratio.Cmp(big.NewRat(1, 1)) >= 0 {
		return 0, nil
	}
	t.In, t.Out = b.options.Lanes()
	if b.Stages() == nil { // the corners of a chain are those of its stages
		t.Ratio = ratio
		if t.Model, err = b.Model(); err != nil {
			return 0, err
		}
	}
	if t.Carried, err = b.inWholeTransfers(); err != nil {
		return 0, err
	}
	own.Suit(t)
	if t.Ratio == nil || own.LanesMet() == t.Out {
		return 0, nil
	}
	return own.LanesMet(), nil
}

// MostLeftOver bounds the inputs at the end of a run whose outputs may fill no transfer.
func (b *Block) MostLeftOver() (inputs int64) {
	if b.Lanes() == nil {
		return 0
	}
	// Where a stream has lanes, all but one sample of a transfer may wait.
	add := func(lanes int, perInput *big.Rat) {
		each, _ := new(big.Rat).Inv(perInput).Float64()
		inputs += int64(float64(lanes-1)*each) + 1
	}
	in, out := b.options.Lanes()
	add(in, big.NewRat(1, 1))
	for _, stage := range b.Stages() {
		add(stage.Options.SamplesPerClock, stage.Ratio)
	}
	add(out, b.Traits().Ratio())
	return inputs
}

// A transferModel holds back the samples that do not yet fill a transfer, going in and coming out.
type transferModel struct {
	golden.Model
	in, out filler
}

func inTransfers(model golden.Model, o rtlgen.Options) golden.Model {
	m, streams := &transferModel{Model: model}, model.Streams()
	m.in.lanes, m.out.lanes = o.Lanes()
	m.in.held, m.out.held = make(golden.Batch, len(streams.In[0].Ports)), make(golden.Batch, len(streams.Out[0].Ports))
	return m
}

func (m *transferModel) Process(stream int, in golden.Batch, emit golden.Sink) error {
	return m.in.pass(stream, in, func(stream int, in golden.Batch) error {
		return m.Model.Process(stream, in, func(stream int, out golden.Batch) error { return m.out.pass(stream, out, emit) })
	})
}

func (m *transferModel) Reset() {
	m.Model.Reset()
	m.in.held.Clear()
	m.out.held.Clear()
}

type filler struct {
	lanes int
	held  golden.Batch
}

// pass hands on the whole transfers of the first stream, and all of any other.
func (f *filler) pass(stream int, samples golden.Batch, use golden.Sink) error {
	if stream > 0 {
		return use(stream, samples)
	}
	f.held.Append(samples)
	whole := f.held.Len() - f.held.Len()%f.lanes
	if whole == 0 {
		return nil
	}
	err := use(stream, f.held.Slice(0, whole))
	for p, codes := range f.held {
		f.held[p] = append(codes[:0], codes[whole:]...)
	}
	return err
}
