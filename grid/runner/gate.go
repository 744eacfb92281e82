package runner

import (
	"math"
	"slices"
	"sync"

	"manetsweep/internal/memory"
)

// A memoryGate limits how many runs are simulated at the same time, once memory has been short.
//
// All runs of a process share one heap, and Go cannot tell which of them filled it. So a run that ran
// out of memory is retried with half as many runs beside it. It fails only if it was alone.
//
// Each worker has a gate. Workers pass their gates in the order in which they came, each when one more
// run would break neither its own limit nor that of a worker that is running.
type memoryGate struct {
	maxConcurrent  int // the most runs at a time that this worker accepts, its own included
	peakConcurrent int // the most that there have been during its present run
}

const noLimit = math.MaxInt32

// The gates are those of the whole process, as the heap is.
var (
	gatesMutex                 sync.Mutex
	gatesChanged               = sync.NewCond(&gatesMutex)
	runningGates, waitingGates []*memoryGate
)

// enter waits until the worker may start a run.
func (g *memoryGate) enter() {
	gatesMutex.Lock()
	defer gatesMutex.Unlock()
	waitingGates = append(waitingGates, g)
	for waitingGates[0] != g || g.atLimit() || slices.ContainsFunc(runningGates, (*memoryGate).atLimit) {
		gatesChanged.Wait()
	}
	waitingGates = slices.Delete(waitingGates, 0, 1)
	runningGates = append(runningGates, g)
	g.peakConcurrent = 0
	for _, other := range runningGates {
		other.peakConcurrent = max(other.peakConcurrent, len(runningGates))
	}
	gatesChanged.Broadcast()
}

func (g *memoryGate) atLimit() bool { return len(runningGates) >= g.maxConcurrent }

// leave says that the worker's run is over. It may be called twice.
func (g *memoryGate) leave() {
	gatesMutex.Lock()
	defer gatesMutex.Unlock()
	runningGates = slices.DeleteFunc(runningGates, func(other *memoryGate) bool { return other == g })
	gatesChanged.Broadcast()
}

// halveLimit follows a run that ran out of memory. It reports whether other runs were beside it, so that
// a retry may succeed.
func (g *memoryGate) halveLimit() (worthRetrying bool) {
	g.leave()
	g.maxConcurrent = max(g.peakConcurrent/2, 1)
	return g.peakConcurrent > 1
}

// raiseLimit follows a run that has finished and still holds its memory. It doubles the limit if less
// than half of the memory is in use.
func (g *memoryGate) raiseLimit() {
	if g.maxConcurrent == noLimit {
		return
	}
	half := memory.Current().Room / 2
	if memory.Used() < half || memory.Settled() < half {
		gatesMutex.Lock()
		defer gatesMutex.Unlock()
		g.maxConcurrent = min(2*g.maxConcurrent, noLimit)
	}
}
