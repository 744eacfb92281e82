package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

type outcome string

const (
	holds     outcome = "holds"
	fails     outcome = "fails"
	tooSmall  outcome = "too small" // the effect, if there is any, is below the margin
	undecided outcome = "undecided"
	depends   outcome = "depends" // only of a claim over its readings
)

// against reports whether an outcome is decided, and not in a claim's favour.
func (o outcome) against() bool { return o == fails || o == tooSmall }

type quantity string

const (
	ofLevel      quantity = "mean"
	ofDifference quantity = "difference"
	ofRatio      quantity = "ratio"
)

// An assertion is that a quantity lies between two ends.
type assertion struct {
	of        quantity
	low, high float64
	margin    margin
}

// direction is 1 if the assertion is merely "more", -1 if it is merely "less", and 0 if it names a range.
func (a assertion) direction() float64 {
	equal := 0.0
	if a.of == ofRatio {
		equal = 1
	}
	switch {
	case a.of != ofLevel && a.low == equal && math.IsInf(a.high, 1):
		return 1
	case a.of != ofLevel && a.high == equal && math.IsInf(a.low, -1):
		return -1
	}
	return 0
}

// widened moves an end of the range outwards by the margin: the low end with a side of -1, the high end with 1.
func (a assertion) widened(end, side float64) float64 {
	if math.IsInf(end, 0) {
		return end
	}
	return end + side*(a.margin.amount+a.margin.fraction*math.Abs(end))
}

// A sample holds the replications in which both sides of a comparison have a value. For a level, than is all 0.
type sample struct {
	assertion
	this, than []float64
	size       float64 // the number of those, but in a forecast
}

func pair(a assertion, this, than []float64) sample {
	s := sample{assertion: a}
	for i := range min(len(this), len(than)) {
		if !math.IsNaN(this[i]) && !math.IsNaN(than[i]) {
			s.this, s.than = append(s.this, this[i]), append(s.than, than[i])
		}
	}
	s.size = float64(len(s.this))
	return s
}

func (s sample) estimate() float64 {
	if s.of == ofRatio {
		return stat.Mean(s.this, nil) / stat.Mean(s.than, nil)
	}
	return stat.Mean(s.this, nil) - stat.Mean(s.than, nil)
}

// interval returns the Student t interval of the mean of this - factor*than - amount.
// With under two replications it is NaN, which supports nothing.
func (s sample) interval(factor, amount, risk float64) (low, high float64) {
	if len(s.this) < 2 {
		return math.NaN(), math.NaN()
	}
	values := make([]float64, len(s.this))
	for i := range values {
		values[i] = s.this[i] - factor*s.than[i] - amount
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	half := distuv.StudentsT{Sigma: 1, Nu: s.size - 1}.Quantile(1-risk/2) * deviation / math.Sqrt(s.size)
	return mean - half, mean + half
}

// excess returns the interval of the mean by which the sample exceeds an end. A ratio of means exceeds r
// if this - r*than has a positive mean (Fieller's argument), since no metric is negative.
func (s sample) excess(end, risk float64) (low, high float64) {
	switch {
	case math.IsInf(end, 0):
		return -end, -end
	case s.of == ofRatio:
		return s.interval(end, 0, risk)
	}
	return s.interval(1, end, risk)
}

// outcome judges one of a family of comparisons, at one look. The whole family must hold for a claim to hold,
// so that needs no correction. Any one can decide against it, so that has Bonferroni's.
func (s sample) outcome(family int) outcome {
	risk := risk / float64(len(looks))
	switch {
	case s.isInside(risk):
		return holds
	case s.isOutside(risk / float64(family)):
		return fails
	case s.isBelowMargin(risk / float64(family)):
		return tooSmall
	}
	return undecided
}

// isInside gives a range the benefit of the margin. Otherwise a value at its very end would never be decided.
func (s sample) isInside(risk float64) bool {
	low, high := s.low, s.high
	if s.direction() == 0 {
		low, high = s.widened(low, -1), s.widened(high, 1)
	}
	overLow, _ := s.excess(low, risk)
	_, overHigh := s.excess(high, risk)
	return overLow > 0 && overHigh < 0
}

func (s sample) isOutside(risk float64) bool {
	_, overLow := s.excess(s.low, risk)
	overHigh, _ := s.excess(s.high, risk)
	return overLow < 0 || overHigh > 0
}

func (s sample) isBelowMargin(risk float64) bool {
	direction := s.direction()
	low, high := s.interval(1+direction*s.margin.fraction, direction*s.margin.amount, risk)
	return direction > 0 && high <= 0 || direction < 0 && low >= 0
}

// decide judges a comparison at the latest look that decides it. It also returns the sample of the latest look of all.
func decide(a assertion, this, than []float64, family int) (result outcome, latest sample) {
	result = undecided
	for _, look := range looks {
		if look > min(len(this), len(than)) {
			break
		}
		latest = pair(a, this[:look], than[:look])
		if o := latest.outcome(family); o != undecided {
			result = o
		}
	}
	return result, latest
}

// judge gives a claim's outcome in one reading, from those of its comparisons.
func judge(outcomes []outcome) outcome {
	for _, o := range []outcome{fails, tooSmall, undecided} {
		if slices.Contains(outcomes, o) {
			return o
		}
	}
	return holds
}

// A verdict is a claim's outcome over all its readings.
type verdict struct {
	outcome outcome
	count   map[outcome]int // of readings
}

// conclude has a claim hold or fail only if it does so in every reading. It depends on the reading if it holds
// in one, and is decided against in another.
func conclude(readings []*reading) verdict {
	v := verdict{outcome: undecided, count: map[outcome]int{}}
	for _, r := range readings {
		v.count[r.outcome]++
	}
	against := v.count[fails] + v.count[tooSmall]
	switch {
	case v.count[holds] > 0 && against > 0:
		v.outcome = depends
	case v.count[holds] == len(readings):
		v.outcome = holds
	case v.count[fails] == len(readings):
		v.outcome = fails
	case against == len(readings):
		v.outcome = tooSmall
	}
	return v
}
