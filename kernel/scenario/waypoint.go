package scenario

import "manetsweep/portable"

// waypointModel is random waypoint: a node goes straight to a uniform point, pauses, and repeats.
type waypointModel struct{}

func (waypointModel) describe() movementModel {
	return movementModel{reads: tripKeys, draw: (*walker).followWaypoints, legs: (*Settings).waypointLegs}
}

func (w *walker) followWaypoints() {
	m := &w.Mobility
	if m.halted() {
		w.standAnywhere()
		return
	}
	w.here = w.anywhere(&w.stream)
	if m.Start == steadyStart {
		w.joinWaypoints()
	} else {
		w.rest(m.Pause)
	}
	for !w.done() {
		w.walk(w.anywhere(&w.stream), m.anySpeed(&w.stream))
		w.rest(m.Pause)
	}
}

// joinWaypoints finishes the trip or the pause of a node that has followed the model for ever, after
// Navidi and Camp, "Stationary Distributions for the Random Waypoint Mobility Model".
func (w *walker) joinWaypoints() {
	if w.startsPaused() {
		w.finishPause()
		return
	}
	var there point
	w.here, there = legInProgress(&w.stream, w.diagonal(), func() point { return w.anywhere(&w.stream) })
	w.walk(there, w.Mobility.speedInProgress(&w.stream))
	w.rest(w.Mobility.Pause)
}

// startsPaused is true with the chance that a node rests at a random instant.
func (w *walker) startsPaused() bool {
	m := &w.Mobility
	if w.Depth == 0 {
		return w.stream.Float() < m.Pause.Seconds()/(m.Pause.Seconds()+float64(w.meanLegLength()*m.pace()))
	}
	// The formula for the mean distance in a box is inaccurate for a thin box, so this samples by
	// rejection. It draws an instant from a pause followed by the longest possible trip, and then draws
	// a trip. It accepts the instant if that falls in the pause, or before the drawn trip ends.
	for pause := m.pauseLength(); ; {
		instant := w.stream.Between(-pause, w.diagonal())
		if instant < w.anywhere(&w.stream).Distance(w.anywhere(&w.stream)) {
			return instant < 0
		}
	}
}

// meanLegLength is the mean distance between two uniform points of the ground, in a form that stays
// accurate for a thin field.
func (s *Settings) meanLegLength() float64 {
	a, b := s.Width, s.Height
	d := length(a, b)
	logs := float64(b*b/a*portable.Log((a+d)/b)) + float64(a*a/b*portable.Log((b+d)/a))
	return (float64(3*d)-a*a/(a+d)-b*b/(b+d))/15 + logs/6
}

func (s *Settings) waypointLegs() float64 {
	return s.tripLegs(length(s.meanLegLength(), s.Depth/3), (s.Mobility.MinSpeed+s.Mobility.MaxSpeed)/2)
}
