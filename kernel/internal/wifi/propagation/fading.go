package propagation

import (
	"math"

	"manetsweep/kernel/internal/wifi/internal/distribution"
	"manetsweep/portable"
)

const gainBits = 12

// gains lists equally likely factors of power, in rising order: the quantiles of the fading's distribution.
// A draw picks one of them, so the chance of any outage is right to within 1 in 8,192.
type gains [1 << gainBits]float32

// The multipliers of pick, which are those of well-known 32-bit mixers.
const (
	spreadNodes = 0x9e3779b1
	mixOnce     = 0x21f0aaad
	mixTwice    = 0x735a2d97
)

// pick draws the gain of one frame at one node. It depends on no other draw, and so on no order of visits.
func (g *gains) pick(key uint32, node int32) float32 {
	h := key + uint32(node)*spreadNodes
	h = (h ^ h>>16) * mixOnce
	h = (h ^ h>>15) * mixTwice
	return g[h>>(32-gainBits)]
}

// gains returns nil if there is no fading.
func (m *Model) gains() *gains {
	switch m.Fading {
	case "nakagami": // power has a gamma distribution, with a mean of 1
		gamma := distribution.NewGamma(m.NakagamiM)
		return invert(portable.Log(m.NakagamiM),
			func(y float64) (float64, float64) { return gamma.Below(portable.Exp(y)) },
			func(y float64) float64 { return portable.Exp(y) / m.NakagamiM })
	case "shadowing":
		return invert(0,
			func(z float64) (float64, float64) { return distribution.NormalBelow(z), distribution.NormalDensity(z) },
			func(z float64) float64 { return portable.FromDB(float64(z * m.ShadowingDB)) })
	}
	return nil
}

// invert tabulates the gains at a distribution's quantiles. It works outwards from the mode, since
// Newton's method cannot overshoot in that direction.
func invert(mode float64, below func(float64) (chance, density float64), gain func(float64) float64) *gains {
	g := new(gains)
	atMode, _ := below(mode)
	middle := int(math.Round(atMode * float64(len(g))))
	walk := func(from, way int) {
		for i, y := from, mode; i >= 0 && i < len(g); i += way {
			for step := 1.0; math.Abs(step) > 1e-3; y += step {
				chance, density := below(y)
				step = (float64((float64(i)+0.5)/float64(len(g))) - chance) / density
			}
			g[i] = float32(gain(y))
		}
	}
	walk(middle, 1)
	walk(middle-1, -1)
	return g
}
