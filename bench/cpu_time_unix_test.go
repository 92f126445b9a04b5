//go:build unix

package bench

import (
	"syscall"
	"time"
)

// cpuTime gives the time for which this process has run, as C's clock does.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
