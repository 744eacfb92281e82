package air

import (
	"math"
	"slices"
	"sort"
	"time"

	"manetsweep/kernel/scenario"
)

// motion follows each node along its track.
type motion struct {
	tracks [][]scenario.Leg
	leg    []int32 // by node: the index of its current leg
	// Radios hold positions relative to this point, as a map's coordinates may be too large for
	// single precision.
	originX, originY, originZ float64
}

func (m *motion) reset(tracks [][]scenario.Leg) {
	m.tracks = tracks
	clear(m.leg)
	first := &tracks[0][0]
	m.originX, m.originY, m.originZ = math.Floor(first.X), math.Floor(first.Y), math.Floor(first.Z)
}

// Along returns where a leg has led by a time.
func Along(leg *scenario.Leg, t time.Duration) (x, y, z float64) {
	seconds := float64(t-leg.Start) * 1e-9
	return leg.X + float64(leg.VX*seconds), leg.Y + float64(leg.VY*seconds), leg.Z + float64(leg.VZ*seconds)
}

// LegAt returns the index of the leg that a track has at a time.
func LegAt(track []scenario.Leg, t time.Duration) int {
	return sort.Search(len(track), func(i int) bool { return track[i].Start > t }) - 1
}

// Leg returns the leg that a node is on.
func (c *Channel) Leg(node int32) *scenario.Leg { return &c.motion.tracks[node][c.motion.leg[node]] }

// Position returns where a node is now, in the scenario's own coordinates.
func (c *Channel) Position(node int32, now time.Duration) (x, y, z float64) {
	return Along(c.Leg(node), now)
}

// Distance2 returns the square of the distance between two nodes, in double precision.
func (c *Channel) Distance2(a, b int32, now time.Duration) float64 {
	ax, ay, az := c.Position(a, now)
	bx, by, bz := c.Position(b, now)
	return float64((ax-bx)*(ax-bx)) + float64((ay-by)*(ay-by)) + float64((az-bz)*(az-bz))
}

// NextTurn returns when a node's next leg starts, if it has one. The owner calls [Channel.Turn] then.
func (c *Channel) NextTurn(node int32) (at time.Duration, ok bool) {
	track, next := c.motion.tracks[node], int(c.motion.leg[node])+1
	if next == len(track) {
		return 0, false
	}
	return track[next].Start, true
}

// Turn puts a node on its next leg.
func (c *Channel) Turn(node int32) {
	c.motion.leg[node]++
	c.anchor(c.radios[node])
}

// anchor copies a node's leg to its radio.
func (c *Channel) anchor(r *radio) {
	if r.off() {
		return
	}
	leg := c.Leg(r.node)
	x, y, z := Along(leg, c.base)
	r.x, r.y = float32(x-c.motion.originX), float32(y-c.motion.originY)
	r.vx, r.vy = float32(leg.VX), float32(leg.VY)
	if c.pass.deep {
		r.z, r.vz = float32(z-c.motion.originZ), float32(leg.VZ)
	}
}

// roaming returns a box that holds a node throughout the epoch.
func (c *Channel) roaming(node int32) box {
	track := c.motion.tracks[node][c.motion.leg[node]:]
	if c.radios[node].off() { // it has not been following its track
		track = track[max(LegAt(track, c.base), 0):]
	}
	reach, end := emptyBox, c.base+Epoch
	for i := 0; i < len(track) && track[i].Start <= end; i++ {
		leg, until := &track[i], end
		if i+1 < len(track) {
			until = min(until, track[i+1].Start)
		}
		// The margin covers single precision's error, which grows with speed.
		margin := 0.1 + float64(1e-6*(math.Abs(leg.VX)+math.Abs(leg.VY)))
		for _, t := range [...]time.Duration{max(leg.Start, c.base), until} {
			x, y, _ := Along(leg, t)
			x, y = x-c.motion.originX, y-c.motion.originY
			reach.include(box{floor(x - margin), floor(y - margin), floor(x+margin) + 1, floor(y+margin) + 1})
		}
	}
	return reach
}

// floor rounds down, within limits that are far beyond any field and keep differences in 32 bits.
func floor(metres float64) int32 {
	const limit = 1 << 29
	return int32(min(max(int64(math.Floor(metres)), -limit), limit))
}

// SetRanges gives each node the range of its class. None may be longer than the channel's.
func (c *Channel) SetRanges(classOf []uint8, metres []float64) {
	c.ranges2 = c.ranges2[:0]
	for _, class := range classOf {
		c.ranges2 = append(c.ranges2, squareOf(metres[class]+RoundingMargin))
	}
}

// InRange reports whether two nodes could each decode a frame that the other began now.
func (c *Channel) InRange(a, b int32, now time.Duration) bool {
	distance2 := c.between(c.radios[a], c.radios[b], c.tick(now).seconds())
	return distance2 <= c.pass.hear2 && (c.ranges2 == nil || distance2 <= min(c.ranges2[a], c.ranges2[b]))
}

// between returns the squared distance between two radios, or NaN if either is off.
func (c *Channel) between(a, b *radio, seconds float32) float32 {
	x, y := a.position(seconds)
	distance2 := b.distance2(x, y, seconds)
	if c.pass.deep {
		distance2 += b.rise2(a.height(seconds), seconds)
	}
	return distance2
}

// Neighbours lists, in no set order, a node and all that are in range of it, or nobody if it is off.
// The list is valid until the next query.
func (c *Channel) Neighbours(node int32, now time.Duration) []int32 {
	seconds := c.tick(now).seconds()
	r := c.radios[node]
	if r.off() {
		return nil
	}
	x, y := r.position(seconds)
	var count int
	if c.pass.deep {
		count = c.path.nearbyDeep(c.layout.near(r), x, y, r.height(seconds), seconds, c.pass.hear2, c.found)
	} else {
		count = c.path.nearby(c.layout.near(r), x, y, seconds, c.pass.hear2, c.found)
	}
	if c.ranges2 != nil {
		return slices.DeleteFunc(c.found[:count], func(other int32) bool { return !c.InRange(node, other, now) })
	}
	return c.found[:count]
}
