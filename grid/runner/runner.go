// Package runner runs a grid into a results folder.
//
// A run is one replication of one point. The runner asks the folder which runs it lacks, and puts those
// in a queue. Several workers, each a goroutine with a simulator of its own, take runs from the queue
// and hand back the results, which become rows in the folder. A run depends only on its settings and its
// seed. So the rows are the same for any number of workers and shards, however often they are interrupted.
//
// A run can fail in three ways, and none of them stops the others:
//
//   - It panics, and is reported.
//   - It stalls in an endless loop. Its worker is abandoned, and a new one takes over (worker.go).
//   - It runs out of memory, and is retried with fewer runs beside it (gate.go).
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"manetsweep/grid"
	"manetsweep/internal/canon"
	"manetsweep/internal/memory"
	"manetsweep/internal/realpath"
	"manetsweep/store/folder"
)

// Options say where and how to run a grid.
type Options struct {
	Out     string // the results folder
	Workers int    // runs at a time; 0 is GOMAXPROCS

	// Shard, counted from 0, is the share to run out of Shards. Shards of 0 means all the runs.
	Shard, Shards int

	// Rerun, unless it is nil, has the stored rows of some points set aside first.
	Rerun *folder.Rerun

	// The callbacks may be nil. They are called one at a time.
	Progress func(Progress) // at the start, at the end, and a few times a second in between
	Warn     func(message string)
	Failed   func(*Failure)
}

func (options Options) withDefaults() Options {
	options.Out = realpath.Clean(options.Out)
	options.Workers = cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	if options.Progress == nil {
		options.Progress = func(Progress) {}
	}
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	if options.Failed == nil {
		options.Failed = func(*Failure) {}
	}
	return options
}

// Progress counts the runs of the grid that belong to the shard.
type Progress struct {
	Stored int // were in the folder at the start
	Done   int // have finished since
	Failed int
	Left   int // remain; at most, under a stopping rule

	// Share estimates how much of this call's work is done, from 0 to 1.
	Share float64
}

// A Failure is a run that panicked, stood still or did not fit in memory. The other runs go on.
type Failure struct {
	RunID              string
	Point, Replication int // the point is an index of the grid's Study.Points
	Cause              string
	Stack              []byte // of a panic

	outOfMemory bool
}

func (f *Failure) Error() string { return fmt.Sprintf("run %s failed: %s", f.RunID, f.Cause) }

const tick = 200 * time.Millisecond

// Run does the grid's missing runs. If ctx ends, it stores the finished ones and returns ctx's error
// without waiting for the others. If runs have failed, the error wraps the first [*Failure].
//
// If another program has stored rows of the grid's protocols, Run first replays a few of them. If they
// come out otherwise, it returns a [*store.Refusal].
func Run(ctx context.Context, g *grid.Grid, options Options) (Progress, error) {
	shard := folder.Shard{Index: options.Shard, Count: max(options.Shards, 1)}
	if shard.Index < 0 || shard.Index >= shard.Count || shard.Count > canon.MaxShards || options.Workers < 0 || options.Out == "" {
		return Progress{}, fmt.Errorf("cannot run shard %d of %d with %d workers into %q", options.Shard, options.Shards, options.Workers, options.Out)
	}
	options = options.withDefaults()
	for {
		progress, err := runShard(ctx, g, shard, options)
		if !errors.Is(err, folder.ErrDisplaced) {
			return progress, err
		}
		options.Warn(err.Error() + "; looking again for what is left to do")
	}
}

func runShard(ctx context.Context, g *grid.Grid, shard folder.Shard, options Options) (Progress, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // the workers must not outlive an error
	out, err := open(ctx, g, shard, options)
	if err != nil {
		return Progress{}, err
	}
	defer out.Close()
	if options.Shards > 0 {
		if err := out.SetShardCount(shard.Count); err != nil {
			return Progress{}, err
		}
	}
	return work(ctx, g, newQueue(g, g.Study, out, options, everyRun))
}

// work empties the queue, and commits what has finished whatever the reason for returning.
func work(ctx context.Context, g *grid.Grid, q *queue) (Progress, error) {
	defer memory.Watch()()
	progress, _ := q.report()
	group, groupCtx := errgroup.WithContext(ctx)
	for range min(q.options.Workers, progress.Left) {
		group.Go(func() error { return serve(groupCtx, g, q) })
	}
	ended := make(chan error, 1)
	go func() { ended <- group.Wait() }()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var err error
	for running := true; running && err == nil; {
		select {
		case err = <-ended:
			running = false
		case <-ticker.C:
			_, err = q.report()
		}
	}
	err = cmp.Or(q.close(), err)
	progress, _ = q.report()
	if err == nil && q.firstFailure != nil {
		err = fmt.Errorf("%d of %d runs failed; first, %w", progress.Failed, progress.Failed+progress.Done, q.firstFailure)
	}
	return progress, err
}

// serve runs jobs until none is left. When one stalls, it abandons that worker and goes on with a new one.
func serve(ctx context.Context, g *grid.Grid, q *queue) error {
	for {
		w := newWorker(g)
		w.spools = q.recorder.wantsPackets()
		var current job
		finish := func(o outcome) error { return q.finish(current, o) }
		err := w.watch(ctx, func() error {
			for w.heartbeat.Load() != abandoned && q.take(&current) {
				if err := w.simulate(ctx, current.point.index, current.replication, finish); err != nil {
					return err
				}
			}
			return nil
		})
		stall, stalled := errors.AsType[*Failure](err)
		if !stalled {
			return err
		}
		if err := q.finish(current, outcome{failure: stall, stalled: true}); err != nil {
			return err
		}
	}
}
