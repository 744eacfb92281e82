package random

import "math"

// Exponential returns a number from the exponential distribution of mean 1. It is below 37.
func (s *Stream) Exponential() float64 { return -Log(1 - s.Float()) }

// Log returns the natural logarithm of a positive, finite x, to a few units in the last place.
// Unlike [math.Log], it gives the same bits on every CPU.
func Log(x float64) float64 {
	m, exponent := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, exponent = m+m, exponent-1
	}
	// ln m = 2 (z + z³/3 + z⁵/5 + ...). As z² < 0.03, ten terms reach full precision.
	z := (m - 1) / (m + 1)
	square, tail := float64(z*z), 0.0
	for _, c := range [...]float64{2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3} {
		tail = float64((tail + c) * square)
	}
	return float64(float64(exponent)*math.Ln2) + float64(z*(2+tail))
}
