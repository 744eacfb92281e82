// Command compare holds the working tree's Go benchmarks against those of another commit. It
// builds both, interleaves their runs, and fails on a significant slowdown or on an allocation
// where there must be none. Run it from the project's root, as make bench-compare does:
//
//	go run ./benchmarks/compare [-bench PATTERN] [-rounds N] [-benchtime D] GIT_REF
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
	flag.StringVar(&o.benchtime, "benchtime", "80ms", "how long one run of a benchmark lasts, as for go test")
	flag.IntVar(&o.rounds, "rounds", 12, "runs of each benchmark in each version")
	flag.Parse()
	o.ref = flag.Arg(0)
	if flag.NArg() != 1 || o.ref == "" {
		fmt.Fprintln(os.Stderr, "compare: name one commit to compare with, as in: make bench-compare BASE=HEAD~1")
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

// measure runs the two versions of a benchmark back to back, and swaps their order each round, so
// that the machine's drift falls on both alike.
func measure(ctx context.Context, pairs []pair, o options, progress io.Writer) error {
	for round := range o.rounds {
		fmt.Fprintf(progress, "round %d of %d\n", round+1, o.rounds)
		for _, p := range pairs {
			if p.head == nil {
				continue
			}
			versions := [...]*benchmark{p.base, p.head}
			for _, b := range [...]*benchmark{versions[round%2], versions[1-round%2]} {
				if b == nil {
					continue
				}
				if err := b.runOnce(ctx, o.benchtime); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
