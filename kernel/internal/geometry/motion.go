package geometry

import (
	"math"
	"sort"
	"time"

	"manetsweep/kernel/scenario"
)

// motion follows each node along its track.
type motion struct {
	tracks [][]scenario.Leg
	leg    []int32 // by node: the index of its current leg
	// Blocks hold positions relative to this point, as a map's coordinates may be too large for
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
func (f *Field) Leg(node int32) *scenario.Leg { return &f.motion.tracks[node][f.motion.leg[node]] }

// Position returns where a node is now, in the scenario's own coordinates.
func (f *Field) Position(node int32, now time.Duration) (x, y, z float64) {
	return Along(f.Leg(node), now)
}

// Distance2 returns the square of the distance between two nodes, in double precision.
func (f *Field) Distance2(a, b int32, now time.Duration) float64 {
	ax, ay, az := f.Position(a, now)
	bx, by, bz := f.Position(b, now)
	return float64((ax-bx)*(ax-bx)) + float64((ay-by)*(ay-by)) + float64((az-bz)*(az-bz))
}

// NextTurn returns when a node's next leg starts, if it has one. The owner calls [Field.Turn] then.
func (f *Field) NextTurn(node int32) (at time.Duration, ok bool) {
	track, next := f.motion.tracks[node], int(f.motion.leg[node])+1
	if next == len(track) {
		return 0, false
	}
	return track[next].Start, true
}

// Turn puts a node on its next leg.
func (f *Field) Turn(node int32) {
	f.motion.leg[node]++
	f.anchor(f.lanes[node])
}

// anchor copies a node's leg to its lane.
func (f *Field) anchor(lane *Lane) {
	if lane.off() {
		return
	}
	leg := f.Leg(lane.Node)
	x, y, z := Along(leg, f.base)
	lane.x, lane.y = float32(x-f.motion.originX), float32(y-f.motion.originY)
	lane.vx, lane.vy = float32(leg.VX), float32(leg.VY)
	if f.deep {
		lane.z, lane.vz = float32(z-f.motion.originZ), float32(leg.VZ)
	}
}

// roaming returns a box that holds a node throughout the epoch.
func (f *Field) roaming(node int32) box {
	track := f.motion.tracks[node][f.motion.leg[node]:]
	if f.lanes[node].off() { // it has not been following its track
		track = track[max(LegAt(track, f.base), 0):]
	}
	reach, end := emptyBox, f.base+Epoch
	for i := 0; i < len(track) && track[i].Start <= end; i++ {
		leg, until := &track[i], end
		if i+1 < len(track) {
			until = min(until, track[i+1].Start)
		}
		// The margin covers single precision's error, which grows with speed.
		margin := 0.1 + float64(1e-6*(math.Abs(leg.VX)+math.Abs(leg.VY)))
		for _, t := range [...]time.Duration{max(leg.Start, f.base), until} {
			x, y, _ := Along(leg, t)
			x, y = x-f.motion.originX, y-f.motion.originY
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

// OriginZ returns the altitude from which a [Block] counts.
func (f *Field) OriginZ() float64 { return f.motion.originZ }

// Ceiling returns an altitude that no node exceeds until some time.
func (f *Field) Ceiling(end time.Duration) (ceiling float64) {
	if !f.deep {
		return 0
	}
	for _, track := range f.motion.tracks {
		for i := 0; i < len(track) && track[i].Start < end; i++ {
			until := end
			if i+1 < len(track) {
				until = min(until, track[i+1].Start)
			}
			_, _, z := Along(&track[i], until)
			ceiling = max(ceiling, track[i].Z, z)
		}
	}
	return ceiling
}
