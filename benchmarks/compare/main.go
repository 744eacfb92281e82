// Command compare holds the working tree's Go benchmarks against those of another commit. It
// builds both, runs them at once on one core, and fails on a significant rise in CPU time, or on an
// allocation where there must be none. Run it from the project's root, as make bench-compare does:
//
//	go run ./benchmarks/compare [-bench PATTERN] [-rounds N] [-benchtime D] [GIT_REF]
//
// The commit is by default the last release.
//
// The exit status is 0 if all is well, 1 if a benchmark fails, and 2 if nothing could be compared.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
)

type options struct {
	root, ref          string
	pattern, benchtime string
	rounds             int
}

func main() {
	o := options{root: "."}
	flag.StringVar(&o.pattern, "bench", ".", "the benchmarks to compare, as for go test")
	flag.StringVar(&o.benchtime, "benchtime", "200ms", "how long one run of a benchmark lasts, as for go test")
	flag.IntVar(&o.rounds, "rounds", 9, "runs of each benchmark in each version")
	flag.Parse()
	o.ref = flag.Arg(0)
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "compare: name at most one commit to compare with, as in: make bench-compare BASE=HEAD~1")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	passed, err := compare(ctx, o, os.Stdout, os.Stderr)
	stop()
	switch {
	case err != nil:
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(2)
	case !passed:
		os.Exit(1)
	}
}

// compare writes a table of verdicts to out, and reports whether all are good.
func compare(ctx context.Context, o options, out, progress io.Writer) (passed bool, err error) {
	if o.rounds < fewestRounds {
		return false, fmt.Errorf("-rounds must be at least %d, or no difference could be significant", fewestRounds)
	}
	if o.ref == "" {
		o.ref, err = lastRelease(ctx, o.root)
		if err != nil {
			return false, err
		}
	}
	scratch, err := os.MkdirTemp("", "bench-compare")
	if err != nil {
		return false, err
	}
	defer os.RemoveAll(scratch)

	baseRoot := filepath.Join(scratch, "base")
	if err := checkOut(ctx, o.root, o.ref, baseRoot); err != nil {
		return false, err
	}
	fmt.Fprintf(progress, "building %s and the working tree\n", o.ref)
	base, err := build(ctx, baseRoot, scratch, o.pattern)
	if err != nil {
		return false, fmt.Errorf("%s: %w", o.ref, err)
	}
	head, err := build(ctx, o.root, scratch, o.pattern)
	if err != nil {
		return false, fmt.Errorf("the working tree: %w", err)
	}
	pairs := pairUp(base, head)
	if !slices.ContainsFunc(pairs, func(p pair) bool { return p.base != nil && p.head != nil }) {
		return false, errors.New("no benchmark that matches -bench is in both versions")
	}
	if err := measure(ctx, pairs, o, progress); err != nil {
		return false, err
	}
	return report(out, pairs)
}

// A pair is one benchmark in the two versions. Either may lack it.
type pair struct {
	name       string
	base, head *benchmark
}

func pairUp(base, head []*benchmark) (pairs []pair) {
	for _, b := range head {
		pairs = append(pairs, pair{name: b.fullName(), head: b})
	}
	for _, b := range base {
		if i := slices.IndexFunc(pairs, func(p pair) bool { return p.name == b.fullName() }); i >= 0 {
			pairs[i].base = b
		} else {
			pairs = append(pairs, pair{name: b.fullName(), base: b})
		}
	}
	return pairs
}
