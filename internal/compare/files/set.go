package files

import (
	"cmp"
	"context"
	"path/filepath"

	"bittrue/golden"
	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/vectors"
	"bittrue/vectors/samplefile"
)

func restore(set *vectors.Set) (*blocks.Block, error) {
	return blocks.Restore(set, filepath.Join(set.Dir, "manifest.json"))
}

// compareStream compares a capture with one output stream of a vector set, which is the output of the origin's block.
func (q Request) compareStream(ctx context.Context, set *vectors.Set, stream int, origin *compare.Origin) (*compare.Result, error) {
	all := set.Streams().Out[stream].Ports
	actual, err := q.openFor(all)
	if err != nil {
		return nil, err
	}
	defer actual.Close()
	q.settleLanes(actual)
	chosen, pick, err := actual.pair(all, actual.gated(q.Pick, "out", "m"), false)
	if err != nil {
		return nil, err
	}
	samples, options, err := q.readActual(ctx, actual, subset(all, chosen), pick)
	if err != nil {
		return nil, err
	}
	options.Origin, origin.Ports = origin, chosen
	options.Flow = actual.flow(q.inputsOf(actual, origin.Block.Streams.In[0].Ports, pick))
	expected := &stored{set: set, stream: stream, ports: chosen}
	defer expected.close()
	result, err := compare.Compare(ctx, expected, samples, options)
	actual.noteIdleHandshake(result, "--valid and --ready", pick)
	return withNotes(result, err, actual)
}

// openFor opens ACTUAL where the formats of the ports are known.
func (q Request) openFor(ports []golden.Port) (*file, error) {
	q.Read.RawFormat = cmp.Or(q.Read.RawFormat, ports[0].Format)
	f, err := q.openActual(ports)
	if given := q.Pick.Format; err == nil && given.Width > 0 && given != ports[0].Format {
		f.note("--format %v is not used: the design gives the format of each port", given)
	}
	return f, err
}

// gated is handshake, with a note of what it chose.
func (f *file) gated(pick samplefile.Selection, side, axis string) samplefile.Selection {
	gated := f.handshake(pick, side, axis)
	if wires := gated.Valid; wires != pick.Valid {
		if gated.Ready != "" {
			wires += " and " + gated.Ready
		}
		f.note("%sputs are taken in the cycles with %s", side, wires)
	}
	return gated
}

// stored gives some output ports of a vector set. It is a compare.Source.
type stored struct {
	set    *vectors.Set
	stream int
	ports  []int
	reader *vectors.StreamReader
}

func (s *stored) Rewind() (err error) {
	s.close()
	s.reader, err = s.set.Read(s.set.Outputs[s.stream])
	return err
}

func (s *stored) Read() (compare.Samples, error) {
	batch, err := s.reader.Read()
	if err != nil {
		return compare.Samples{}, err
	}
	return compare.Samples{Codes: subset(batch, s.ports)}, nil
}

func (s *stored) close() {
	if s.reader != nil {
		s.reader.Close()
	}
}
