// Package portable has mathematical functions that give the same bits on every CPU.
//
// Those of package math do not: some are written in assembly, and on some CPUs Go fuses a product and a
// sum into one instruction that rounds differently. One different bit can change a route, and then the
// whole run. So a protocol should use this package for all but math.Sqrt and the functions that are
// exact, such as math.Floor. In its own formulas it should write a + float64(b*c), since the conversion
// forbids the fusing.
//
// The functions are good to about 14 digits.
package portable

import "math"

// Exp returns e to the power of x.
func Exp(x float64) float64 {
	if math.Abs(x) > beyond {
		x = math.Copysign(beyond, x)
	}
	// e^x = 2^doublings * e^rest. The rest is small, so Taylor's series needs few terms.
	doublings := math.Round(x / math.Ln2)
	rest, sum := x-float64(doublings*math.Ln2), 1.0
	for _, inverse := range [...]float64{1. / 12, 1. / 11, 1. / 10, 1. / 9, 1. / 8, 1. / 7, 1. / 6, 1. / 5, 1. / 4, 1. / 3, 1. / 2, 1} {
		sum = 1 + float64(sum*float64(rest*inverse))
	}
	return math.Ldexp(sum, int(doublings))
}

// beyond is an exponent at which e^x has overflowed, and e^-x is 0.
const beyond = 750

// Log returns the natural logarithm of x: -Inf for 0, and NaN for a negative x.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x) // an infinity or NaN, on every CPU
	}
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

// Pow returns x to the power of y. Pow(2, 3) is only nearly 8, so multiply where a power must be exact.
func Pow(x, y float64) float64 {
	switch {
	case y == 0:
		return 1
	case x < 0 && y == math.Trunc(y):
		if math.Mod(y, 2) == 0 {
			return Pow(-x, y)
		}
		return -Pow(-x, y)
	}
	return Exp(float64(y * Log(x)))
}

// FromDB returns the ratio of powers that some decibels stand for.
func FromDB(decibels float64) float64 { return Exp(float64(decibels * (math.Ln10 / 10))) }

// ToDB returns a ratio of powers in decibels.
func ToDB(ratio float64) float64 { return float64(Log(ratio) * (10 / math.Ln10)) }
