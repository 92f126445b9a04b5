//go:build !unix

package bench

import "time"

var started = time.Now()

// cpuTime gives the time since the start, as C's clock does on Windows.
func cpuTime() time.Duration { return time.Since(started) }
