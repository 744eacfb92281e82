package scenario

import (
	"time"

	"manetsweep/internal/random"
)

// The reference point group model is that of Hong, Gerla, Pei and Chiang, "A Group Mobility Model for Ad
// Hoc Wireless Networks". A group's centre follows random waypoint, and is its members' reference point.

// drawCentre returns the track of a group's centre, in the memory of old.
func (s *Settings) drawCentre(old []Leg, from streams, group int) []Leg {
	stream := from.of(random.Movement, -1-group) // no node has this stream
	if !s.Mobility.roams() {
		return append(old[:0], resting(0, s.anywhere(&stream)))
	}
	// One track varies more than the sum of many.
	w := walker{Settings: s, stream: stream, legs: roomFor(old, float64(2*s.waypointLegs()))}
	w.followWaypoints()
	return w.legs
}

// followGroup draws a member, whose offset from the centre follows random waypoint within the group's
// radius. It drifts at a share of the centre's speed, so the group pauses as one. The offset starts in
// its steady state, which does not depend on the centre's.
func (w *walker) followGroup(centre []Leg) {
	m := &w.Mobility
	nearby := func() point { return scaled(w.inBall(&w.stream), m.GroupRadius) }
	offset, goal := legInProgress(&w.stream, 2*m.GroupRadius, nearby)
	w.startGliding(sum(centre[0].at(0), offset))
	for i, leg := range centre {
		for end := endOf(centre, i, never); w.now < end && !w.done(); {
			drift, arrival := heading(w.now, offset, goal, float64(m.GroupDrift*leg.speed()))
			arrival = max(arrival, w.now+time.Nanosecond)
			w.glide(sum(leg.velocity(), drift.velocity()), min(arrival, end))
			offset = drift.at(w.now)
			if w.now == arrival {
				goal = nearby()
			}
		}
	}
}

// groupLegs counts the centre's legs, a bounce for each of them on each axis, and the turns and
// bounces of the drift, whose mean leg is 0.9 radii or more.
func (s *Settings) groupLegs() float64 {
	m := &s.Mobility
	drifted := s.Duration.Seconds() * m.GroupDrift * m.MaxSpeed
	return float64(4*s.waypointLegs()) + drifted/(0.9*m.GroupRadius) + drifted/s.crossing()
}
