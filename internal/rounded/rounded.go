// Package rounded has the powers and logarithms of a grid's expressions. Like those of [portable], they give
// the same bits on every CPU. They work with some 100 bits and round once, which takes microseconds. So the
// logarithm of 1000 to the base 10 is 3, and 8^(1/3) is 2: a floor or a test for equality then does what its
// writer expects.
package rounded

import (
	"math"

	"manetsweep/portable"
)

// beyond is an exponent at which e^x has overflowed, and e^-x is 0.
const beyond = 750

// A wide number is the sum of its parts, of which low is within the rounding error of high (Dekker,
// "A floating-point technique for extending the available precision"). Each product is converted, which
// forbids fusing it with a sum.
type wide struct{ high, low float64 }

var ln2 = wide{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}

func exactSum(a, b float64) wide {
	sum := a + b
	part := sum - a
	return wide{sum, (a - (sum - part)) + (b - part)}
}

func halves(a float64) (high, low float64) {
	scaled := float64(a * (1<<27 + 1))
	high = scaled - (scaled - a)
	return high, a - high
}

func (a wide) plus(b wide) wide {
	sum := exactSum(a.high, b.high)
	return exactSum(sum.high, sum.low+a.low+b.low)
}

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high)
	a1, a2 := halves(a.high)
	b1, b2 := halves(b.high)
	lost := float64(a1*b1) - product + float64(a1*b2) + float64(a2*b1) + float64(a2*b2)
	return exactSum(product, lost+float64(a.high*b.low)+float64(a.low*b.high))
}

func (a wide) over(b wide) wide {
	quotient := a.high / b.high
	return exactSum(quotient, a.plus(b.times(wide{high: -quotient})).high/b.high)
}

// exp returns m and k such that e^a is m * 2^k.
func (a wide) exp() (m wide, k int) {
	whole := math.Round(a.high / math.Ln2)
	rest := a.plus(ln2.times(wide{high: -whole}))
	m = wide{high: 1}
	for n := 22.0; n > 0; n-- { // Taylor's series, as the rest is below 0.35
		m = m.times(rest).over(wide{high: n}).plus(wide{high: 1})
	}
	return m, int(whole)
}

// log improves a close guess by one step of Newton's method. x is positive and finite.
func log(x float64) wide {
	guess := portable.Log(x)
	m, k := wide{high: -guess}.exp()
	return m.times(wide{high: math.Ldexp(x, k)}).plus(wide{high: -1}).plus(wide{high: guess})
}

func expOfWide(x wide) float64 {
	m, k := x.exp()
	return math.Ldexp(m.high, k)
}

// Exp returns e^x.
func Exp(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return expOfWide(wide{high: min(max(x, -beyond), beyond)})
}

// Log returns the logarithm of x to a base, which is math.E for the natural one. It is NaN unless
// both are positive, and the base is finite and not 1.
func Log(x, base float64) float64 {
	switch {
	case !(x > 0 && base > 0) || base == 1 || math.IsInf(base, 1):
		return math.NaN()
	case math.IsInf(x, 1):
		return math.Copysign(x, base-1)
	case base == math.E:
		return log(x).high
	}
	return log(x).over(log(base)).high
}

// Pow returns x^y, or NaN if either is NaN or there is no such real number.
func Pow(x, y float64) float64 {
	switch {
	case math.IsNaN(x) || math.IsNaN(y) || x == 0 && y < 0 || x < 0 && y != math.Trunc(y):
		return math.NaN()
	case y == 0 || x == 1:
		return 1
	case x < 0 && math.Abs(math.Mod(y, 2)) == 1:
		return -Pow(-x, y)
	case x < 0:
		return Pow(-x, y)
	case x == 0:
		return 0
	case y == 2: // exact, even where the product is halfway between two numbers
		return x * x
	}
	if rough := float64(y * Log(x, math.E)); math.Abs(rough) > beyond {
		return Exp(rough)
	}
	return expOfWide(log(x).times(wide{high: y}))
}
