// Package propagation works out with what power, and how late, a frame reaches each radio near its
// sender.
//
// It makes one pass over the blocks of package geometry, on vector registers where the CPU has them. Those
// have no instruction for a power or a logarithm, so two tables stand in for the formulas: one for the loss
// with distance, and one for fading. The result is the frame's [Arrivals] at each group of 64 radios.
package propagation

import (
	"cmp"
	"math"

	"manetsweep/portable"
)

// LightSpeed is in metres per second.
const LightSpeed = 299_792_458

// No frame is followed further than this many metres.
const farthest = 1e7

// A Model describes one kind of radio, and the space around it. Antennas have no gain.
type Model struct {
	Loss  string // "log-distance", "free-space", "two-ray", or "disk", which has no loss
	TxDBm float64

	Exponent, ReferenceLossDB float64 // of log-distance; the loss is that at 1 m
	Frequency                 float64 // Hz, of the other two
	AntennaHeight             float64 // of two-ray, above the node

	Fading                 string // "none", "nakagami" or "shadowing"
	NakagamiM, ShadowingDB float64

	Cutoff float64 // metres beyond which no power arrives, or 0 for no such limit
}

// sent returns the milliwatts that leave the antenna.
func (m *Model) sent() float64 { return portable.FromDB(m.TxDBm) }

// near returns the distance within which the power received no longer rises, and the milliwatts there.
func (m *Model) near() (metres, milliwatts float64) {
	switch m.Loss {
	case "log-distance":
		return 1, portable.FromDB(m.TxDBm - m.ReferenceLossDB)
	case "disk":
		return farthest, m.sent()
	case "two-ray":
		return max(m.lossless(), 0.5), m.sent()
	}
	return m.lossless(), m.sent()
}

// lossless returns λ/4π, the distance at which Friis's equation gives all that was sent.
func (m *Model) lossless() float64 { return LightSpeed / (4 * math.Pi) / m.Frequency }

// Range returns how far a frame keeps some milliwatts without fading, between nodes at one altitude.
func (m *Model) Range(milliwatts, altitude float64) float64 {
	near, peak := m.near()
	if peak < milliwatts {
		return 0
	}
	spare := peak / milliwatts
	if m.Loss == "log-distance" {
		return min(portable.Pow(spare, 1/m.Exponent), m.limit())
	}
	metres := m.lossless() * math.Sqrt(spare)
	if m.Loss == "two-ray" { // the two laws cross where they are equal
		metres = min(metres, max(altitude+m.AntennaHeight, 0)*math.Sqrt(math.Sqrt(spare)))
	}
	return min(max(metres, near), m.limit())
}

// limit returns the distance beyond which no frame arrives at all.
func (m *Model) limit() float64 { return cmp.Or(m.Cutoff, farthest) }
