// Package drive simulates one replication in steps, and turns a panic in it into an error.
//
// The kernel panics when a protocol breaks its rules or memory runs out. The runner, the estimate and
// the viewer must all outlive that, so they all simulate through [Replication.Run].
package drive

import (
	"fmt"
	"runtime/debug"
	"time"

	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// A Replication says what to simulate, and where to pause.
type Replication struct {
	Seed   int64
	Number int

	// Build returns the simulator, new or used. After a [*Crash] it must not be used again.
	Build func() (*kernel.Simulator, error)

	// Steps is called with the clock at 0, and calls advance with each time at which it wants a pause.
	// If it returns an error, the replication is given up. If not, the rest is simulated.
	Steps func(sim *kernel.Simulator, advance func(until time.Duration)) error
}

// A Crash is a panic during a replication.
type Crash struct {
	Cause       string
	OutOfMemory bool
	Stack       []byte // nil if it was out of memory
}

func (c *Crash) Error() string { return c.Cause }

// Run returns the replication's result, or the error of Build or Steps, or a [*Crash].
func (r Replication) Run() (result *kernel.Result, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *memory.Shortage:
			err = &Crash{Cause: cause.Error(), OutOfMemory: true}
		default:
			err = &Crash{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
		}
	}()
	sim, err := r.Build()
	if err != nil {
		return nil, err
	}
	memory.Check()
	sim.Start(r.Seed, r.Number)
	advance := func(until time.Duration) {
		memory.Check()
		sim.Advance(until)
	}
	if err := r.Steps(sim, advance); err != nil {
		return nil, err
	}
	return sim.Finish(), nil
}
