package feed

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"bittrue/golden"
	"bittrue/internal/blocks"
	"bittrue/internal/usertext"
	"bittrue/vectors"
	"bittrue/vectors/samplefile"
)

// tables reads the user's tables, and places each as early as it can go.
type tables struct {
	path              string
	reader            *samplefile.Reader
	groups            vectors.Groups
	check             golden.Model // a spare model, so that a bad table is refused under the file's name
	completes         func(output int64) int64
	fractionalWeights bool

	faint    bool // a table has no weight but the least codes
	count    int
	at, free int64 // of the last table: its output, and the inputs after which it has taken effect
}

func openTables(b *blocks.Block, path string) (*tables, error) {
	if len(b.Streams.In) < 2 {
		return nil, fmt.Errorf("--load %s: this design takes no tables; that needs a beamformer with loadable = true", path)
	}
	stream := b.Streams.In[1]
	var names []string
	for _, port := range stream.Ports {
		names = append(names, port.Name)
	}
	check, err := b.Model()
	if err != nil {
		return nil, err
	}
	reader, err := samplefile.Open(path, samplefile.ReadOptions{Names: names})
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(checkWhole(path, reader), reader.Bind(stream.Ports)); err != nil {
		reader.Close()
		return nil, err
	}
	return &tables{path: path, reader: reader, groups: vectors.Groups{Source: reader, Size: stream.Group}, check: check, fractionalWeights: stream.Ports[1].Format.Frac > 2,
		completes: b.Traits().Completes}, nil
}

// wholeColumn matches delay and at in each spelling that Bind takes, and by their places if there is no header.
var wholeColumn = regexp.MustCompile(`(?i)^(in_)?[\s\x{a0}_]*(delay|at|column[13])[\s\x{a0}_]*(\[|$)`)

// checkWhole refuses delays in seconds or in samples, which would be rounded to steps in silence.
func checkWhole(path string, reader *samplefile.Reader) error {
	for _, column := range reader.Signals() {
		if column.Real && wholeColumn.MatchString(column.Name) {
			return fmt.Errorf("%s: the column %s has numbers with a point or a comma; write whole numbers, with delays in steps of 1/upsample sample", path, column.Name)
		}
	}
	return nil
}

// ReadLoad implements vectors.LoadSource.
func (f *Feed) ReadLoad() (golden.Load, error) {
	t := f.tables
	if t == nil {
		return golden.Load{}, io.EOF
	}
	words, err := t.groups.Read()
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("%s: table %d has %s, but a table has %d, one for each beam and element; add the rest", t.path, t.count+1, usertext.Count(words.Len(), "row"), t.groups.Size)
	}
	if err != nil {
		return golden.Load{}, err
	}
	t.count++
	if err := t.validate(words); err != nil {
		return golden.Load{}, fmt.Errorf("%s: table %d (data rows %d to %d): %w", t.path, t.count, (t.count-1)*t.groups.Size+1, t.count*t.groups.Size, err)
	}
	weights := words[1]
	t.faint = t.faint || max(slices.Max(weights), -slices.Min(weights)) == 1 && t.fractionalWeights
	load := golden.Load{After: t.free, Words: words}
	t.at = words[len(words)-1][0]
	t.free = t.completes(t.at) + 1
	return load, nil
}

func (t *tables) validate(words golden.Batch) error {
	at := words[len(words)-1]
	switch {
	case slices.Min(at) != slices.Max(at):
		return fmt.Errorf("at is both %d and %d; give all its rows the same", slices.Min(at), slices.Max(at))
	case t.completes(at[0]) < t.free:
		return fmt.Errorf("at = %d is not past the input on which the table before takes effect, at = %d; raise it", at[0], t.at)
	case at[0]-t.at > math.MaxInt32:
		return fmt.Errorf("at = %d lies 2^31 or more outputs ahead, which counts as past; lower it", at[0])
	}
	t.check.Reset()
	return t.check.Process(1, words, nil)
}

func (t *tables) notes(f *Feed) []string {
	if t == nil {
		return nil
	}
	notes := t.reader.Notes()
	if t.faint {
		notes = append(notes, t.path+": the weights are all whole numbers of -1 to 1, so they are codes and next to nothing; for full weight write 1.0")
	}
	if f.ended && t.free > f.Count {
		notes = append(notes, fmt.Sprintf("%s: the input ends before output %d, so table %d and any after it took no effect", t.path, t.at, t.count))
	}
	return notes
}
