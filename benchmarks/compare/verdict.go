package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"
)

const (
	// A benchmark is slower if its median time has risen by more than tolerance, and the
	// Mann-Whitney test gives p below alpha. Alpha is strict because dozens are tested at once.
	tolerance = 0.05
	alpha     = 0.01
	// With fewer rounds, the test cannot reach alpha.
	fewestRounds = 5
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
	unit := "sec/frame"
	if p.head.values[unit] == nil || p.base != nil && p.base.values[unit] == nil {
		unit = "sec/op"
	}
	head, headMedian := summarise(p.head.values[unit])
	v.head, v.remark = format(headMedian, unit), "new"
	if p.base != nil {
		base, baseMedian := summarise(p.base.values[unit])
		change, test := headMedian/baseMedian-1, benchmath.AssumeNothing.Compare(base, head)
		v.base, v.change = format(baseMedian, unit), fmt.Sprintf("%+.1f%% (p=%.3f)", 100*change, test.P)
		switch significant := test.P < alpha; {
		case significant && change > tolerance:
			v.remark, v.failed = "SLOWER", true
		case change > tolerance:
			v.remark = "too noisy to tell"
		case significant && change < -tolerance:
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

func summarise(values []float64) (sample *benchmath.Sample, median float64) {
	sample = benchmath.NewSample(slices.Clone(values), &benchmath.Thresholds{CompareAlpha: alpha})
	return sample, benchmath.AssumeNothing.Summary(sample, 0.95).Center
}

func format(seconds float64, unit string) string {
	return benchunit.Scale(seconds, benchunit.Decimal) + "s" + strings.TrimPrefix(unit, "sec")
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
