package scenario

import (
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/portable"
)

// RandomWalk is the model "random-walk": ns-3's RandomWalk2dMobilityModel, with its attributes. A node
// draws a speed and a direction, keeps them for a distance or a time, and draws again. It bounces off
// the walls. In a field with depth, it keeps the height at which it starts.
//
// Speed is uniform from min_speed to max_speed, and Bounds is the field.
type RandomWalk struct {
	WalkMode         string        `key:"walk_mode" default:"distance" zero:"default" choices:"distance,time" doc:"random-walk: whether a node draws a new velocity after walk_distance or after walk_time"`
	WalkDistance     float64       `key:"walk_distance" unit:"m" default:"1" zero:"default" min:"0.001" max:"1e6" doc:"random-walk: distance between changes of velocity"`
	WalkTime         time.Duration `key:"walk_time" default:"1" zero:"default" min:"0.001" max:"1e6" doc:"random-walk: time between changes of velocity, with walk_mode = time"`
	WalkDirectionMin float64       `key:"walk_direction_min" unit:"rad" default:"0" min:"-100" max:"100" doc:"random-walk: each direction is uniform from this, counted from the x axis"`
	WalkDirectionMax float64       `key:"walk_direction_max" unit:"rad" default:"6.283184" min:"-100" max:"100" doc:"random-walk: and up to this"`
}

func (RandomWalk) describe() movementModel {
	return movementModel{
		reads:     speedKeys,
		ignores:   ignoredByWalk,
		draw:      (*walker).walkRandomly,
		legs:      (*Settings).walkLegs,
		fewerLegs: "; a larger mobility.walk_distance or walk_time makes fewer",
		validate: func(s *Settings) error {
			return checkOrder("walk_direction", s.Mobility.WalkDirectionMin, s.Mobility.WalkDirectionMax)
		},
	}
}

func ignoredByWalk(s *Settings) string {
	if s.Mobility.WalkMode == "time" {
		return "walk_distance"
	}
	return "walk_time"
}

func (w *walker) walkRandomly() {
	m := &w.Mobility
	if m.halted() {
		w.standAnywhere()
		return
	}
	w.here = w.anywhere(&w.stream)
	for !w.done() {
		speed := m.anySpeed(&w.stream)
		direction := w.stream.Between(m.WalkDirectionMin, m.WalkDirectionMax)
		lasts := m.WalkTime
		if m.WalkMode != "time" {
			lasts = min(limit.FromSeconds(m.WalkDistance/speed), maxDuration)
		}
		w.mirror = point{X: 1, Y: 1, Z: 1} // earlier bounces have no bearing on the new direction
		w.glide(scaled(point{X: portable.Cos(direction), Y: portable.Sin(direction)}, speed), w.now+lasts)
	}
}

// walkLegs counts the changes of velocity and the bounces.
func (s *Settings) walkLegs() float64 {
	m := &s.Mobility
	travelled := float64(s.Duration.Seconds() * (m.MinSpeed + m.MaxSpeed) / 2)
	changes := travelled / m.WalkDistance
	if m.WalkMode == "time" {
		changes = float64(s.Duration / m.WalkTime)
	}
	return changes + travelled/s.Width + travelled/s.Height + 3
}
