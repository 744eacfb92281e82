package cli

import (
	"context"
	"fmt"
	"math"
	"time"

	"manetsweep/cli/internal/cost"
	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/memory"
)

const (
	trialTime   = 25 * time.Second
	taskSeconds = 30 * 60 // short tasks start soon
	mostTasks   = 1000    // as many clusters have it

	// overhead is the program's code and the writer's buffers.
	overhead = 32 * memory.MB
)

// estimate says what all of a grid takes, and what to ask of Slurm, with a factor of two to spare.
func (p *program) estimate(ctx context.Context, g *grid.Grid, options runner.Options) error {
	e, err := cost.Of(ctx, g, trialTime)
	if err != nil {
		return err
	}
	runs := len(g.Study.Points) * g.Study.Replications
	workers := min(options.Workers, runs)
	peak := overhead + e.Base + memory.Size(workers)*e.Run
	shards, most := options.Shards, runs/workers
	if g.Study.Stop != nil { // whole points are dealt
		most = len(g.Study.Points)
	}
	if shards == 0 {
		shards = min(1+int(e.Seconds/float64(workers*taskSeconds)), most, mostTasks)
	}
	minutes := 5 + int(math.Ceil(2*(e.Seconds/float64(shards*workers)+e.Longest)/60))
	if e.Cut > 0 {
		p.warn(fmt.Sprintf("%d of %d trials were cut short, so their time is extrapolated and leaves out the writing of rows, and memory may grow further", e.Cut, e.Trials))
	}
	if limit := memory.Current(); peak > limit.Size {
		p.warn(fmt.Sprintf("the limit here is %v, from %s, so fewer runs would go at a time", limit.Size, limit.Source))
	}
	_, err = fmt.Fprintf(p.stdout, "%s%s, estimated from %s\nCPU time:     %s%.3g hours\nPeak memory:  %v on %s\n\n"+
		"For sweep submit:\n  --shards %d -- --cpus-per-task=%d --mem=%dM --time=%d:%02d:00\n",
		atMost(g.Study), count(runs, "run"), count(e.Trials, "trial"), atMost(g.Study), e.Seconds/3600, peak, count(workers, "worker"),
		shards, workers, 2*peak/memory.MB, minutes/60, minutes%60)
	return err
}
