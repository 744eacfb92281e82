package propagation

import (
	"math"
	"slices"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/portable"
)

// MostPower is the power, in a medium's unit, that stands for any greater. Sums of it fit 63 bits.
const MostPower = 1 << 48

// farAboveNoise is a power at which noise does no harm, even after a deep fade.
const farAboveNoise = 1 << 30

// A Medium carries frames among the radios of a field.
type Medium struct {
	path         geometry.Path
	field        *geometry.Field
	transmitters []transmitter // by class, or one for all nodes
	classOf      []uint8       // by node
	weakest      float64       // the least milliwatts that the best fading lifts to the floor
	scale        float64       // see [Medium.Scale]

	// These are for the frame that [Medium.Begin] was given.
	frame  *pass
	groups []int32
}

// GroupSize is how many lanes a group has. The field's first four blocks are group 0, and so on.
const GroupSize = 64

// Arrivals are what one frame is to the radios of a group.
type Arrivals struct {
	Power  [GroupSize]float32 // 0 where the frame is not heard
	Travel [GroupSize]int32   // nanoseconds, at least 1; it has a meaning only where the frame is heard
	// These have a bit for each lane. Heard has the radios that get at least the floor, but for the sender.
	// Strong has those of them that get at least a second level.
	Heard, Strong uint64
	Longest       int32 // of the travel times
}

// A transmitter is what follows from the power of one class of node.
type transmitter struct {
	model Model
	pass  pass    // all but the fields that change with each frame
	sent  float32 // in the medium's unit
}

// New returns a medium that needs a reset. It counts power in units of some milliwatts, and no frame
// will have a floor of fewer milliwatts than lowestFloor. If classes of node have powers of their own,
// classDBm lists them, and they replace the model's.
func New(field *geometry.Field, model Model, unit, lowestFloor float64, classDBm ...float64) *Medium {
	gains := model.gains()
	m := &Medium{field: field, path: geometry.BestPath(), weakest: lowestFloor, scale: 1}
	if gains != nil {
		m.weakest /= float64(gains[len(gains)-1])
	}
	if classDBm == nil {
		classDBm = []float64{model.TxDBm}
	}
	if model.Loss == "disk" && (gains != nil || len(classDBm) > 1) {
		const roomForFading = 256
		strongest, weakest := portable.FromDB(slices.Max(classDBm))/unit, portable.FromDB(slices.Min(classDBm))/unit
		m.scale = max(min(strongest*roomForFading/MostPower, weakest/farAboveNoise), 1)
	}
	for _, dBm := range classDBm {
		model.TxDBm = dBm
		m.transmitters = append(m.transmitters, newTransmitter(model, unit*m.scale, gains))
	}
	return m
}

func newTransmitter(model Model, unit float64, gains *gains) transmitter {
	near, peak := model.near()
	p := pass{near2: float32(near * near), peak: float32(peak / unit), gains: gains}
	if model.Loss == "log-distance" {
		p.law = newPowerLaw(peak/unit, model.Exponent)
	} else {
		p.friis = float32(peak / unit * model.lossless() * model.lossless())
	}
	return transmitter{model, p, float32(model.sent() / unit)}
}

// Scale returns the factor by which the medium understates every power. It is 1 but on a disk. There, frames
// arrive at more than [MostPower], and would all seem equally strong whatever their senders' powers or their fading. They are so far above
// the noise that only their ratios matter.
func (m *Medium) Scale() float64 { return m.scale }

// Use makes the medium take one of [geometry.Paths], in place of the last.
func (m *Medium) Use(path geometry.Path) { m.path = path }

// Reset starts a replication in which no node rises above some altitude, on a field that has been reset.
// It is given each node's class.
func (m *Medium) Reset(ceiling float64, classOf []uint8) {
	const margin = 1.01 // for the rounding of powers
	longest := 0.0
	for i := range m.transmitters {
		model, p := &m.transmitters[i].model, &m.transmitters[i].pass
		reach := min(float64(margin*model.Range(m.weakest/margin, ceiling)), model.limit()+geometry.RoundingMargin)
		longest = max(longest, reach)
		p.reach2 = float32(reach * reach)
		p.lift = float32(m.field.OriginZ() + model.AntennaHeight)
		if model.Loss == "free-space" {
			p.lift = 1e12 // from so high, the ground reflects nothing that matters
		}
	}
	m.field.SetReach(longest)
	m.classOf = classOf
}

// Begin takes a frame that begins now, and returns the groups that it may reach. The key decides its fading.
// The list is valid until the next call.
func (m *Medium) Begin(sender int32, now time.Duration, key uint32, floor, strong float32) []int32 {
	t := &m.transmitters[0]
	if len(m.transmitters) > 1 {
		t = &m.transmitters[m.classOf[sender]]
	}
	p := &t.pass
	var blocks []*Block
	p.x, p.y, p.z, p.seconds, blocks = m.field.Around(sender, now)
	p.sender, p.key, p.floor, p.strong = sender, key, floor, max(floor, strong)
	height := max(p.z+p.lift, 0)
	p.ground = t.sent * float32(height*height)

	m.frame, m.groups = p, m.groups[:0]
	if !m.field.Sorted() {
		m.groups = append(m.groups, 0)
		return m.groups
	}
	last := int32(-1)
	for _, block := range blocks { // they come in order
		if group := m.field.Index(block) / blocksInGroup; group != last {
			m.groups, last = append(m.groups, group), group
		}
	}
	return m.groups
}

// Spread works out the arrivals at one group of the frame that has begun.
func (m *Medium) Spread(group int32, a *Arrivals) {
	blocks := m.field.Blocks()[group*blocksInGroup:]
	if len(blocks) < blocksInGroup {
		clear(a.Power[len(blocks)*geometry.Lanes:])
	}
	spread(m.path, m.frame, blocks[:min(len(blocks), blocksInGroup)], a)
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
