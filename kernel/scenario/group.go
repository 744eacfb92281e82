package scenario

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/scenario/internal/track"
)

// groupModel is the reference point group model of Hong, Gerla, Pei and Chiang, "A Group Mobility Model
// for Ad Hoc Wireless Networks". A group's centre follows random waypoint, and its members stay near it.
type groupModel struct{}

func (groupModel) describe() movementModel {
	return movementModel{
		reads:     tripKeys + "group_size group_radius group_drift",
		draw:      (*walker).followGroup,
		legs:      (*Settings).groupLegs,
		fewerLegs: "; a larger mobility.group_radius or a lower group_drift makes fewer",
	}
}

// drawCentre draws the track of a group's centre.
func (w *walker) drawCentre(group int) {
	centre := walker{Settings: w.Settings, legs: w.centre[:0]}
	centre.stream = w.streams.of(random.Movement, -1-w.first-group) // no node has this stream
	if !w.Mobility.halted() {
		centre.legs = roomFor(w.centre, float64(2*w.waypointLegs())) // one track varies more than the sum of many
	}
	centre.followWaypoints()
	w.centre = centre.legs
}

// followGroup draws a member, whose offset from the centre follows random waypoint within the group's
// radius. It drifts at a share of the centre's speed, so the group pauses as one. The offset starts in
// its steady state, which does not depend on the centre's.
func (w *walker) followGroup() {
	m := &w.Mobility
	if w.node%m.GroupSize == 0 {
		w.drawCentre(w.node / m.GroupSize)
	}
	centre := w.centre
	nearby := func() point { return scaled(w.inBall(&w.stream), m.GroupRadius) }
	offset, goal := legInProgress(&w.stream, 2*m.GroupRadius, nearby)
	w.startGliding(sum(centre[0].At(0), offset))
	for i, leg := range centre {
		for end := endOf(centre, i, never); w.now < end && !w.done(); {
			drift, arrival := track.Heading(w.now, offset, goal, float64(m.GroupDrift*leg.Velocity().Length()))
			arrival = max(arrival, w.now+time.Nanosecond)
			w.glide(sum(leg.Velocity(), drift.Velocity()), min(arrival, end))
			offset = drift.At(w.now)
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
