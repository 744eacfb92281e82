package main

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// risk is one less the coverage of an interval.
const risk = 0.05

type outcome string

const (
	holds     outcome = "holds"
	fails     outcome = "fails"
	undecided outcome = "undecided"
	depends   outcome = "depends" // only of a claim over its readings
)

type quantity string

const (
	ofLevel      quantity = "mean"
	ofDifference quantity = "difference"
	ofRatio      quantity = "ratio"
)

// An assertion is that a quantity lies strictly between two ends.
type assertion struct {
	of        quantity
	low, high float64
}

// A sample holds the replications in which both sides of a comparison have a value. For a level, than is all 0.
type sample struct {
	assertion
	this, than []float64
}

func pair(a assertion, this, than []float64) sample {
	s := sample{assertion: a}
	for i := range min(len(this), len(than)) {
		if !math.IsNaN(this[i]) && !math.IsNaN(than[i]) {
			s.this, s.than = append(s.this, this[i]), append(s.than, than[i])
		}
	}
	return s
}

func (s sample) estimate() float64 {
	if s.of == ofRatio {
		return stat.Mean(s.this, nil) / stat.Mean(s.than, nil)
	}
	return stat.Mean(s.this, nil) - stat.Mean(s.than, nil)
}

// excess returns the Student t interval of the mean by which the sample exceeds an end. A ratio of means
// exceeds r if this - r*than has a positive mean (Fieller's argument), since no metric is negative.
// With under two replications the interval is NaN, which supports nothing.
func (s sample) excess(end, risk float64) (low, high float64) {
	n := float64(len(s.this))
	switch {
	case n < 2:
		return math.NaN(), math.NaN()
	case math.IsInf(end, 0):
		return -end, -end
	}
	excesses := make([]float64, len(s.this))
	for i := range excesses {
		excesses[i] = s.this[i] - s.than[i] - end
		if s.of == ofRatio {
			excesses[i] = s.this[i] - end*s.than[i]
		}
	}
	mean, deviation := stat.MeanStdDev(excesses, nil)
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1-risk/2) * deviation / math.Sqrt(n)
	return mean - half, mean + half
}

// outcome judges one of a family of comparisons. The whole family must hold for a claim to hold, so that
// needs no correction. Any one can make it fail, so that has Bonferroni's.
func (s sample) outcome(family int) outcome {
	overLow, _ := s.excess(s.low, risk)
	_, overHigh := s.excess(s.high, risk)
	if overLow > 0 && overHigh < 0 {
		return holds
	}
	_, overLow = s.excess(s.low, risk/float64(family))
	overHigh, _ = s.excess(s.high, risk/float64(family))
	if overLow < 0 || overHigh > 0 {
		return fails
	}
	return undecided
}

// judge gives a claim's outcome in one reading.
func judge(samples []sample) outcome {
	result := holds
	for _, s := range samples {
		switch s.outcome(len(samples)) {
		case fails:
			return fails
		case undecided:
			result = undecided
		}
	}
	return result
}

// A verdict is a claim's outcome over all its readings.
type verdict struct {
	outcome outcome
	count   map[outcome]int // of readings
	on      []string        // the choices that it depends on
}

// conclude has a claim hold or fail only if it does so in every reading. If it does both, it depends on the
// choices that separate the nearest readings of opposite outcomes: mostly, those that turn it on their own.
func conclude(readings []*reading) verdict {
	v := verdict{outcome: undecided, count: map[outcome]int{}}
	nearest := math.MaxInt
	for _, r := range readings {
		v.count[r.outcome]++
		for _, other := range readings {
			if r.outcome != holds || other.outcome != fails {
				continue
			}
			switch apart := differing(r.choices, other.choices); {
			case len(apart) < nearest:
				nearest, v.on = len(apart), apart
			case len(apart) == nearest:
				v.on = append(v.on, apart...)
			}
		}
	}
	slices.Sort(v.on)
	v.on = slices.Compact(v.on)
	switch {
	case len(v.on) > 0:
		v.outcome = depends
	case v.count[holds] == len(readings):
		v.outcome = holds
	case v.count[fails] == len(readings):
		v.outcome = fails
	}
	return v
}

func differing(a, b setting) []string {
	return slices.DeleteFunc(slices.Collect(maps.Keys(a)), func(choice string) bool { return a[choice] == b[choice] })
}
