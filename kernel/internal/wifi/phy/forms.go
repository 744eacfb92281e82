package phy

import (
	"math"

	"manetsweep/kernel/internal/wifi/internal/distribution"
	"manetsweep/portable"
)

// closedForms makes, for each rate in kb/s that has one, the function from SINR to the hazard of a bit.
var closedForms = map[int]func() func(sinr float64) float64{
	1000:  func() func(float64) float64 { return dbpsk },
	2000:  func() func(float64) float64 { return dqpsk },
	5500:  func() func(float64) float64 { return cck(16) },
	11000: func() func(float64) float64 { return cck(8) },
	9000:  func() func(float64) float64 { return codedBPSK },
}

func hazardOf(loss float64) float64 {
	if loss >= 1 {
		return fatal
	}
	return -portable.Log(1 - loss)
}

// dbpsk has a processing gain of 22.
func dbpsk(sinr float64) float64 { return hazardOf(float64(portable.Exp(float64(-22*sinr)) / 2)) }

// dqpsk is the approximation of Ferrari and Corazza, Electronics Letters 40(20), 2004. It holds for
// strong signals, and no bit is worse than a guess.
func dqpsk(sinr float64) float64 {
	x := float64(11 * sinr)
	loss := (math.Sqrt2 + 1) / math.Sqrt(8*math.Sqrt2*math.Pi*x) * portable.Exp(float64((math.Sqrt2-2)*x))
	return hazardOf(min(float64(loss), 0.5))
}

// cck follows Pursley and Royster, IEEE Transactions on Communications 57(2), 2009. Four bits choose
// one of 16 biorthogonal signals. They are lost if the right correlator's output, which is normal
// about β, is negative, or smaller than the size of any of the seven others.
func cck(gain float64) func(sinr float64) float64 {
	const step = 0.2
	var beaten [45]float64 // by output
	for i := range beaten {
		within := float64(2*distribution.NormalBelow(float64((float64(i)+0.5)*step))) - 1
		beaten[i] = 1 - portable.Pow(within, 7)
	}
	return func(sinr float64) float64 {
		beta := math.Sqrt(gain * sinr)
		loss := distribution.NormalBelow(-beta)
		for i, chance := range beaten {
			loss += float64(step * chance * distribution.NormalDensity(float64((float64(i)+0.5)*step)-beta))
		}
		return hazardOf(loss) / 4
	}
}

// codedBPSK is the bound for a code of rate 3/4 in Lacage and Henderson, "Yet Another Network
// Simulator", 2006: eight paths at a free distance of five.
func codedBPSK(sinr float64) float64 {
	q := distribution.NormalBelow(-math.Sqrt(sinr * 10 / 3))
	three, four := float64(10*q*q*q*(1-q)*(1-q)), float64(5*q*q*q*q*(1-q))
	return hazardOf(float64(8 * (three + four)))
}
