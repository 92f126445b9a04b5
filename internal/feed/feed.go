// Package feed assembles a block's input stream from the user's files and constants.
package feed

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/blocks"
	"bittrue/internal/usertext"
	"bittrue/vectors/samplefile"
)

// Request is where the user says the inputs are.
type Request struct {
	Files  []string // FILE, or PORT=FILE
	Holds  []string // PORT=NUMBER
	Tables string   // a file of tables to load
	Radix  int
	// Raw and Channels say how to read raw binary, as in samplefile.ReadOptions.
	Raw      string
	Channels int
	Rate     float64 // of the input in Hz, in place of what a file states; 0 if not given
	Limit    int64   // samples to take; all if 0, which needs a file
	Flush    bool    // follow them with zeros, until the last of them has been a basepoint
	// Invent allows seeded noise on a control that a WAV or hex file cannot carry.
	Invent bool
	Seed   uint64
}

// Feed is a vectors.Source.
type Feed struct {
	ports      []golden.Port
	traits     block.Traits
	recorded   int // the first ports, which a recording feeds
	nominals   map[string]int64
	files      []*file
	tables     *tables
	ended      bool
	generators map[int]func() int64 // by port
	notes      []string
	limit      int64
	givenRate  float64
	zeros      int // how many are yet to follow the files
	batch      golden.Batch
	last       []int64

	// Count is the number of samples read so far, without those that flush.
	Count int64
}

type file struct {
	*samplefile.Reader
	path  string
	ports []int

	// A file with a column for each channel of a serial port is read in turns.
	turns       int
	interleaved []int64
}

// Open checks the request against the block's ports. Close the Feed when done.
func Open(b *blocks.Block, r Request) (*Feed, error) {
	ports := b.Streams.In[0].Ports
	f := &Feed{
		ports: ports, traits: b.Traits(), recorded: b.Ports().Recorded(), nominals: b.Ports().Nominals(),
		generators: map[int]func() int64{},
		givenRate:  r.Rate,
		limit:      r.Limit, batch: make(golden.Batch, len(ports)), last: make([]int64, len(ports)),
	}
	if r.Flush {
		f.zeros = f.traits.Lookahead
	}
	if r.Flush && b.Module != nil { // a circuit with lanes also holds back what fills no transfer
		f.zeros += int(b.MostLeftOver())
	}
	if err := f.assign(r); err != nil {
		f.Close()
		return nil, err
	}
	rate, stated := cmp.Or(r.Rate, float64(f.fileRate())), f.traits.RateIn
	// A file's rate is rounded to whole hertz.
	differs := rate != 0 && stated != nil && !f.traits.RatioOnly && math.Abs(rate-hertz(stated)) > 0.5
	if differs && f.traits.ExactRate {
		f.Close()
		if b.Stages() == nil && f.traits.Turns > 1 { // a block's own key is the rate of each channel
			rate, stated = rate/float64(f.traits.Turns), new(big.Rat).Quo(stated, big.NewRat(int64(f.traits.Turns), 1))
		}
		return nil, fmt.Errorf("%s is sampled at %.12g Hz, but the design says %s = %s, and the design is right only at that rate; "+
			"give --set %[3]s=%.12[2]g, or resample the file", f.source(), rate, f.traits.RateKey, stated.RatString())
	}
	if r.Tables != "" {
		var err error
		if f.tables, err = openTables(b, r.Tables); err != nil {
			f.Close()
			return nil, err
		}
	}
	if differs && stated.Cmp(big.NewRat(100, 1)) > 0 {
		f.notes = append(f.notes,
			fmt.Sprintf("the input is sampled at %.12g Hz, but the design says %s = %s; only the ratio of the rates is used",
				rate, f.traits.RateKey, stated.RatString()))
	}
	return f, nil
}

func (f *Feed) assign(r Request) error {
	var main []string
	for _, hold := range r.Holds {
		if err := f.hold(hold); err != nil {
			return fmt.Errorf("--hold %s: %w", hold, err)
		}
	}
	for _, arg := range r.Files {
		name, path, named := strings.Cut(arg, "=")
		if _, err := os.Stat(arg); !named || err == nil {
			main = append(main, arg)
			continue
		}
		port, err := f.claim(name)
		if err != nil {
			return fmt.Errorf("--in %s: %w", arg, err)
		}
		if err := f.open(path, r, []int{port}); err != nil {
			return err
		}
	}
	switch {
	case len(main) > 1:
		return fmt.Errorf("--in names %d files with no port; say which port each feeds, as in --in %s=%s",
			len(main), f.ports[0].Name, main[0])
	case len(main) == 1:
		if err := f.open(main[0], r, f.free()); err != nil {
			return err
		}
	case len(f.files) == 0:
		if err := f.checkConstant(); err != nil {
			return err
		}
	}
	return f.fillRest(r)
}

// checkConstant allows a request with no file, if it says what every port holds and for how long.
func (f *Feed) checkConstant() error {
	for _, port := range f.free() {
		name := f.ports[port].Name
		if _, hasNominal := f.nominals[name]; !hasNominal {
			return fmt.Errorf("there is no input file; give one with --in FILE, or hold every port for -n samples, as in --hold %s=NUMBER",
				name)
		}
	}
	if f.limit == 0 {
		return errors.New("there is no input file, so nothing says when to stop; add -n N for that many samples, or --in FILE")
	}
	return nil
}

// free gives the ports that nothing feeds yet.
func (f *Feed) free() (ports []int) {
	for port := range f.ports {
		if f.generators[port] == nil && !slices.ContainsFunc(f.files, func(file *file) bool { return slices.Contains(file.ports, port) }) {
			ports = append(ports, port)
		}
	}
	return ports
}

func (f *Feed) claim(name string) (int, error) {
	var names []string
	for _, port := range f.ports {
		names = append(names, port.Name)
	}
	port := slices.Index(names, strings.TrimPrefix(strings.ToLower(name), "in_"))
	if port < 0 {
		return 0, fmt.Errorf("the design has no input %q; its inputs are %s", name, strings.Join(names, ", "))
	}
	if !slices.Contains(f.free(), port) {
		return 0, fmt.Errorf("%s is given twice; remove one", name)
	}
	return port, nil
}

func (f *Feed) hold(arg string) error {
	name, number, ok := strings.Cut(arg, "=")
	if !ok {
		return errors.New("write PORT=NUMBER, as in --hold mu=0.25")
	}
	port, err := f.claim(name)
	if err != nil {
		return err
	}
	code, err := samplefile.ParseSample(number, f.ports[port])
	f.generators[port] = func() int64 { return code }
	return err
}

func (f *Feed) open(path string, r Request, ports []int) error {
	var names []string
	for _, port := range ports {
		names = append(names, f.ports[port].Name)
	}
	reader, err := samplefile.Open(path, samplefile.ReadOptions{Radix: r.Radix, Names: names, Raw: r.Raw, Channels: r.Channels})
	if err != nil {
		return err
	}
	if !reader.Tabular() && len(ports) > 1 {
		ports = slices.DeleteFunc(ports, func(port int) bool { return port >= f.recorded })
	}
	opened := &file{Reader: reader, path: path, ports: ports, turns: 1}
	f.files = append(f.files, opened)
	if turns := f.traits.Turns; turns > 1 && len(ports) == 1 && len(reader.Signals()) == turns {
		return opened.bindInTurns(f.ports[ports[0]], turns)
	}
	if rate := f.fileRate(); reader.Rate() != 0 && reader.Rate() != rate {
		return fmt.Errorf("%s is sampled at %d Hz, but an input before it at %d Hz; resample one of them", path, reader.Rate(), rate)
	}
	if len(ports) == 0 {
		return fmt.Errorf("%s: every port is already fed, so this file would go unused; leave it out", path)
	}
	var wanted []golden.Port
	for _, port := range ports {
		wanted = append(wanted, f.ports[port])
	}
	if err = reader.Bind(wanted); errors.Is(err, samplefile.ErrNoColumn) && ports[len(ports)-1] >= f.recorded {
		control := wanted[len(wanted)-1].Name
		return fmt.Errorf("%w; add the column, or give --hold %s=NUMBER or --in %[2]s=FILE", err, control)
	}
	return err
}

func (f *Feed) fillRest(r Request) error {
	for _, i := range f.free() {
		port := f.ports[i]
		nominal, hasNominal := f.nominals[port.Name]
		switch {
		case hasNominal:
			f.generators[i] = func() int64 { return nominal }
			f.notes = append(f.notes, fmt.Sprintf("no input gives %s, so it is held at its nominal code, %d", port.Name, nominal))
		case r.Invent && i >= f.recorded:
			random := rand.NewPCG(r.Seed, uint64(i))
			f.generators[i] = func() int64 { return port.Format.Wrap(int64(random.Uint64())) }
			f.notes = append(f.notes,
				fmt.Sprintf("no input gives %s, so it is seeded noise; --hold %[1]s=NUMBER or --in %[1]s=FILE sets it", port.Name))
		default:
			return fmt.Errorf("%s: nothing feeds the port %s; add --hold %[2]s=NUMBER for a constant, or --in %[2]s=FILE",
				f.files[0].path, port.Name)
		}
	}
	return nil
}

// Read implements vectors.Source.
func (f *Feed) Read() (golden.Batch, error) {
	if f.ended {
		return f.flushed()
	}
	n, err := f.readFiles()
	if err != nil {
		return nil, err
	}
	if f.ended = n == 0; f.ended {
		return f.flushed()
	}
	for port := range f.batch {
		if next := f.generators[port]; next != nil {
			f.batch[port] = f.batch[port][:0]
			for range n {
				f.batch[port] = append(f.batch[port], next())
			}
		}
		f.batch[port], f.last[port] = f.batch[port][:n], f.batch[port][n-1]
	}
	f.Count += int64(n)
	return f.batch, nil
}

func (f *Feed) readFiles() (int, error) {
	wanted := int64(samplefile.BatchSize)
	if f.limit > 0 {
		wanted = min(wanted, f.limit-f.Count)
	}
	if len(f.files) == 0 {
		return int(wanted), nil
	}
	n := 0
	for i := 0; wanted > 0 && i < len(f.files); i++ {
		b, err := f.files[i].Read()
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		got := min(b.Len(), int(wanted))
		if i > 0 && got != n {
			short, long := f.files[i].path, f.files[0].path
			if got > n {
				short, long = long, short
			}
			return 0, fmt.Errorf("%s ends after %s, but %s goes on; make them equally long, or limit both with -n",
				short, usertext.Count(f.Count+int64(min(got, n)), "sample"), long)
		}
		n = got
		for p := range b {
			f.batch[f.files[i].ports[p]] = b[p]
		}
	}
	return n, nil
}

// flushed gives zeros on the channels and holds the controls.
func (f *Feed) flushed() (golden.Batch, error) {
	count := min(f.zeros, samplefile.BatchSize)
	if count == 0 {
		return nil, io.EOF
	}
	f.zeros -= count
	clear(f.last[:f.recorded])
	for port, code := range f.last {
		f.batch[port] = slices.Repeat([]int64{code}, count)
	}
	return f.batch, nil
}

func (f *Feed) source() string {
	if len(f.files) == 0 {
		return "the input"
	}
	return f.files[0].path
}

func hertz(rate *big.Rat) float64 {
	value, _ := rate.Float64()
	return value
}

func (f *Feed) fileRate() (rate int) {
	for _, file := range f.files {
		rate = cmp.Or(rate, file.Rate())
	}
	return rate
}

// InputRate gives the sample rate of the input in Hz, or 0 if nothing states it.
func (f *Feed) InputRate() float64 {
	rate := cmp.Or(f.givenRate, float64(f.fileRate()))
	if t := f.traits; t.RateIn != nil && !t.RatioOnly && (rate == 0 || math.Abs(rate-hertz(t.RateIn)) <= 0.5) {
		return hertz(t.RateIn)
	}
	return rate
}

// ExactOutputRate gives the sample rate of the block's output in Hz, or 0 if nothing states it.
func (f *Feed) ExactOutputRate() float64 {
	rate := new(big.Rat).SetFloat64(f.InputRate())
	if t := f.traits; t.RateIn != nil {
		rate.Mul(rate, t.RateOut).Quo(rate, t.RateIn)
	}
	return hertz(rate)
}

// OutputRate is ExactOutputRate in whole hertz.
func (f *Feed) OutputRate() int { return int(min(f.ExactOutputRate()+0.5, 1<<31-1)) }

// Ended reports whether the input was read to its end, and no error cut it short.
func (f *Feed) Ended() bool { return f.ended }

// Notes gives what was assumed, skipped or clipped so far.
func (f *Feed) Notes() []string {
	notes := slices.Concat(f.notes, f.tables.notes(f))
	for _, file := range f.files {
		notes = append(notes, file.Notes()...)
	}
	return notes
}

// Close releases the files.
func (f *Feed) Close() {
	if f.tables != nil {
		f.tables.reader.Close()
	}
	for _, file := range f.files {
		file.Close()
	}
}
