package stats

import (
	"math"
	"testing"
)

var nan = math.NaN()

func of(values []float64) (s Sample) {
	for _, v := range values {
		s.Add(v)
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance*math.Abs(want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// The differences in hours of sleep from Student, "The probable error of a mean", with the figures
// that R's t.test gives for them.
func TestStudentsSleepData(t *testing.T) {
	e := of([]float64{1.2, 2.4, 1.3, 1.3, 0, nan, 1, 1.8, 0.8, 4.6, 1.4})
	low, high := e.Interval()
	near(t, "n", float64(e.N()), 10, 0)
	near(t, "mean", e.Mean(), 1.58, 1e-12)
	near(t, "low", low, 0.7001142, 1e-7)
	near(t, "high", high, 2.4598858, 1e-7)
	near(t, "p", e.P(), 0.002833, 1e-4)
}

func TestClosedForms(t *testing.T) {
	near(t, "t with 1 degree of freedom", criticalT(1), math.Tan(math.Pi*Confidence/2), 1e-12)
	near(t, "t with 2", criticalT(2), Confidence*math.Sqrt(2/(1-Confidence*Confidence)), 1e-12)
	const z, many = 1.959963984540054, 1_000_000
	near(t, "t with a million", criticalT(many), z+(z*z*z+z)/(4*many), 1e-8)
	for _, statistic := range []float64{1e-9, 0.5, 1, 30, 1e12} {
		cauchy := Sample{n: 2, first: -statistic, squares: 2}
		near(t, "p with 1 degree of freedom", cauchy.P(), 2/math.Pi*math.Atan(1/statistic), 1e-12)
	}
}

func TestDegenerateSamples(t *testing.T) {
	for _, c := range []struct {
		values        []float64
		mean, half, p float64
	}{
		{nil, nan, nan, nan},
		{[]float64{nan, nan}, nan, nan, nan},
		{[]float64{nan, 3}, 3, nan, nan},
		{[]float64{0, 0, 0}, 0, 0, 1},
		{[]float64{0.1, 0.1, 0.1}, 0.1, 0, 0},
	} {
		e := of(c.values)
		near(t, "mean", e.Mean(), c.mean, 0)
		near(t, "half width", e.HalfWidth(), c.half, 0)
		near(t, "p", e.P(), c.p, 0)
	}
}

func TestSmallSpreadOnLargeMean(t *testing.T) {
	near(t, "stddev", of([]float64{1e12 + 1, 1e12 + 2, 1e12 + 3}).Stddev(), 1, 0)
}

func TestHolm(t *testing.T) {
	got := Holm([]float64{0.04, nan, 0.01, 0.035, 0.005, 0.6, 0.7})
	for i, want := range []float64{0.14, nan, 0.05, 0.14, 0.03, 1, 1} {
		near(t, "corrected p", got[i], want, 1e-12)
	}
}
