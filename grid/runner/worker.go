package runner

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"
	"weak"

	"manetsweep/grid"
	"manetsweep/internal/memory"
	"manetsweep/internal/vitals"
	"manetsweep/kernel"
)

// A run advances in slices of simulated time. A slice has about this cost, which is some milliseconds.
const sliceCost = 100_000

// A run stands still if one event outlasts this many checks. Counting checks, and not reading the
// clock, spares a process that was suspended.
const stallChecks = 30

var checkInterval = time.Second

// States of a worker's pulse. Above zero, it is simulating.
const (
	resting   = 0
	abandoned = -1
)

// A worker does one run at a time, and reuses its simulator while the point stays the same.
type worker struct {
	grid  *grid.Grid
	trace func(kernel.Event)

	// Between runs only the weak pointer is set, so that a worker that waits takes no memory from the others.
	running  atomic.Pointer[kernel.Simulator]
	kept     weak.Pointer[kernel.Simulator]
	point    int
	duration time.Duration
	seat     seat

	// The pulse changes with every slice. Both the worker and its watcher change it only by
	// compare-and-swap, so a run is either finished or abandoned, never both.
	pulse       atomic.Int64
	last, beats int64
	replication int
}

func newWorker(g *grid.Grid) *worker { return &worker{grid: g, seat: seat{bearable: anyCompany}} }

// simulate does a run, and gives its outcome to use, which must keep no reference to the result. If ctx has
// ended or the worker has been abandoned, it returns ctx's error instead.
func (w *worker) simulate(ctx context.Context, point, replication int, use func(outcome) error) error {
	if w.point != point {
		w.kept = weak.Pointer[kernel.Simulator]{}
	}
	w.point, w.replication = point, replication
	defer w.seat.leave()
	for {
		w.seat.sit()
		o, shortage := w.attempt(ctx)
		switch {
		case shortage && w.seat.shun() && w.trace == nil: // a trace cannot be taken back
			continue
		case o.result != nil:
			w.seat.relax()
		case o.failure == nil:
			return ctx.Err()
		}
		return use(o)
	}
}

// attempt turns a panic into a failure, and tells whether that was for want of memory.
func (w *worker) attempt(ctx context.Context) (o outcome, shortage bool) {
	defer func() {
		if cause := recover(); cause != nil {
			w.kept, o.failure = weak.Pointer[kernel.Simulator]{}, w.failure(fmt.Sprint(cause))
			_, shortage = cause.(*memory.Shortage)
			if !shortage {
				o.failure.Stack = debug.Stack()
			}
		}
		w.running.Store(nil)
		if !w.setPulse(resting) {
			o, shortage = outcome{}, false
		}
	}()
	if ctx.Err() != nil || !w.beat() {
		return outcome{}, false
	}
	simulator, err := w.simulator()
	if err != nil {
		return outcome{failure: w.failure(err.Error())}, false
	}
	w.running.Store(simulator)
	memory.Check()
	simulator.Start(w.grid.Seed, w.replication)
	slices := min(1+w.grid.Study.Points[w.point].Cost/sliceCost, 1e6)
	slice := w.duration/time.Duration(slices) + 1
	for until := time.Duration(0); until < w.duration; {
		memory.Check()
		if ctx.Err() != nil || !w.beat() {
			return outcome{}, false
		}
		until = min(until+slice, w.duration)
		simulator.Advance(until)
	}
	return outcome{result: simulator.Finish()}, false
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

func (w *worker) beat() bool {
	w.beats++
	return w.setPulse(w.beats)
}

func (w *worker) setPulse(pulse int64) bool {
	alive := w.pulse.CompareAndSwap(w.last, pulse)
	w.last = pulse
	return alive
}

func (w *worker) failure(cause string) *Failure {
	id := w.grid.Study.RunID(w.point, w.replication)
	return &Failure{RunID: id, Point: w.point, Replication: w.replication, Cause: cause}
}

// A sign of life changes with every slice, and with every event, of which one instant can have many.
type sign struct{ pulse, events int64 }

func (w *worker) sign() sign {
	s := sign{pulse: w.pulse.Load()}
	if simulator := w.running.Load(); simulator != nil {
		s.events = vitals.Events(simulator)
	}
	return s
}

// watch calls task, which uses the worker, on a goroutine of its own. It returns when the task does,
// when ctx ends, or with a [*Failure] when a run stands still. Go cannot stop a goroutine, so such a
// run keeps a core busy until the process ends.
func (w *worker) watch(ctx context.Context, task func() error) error {
	ended := make(chan error, 1)
	go func() { ended <- task() }()
	ticker := time.NewTicker(checkInterval)
	defer ticker.Stop()
	var seen sign
	for still := 0; ; {
		select {
		case err := <-ended:
			return err
		case <-ctx.Done():
			w.seat.leave() // it may be caught in a loop
			return ctx.Err()
		case <-ticker.C:
		}
		if now := w.sign(); now != seen || now.pulse == resting {
			seen, still = now, 0
			continue
		}
		still++
		if still >= stallChecks && w.pulse.CompareAndSwap(seen.pulse, abandoned) {
			w.seat.leave()
			return w.failure(fmt.Sprintf("the run stood still in one event for %v: the protocol is caught in a loop", stallChecks*checkInterval))
		}
	}
}
