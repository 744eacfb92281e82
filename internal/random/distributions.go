package random

import (
	"math"

	"manetsweep/portable"
)

// Normal returns a number from the normal distribution of mean 0 and deviation 1, by Marsaglia's
// polar method.
func (s *Stream) Normal() float64 {
	for {
		x, y := s.Between(-1, 1), s.Between(-1, 1)
		if square := float64(x*x) + float64(y*y); square > 0 && square < 1 {
			return float64(x * math.Sqrt(-2*portable.Log(square)/square))
		}
	}
}

// Exponential returns a number from the exponential distribution of mean 1. It is below 37.
func (s *Stream) Exponential() float64 { return -portable.Log(1 - s.Float()) }
