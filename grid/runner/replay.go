package runner

import (
	"context"
	"fmt"

	"manetsweep/grid"
	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// ReplayRun is [Replay] for the run with the given run_id. It is the way to repeat a stored run, since
// a folder and a grid may number their points differently.
func ReplayRun(ctx context.Context, g *grid.Grid, runID string, trace func(kernel.Event)) (*kernel.Result, error) {
	point, replication, ok := g.Study.Locate(runID)
	if !ok {
		return nil, fmt.Errorf("the grid has no run %q", runID)
	}
	return Replay(ctx, g, point, replication, trace)
}

// Replay does one replication of one of the grid's points, and stores nothing. If trace is not nil,
// it gets every packet event. A run that panics, stands still or does not fit in memory gives
// a [*Failure].
func Replay(ctx context.Context, g *grid.Grid, point, replication int, trace func(kernel.Event)) (*kernel.Result, error) {
	if point < 0 || point >= len(g.Study.Points) || replication < 0 {
		return nil, fmt.Errorf("the grid has no replication %d of point %d: its points go from 0 to %d", replication, point, len(g.Study.Points)-1)
	}
	defer memory.Watch()()
	w := newWorker(g)
	if trace != nil {
		w.trace = func(event kernel.Event) {
			w.setHeartbeat(idle) // a slow reader of the trace is not a stalled run
			trace(event)
			_ = w.beat(ctx) // the next step gives up, if need be
		}
	}
	var result *kernel.Result
	err := w.watch(ctx, func() error {
		return w.simulate(ctx, point, replication, func(o outcome) error {
			result = o.result
			if o.failure != nil {
				return o.failure
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}
