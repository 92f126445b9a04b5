// Package files opens the two sides of a comparison, and pairs their signals.
package files

import (
	"context"
	"fmt"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/internal/compare"
	"bittrue/vectors/samplefile"
)

// Request is what the user says of the two sides.
type Request struct {
	Actual   string
	Read     samplefile.ReadOptions
	Pick     samplefile.Selection // from ACTUAL
	Expected samplefile.Selection // from EXPECTED; what it leaves empty follows Pick, where the file allows

	InValid, InReady string   // the handshake of captured inputs
	Holds            []string // PORT=NUMBER, for inputs that were not captured

	Skip, Count int64 // Count is 0 for all
	Exact       bool
	Tolerance   uint64

	inLanes, outLanes int  // at the two ends of the part of a design that is compared
	lanesStated       bool // by the user
}

// Compare compares two sample files.
func Compare(ctx context.Context, path string, q Request) (*compare.Result, error) {
	expected, signals, err := q.openExpected(path)
	if err != nil {
		return nil, err
	}
	defer expected.Close()
	ports := make([]golden.Port, len(signals))
	for i, signal := range signals {
		ports[i].Name = leaf(signal.Name)
	}
	actual, err := q.openActual(ports)
	if err != nil {
		return nil, err
	}
	defer actual.Close()
	chosen, pick, err := actual.pair(ports, q.Pick, false)
	if err != nil {
		return nil, err
	}
	theirs, err := actual.describe(pick)
	if err != nil {
		return nil, err
	}
	ports, signals = subset(ports, chosen), subset(signals, chosen)
	expected.pick.Signals = subset(expected.pick.Signals, chosen)
	actual.pick = pick
	for i := range ports {
		if ports[i].Format = q.Pick.Format; ports[i].Format.Width == 0 {
			if ports[i].Format, err = commonFormat(ctx, expected, actual, i, signals[i], theirs[i]); err != nil {
				return nil, err
			}
		}
	}
	expected.literal = q.Pick.Format.Width == 0 // a width that only ACTUAL gives must not hide its overflows
	if err := expected.bind(ctx, ports, expected.pick); err != nil {
		return nil, err
	}
	samples, options, err := q.readActual(ctx, actual, ports, pick)
	if err != nil {
		return nil, err
	}
	q.inLanes = pick.Lanes
	options.Flow = actual.flow(q.inputsOf(actual, nil, pick))
	result, err := compare.Compare(ctx, expected, samples, options)
	if err != nil {
		return nil, err
	}
	unsized := slices.ContainsFunc(ports, func(p golden.Port) bool { return p.Format.Width == 0 })
	if unsized && causeIs(result, compare.SignExtension) {
		actual.note("no width is stated; if one file only shows the same bits as unsigned, give their format with --format")
	}
	if q.Pick.Format.Width == 0 && !signals[0].StatesSign && !theirs[0].StatesSign && causeIs(result, compare.Unexplained) {
		actual.note("neither file states a sign, so the words are read as unsigned; if they have one, give their format with --format")
	}
	if actual.isItself(expected) {
		actual.note("it is EXPECTED too, so it is compared with itself")
	}
	actual.noteIdleHandshake(result, "--valid and --ready", pick)
	return withNotes(result, nil, expected, actual)
}

// openExpected leaves the choice of signals in the file's pick. --radix and --raw speak of ACTUAL,
// and of EXPECTED only if it cannot be read without them.
func (q Request) openExpected(path string) (f *file, signals []samplefile.Signal, err error) {
	plain := samplefile.ReadOptions{Names: q.Expected.Signals, RawFormat: q.Read.RawFormat, Channels: q.Read.Channels}
	withRadix := plain
	withRadix.Radix = q.Read.Radix
	var first error
	for _, options := range []samplefile.ReadOptions{plain, withRadix, q.Read} {
		if f, err = q.open(path, options); err == nil {
			if signals, err = q.pickExpected(f); err == nil {
				return f, signals, nil
			}
			f.Close()
		}
		if first == nil || options.Radix != 0 && options.Raw == "" {
			first = err
		}
	}
	return nil, nil, first
}

func (q Request) pickExpected(f *file) ([]samplefile.Signal, error) {
	shared := func(own, theirs string) string {
		if own == "" && theirs != "" && f.has(theirs) {
			return theirs
		}
		return own
	}
	pick := q.Expected
	pick.Clock, pick.Valid, pick.Ready = shared(pick.Clock, q.Pick.Clock), shared(pick.Valid, q.Pick.Valid),
		shared(pick.Ready, q.Pick.Ready)
	if pick.Signals == nil && f.IsCapture() && len(f.Signals()) > 1 {
		pick.Signals = q.Pick.Signals
	}
	signals, err := f.describe(pick)
	if err != nil && f.IsCapture() {
		return nil, fmt.Errorf("%w\nFor EXPECTED, the flags are --expected-signal, --expected-clock and --expected-valid", err)
	}
	if pick.Signals == nil {
		for _, signal := range signals {
			pick.Signals = append(pick.Signals, signal.Name)
		}
	}
	f.pick = pick
	return signals, err
}

// commonFormat gives the format of a port from what the two files state, or zero if codes compare as they are.
func commonFormat(ctx context.Context, expected, actual *file, port int, ours, theirs samplefile.Signal) (fixedpt.Format, error) {
	const container = 32 // an array this wide seldom holds words as wide
	both := []samplefile.Signal{ours, theirs}
	if i := slices.IndexFunc(both, func(s samplefile.Signal) bool { return s.StatesFormat }); i >= 0 {
		if ours.StatesFormat && theirs.StatesFormat && theirs.Format.Frac > ours.Format.Frac {
			i = 1
		}
		return both[i].Format, nil
	}
	switch {
	case ours.Real || theirs.Real:
		return fixedpt.Format{}, nil // the reader asks for --format
	case !ours.StatesSign: // bit patterns, which have a sign if the other side shows one
		width := ours.Width
		if !ours.StatesWidth && theirs.StatesWidth && theirs.Width < width {
			width = theirs.Width
		}
		lo, _, err := actual.span(ctx, port)
		return fixedpt.Format{Width: width, Signed: lo < 0}, err
	case ours.StatesWidth && ours.Width < container:
		return ours.Format, nil
	case theirs.StatesSign && (!theirs.StatesWidth || theirs.Width >= container && theirs.Format.Signed):
		return fixedpt.Format{}, nil
	}
	// The capture gives the width, and the expected codes show whether there is a sign.
	lo, hi, err := expected.span(ctx, port)
	format := fixedpt.Format{Width: theirs.Width, Signed: lo < 0 || theirs.Format.Signed && hi>>(theirs.Width-1) == 0}
	for least, most := format.Limits(); (lo < least || hi > most) && format.Width < 63; least, most = format.Limits() {
		format.Width++
	}
	return format, err
}

func subset[T any](all []T, indexes []int) (some []T) {
	for _, i := range indexes {
		some = append(some, all[i])
	}
	return some
}

func (q Request) readActual(
	ctx context.Context, f *file, ports []golden.Port, pick samplefile.Selection,
) (compare.Samples, compare.Options, error) {
	options := compare.Options{Ports: ports, Skip: q.Skip, Cut: q.Count > 0, Exact: q.Exact, Tolerance: q.Tolerance}
	f.judged, options.Lanes = true, pick.Lanes
	if q.Skip == 0 {
		options.Doubts = f.doubts
	}
	if err := f.bind(ctx, ports, pick); err != nil {
		return compare.Samples{}, options, err
	}
	samples, err := f.readAll(ctx, q.Skip, q.Count)
	if got := int64(samples.Codes.Len()); err == nil && got < q.Count {
		err = fmt.Errorf("%s: --count asks for %d samples, but there are only %d", f.path, q.Count, got)
	}
	options.Breaks = slices.Clone(f.Breaks())
	for _, at := range options.Breaks {
		if at > q.Skip && at < q.Skip+int64(samples.Codes.Len()) {
			f.ifFailed = fmt.Sprintf("compare one window of the capture at a time, as with --skip %d --count %d", q.Skip, at-q.Skip)
			break
		}
	}
	return samples, options, err
}

func withNotes(result *compare.Result, err error, files ...*file) (*compare.Result, error) {
	if err != nil {
		return nil, err
	}
	var notes []string
	for _, f := range files {
		for _, note := range slices.Concat(f.Notes(), f.notes) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		if f.ifFailed != "" && result.Verdict == compare.Fail && result.Windows == nil {
			notes = append(notes, f.ifFailed)
		}
	}
	result.Notes = append(notes, result.Notes...)
	return result, nil
}
