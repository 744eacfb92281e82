package cost

import (
	"context"
	"errors"
	"fmt"
	"syscall"
	"time"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/drive"
	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// A trial is what one run takes, or would take if it were not cut short.
type trial struct {
	seconds float64
	memory  memory.Size
	cut     bool
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// A mark is how far a trial had got.
type mark struct {
	at  time.Duration
	cpu float64
}

var errCut = errors.New("the trial was cut short")

// try simulates a run until it ends or ctx does.
func try(ctx context.Context, g *grid.Grid, point, replication int) (t trial, err error) {
	settings, err := g.Replication(point, replication)
	if err != nil {
		return t, err
	}
	before, start := memory.Used(), cpuSeconds()
	build := func() (*kernel.Simulator, error) {
		return kernel.New(settings.Config, settings.Protocol, settings.Params)
	}
	steps := func(simulator *kernel.Simulator, advance func(time.Duration)) error {
		end := settings.Config.Duration
		marks := advanceWhileAllowed(ctx, advance, end)
		last := marks[len(marks)-1]
		t = trial{last.cpu - start, max(memory.Used()-before, 0), last.at < end}
		if !t.cut {
			return nil
		}
		f := forecast{simulator: simulator, end: end}
		f.scenario.Draw(&settings.Config.Settings, g.Seed, replication)
		t.seconds += f.rest(marks)
		return errCut
	}
	_, err = drive.Replication{Seed: g.Seed, Number: replication, Build: build, Steps: steps}.Run()
	if errors.Is(err, errCut) {
		return t, nil
	} else if err != nil {
		return t, fmt.Errorf("run %s failed: %w", g.Study.RunID(point, replication), err)
	}
	t.seconds, err = rehearse(context.WithoutCancel(ctx), g, point, replication)
	return t, err
}

// rehearse returns the CPU seconds of a run as a sweep does it: with its rows written, and with a
// simulator that is built once for all the runs of a point.
func rehearse(ctx context.Context, g *grid.Grid, point, replication int) (float64, error) {
	const enough = 0.02  // seconds: so much can be measured, and the cost of starting is small beside it
	var starts []float64 // of each run, and then the end of the last
	err := runner.Rehearse(ctx, g, point, replication, func() bool {
		starts = append(starts, cpuSeconds())
		runs := len(starts) - 1
		if runs == 1 {
			return starts[1]-starts[0] < 5*enough
		}
		return runs == 0 || starts[runs]-starts[1] < enough
	})
	if err != nil {
		return 0, err
	}
	first, later := starts[1]-starts[0], starts[1:]
	if len(later) == 1 {
		return first, nil
	}
	each, runs := (later[len(later)-1]-later[0])/float64(len(later)-1), float64(g.Study.Replications)
	return (first + (runs-1)*each) / runs, nil
}

// advanceWhileAllowed takes steps of about 10 ms of CPU time, and returns a mark for the start and for each step.
func advanceWhileAllowed(ctx context.Context, advance func(time.Duration), end time.Duration) []mark {
	last := mark{0, cpuSeconds()}
	marks := []mark{last}
	for step := time.Millisecond; last.at < end && (ctx.Err() == nil || last.at == 0); {
		advance(last.at + step)
		next := mark{min(last.at+step, end), cpuSeconds()}
		if next.cpu-last.cpu < 0.01 {
			step = min(2*step, end/64+1)
		} else {
			step = step/2 + 1
		}
		marks, last = append(marks, next), next
	}
	return marks
}
