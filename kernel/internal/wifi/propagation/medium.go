package propagation

import (
	"math"
	"time"

	"manetsweep/kernel/internal/air"
	"manetsweep/portable"
)

// MostPower is the power, in a medium's unit, that stands for any greater. Sums of it fit 63 bits.
const MostPower = 1 << 48

// A Medium carries frames among the radios of a channel.
type Medium struct {
	pass    pass
	path    air.Path
	air     *air.Channel
	model   Model
	sent    float32 // in units
	weakest float64 // the least milliwatts that the best fading lifts to the floor
	scale   float64 // see [Medium.Scale]
	groups  []Group
}

const groupSize = 64

// A Group is what one frame is to some radios. Power and Travel have a meaning only at the bits of Heard,
// and Node in every lane that has a radio.
type Group struct {
	Power  [groupSize]float32
	Travel [groupSize]int32 // nanoseconds, at least 1
	Node   [groupSize]int32
	// Heard has those with at least the floor, but for the sender. Each of them is Strong or Weak.
	Heard, Strong, Weak uint64
	Longest             int32                // of the travel times
	Blocks              [blocksInGroup]int32 // the numbers of those that the radios are in
}

// New returns a medium that needs a reset. It counts power in units of some milliwatts, and no frame
// will have a floor of fewer milliwatts than lowestFloor.
func New(channel *air.Channel, model Model, unit, lowestFloor float64) *Medium {
	paths := air.Paths()
	m := &Medium{air: channel, model: model, path: paths[len(paths)-1], sent: float32(model.sent() / unit), weakest: lowestFloor, scale: 1}
	p := &m.pass
	near, peak := model.near()
	p.gains = model.gains()
	if model.Loss == "disk" && p.gains != nil {
		const roomForFading = 256
		m.scale = max(peak/unit*roomForFading/MostPower, 1)
	}
	p.near2, p.peak = float32(near*near), float32(peak/unit/m.scale)
	if p.gains != nil {
		m.weakest /= float64(p.gains[len(p.gains)-1])
	}
	if model.Loss == "log-distance" {
		p.law = newPowerLaw(peak/unit, model.Exponent)
	} else {
		p.friis = float32(peak / unit * model.lossless() * model.lossless())
	}
	return m
}

// Scale returns the factor by which the medium understates every power. It is 1 but on a disk. There, frames
// arrive at more than [MostPower], and would all seem equally strong however they faded. They are so far above
// the noise that only their ratios matter.
func (m *Medium) Scale() float64 { return m.scale }

// Use makes the medium take one of [air.Paths], in place of the last.
func (m *Medium) Use(path air.Path) { m.path = path }

// Reset starts a replication in which no node rises above some altitude, on a channel that has been reset.
func (m *Medium) Reset(ceiling float64) {
	const margin = 1.01 // for the rounding of powers
	reach := float64(margin * m.model.Range(m.weakest/margin, ceiling))
	reach = min(reach, m.model.limit()+air.RoundingMargin)
	m.air.SetReach(reach)
	clear(m.groups) // what they keep beyond Heard decides how much memory a [Row]'s reader takes
	m.pass.reach2 = float32(reach * reach)
	m.pass.lift = float32(m.air.OriginZ() + m.model.AntennaHeight)
	if m.model.Loss == "free-space" {
		m.pass.lift = 1e12 // from so high, the ground reflects nothing that matters
	}
}

// Spread returns what a frame that begins now is to the radios near its sender, in no set order. The
// key decides its fading. The groups are valid until the next call.
func (m *Medium) Spread(sender int32, now time.Duration, key uint32, floor, strong float32) []Group {
	p := &m.pass
	var blocks []*air.Places
	p.x, p.y, p.z, p.seconds, blocks = m.air.Around(sender, now)
	p.sender, p.key, p.floor, p.strong = sender, key, floor, max(floor, strong)
	height := max(p.z+p.lift, 0)
	p.ground = m.sent * float32(height*height)

	count := (len(blocks) + blocksInGroup - 1) / blocksInGroup
	for len(m.groups) < count {
		m.groups = append(m.groups, Group{})
	}
	groups := m.groups[:count]
	for i := range groups {
		g, some := &groups[i], blocks[i*blocksInGroup:min((i+1)*blocksInGroup, len(blocks))]
		for part, block := range some {
			g.Blocks[part] = m.air.Number(block)
		}
		spread(m.path, p, some, g)
		g.Weak = g.Heard &^ g.Strong
	}
	return groups
}

const mantissaBits = 11

// A powerLaw gives log-distance's power by the leading bits of a squared distance, as the product of
// a factor for its exponent and one for its mantissa. That places a radio within 0.013% of its distance.
type powerLaw struct {
	octave   [256]float32
	mantissa [1 << mantissaBits]float32
}

func newPowerLaw(atOneMetre, exponent float64) *powerLaw {
	law, fall := new(powerLaw), float64(-exponent/2)
	for octave := 0; math.Ldexp(1, octave) < 2*farthest*farthest; octave++ {
		law.octave[127+octave] = float32(atOneMetre * portable.Pow(math.Ldexp(1, octave), fall))
	}
	for i := range law.mantissa {
		law.mantissa[i] = float32(portable.Pow(1+float64((float64(i)+0.5)/(1<<mantissaBits)), fall))
	}
	return law
}

func (law *powerLaw) at(distance2 float32) float32 {
	bits := math.Float32bits(distance2)
	return law.octave[uint8(bits>>23)] * law.mantissa[bits>>(23-mantissaBits)%(1<<mantissaBits)]
}
