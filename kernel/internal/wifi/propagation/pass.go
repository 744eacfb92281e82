package propagation

import (
	"math"

	"manetsweep/kernel/internal/geometry"
)

const (
	blocksInGroup       = GroupSize / geometry.Lanes
	nanosecondsForMetre = float32(1e9 / LightSpeed)
)

// A Block holds the places of 16 radios. The name gives the assembly its offsets.
type Block = geometry.Block

// A pass holds what the loop over radios needs of a frame and of the model. Powers are in the medium's
// unit. The vector paths do the operations of this file in the same order, each rounded to single precision.
type pass struct {
	x, y, z, seconds float32
	sender           int32
	key              uint32
	floor, strong    float32
	ground           float32 // the power sent, times the square of its antenna's height

	reach2      float32 // no frame is above the floor beyond this squared distance
	near2, peak float32 // up to that squared distance, the power is peak
	friis       float32 // free space's power at 1 m
	lift        float32 // from a radio's z to its antenna's height
	law         *powerLaw
	gains       *gains
}

func spreadPortable(p *pass, blocks []*Block, a *Arrivals) {
	*a = Arrivals{}
	for i, b := range blocks {
		for lane := range geometry.Lanes {
			z := b.Z[lane] + float32(b.VZ[lane]*p.seconds)
			dx, dy, dz := b.X[lane]+float32(b.VX[lane]*p.seconds)-p.x, b.Y[lane]+float32(b.VY[lane]*p.seconds)-p.y, z-p.z
			distance2 := float32(dx*dx) + float32(dy*dy) + float32(dz*dz)
			if !(distance2 <= p.reach2) { // also if the radio is off
				continue
			}
			node, power := b.Node[lane], p.mean(distance2, z)
			if p.gains != nil {
				power *= p.gains.pick(p.key, node)
			}
			if power < p.floor || node == p.sender {
				continue
			}
			at := uint(i*geometry.Lanes+lane) % GroupSize
			travel := int32(float32(math.Sqrt(float64(distance2)))*nanosecondsForMetre) + 1
			a.Power[at], a.Travel[at] = lesser(power, MostPower), travel
			a.Heard, a.Longest = a.Heard|1<<at, max(a.Longest, travel)
			if power >= p.strong {
				a.Strong |= 1 << at
			}
		}
	}
}

// mean returns the power before fading.
func (p *pass) mean(distance2, z float32) float32 {
	switch {
	case distance2 <= p.near2:
		return p.peak
	case p.law != nil:
		return p.law.at(distance2)
	}
	inverse, height := 1/distance2, z+p.lift
	if height < 0 {
		height = 0
	}
	return inverse * lesser(p.ground*float32(float32(height*height)*inverse), p.friis)
}

// lesser is min without its care for NaN and the sign of zero. Like the vector paths, it gives b for a NaN.
func lesser(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}
