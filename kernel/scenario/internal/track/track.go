// Package track is the geometry of nodes that move in straight legs, which the movement models and
// the readers of movement files share.
package track

import (
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/parts"
)

// Products are converted to float64 throughout, so that no compiler fuses them into a sum and
// rounds differently from another.

// Short names for the parts that every reader of movement handles.
type (
	Point = parts.Point
	Leg   = parts.Leg
)

// Resting returns the leg that stays at a point.
func Resting(start time.Duration, at Point) Leg { return Leg{Start: start, X: at.X, Y: at.Y, Z: at.Z} }

// Heading returns the leg that leaves from for to at a speed, and when it arrives: never, if that
// is after the longest run. The time is rounded down, so that the leg does not overshoot.
func Heading(start time.Duration, from, to Point, speed float64) (leg Leg, arrival time.Duration) {
	leg = Resting(start, from)
	distance := from.Distance(to)
	if distance == 0 {
		return leg, start
	}
	leg.VX, leg.VY, leg.VZ = (to.X-from.X)/distance*speed, (to.Y-from.Y)/distance*speed, (to.Z-from.Z)/distance*speed
	if seconds := distance / speed; seconds <= limit.Duration.Seconds() {
		return leg, start + time.Duration(seconds*1e9)
	}
	return leg, limit.Never
}

// Extended returns a track that goes on with leg, which replaces a last leg of the same start.
func Extended(track []Leg, leg Leg) []Leg {
	if leg.Start > limit.Duration {
		return track
	}
	if last := len(track) - 1; last >= 0 && track[last].Start == leg.Start {
		track = track[:last]
	}
	if last := len(track) - 1; last >= 0 && leg.Velocity() == (Point{}) && track[last] == Resting(track[last].Start, leg.From()) {
		return track // it rests there already
	}
	return append(track, leg)
}

// Joining returns the leg that leaves from at start, and reaches to after some seconds.
func Joining(start time.Duration, from, to Point, seconds float64) Leg {
	leg := Resting(start, from)
	leg.VX, leg.VY, leg.VZ = (to.X-from.X)/seconds, (to.Y-from.Y)/seconds, (to.Z-from.Z)/seconds
	return leg
}
