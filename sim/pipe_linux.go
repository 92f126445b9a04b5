package sim

import (
	"os"

	"golang.org/x/sys/unix"
)

// widen lets a pipe hold a mebibyte, so that the model and the harness seldom wait for each other. A refusal costs only speed.
func widen(pipe *os.File) { _, _ = unix.FcntlInt(pipe.Fd(), unix.F_SETPIPE_SZ, 1<<20) }
