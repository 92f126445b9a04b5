//go:build !linux

package sim

import "os"

// widen does nothing, since only Linux can change the size of a pipe.
func widen(*os.File) {}
