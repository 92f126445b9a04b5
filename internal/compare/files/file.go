package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"bittrue/fixedpt"
	"bittrue/golden"
	"bittrue/internal/compare"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile"
)

// A file gives the codes of a sample file in the formats of some ports. It is a compare.Source.
type file struct {
	*samplefile.Reader
	path     string
	pick     samplefile.Selection
	judged   bool   // it is ACTUAL
	sized    bool   // the user has stated the width of its signals
	literal  bool   // its decimal codes are numbers, even if they could be a port's bits
	reals    []bool // the port's numbers are real, and are read with room to spare
	ports    []golden.Port
	rewraps  []bool // the port's bits were saved with the other signedness
	finer    []int  // how many more fraction bits the file has than the port
	notes    []string
	doubts   []compare.Doubt // about its first row
	ifFailed string          // a note that matters only then
}

func (q Request) open(path string, o samplefile.ReadOptions) (*file, error) {
	r, err := samplefile.Open(path, o)
	if err != nil {
		return nil, err
	}
	return &file{sized: q.Pick.Format.Width > 0, Reader: r, path: path}, nil
}

// openActual looks for the ports' names in the header. But a row of x may be an unknown sample, and must not outrank a header above it.
func (q Request) openActual(ports []golden.Port) (*file, error) {
	q.Read.Names = slices.DeleteFunc(append(namesOf(ports), q.Read.Names...), readsAsUnknown)
	f, err := q.open(q.Actual, q.Read)
	if err != nil {
		return nil, err
	}
	if err := f.checkOrder(ports, q.Pick.Signals); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *file) note(format string, args ...any) {
	f.notes = append(f.notes, f.path+": "+fmt.Sprintf(format, args...))
}

// describe gives what the file itself states of the chosen signals.
func (f *file) describe(pick samplefile.Selection) (signals []samplefile.Signal, err error) {
	pick.Format = fixedpt.Format{}
	if signals, err = f.Select(pick); err == nil {
		return signals, nil
	}
	// Real numbers are read only with a format, so lend one to see which signals they are.
	pick.Format = fixedpt.Format{Width: 63, Signed: true}
	signals, lentErr := f.Select(pick)
	if lentErr != nil {
		return nil, err
	}
	pick.Format, pick.Formats = fixedpt.Format{}, make([]fixedpt.Format, len(signals))
	for i, signal := range signals {
		if signal.Real {
			pick.Formats[i] = signal.Format
		}
	}
	return f.Select(pick)
}

// bind makes Read give the chosen signals as codes of the ports. A code that does not fit its port
// passes as it is, since that is a fault to be named.
func (f *file) bind(ctx context.Context, ports []golden.Port, pick samplefile.Selection) error {
	signals, err := f.describe(pick)
	if err != nil {
		return err
	}
	f.ports, f.rewraps, f.finer = ports, make([]bool, len(ports)), make([]int, len(ports))
	f.reals = make([]bool, len(ports))
	pick.Format, pick.Formats = fixedpt.Format{}, make([]fixedpt.Format, len(ports))
	for i, s := range signals {
		switch port := ports[i].Format; {
		case port.Width == 0:
		case s.OffsetBinary && !port.Signed:
			pick.Formats[i] = fixedpt.Format{Width: s.Width}
		case s.StatesFormat:
			f.finer[i] = s.Format.Frac - port.Frac
		case s.Real && f.judged: // saturation would make any two large numbers match
			pick.Formats[i], f.reals[i] = fixedpt.Format{Width: 63, Frac: port.Frac, Signed: true}, true
		case s.Real, !s.StatesSign && !s.StatesWidth && s.Width < port.Width+4:
			pick.Formats[i] = port
		case !s.StatesSign:
			pick.Formats[i] = fixedpt.Format{Width: s.Width, Signed: port.Signed && s.Width >= port.Width}
		case s.StatesWidth && s.Width == port.Width && s.Format.Signed != port.Signed:
			f.rewraps[i] = true
			f.note("the bits of %s are read as %v", s.Name, port)
		}
		if !s.StatesSign && !s.StatesWidth && ports[i].Format.Signed && ports[i].Format.Frac == 0 {
			f.note("its words are read as %d bits with a sign; --format changes that", pick.Formats[i].Width)
		}
	}
	if _, err = f.Select(pick); err != nil || f.literal {
		return err
	}
	return f.findOtherSign(ctx, signals, f.sized)
}

// Read implements compare.Source.
func (f *file) Read() (compare.Samples, error) {
	batch, err := f.ReadCodes()
	for p, codes := range batch.Codes {
		for i := 0; i < len(codes) && (f.reals[p] || f.rewraps[p] || f.finer[p] != 0); i++ {
			switch finer, port := f.finer[p], f.ports[p]; {
			case f.reals[p]:
				if _, hi := port.Format.Limits(); codes[i]-1 == hi { // full scale, such as 1.0
					codes[i] = hi
				}
			case f.rewraps[p]:
				codes[i] = port.Format.Wrap(codes[i])
			case finer < 0:
				codes[i] <<= -finer
			case codes[i]>>finer<<finer != codes[i]:
				return compare.Samples{}, fmt.Errorf("%s: its samples have more fraction bits than %s (%v); "+
					"round them first, with bittrue convert --to %[3]v", f.path, port.Name, port.Format)
			default:
				codes[i] >>= finer
			}
		}
	}
	return compare.Samples{Codes: batch.Codes, Unknown: batch.Unknown}, err
}

// span gives the least and the greatest code of one of the picked signals.
func (f *file) span(ctx context.Context, signal int) (lo, hi int64, err error) {
	pick := f.pick
	pick.Signals = pick.Signals[signal : signal+1]
	for _, err = f.Select(pick); err == nil; err = ctx.Err() {
		batch, err := f.ReadCodes()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return 0, 0, err
		}
		for _, code := range batch.Codes[0] {
			lo, hi = min(lo, code), max(hi, code)
		}
	}
	return lo, hi, err
}

// readAll gives count samples after the first skip, or all of them if count is 0.
func (f *file) readAll(ctx context.Context, skip, count int64) (compare.Samples, error) {
	all := compare.Samples{Codes: make(golden.Batch, len(f.ports)), Unknown: make([][]bool, len(f.ports))}
	var read int64
	for count == 0 || read < skip+count {
		batch, err := f.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return all, err
		}
		n := int64(batch.Codes.Len())
		from, to := min(max(skip-read, 0), n), n
		if count > 0 {
			to = min(skip+count-read, n)
		}
		all.Codes.Append(batch.Codes.Slice(int(from), int(to)))
		for p, unknown := range batch.Unknown {
			all.Unknown[p] = append(all.Unknown[p], unknown[from:to]...)
		}
		read += n
		if all.Codes.Len()*len(f.ports) > compare.MaxCodes {
			return all, fmt.Errorf("%s is above the limit of %s for ACTUAL, over all ports; take a part of it with --skip and --count",
				f.path, usertext.Count(compare.MaxCodes, "code"))
		}
	}
	if all.Codes.Len() == 0 {
		return all, fmt.Errorf("%s: --skip %d leaves none of its %s", f.path, skip, usertext.Count(read, "sample"))
	}
	return all, nil
}
