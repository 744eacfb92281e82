package scenario

import "math"

// directionModel is the random direction model of Royer, Melliar-Smith and Moser, "An Analysis of
// the Optimum Node Density for Ad hoc Mobile Networks": a node goes to the field's boundary, pauses,
// and leaves in a uniform direction among those that lead back in.
type directionModel struct{}

func (directionModel) describe() movementModel {
	return movementModel{reads: tripKeys, draw: (*walker).followDirections, legs: (*Settings).directionLegs}
}

func (s *Settings) directionLegs() float64 {
	return s.tripLegs(s.crossing(), (s.Mobility.MinSpeed+s.Mobility.MaxSpeed)/2)
}

func (w *walker) followDirections() {
	m := &w.Mobility
	if m.halted() {
		w.standAnywhere()
		return
	}
	w.here = w.anywhere(&w.stream)
	if m.Start == steadyStart {
		w.joinDirections()
	} else {
		w.rest(m.Pause)
	}
	for !w.done() {
		w.walk(w.nextWall(), m.anySpeed(&w.stream))
		w.rest(m.Pause)
	}
}

// nextWall draws a direction, and returns where it meets the boundary.
func (w *walker) nextWall() point {
	inwards := func(at, course, side float64) float64 {
		switch at {
		case 0:
			return math.Abs(course)
		case side:
			return -math.Abs(course)
		}
		return course
	}
	c := w.inBall(&w.stream)
	c = point{X: inwards(w.here.X, c.X, w.Width), Y: inwards(w.here.Y, c.Y, w.Height), Z: inwards(w.here.Z, c.Z, w.Depth)}
	each, first := w.untilWalls(w.here, c)
	// Aiming beyond the wall that is met puts the node exactly on it.
	reach := func(at, course, until float64) float64 {
		if until == first {
			return math.Copysign(math.Inf(1), course)
		}
		return at + float64(course*first)
	}
	return w.confined(point{X: reach(w.here.X, c.X, each.X), Y: reach(w.here.Y, c.Y, each.Y), Z: reach(w.here.Z, c.Z, each.Z)})
}

// joinDirections finishes the trip or the pause of a node that has followed the model for long. No
// formula for that state is known, so it follows the model for some dozens of trips. Speeds do not
// change the course, so it counts time in metres.
func (w *walker) joinDirections() {
	m := &w.Mobility
	pause := m.pauseLength()
	for left := float64(w.stream.Between(50, 100) * (w.crossing() + pause)); ; left -= pause {
		there := w.nextWall()
		trip := w.here.Distance(there)
		if left < trip {
			w.here = between(w.here, there, left/trip)
			w.walk(there, m.speedInProgress(&w.stream))
			w.rest(m.Pause)
			return
		}
		w.here, left = there, left-trip
		if left <= pause {
			w.finishPause()
			return
		}
	}
}
