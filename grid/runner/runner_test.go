package runner_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"manetsweep/grid"
	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
	"manetsweep/store"
)

// run runs a grid to its end, into a new folder unless the options name one.
func run(t *testing.T, g *grid.Grid, options runner.Options) (dir string, progress runner.Progress, warnings []string) {
	t.Helper()
	if options.Out == "" {
		options.Out = t.TempDir()
	}
	options.Warn = func(message string) { warnings = append(warnings, message) }
	progress, err := runner.Run(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	return options.Out, progress, warnings
}

func cleanRows(t *testing.T, g *grid.Grid) string {
	t.Helper()
	dir, _, _ := run(t, g, runner.Options{Workers: 1})
	return gridtest.Dump(t, dir)
}

func expectRows(t *testing.T, dir, want string) {
	t.Helper()
	if got := gridtest.Dump(t, dir); got != want {
		t.Errorf("the folder differs from a clean run: %d rows, want %d", strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}

var stopping = []string{"replications=40", "stop.metric=pdr", "stop.half_width=0.16", "stop.min_replications=3", "radio.range=[170, 250]"}

func TestRowsDoNotDependOnWorkersOrShards(t *testing.T) {
	for name, set := range map[string][]string{"fixed": nil, "stopping": stopping} {
		t.Run(name, func(t *testing.T) {
			g := gridtest.Load(t, gridtest.Small, set...)
			want := cleanRows(t, g)
			for _, workers := range []int{2, 5, 32} {
				dir, progress, _ := run(t, g, runner.Options{Workers: workers})
				expectRows(t, dir, want)
				if progress != (runner.Progress{Done: strings.Count(want, "runs: "), Share: 1}) {
					t.Errorf("the progress ends at %+v", progress)
				}
			}
			// One shard of two, and then all of three at once.
			dir, _, _ := run(t, g, runner.Options{Shard: 1, Shards: 2})
			var shards errgroup.Group
			for shard := range 3 {
				shards.Go(func() error {
					_, err := runner.Run(t.Context(), g, runner.Options{Out: dir, Workers: 3, Shard: shard, Shards: 3})
					return err
				})
			}
			if err := shards.Wait(); err != nil {
				t.Fatal(err)
			}
			expectRows(t, dir, want)
			if _, progress, _ := run(t, g, runner.Options{Out: dir}); progress.Done != 0 {
				t.Errorf("a finished study did %d more runs", progress.Done)
			}
		})
	}
}

func TestRowsDoNotDependOnInterruptions(t *testing.T) {
	for _, set := range [][]string{{"replications=20"}, stopping} {
		g := gridtest.Load(t, gridtest.Small, slices.Concat(set, []string{"protocol=troubled", "troubled.nap=0.002"})...)
		dir, interruptions := t.TempDir(), 0
		for patience := time.Millisecond; ; patience += time.Millisecond {
			ctx, cancel := context.WithCancel(t.Context())
			arm := sync.OnceFunc(func() { time.AfterFunc(patience, cancel) })
			progress, err := runner.Run(ctx, g, runner.Options{Out: dir, Workers: 4, Progress: func(runner.Progress) { arm() }})
			if stored := len(gridtest.Rows(t, dir, "runs", "run_id")); stored != progress.Stored+progress.Done {
				t.Fatalf("%d runs are stored after %+v", stored, progress)
			}
			if err == nil {
				break
			} else if !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			interruptions++
		}
		expectRows(t, dir, cleanRows(t, g))
		if interruptions == 0 {
			t.Error("the sweep was never interrupted")
		}
	}
}

func TestAPointStopsAtTheFirstNarrowInterval(t *testing.T) {
	all, _, _ := run(t, gridtest.Load(t, gridtest.Small, "replications=40", stopping[4]), runner.Options{})
	stopped, _, _ := run(t, gridtest.Load(t, gridtest.Small, stopping...), runner.Options{Workers: 8})
	var want []string
	var counts []int
	for point := range slices.Chunk(gridtest.Rows(t, all, "runs", "run_id", "pdr"), 40) {
		var values []float64
		for _, row := range point {
			value, _ := strconv.ParseFloat(row[strings.Index(row, "pdr=")+4:], 64)
			values = append(values, value)
			n := float64(len(values))
			if n >= 3 && (distuv.StudentsT{Sigma: 1, Nu: n - 1}).Quantile(0.975)*stat.StdDev(values, nil)/math.Sqrt(n) <= 0.16 {
				break
			}
		}
		want, counts = append(want, point[:len(values)]...), append(counts, len(values))
	}
	if !slices.ContainsFunc(counts, func(n int) bool { return n > 3 && n < 40 }) {
		t.Fatalf("the points need %v replications, which tests little", counts)
	}
	if got := gridtest.Rows(t, stopped, "runs", "run_id", "pdr"); !slices.Equal(got, want) {
		t.Errorf("stored %d runs, want %v", len(got), counts)
	}
	results, err := store.Open(stopped)
	if err != nil {
		t.Fatal(err)
	}
	if planned, err := results.Planned(); !slices.Equal(planned, counts) {
		t.Errorf("planned are %v (%v), want %v", planned, err, counts)
	}
}

func TestAFaultyRunLeavesTheOthersAlone(t *testing.T) {
	gridtest.Spinning.Store(true)
	defer gridtest.Spinning.Store(false)
	for _, c := range [][2]string{{"panic", "gave up"}, {"reschedule", "clock"}, {"spin", "stood still"}} {
		fault, cause := c[0], c[1]
		if fault == "spin" { // the last, so that the others do not race the watchdog
			runner.ShortenStalls(t)
		}
		g := gridtest.Load(t, gridtest.Small, "protocol=troubled", "mobility.max_speed=5", "replications=12", "troubled.chance=0.2", "troubled.fault="+fault)
		dir := t.TempDir()
		var failures []*runner.Failure
		progress, err := runner.Run(t.Context(), g, runner.Options{Out: dir, Workers: 1, Failed: func(f *runner.Failure) { failures = append(failures, f) }})
		first, failed := errors.AsType[*runner.Failure](err)
		if !failed || first != failures[0] || !strings.Contains(first.Cause, cause) {
			t.Fatalf("%s: got %v", fault, err)
		}
		stored := gridtest.Rows(t, dir, "runs", "run_id")
		if len(failures) >= 3 || progress.Failed != len(failures) || len(stored) != 12-len(failures) || slices.Contains(stored, "run_id="+first.RunID) {
			t.Errorf("%s: %d failed and %d are stored; %+v", fault, len(failures), len(stored), progress)
		}
		if _, err := runner.Replay(t.Context(), g, first.Point, first.Replication, nil); err == nil || err.Error() != first.Error() {
			t.Errorf("%s: the replay gives %v, want %v", fault, err, first)
		}
	}
}

func TestAPointThatCannotFinishIsLeftOut(t *testing.T) {
	runner.ShortenStalls(t)
	gridtest.Spinning.Store(true)
	defer gridtest.Spinning.Store(false)
	for reason, set := range map[string][]string{
		"3 of its runs stood still":                   {"troubled.fault=spin,none"},
		"the stopping rule needs the run that failed": {"troubled.fault=panic,none", "stop.metric=pdr", "stop.half_width=1e-9", "stop.min_replications=3"},
	} {
		g := gridtest.Load(t, gridtest.Small, append(set, "protocol=troubled", "mobility.max_speed=5")...)
		var warnings string
		progress, err := runner.Run(t.Context(), g, runner.Options{Out: t.TempDir(), Workers: 1, Warn: func(message string) { warnings += message }})
		if err == nil || progress != (runner.Progress{Done: 6, Failed: 3, Share: 1}) || !strings.Contains(warnings, reason) {
			t.Errorf("got %+v, %v and %q; want %q", progress, err, warnings, reason)
		}
	}
}
