package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/perf/benchfmt"
)

// measure gives each benchmark of the working tree one cost for each round, and likewise its base.
func measure(ctx context.Context, pairs []pair, o options, progress io.Writer) error {
	for i, p := range pairs {
		if p.head == nil {
			continue
		}
		fmt.Fprintf(progress, "%d of %d: %s\n", i+1, len(pairs), p.name)
		iterations, err := p.head.iterationsFor(ctx, o.benchtime)
		if err != nil {
			return err
		}
		versions := []*benchmark{p.head}
		if p.base != nil {
			versions = append(versions, p.base)
		}
		for range o.rounds {
			if err := measureOnce(ctx, versions, iterations); err != nil {
				return err
			}
			slices.Reverse(versions) // so that they take turns to start first
		}
	}
	return nil
}

// iterationsFor returns how many iterations take some CPU time. Package testing goes by the clock, and so does
// too few on a busy machine.
func (b *benchmark) iterationsFor(ctx context.Context, benchtime string) (int, error) {
	began := time.Now()
	trial, err := b.runAlone(ctx, benchtime)
	if err != nil {
		return 0, err
	}
	if strings.HasSuffix(benchtime, "x") {
		return trial.Iters, nil
	}
	slowness := max(time.Since(began).Seconds()/trial.cpu.Seconds(), 1)
	return int(float64(trial.Iters) * slowness), nil
}

// measureOnce adds a cost to each version. That is the CPU time of a process that does some iterations and one
// more, less that of a process that does only one. So starting up and preparing do not count.
func measureOnce(ctx context.Context, versions []*benchmark, iterations int) error {
	short, err := runTogether(ctx, versions, 1)
	if err != nil {
		return err
	}
	long, err := runTogether(ctx, versions, iterations+1)
	if err != nil {
		return err
	}
	for i, b := range versions {
		b.seconds = append(b.seconds, (long[i].cpu-short[i].cpu).Seconds()/float64(iterations))
		for _, v := range long[i].Values {
			b.values[v.Unit] = append(b.values[v.Unit], v.Value)
		}
	}
	return nil
}

// A run is what a process reported of one benchmark, and the CPU time that the whole process took.
type run struct {
	*benchfmt.Result
	cpu time.Duration
}

// runTogether runs the versions at once on one core. They then take turns every few milliseconds, so whatever
// slows the machine slows them alike.
func runTogether(ctx context.Context, versions []*benchmark, iterations int) ([]run, error) {
	runs, errs := make([]run, len(versions)), make([]error, len(versions))
	var running sync.WaitGroup
	for i, b := range versions {
		running.Go(func() {
			errs[i] = keepToOneCore()
			if errs[i] == nil {
				runs[i], errs[i] = b.runAlone(ctx, fmt.Sprint(iterations, "x"))
			}
		})
	}
	running.Wait()
	return runs, errors.Join(errs...)
}

// runAlone runs a benchmark in a process of its own.
func (b *benchmark) runAlone(ctx context.Context, benchtime string) (run, error) {
	levels := strings.Split("Benchmark"+b.name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	results, cpu, err := b.run(ctx, strings.Join(levels, "/"), benchtime)
	if err != nil {
		return run{}, err
	}
	for _, result := range results {
		if result.Name.String() == b.name {
			return run{result, cpu}, nil
		}
	}
	return run{}, fmt.Errorf("%s gave no result when run alone", b.fullName())
}
