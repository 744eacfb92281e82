package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	inf  = math.Inf(1)
	more = between(ofDifference, 0, inf)
	less = between(ofDifference, -inf, 0)

	// Student's sleep data. The paired interval of drug 2 less drug 1 is 0.7001 to 2.4599, with p = 0.0028.
	drug1 = []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0}
	drug2 = []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
)

func between(of quantity, low, high float64) assertion {
	return assertion{of: of, low: low, high: high}
}

func (a assertion) with(m margin) assertion {
	a.margin = m
	return a
}

func TestTheIntervalIsStudents(t *testing.T) {
	if low, high := pair(more, drug2, drug1).excess(0, risk); math.Abs(low-0.7001) > 1e-4 || math.Abs(high-2.4599) > 1e-4 {
		t.Errorf("got %v to %v", low, high)
	}
}

// With the risk shared among seven looks, the sleep data's interval is 0.233 to 2.927.
func TestOneComparison(t *testing.T) {
	nan := math.NaN()
	base, twice := []float64{1, 10, 100, 50, 70, 30, 60, 80}, []float64{2.1, 19.9, 201, 99, 141, 60, 119, 160}
	flat, level := []float64{100, 100, 100, 100, 100, 100}, []float64{101, 99, 101, 99, 101, 99}
	for name, c := range map[string]struct {
		sample sample
		family int
		want   outcome
	}{
		"more":                        {pair(more, drug2, drug1), 1, holds},
		"less":                        {pair(less, drug2, drug1), 1, fails},
		"holding needs no correction": {pair(more, drug2, drug1), 1000, holds},
		"p is under 0.05/7/2":         {pair(less, drug2, drug1), 2, fails},
		"p is over 0.05/7/3":          {pair(less, drug2, drug1), 3, undecided},
		"inside a range":              {pair(between(ofDifference, 0.23, 2.93), drug2, drug1), 1, holds},
		"across its end":              {pair(between(ofDifference, 0.24, 2.93), drug2, drug1), 1, undecided},
		"within its margin":           {pair(between(ofDifference, 0.3, 2.9).with(margin{amount: 0.1}), drug2, drug1), 1, holds},
		"below it":                    {pair(between(ofDifference, 2.93, 9), drug2, drug1), 1, fails},
		"a ratio inside":              {pair(between(ofRatio, 1, 3), twice, base), 1, holds},
		"a ratio above":               {pair(between(ofRatio, -inf, 1.5), twice, base), 1, fails},
		"a ratio at the end":          {pair(between(ofRatio, 2, inf), twice, base), 1, undecided},
		"no difference at all":        {pair(more, base, base), 1, tooSmall},
		"under a margin of 2":         {pair(more.with(margin{amount: 2}), level, flat), 1, tooSmall},
		"not shown under 1":           {pair(more.with(margin{amount: 1}), level, flat), 1, undecided},
		"no saving of 2%":             {pair(between(ofRatio, -inf, 1).with(margin{fraction: 0.02}), level, flat), 1, tooSmall},
		"perhaps a saving of 1%":      {pair(between(ofRatio, -inf, 1).with(margin{fraction: 0.01}), level, flat), 1, undecided},
		"nulls leave one replication": {pair(more, []float64{9, nan, 9}, []float64{1, 1, nan}), 1, undecided},
	} {
		if got := c.sample.outcome(c.family); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAClaimNeedsAllItsComparisons(t *testing.T) {
	for want, outcomes := range map[outcome][]outcome{
		holds: {holds, holds}, undecided: {holds, undecided}, tooSmall: {undecided, tooSmall}, fails: {tooSmall, holds, fails},
	} {
		if got := judge(outcomes); got != want {
			t.Errorf("%v: got %s, want %s", outcomes, got, want)
		}
	}
}

// Without the correction for the looks, noise would hold about one time in ten.
func TestNoiseSeldomGetsAVerdictAtAnyLook(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials = 1000
	count := map[outcome]int{}
	for range trials {
		noise := make([]float64, slices.Max(looks))
		for i := range noise {
			noise[i] = random.NormFloat64()
		}
		result, _ := decide(more, noise, make([]float64, len(noise)), 1)
		count[result]++
	}
	if most := int(0.035 * trials); count[holds] > most || count[fails] > most || count[holds] == 0 {
		t.Errorf("%v, where at most 2.5%% should hold, and as many fail", count)
	}
}

func TestVerdictsOverReadings(t *testing.T) {
	choices := conditions{"copies": {"1", "3"}, "rate": {"slow", "fast"}}.product(setting{})
	for _, c := range []struct {
		outcomes []outcome // 1 slow, 1 fast, 3 slow, 3 fast
		want     string
	}{
		{[]outcome{holds, holds, holds, holds}, "**holds**"},
		{[]outcome{fails, fails, fails, fails}, "fails"},
		{[]outcome{tooSmall, tooSmall, tooSmall, tooSmall}, "too small"},
		{[]outcome{tooSmall, fails, fails, fails}, "too small or fails"},
		{[]outcome{holds, holds, holds, undecided}, "undecided; holds in 3 of 4 readings"},
		{[]outcome{undecided, fails, fails, fails}, "undecided"},
		{[]outcome{holds, holds, fails, tooSmall}, "depends: not with 3"},
		{[]outcome{fails, holds, fails, holds}, "depends: holds with fast"},
		{[]outcome{undecided, fails, fails, holds}, "depends: holds with 3 and fast"},
		{[]outcome{holds, fails, fails, holds}, "depends: not with fast, or 3"},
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

func TestOnlyASettingThatCrossesTheBoundMovesAVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	regressors := []regressor{{key: "strong"}, {key: "weak"}, {key: "idle"}}
	var estimates []float64
	for range 60 {
		for i := range regressors {
			regressors[i].values = append(regressors[i].values, random.Float64())
		}
		last := len(estimates)
		estimates = append(estimates, -1+4*regressors[0].values[last]+0.5*regressors[1].values[last]+0.1*random.NormFloat64())
	}
	if got := moving(regressors, estimates, more); !slices.Equal(got, []string{"strong"}) {
		t.Errorf("got %v", got)
	}
}
