package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
	"weak"

	"manetsweep/grid"
	"manetsweep/internal/drive"
	"manetsweep/kernel"
)

// A run advances in steps of simulated time. A step has about this cost, which is some milliseconds.
const stepCost = 100_000

// A run has stalled if it makes no progress for this many checks. Checks are counted, and the clock is
// not read, so that a process that was suspended does not seem to have stalled.
const stallChecks = 30

var checkInterval = time.Second

// A worker's heartbeat is one of these, or else a count that rises with each step of a run.
const (
	idle      = 0
	abandoned = -1 // its run has stalled, and another worker has taken its place
)

// errGivenUp ends a run whose outcome nobody waits for any more.
var errGivenUp = errors.New("the run was given up")

// A worker does one run at a time, and reuses its simulator while the point stays the same.
type worker struct {
	grid   *grid.Grid
	trace  func(kernel.Event)
	gate   memoryGate
	spools bool // its runs record the rows of the packets table

	point, replication int
	duration           time.Duration

	// Between runs only the weak pointer is set. So the garbage collector can free the simulator of a
	// worker that waits, and other workers can have the memory.
	running atomic.Pointer[kernel.Simulator]
	kept    weak.Pointer[kernel.Simulator]

	// Both the worker and [worker.watch] change the heartbeat, and only by compare-and-swap. So a run
	// is either finished or abandoned, never both.
	heartbeat     atomic.Int64
	lastHeartbeat int64 // what the worker last set it to
	steps         int64
}

func newWorker(g *grid.Grid) *worker {
	return &worker{grid: g, gate: memoryGate{maxConcurrent: noLimit}}
}

// simulate does a run, and gives its outcome to use, which must keep no reference to the result. If ctx has
// ended or the worker has been abandoned, it returns ctx's error instead.
func (w *worker) simulate(ctx context.Context, point, replication int, use func(outcome) error) error {
	if w.point != point {
		w.kept = weak.Pointer[kernel.Simulator]{}
	}
	w.point, w.replication = point, replication
	defer w.gate.leave()
	for {
		w.gate.enter()
		var packets *spool
		if w.spools {
			packets = new(spool)
		}
		result, err := w.attempt(ctx, packets)
		if err != nil {
			packets.close()
		}
		if errors.Is(err, errGivenUp) {
			return ctx.Err()
		}
		if err == nil {
			w.gate.raiseLimit()
			return use(outcome{result: result, packets: packets})
		}
		w.kept = weak.Pointer[kernel.Simulator]{}
		failure, retry := w.failure(err.Error()), false
		if crash, crashed := errors.AsType[*drive.Crash](err); crashed {
			failure.Stack, failure.outOfMemory = crash.Stack, crash.OutOfMemory
			if crash.OutOfMemory {
				retry = w.gate.halveLimit()
			}
		}
		if !retry || w.trace != nil { // a retry would write the start of the trace twice
			return use(outcome{failure: failure})
		}
	}
}

// attempt simulates the worker's run once. The spool may be nil.
func (w *worker) attempt(ctx context.Context, packets *spool) (*kernel.Result, error) {
	if err := w.beat(ctx); err != nil {
		return nil, err
	}
	build := func() (*kernel.Simulator, error) {
		simulator, err := w.simulator()
		if err == nil && packets != nil {
			simulator.RecordPackets(packets.add)
		}
		return simulator, err
	}
	inSteps := func(simulator *kernel.Simulator, advance func(time.Duration)) error {
		w.running.Store(simulator)
		steps := min(1+w.grid.Study.Points[w.point].Cost/stepCost, 1e6)
		step := w.duration/time.Duration(steps) + 1
		for until := time.Duration(0); until < w.duration; {
			if err := w.beat(ctx); err != nil {
				return err
			}
			until = min(until+step, w.duration)
			advance(until)
		}
		return nil
	}
	result, err := drive.Replication{Seed: w.grid.Seed, Number: w.replication, Build: build, Steps: inSteps}.Run()
	w.running.Store(nil)
	wanted := w.setHeartbeat(idle)
	if !wanted {
		return nil, errGivenUp
	}
	return result, cmp.Or(err, packets.failure())
}

// simulator returns the one that has been kept, or builds one.
func (w *worker) simulator() (*kernel.Simulator, error) {
	if simulator := w.kept.Value(); simulator != nil {
		return simulator, nil
	}
	settings, err := w.grid.Replication(w.point, w.replication)
	if err != nil {
		return nil, err
	}
	simulator, err := kernel.New(settings.Config, settings.Protocol, settings.Params)
	if err != nil {
		return nil, err
	}
	if w.trace != nil {
		simulator.Trace(w.trace)
	}
	w.duration = settings.Config.Duration
	if !settings.Varies() {
		w.kept = weak.Make(simulator)
	}
	return simulator, nil
}

// beat shows that the run makes progress. It returns errGivenUp if the run should stop.
func (w *worker) beat(ctx context.Context) error {
	w.steps++
	wanted := w.setHeartbeat(w.steps)
	if !wanted || ctx.Err() != nil {
		return errGivenUp
	}
	return nil
}

// setHeartbeat reports false, and changes nothing, if the worker has been abandoned.
func (w *worker) setHeartbeat(value int64) bool {
	swapped := w.heartbeat.CompareAndSwap(w.lastHeartbeat, value)
	w.lastHeartbeat = value
	return swapped
}

func (w *worker) failure(cause string) *Failure {
	id := w.grid.Study.RunID(w.point, w.replication)
	return &Failure{RunID: id, Point: w.point, Replication: w.replication, Cause: cause}
}

// watch calls task, which uses the worker, on a goroutine of its own. It returns when the task does,
// when ctx ends, or with a [*Failure] when a run has stalled. Go cannot stop a goroutine, so a stalled
// run keeps a core busy until the process ends.
func (w *worker) watch(ctx context.Context, task func() error) error {
	ended := make(chan error, 1)
	go func() { ended <- task() }()
	ticker := time.NewTicker(checkInterval)
	defer ticker.Stop()
	var seen int64
	for checksWithoutProgress := 0; ; {
		select {
		case err := <-ended:
			return err
		case <-ctx.Done():
			w.gate.leave() // the run may be caught in a loop, and never leave by itself
			return ctx.Err()
		case <-ticker.C:
		}
		// One step can take long if it has many events, so the simulator is asked too.
		heartbeat, simulator := w.heartbeat.Load(), w.running.Load()
		timersFire := simulator != nil && !simulator.Stalled()
		if heartbeat != seen || heartbeat == idle || timersFire {
			seen, checksWithoutProgress = heartbeat, 0
			continue
		}
		checksWithoutProgress++
		if checksWithoutProgress < stallChecks {
			continue
		}
		stillStalled := w.heartbeat.CompareAndSwap(seen, abandoned)
		if stillStalled {
			w.gate.leave()
			return w.failure(fmt.Sprintf("the run stood still in one event for %v: the protocol is caught in a loop", stallChecks*checkInterval))
		}
	}
}
