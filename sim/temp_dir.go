package sim

import (
	"os"
	"path/filepath"
	"regexp"
)

var plainPath = regexp.MustCompile(`^[\w/\\:.~-]+$`)

// plainTempDir gives a folder for temporary files, if it can with no space in its path. Verilator's
// makefiles refuse to build in such a path, and Yosys loses its way to ABC's output.
func plainTempDir() string {
	dir, err := filepath.Abs(os.TempDir())
	if err == nil && plainPath.MatchString(dir) {
		return dir
	}
	if probe, err := os.MkdirTemp("/tmp", "bittrue-"); err == nil && os.Remove(probe) == nil {
		return "/tmp"
	}
	return dir
}
