package runner

import (
	"context"

	"manetsweep/grid"
	"manetsweep/kernel"
)

// Replay does one replication of one of the grid's points, and stores nothing. If trace is not nil,
// it gets every packet event. A run that panics or stands still gives a [*Failure].
func Replay(ctx context.Context, g *grid.Grid, point, replication int, trace func(kernel.Event)) (*kernel.Result, error) {
	w := &worker{grid: g}
	if trace != nil {
		w.trace = func(event kernel.Event) {
			w.setPulse(resting) // a slow reader of the trace is not a stalled run
			trace(event)
			w.beat()
		}
	}
	var result *kernel.Result
	err := w.watch(ctx, func() error {
		var failure *Failure
		if result, failure = w.simulate(ctx, point, replication); failure != nil {
			return failure
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}
