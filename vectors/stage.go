package vectors

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"bittrue/internal/safefile"
)

// A stage is the temporary folder in which a set is made before its files move into place.
type stage struct {
	dir, target string
	created     []string          // the folders that did not exist before, innermost first
	earlier     map[string]string // hashes of the set that is there now; nil if none is
	force       bool
}

func newStage(target string, force bool) (*stage, error) {
	info, err := os.Stat(target)
	if err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; name a folder for the vector set", target)
	}
	s := &stage{target: target, force: force}
	for dir := filepath.Clean(target); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		s.created = append(s.created, dir)
	}
	if m, err := readManifest(target); err == nil {
		s.earlier = m.SHA256
	}
	if err = os.MkdirAll(target, 0o777); err == nil {
		s.dir, err = os.MkdirTemp(target, ".bittrue-")
	}
	if err != nil {
		s.discard()
		return nil, safefile.Explain("write", target, err)
	}
	return s, nil
}

// ours reports whether a file is the earlier set's, unchanged.
func (s *stage) ours(name string) bool {
	if name == manifestName {
		return s.earlier != nil
	}
	same, _ := intact(filepath.Join(s.target, name), s.earlier[name])
	return same
}

func (s *stage) checkClear(names []string) error {
	for _, name := range names {
		path := filepath.Join(s.target, name)
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder, where the vector set needs a file; choose another place for the set", path)
		}
		if !s.force && !s.ours(name) && !safefile.Replaceable(path) {
			return &safefile.ForeignError{Path: path}
		}
	}
	return nil
}

// commit moves the manifest last, so that a set cut off midway fails its hashes.
func (s *stage) commit(files map[string]string) error {
	names := append(slices.Sorted(maps.Keys(files)), manifestName)
	if err := s.checkClear(names); err != nil {
		return err
	}
	for name := range s.earlier {
		if files[name] == "" && s.ours(name) {
			_ = os.Remove(filepath.Join(s.target, name))
		}
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(s.dir, name), filepath.Join(s.target, name)); err != nil {
			return safefile.Explain("write", filepath.Join(s.target, name), err)
		}
	}
	return nil
}

func (s *stage) discard() {
	_ = os.RemoveAll(s.dir)
	for _, dir := range s.created {
		_ = os.Remove(dir) // fails, as it should, unless the folder is empty
	}
}
