package radio

import (
	"math"

	"manetsweep/kernel/internal/geometry"
)

// Two-ray ground follows free space up to 4π·h²/λ: 86.14 m for 1.5 m antennas at 914 MHz.
const crossover = 4 * math.Pi * 1.5 * 1.5 * 914e6 / 3e8

// A Propagation says how power falls with distance.
type Propagation struct{ range2, bend float32 }

// NewPropagation returns free space or two-ray ground, for radios that decode up to some range.
func NewPropagation(metres float64, freeSpace bool) Propagation {
	p := Propagation{range2: geometry.Range2(metres)}
	if !freeSpace {
		p.bend = 1 / float32(crossover*crossover)
	}
	return p
}

// Signal returns the power received over a squared distance, as a multiple of the least that is decoded.
// It is at least 1, as two nodes may have drifted out of range since a frame's first bit.
func (p Propagation) Signal(distance2 float64) float64 {
	return max(float64(pathLoss(p.range2, p.bend))/float64(pathLoss(float32(distance2), p.bend)), 1)
}

// pathLoss is inversely proportional to the power received over a squared distance. Bend is 1/crossover², or 0
// in free space. Radios closer than a metre count as a metre apart.
func pathLoss(distance2, bend float32) float32 {
	// Positive floats sort as their bits do, and those are compared without a branch.
	twoRay := float32(float32(distance2*bend) * distance2)
	return math.Float32frombits(max(math.Float32bits(twoRay), math.Float32bits(distance2), math.Float32bits(1)))
}
