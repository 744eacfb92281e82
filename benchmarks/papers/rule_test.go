package main

import (
	"math"
	"math/rand/v2"
	"testing"
)

var (
	inf  = math.Inf(1)
	more = assertion{ofDifference, 0, inf}
	less = assertion{ofDifference, -inf, 0}

	// Student's sleep data. The paired interval of drug 2 less drug 1 is 0.7001 to 2.4599, with p = 0.0028.
	drug1 = []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0}
	drug2 = []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
)

func TestTheIntervalIsStudents(t *testing.T) {
	if low, high := pair(more, drug2, drug1).excess(0, risk); math.Abs(low-0.7001) > 1e-4 || math.Abs(high-2.4599) > 1e-4 {
		t.Errorf("got %v to %v", low, high)
	}
}

func TestOneComparison(t *testing.T) {
	nan := math.NaN()
	base, twice := []float64{1, 10, 100, 50, 70, 30}, []float64{2.1, 19.9, 201, 99, 141, 60}
	for name, c := range map[string]struct {
		sample sample
		family int
		want   outcome
	}{
		"more":                           {pair(more, drug2, drug1), 1, holds},
		"less":                           {pair(less, drug2, drug1), 1, fails},
		"holding needs no correction":    {pair(more, drug2, drug1), 1000, holds},
		"p is under 0.05/17":             {pair(less, drug2, drug1), 17, fails},
		"p is over 0.05/18":              {pair(less, drug2, drug1), 18, undecided},
		"inside a range":                 {pair(assertion{ofDifference, 0.7, 2.5}, drug2, drug1), 1, holds},
		"across its end":                 {pair(assertion{ofDifference, 0.71, 2.5}, drug2, drug1), 1, undecided},
		"below it":                       {pair(assertion{ofDifference, 2.47, 9}, drug2, drug1), 1, fails},
		"a ratio inside":                 {pair(assertion{ofRatio, 1, 3}, twice, base), 1, holds},
		"a ratio above":                  {pair(assertion{ofRatio, -inf, 1.5}, twice, base), 1, fails},
		"a ratio at the end":             {pair(assertion{ofRatio, 2, inf}, twice, base), 1, undecided},
		"no difference at all":           {pair(more, base, base), 1, undecided},
		"one replication":                {pair(more, []float64{9}, []float64{1}), 1, undecided},
		"nulls leave one replication":    {pair(more, []float64{9, nan, 9}, []float64{1, 1, nan}), 1, undecided},
		"only shared replications count": {pair(more, []float64{9, 9.1, 9, -1000}, []float64{1, 1, 1}), 1, holds},
	} {
		if got := c.sample.outcome(c.family); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAClaimNeedsAllItsComparisons(t *testing.T) {
	yes, no, open := pair(more, drug2, drug1), pair(less, drug2, drug1), pair(more, drug1, drug1)
	for want, samples := range map[outcome][]sample{holds: {yes, yes}, undecided: {yes, open}, fails: {open, yes, no}} {
		if got := judge(samples); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNoiseSeldomGetsAVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials = 1000
	for _, family := range []int{1, 12} {
		count := map[outcome]int{}
		for range trials {
			samples := make([]sample, family)
			for i := range samples {
				noise := make([]float64, 10)
				for j := range noise {
					noise[j] = random.NormFloat64()
				}
				samples[i] = pair(more, noise, make([]float64, len(noise)))
			}
			count[judge(samples)]++
		}
		if most := int(0.04 * trials); count[holds] > most || count[fails] > most || count[fails] == 0 {
			t.Errorf("%d comparisons: %v, where 2.5%% should fail and at most that hold", family, count)
		}
	}
}

func TestVerdictsOverReadings(t *testing.T) {
	choices := conditions{"copies": {"1", "3"}, "rate": {"slow", "fast"}}.product(setting{})
	for _, c := range []struct {
		outcomes []outcome // 1 slow, 1 fast, 3 slow, 3 fast
		want     string
	}{
		{[]outcome{holds, holds, holds, holds}, "**holds**"},
		{[]outcome{fails, fails, fails, fails}, "**fails**"},
		{[]outcome{holds, holds, holds, undecided}, "undecided; holds in 3 of 4 readings"},
		{[]outcome{undecided, fails, undecided, undecided}, "undecided; fails in 1 of 4 readings"},
		{[]outcome{undecided, undecided, undecided, undecided}, "undecided"},
		{[]outcome{holds, holds, fails, undecided}, "**depends on** copies: confirmed only with 1"},
		{[]outcome{fails, holds, fails, holds}, "**depends on** rate: confirmed only with fast"},
		{[]outcome{holds, holds, fails, holds}, "**depends on** copies, rate: refuted only with 3, and slow"},
		{[]outcome{undecided, holds, fails, undecided}, "**depends on** copies, rate: confirmed only with 1, and fast"},
		{[]outcome{holds, fails, fails, holds}, "**depends on** copies, rate"},
	} {
		f := &finding{}
		for i, o := range c.outcomes {
			f.readings = append(f.readings, &reading{choices: choices[i], outcome: o})
		}
		f.verdict = conclude(f.readings)
		if f.Verdict() != c.want {
			t.Errorf("%v: got %q, want %q", c.outcomes, f.Verdict(), c.want)
		}
	}
}
