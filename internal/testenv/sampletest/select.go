package sampletest

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"bittrue/internal/testenv"
	"bittrue/vectors/samplefile"
)

// A SelectCase is a file, flags as convert takes them, and the rows that come of it, with a part of the
// notes. Where there are no rows, Says is a part of the error.
// It is an alias for the same reason as BindCase.
type SelectCase = struct{ Name, Content, Flags, Want, Says string }

func optionsOf(flags string) (o samplefile.ReadOptions, s samplefile.Selection) {
	for flag := range strings.FieldsSeq(flags) {
		switch key, value, _ := strings.Cut(flag, "="); key {
		case "--clock":
			s.Clock = value
		case "--lanes":
			s.Lanes = testenv.Must(strconv.Atoi(value))
		case "--valid":
			s.Valid = value
		case "--ready":
			s.Ready = value
		case "--format":
			s.Format, o.RawFormat = Format(value), Format(value)
		case "--raw":
			o.Raw = value
		case "--radix":
			o.Radix = testenv.Must(strconv.Atoi(value))
		case "--channels":
			o.Channels = testenv.Must(strconv.Atoi(value))
		default:
			s.Signals = append(s.Signals, flag)
		}
	}
	return o, s
}

// Rows reads up to some batches, as "1,2 x,4".
func Rows(r *samplefile.Reader, batches int) (string, error) {
	var rows []string
	for range batches {
		b, err := r.ReadCodes()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return "", err
		}
		for n := range b.Codes[0] {
			var cells []string
			for p := range b.Codes {
				cells = append(cells, strconv.FormatInt(b.Codes[p][n], 10))
				if b.Unknown[p][n] {
					cells[p] = "x"
				}
			}
			rows = append(rows, strings.Join(cells, ","))
		}
	}
	return strings.Join(rows, " "), nil
}

// SelectTwice gives the rows that some flags select. It holds every reader to giving the same samples after Rewind.
func SelectTwice(t *testing.T, path, flags string, batches int) (rows, notes string, err error) {
	o, s := optionsOf(flags)
	r, err := samplefile.Open(path, o)
	if err != nil {
		return "", "", err
	}
	defer r.Close()
	if _, err = r.Select(s); err != nil {
		return "", "", err
	}
	if rows, err = Rows(r, batches); err != nil {
		return "", "", err
	}
	if err := r.Rewind(); err != nil {
		t.Fatal(err)
	}
	if again, err := Rows(r, batches); again != rows || rows == "" {
		t.Fatalf("read %q, and then %q, %v", rows, again, err)
	}
	return rows, strings.Join(r.Notes(), "\n"), nil
}

// CheckSelect checks one case on a file that exists.
func CheckSelect(t *testing.T, c SelectCase, path string) {
	t.Helper()
	got, said, err := SelectTwice(t, path, c.Flags, 1000)
	if err != nil {
		said = err.Error()
	}
	if got != c.Want || !strings.Contains(said, c.Says) || c.Says == "" && said != "" {
		t.Errorf("%s: got %q and said %q; want %q and %q", c.Name, got, said, c.Want, c.Says)
	}
}

// CheckSelects checks each case, saved under a file name.
func CheckSelects(t *testing.T, file string, cases []SelectCase) {
	t.Helper()
	for _, c := range cases {
		CheckSelect(t, c, testenv.Write(t, file, c.Content))
	}
}

// FuzzSelect holds a reader to this: the same samples twice, or an error that names the file.
func FuzzSelect(f *testing.F, file string, seeds []SelectCase) {
	for i, c := range seeds {
		if len(c.Content) < 2000 {
			f.Add([]byte(c.Content), uint8(i))
		}
	}
	path := filepath.Join(f.TempDir(), file)
	f.Fuzz(func(t *testing.T, content []byte, seed uint8) {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		flags := seeds[int(seed)%len(seeds)].Flags
		if _, _, err := SelectTwice(t, path, flags, 2); err != nil && !strings.HasPrefix(err.Error(), path+":") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}

// Gzipped packs content with gzip.
func Gzipped(content string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(content)) // a Builder takes everything
	_ = w.Close()
	return packed.String()
}

// CheckGzipped checks that each case gives the same result when it is packed with gzip.
func CheckGzipped(t *testing.T, file string, cases []SelectCase) {
	t.Helper()
	for _, c := range cases {
		c.Content = Gzipped(c.Content)
		c.Says = c.Says[strings.Index(c.Says, ": ")+1:] // less the file's name
		CheckSelect(t, c, testenv.Write(t, file, c.Content))
	}
}
