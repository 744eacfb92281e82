// Package distribution has the distributions that the radio's tables are built from. They give the same
// bits on every CPU.
package distribution

import (
	"math"

	"manetsweep/portable"
)

// A Gamma is the gamma distribution of some shape, with a scale of 1.
type Gamma struct{ shape, logNorm float64 }

// NewGamma takes a positive shape.
func NewGamma(shape float64) Gamma {
	// Stirling's series for ln Γ is good to 11 digits from 12 on.
	a, product := shape, 1.0
	for ; a < 12; a++ {
		product *= a
	}
	square := float64(a * a)
	series := (1./12 - (1./360-1./1260/square)/square) / a
	return Gamma{shape, float64((a-0.5)*portable.Log(a)) - a + series + portable.Log(math.Sqrt(2*math.Pi)/product)}
}

// Below returns the chance of a value below a positive x, and its derivative by ln x.
func (g Gamma) Below(x float64) (chance, slope float64) {
	slope = portable.Exp(float64(g.shape*portable.Log(x)) - x - g.logNorm)
	term, sum := 1/g.shape, 0.0
	for a := g.shape + 1; sum+term > sum; a++ {
		sum += term
		term = float64(term * (x / a))
	}
	return min(float64(slope*sum), 1), slope
}

// Half the square of a standard normal value has this distribution.
var halfSquare = NewGamma(0.5)

// NormalBelow returns the chance that a standard normal value is below z.
func NormalBelow(z float64) float64 {
	within := 1.0
	if z == 0 {
		within = 0
	} else if math.Abs(z) < 9 {
		within, _ = halfSquare.Below(float64(z * z / 2))
	}
	return float64((1 + math.Copysign(within, z)) / 2)
}

// NormalDensity returns the standard normal density.
func NormalDensity(z float64) float64 { return portable.Exp(float64(-z*z/2)) / math.Sqrt(2*math.Pi) }
