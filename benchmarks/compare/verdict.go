package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"text/tabwriter"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"
)

const (
	// Each round gives the ratio of the two versions' costs. A benchmark is slower if the median ratio is more
	// than tolerance above 1, and its confidence interval lies above 1.
	tolerance  = 0.02
	confidence = 0.95
	// With fewer rounds, the interval has no bounds.
	fewestRounds = 6
)

// mustNotAllocate matches the full names of the benchmarks of a warm replication and its parts.
var mustNotAllocate = regexp.MustCompile(`^(kernel|protocols)[./]|^benchmarks\.(Protocol|Scale|DrawMovement)(/|$)`)

// A verdict is one line of the report.
type verdict struct {
	base, head, change, remark string
	failed                     bool
}

func judge(p pair) (v verdict) {
	if p.head == nil {
		return verdict{remark: "removed"}
	}
	// The cost of a frame stays comparable when a change to the model alters how many there are.
	unit := "frame"
	if p.head.values[frames] == nil || p.base != nil && p.base.values[frames] == nil {
		unit = "op"
	}
	head := p.head.costs(unit)
	v.head, v.remark = format(head, unit), "new"
	if p.base != nil {
		base := p.base.costs(unit)
		changes := make([]float64, len(head))
		for round := range changes {
			changes[round] = head[round]/base[round] - 1
		}
		change := summarise(changes)
		v.base, v.change = format(base, unit), fmt.Sprintf("%+.1f%% (%+.1f to %+.1f)", 100*change.Center, 100*change.Lo, 100*change.Hi)
		switch {
		case change.Center > tolerance && change.Lo > 0:
			v.remark, v.failed = "SLOWER", true
		case change.Center > tolerance:
			v.remark = "too noisy to tell"
		case change.Center < -tolerance && change.Hi < 0:
			v.remark = "faster"
		default:
			v.remark = "ok"
		}
	}
	// Go rounds allocations down, so a rare one shows only in the bytes. The runtime's own come and
	// go, while the code's are in every run.
	if allocations, size := slices.Min(p.head.values["allocs/op"]), slices.Min(p.head.values["B/op"]); allocations+size > 0 && mustNotAllocate.MatchString(p.name) {
		v.remark, v.failed = fmt.Sprintf("%s; ALLOCATES: %g allocs/op, %g B/op", v.remark, allocations, size), true
	}
	return v
}

// frames is the unit in which a benchmark reports how many frames it simulates.
const frames = "frames/op"

// costs returns the seconds for a frame or an op, by round.
func (b *benchmark) costs(unit string) []float64 {
	costs := slices.Clone(b.seconds)
	if unit == "frame" {
		for round := range costs {
			costs[round] /= b.values[frames][round]
		}
	}
	return costs
}

// summarise returns the median, with its confidence interval.
func summarise(values []float64) benchmath.Summary {
	return benchmath.AssumeNothing.Summary(benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds), confidence)
}

func format(seconds []float64, unit string) string {
	return benchunit.Scale(summarise(seconds).Center, benchunit.Decimal) + "s/" + unit
}

func report(out io.Writer, pairs []pair) (passed bool, err error) {
	table, failures := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), 0
	fmt.Fprintln(table, "benchmark\tbase\tworking tree\tchange\tverdict")
	for _, p := range pairs {
		v := judge(p)
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", p.name, v.base, v.head, v.change, v.remark)
		if v.failed {
			failures++
		}
	}
	fmt.Fprintf(table, "%d of %d benchmarks fail\n", failures, len(pairs))
	return failures == 0, table.Flush()
}
