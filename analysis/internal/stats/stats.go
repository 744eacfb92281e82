// Package stats holds the statistics of independent replications: Student t intervals, the t test,
// Holm's correction and partial rank correlation. NaN stands for a value that is undefined,
// in arguments and in results.
package stats

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// Confidence is the coverage of every interval.
const Confidence = 0.95

// A Sample sums up values as they come, in constant memory. The zero Sample is empty.
type Sample struct {
	n int

	// The sums are of distances from the first value, which keeps a small spread on a large mean,
	// and gives equal values exactly their mean and no spread.
	first, sum, squares float64
}

// Add counts a value, unless it is NaN.
func (s *Sample) Add(value float64) {
	if math.IsNaN(value) {
		return
	}
	s.n++
	if s.n == 1 {
		s.first = value
		return
	}
	distance, n := value-s.first, float64(s.n)
	step := distance - s.sum/(n-1)
	s.squares += step * step * (n - 1) / n // Welford's update
	s.sum += distance
}

// N is the number of values.
func (s Sample) N() int { return s.n }

// Mean needs one value.
func (s Sample) Mean() float64 { return s.first + s.sum/float64(s.n) }

// Stddev is the sample standard deviation. It needs two values, as does all that follows from it.
func (s Sample) Stddev() float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return math.Sqrt(s.squares / float64(s.n-1))
}

func (s Sample) standardError() float64 { return s.Stddev() / math.Sqrt(float64(s.n)) }

// HalfWidth is the distance from the mean to either end of its interval.
func (s Sample) HalfWidth() float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return float64(criticalT(s.n-1) * s.standardError())
}

// Interval returns the ends of the Student t interval for the mean.
func (s Sample) Interval() (low, high float64) {
	half := s.HalfWidth()
	return s.Mean() - half, s.Mean() + half
}

// P is the two-sided p value of the t test that the true mean is 0. A sample of nothing but zeros,
// whose t is 0/0, holds no evidence against that, and gets 1.
func (s Sample) P() float64 {
	switch {
	case s.n < 2:
		return math.NaN()
	case s.Mean() == 0:
		return 1
	case s.Stddev() == 0:
		return 0
	}
	t := s.Mean() / s.standardError()
	return twoSided(float64(t*t), float64(s.n-1))
}

// twoSided is the p value of Student's t, given its square.
func twoSided(square, freedom float64) float64 {
	if square < 1 { // the other form would round its argument to 1
		return 1 - mathext.RegIncBeta(0.5, freedom/2, square/(freedom+square))
	}
	return mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+square))
}

// criticalValues remembers criticalT, which costs far more than the rest of an interval.
var criticalValues sync.Map

func criticalT(freedom int) float64 {
	if t, known := criticalValues.Load(freedom); known {
		return t.(float64)
	}
	x := mathext.InvRegIncBeta(0.5, float64(freedom)/2, Confidence)
	t := math.Sqrt(float64(freedom) * x / (1 - x))
	criticalValues.Store(freedom, t)
	return t
}

// Holm returns the p values of one family of tests, corrected by Holm's step-down method. A NaN is
// no test: it stays NaN, and does not count towards the size of the family.
func Holm(p []float64) []float64 {
	var order []int
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	corrected := slices.Clone(p)
	var floor float64
	for rank, i := range order {
		floor = max(floor, min(1, float64(len(order)-rank)*p[i]))
		corrected[i] = floor
	}
	return corrected
}
