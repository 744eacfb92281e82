package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// A collector paces garbage collection, unless GOGC does. A sweep allocates some megabytes as it
// starts, and keeps them; after that, only its writer leaves a trickle of garbage.
type collector struct {
	mutex   sync.Mutex
	percent int // as GOGC; 0 if the runtime is left alone
}

const (
	startingPercent = 800 // no collection below 32 MB, which halves the cost of starting
	usualPercent    = 100
	steadyPercent   = 10 // the trickle must not double the heap of a long sweep

	steadyRuns = 1000
)

func (c *collector) start() {
	if os.Getenv("GOGC") != "" {
		return
	}
	c.percent = startingPercent
	debug.SetGCPercent(c.percent)
	runtime.AddCleanup(new(*byte), c.lower, usualPercent) // at the first collection
}

// follow is told how many runs a sweep has done.
func (c *collector) follow(runs int) {
	if runs >= steadyRuns {
		c.lower(steadyPercent)
	}
}

func (c *collector) lower(percent int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if percent < c.percent {
		c.percent = percent
		debug.SetGCPercent(percent)
	}
}
