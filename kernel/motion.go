package kernel

import (
	"time"

	"manetsweep/internal/memory"
	"manetsweep/internal/random"
	"manetsweep/kernel/internal/geometry"
)

// Motion is a position in metres and a velocity in metres per second. Z and VZ are 0 on a flat field.
type Motion struct{ X, Y, VX, VY, Z, VZ float64 }

// Dimensions returns 2 on a flat field, and otherwise 3: the numbers that a message needs for a
// position, or for a velocity.
func (net *Net) Dimensions() int {
	if net.flat {
		return 2
	}
	return 3
}

// Motion returns where node n is and how it moves, as its own GPS would: the position is off by
// mobility.position_error. A node that is absent rests where it left, or where it will first enter.
func (net *Net) Motion(n Node) Motion {
	m := net.TrueMotion(n)
	if deviation := net.classOf(n).Mobility.PositionError; deviation > 0 {
		net.blur(n, &m, deviation)
	}
	return m
}

// TrueMotion is [Net.Motion] without error. Like [Net.ShortestPath], it is for yardsticks only.
func (net *Net) TrueMotion(n Node) (m Motion) {
	if net.Present(n) {
		leg := net.link.Field.Leg(int32(n))
		m.X, m.Y, m.Z = geometry.Along(leg, net.link.Now)
		m.VX, m.VY, m.VZ = leg.VX, leg.VY, leg.VZ
	} else if s := &net.presence.stays[n]; s.been || len(s.spells) == 0 {
		m.X, m.Y, m.Z = net.placeAt(n, max(s.since-1, 0))
	} else {
		m.X, m.Y, m.Z = net.placeAt(n, s.spells[0].Start)
	}
	return m
}

// placeAt returns where node n truly is at any time.
func (net *Net) placeAt(n Node, t time.Duration) (x, y, z float64) {
	track := net.scenario.Tracks[n]
	return geometry.Along(&track[geometry.LegAt(track, t)], t)
}

// A position's error is drawn anew this often, as a GPS receiver gives a new fix.
const fixInterval = time.Second

// blur adds the error of node n's current fix. It is a function of the node and the time, so it does
// not depend on who has read a position before.
func (net *Net) blur(n Node, m *Motion, deviation float64) {
	fix := int(net.link.Now/fixInterval)<<24 | int(n)
	stream := random.New(net.seed, net.replication, random.PositionError, fix)
	m.X += float64(deviation * stream.Normal())
	m.Y += float64(deviation * stream.Normal())
	if !net.flat {
		m.Z += float64(deviation * stream.Normal())
	}
}

// planTurn sets a timer for a present node's next leg, unless it leaves first.
func (net *Net) planTurn(n Node) {
	at, ok := net.link.Field.NextTurn(int32(n))
	if ok && (net.presence.stays == nil || at < net.presence.stays[n].spells[0].Stop) {
		net.nextTurn.At(n, at, 0)
	}
}

func (net *Net) turn(n Node, _ int64) {
	net.link.Field.Turn(int32(n))
	net.planTurn(n)
	if net.motionWatcher != nil && !net.link.Off[n] {
		net.motionWatcher.MotionChanged(n)
	}
}

// recordPositions adds the rows of the positions table for this instant.
func (sim *Simulator) recordPositions() {
	net, now := &sim.net, sim.net.link.Now
	if interval := net.config.SeriesInterval; !net.config.Positions || now > 0 && now%interval != 0 {
		return
	}
	for n := range Node(net.Nodes()) {
		present := net.Present(n)
		if now == net.config.Duration { // the changes of this instant lie beyond the run
			present = net.scenario.Present(int(n), now)
		}
		if present {
			x, y, z := net.placeAt(n, now)
			sim.result.Positions = append(memory.Grow(sim.result.Positions, 1), Position{now.Seconds(), int64(n), x, y, z})
		}
	}
}

// certainPositions returns how many positions a replication will record, or 0 if nodes come and go.
func (net *Net) certainPositions() int {
	c := &net.config
	if !c.Positions || c.SeriesInterval == 0 || net.presence.stays != nil {
		return 0
	}
	return net.Nodes() * int(1+c.Duration/c.SeriesInterval)
}
