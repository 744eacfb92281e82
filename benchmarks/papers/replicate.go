package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// This file decides where the next replications go. It forecasts, for each open claim, the cheapest way to a
// verdict if the means and spreads stayed as they are. It takes the cheapest of those one look further, and
// then forecasts again. A wrong forecast wastes time, but does not bias a verdict: the intervals hold at all looks at once.

// A simulator runs a grid into its folder, with some keys overridden.
type simulator func(ctx context.Context, s *study, set ...string) error

// A route to a verdict takes some comparisons each to a further look.
type route map[*comparison]int

// replicate adds replications until every claim is decided or has had its last look, or until ctx ends.
func replicate(ctx context.Context, findings []*finding, simulate simulator, log io.Writer) error {
	for {
		for _, f := range findings {
			if err := f.test(); err != nil {
				return err
			}
		}
		f, cheapest := next(findings)
		if f == nil || ctx.Err() != nil {
			return nil
		}
		fmt.Fprintf(log, "%d undecided; replicating %q\n", count(findings, undecided), f.Says)
		if err := cheapest.advance(ctx, simulate); err != nil {
			return err
		}
	}
}

func count(findings []*finding, o outcome) (n int) {
	for _, f := range findings {
		if f.verdict.outcome == o {
			n++
		}
	}
	return n
}

// next chooses the claim that is cheapest to decide, from the central ones first.
func next(findings []*finding) (chosen *finding, cheapest route) {
	for _, central := range []bool{true, false} {
		for _, f := range findings {
			if f.isCentral() != central {
				continue
			}
			if r := f.route(); r.cost() < cheapest.cost() {
				chosen, cheapest = f, r
			}
		}
		if chosen != nil {
			break
		}
	}
	return chosen, cheapest
}

// route returns the cheapest way to decide a claim, which is empty if there is nothing to do. Any claim is decided
// with all its readings. One that is not central is also decided by two readings that disagree.
func (f *finding) route() route {
	if f.verdict.outcome != undecided && !f.isCentral() {
		return nil
	}
	var all, inFavour, against []route
	for _, r := range f.readings {
		way, expected := r.route()
		all = append(all, way)
		switch {
		case expected == holds:
			inFavour = append(inFavour, way)
		case expected.against():
			against = append(against, way)
		}
	}
	if f.isCentral() || inFavour == nil || against == nil {
		return joined(all...)
	}
	return joined(cheapestOf(inFavour), cheapestOf(against))
}

// route returns the cheapest way to decide a reading, and the outcome to expect. Either every comparison
// comes to hold, or one decides against the claim.
func (r *reading) route() (route, outcome) {
	if r.outcome != undecided {
		return nil, r.outcome
	}
	whole, expected := route{}, holds
	var singles []route
	for _, c := range r.comparisons {
		if c.outcome == holds {
			continue
		}
		look, o := c.forecast(len(r.comparisons))
		if look > c.look {
			whole[c] = look
		}
		if o != holds {
			expected = undecided
		}
		if o.against() {
			singles = append(singles, route{c: look})
		}
	}
	if singles != nil {
		return cheapestOf(singles), fails
	}
	return whole, expected
}

// forecast returns the first further look at which the present mean and spread would decide, or else the last.
func (c *comparison) forecast(family int) (int, outcome) {
	larger := c.sample
	for _, look := range looks {
		if look <= c.look {
			continue
		}
		larger.size = c.sample.size * float64(look) / float64(c.look)
		if o := larger.outcome(family); o != undecided {
			return look, o
		}
	}
	return slices.Max(looks), undecided
}

func joined(routes ...route) route {
	all := route{}
	for _, r := range routes {
		maps.Copy(all, r)
	}
	return all
}

// cheapestOf prefers an empty route, which is that of a reading that is decided already.
func cheapestOf(routes []route) route {
	return slices.MinFunc(routes, func(a, b route) int { return cmp.Compare(a.work(), b.work()) })
}

// cost is for choosing among claims, where an empty route leads nowhere.
func (r route) cost() float64 {
	if len(r) == 0 {
		return math.Inf(1)
	}
	return r.work()
}

// work measures the runs that a route lacks by their frames, each counted once for every node.
func (r route) work() (sum float64) {
	for p, replications := range r.lacking() {
		var frames []float64
		for _, run := range p.runs {
			frames = append(frames, run[macFrames][0])
		}
		nodes, _ := strconv.ParseFloat(p.values["nodes"], 64)
		sum += float64(replications-len(p.runs)) * nodes * stat.Mean(frames, nil)
	}
	return sum
}

// lacking returns the replications that a route needs of each point that has too few.
func (r route) lacking() map[*point]int {
	needs := map[*point]int{}
	for c, look := range r {
		for _, p := range c.points() {
			if look > len(p.runs) {
				needs[p] = max(needs[p], look)
			}
		}
	}
	return needs
}

// advance takes each of a route's comparisons to its next look.
func (r route) advance(ctx context.Context, simulate simulator) error {
	step := route{}
	for c := range r {
		step[c] = looks[slices.Index(looks, c.look)+1]
	}
	type batch struct {
		study        *study
		replications int
	}
	conditions := map[batch][]string{}
	for p, replications := range step.lacking() {
		b := batch{p.study, replications}
		conditions[b] = append(conditions[b], p.condition())
	}
	for b, all := range conditions {
		b.study.forget()
		for some := range slices.Chunk(all, pointsInACondition) {
			where := strconv.Quote(strings.Join(some, " || "))
			if err := simulate(ctx, b.study, fmt.Sprint("replications=", b.replications), "where=["+where+"]"); err != nil {
				return err
			}
		}
	}
	return nil
}

// pointsInACondition keeps a grid's condition within the length that an expression may have.
const pointsInACondition = 4

// condition is true of this point alone, among those of its grid.
func (p *point) condition() string {
	var tests []string
	for _, axis := range p.study.Axes {
		value, applies := p.values[axis]
		if !applies {
			continue
		}
		_, err := strconv.ParseFloat(value, 64)
		if err != nil && value != "true" && value != "false" {
			value = "'" + value + "'"
		}
		tests = append(tests, axis+" == "+value)
	}
	return strings.Join(tests, " && ")
}
