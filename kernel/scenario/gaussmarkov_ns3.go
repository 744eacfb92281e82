package scenario

import (
	"cmp"
	"math"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario/internal/track"
	"manetsweep/portable"
)

// GaussMarkovNS3 is the model "gauss-markov-ns3": ns-3's GaussMarkovMobilityModel, with its attributes.
// Each node draws a mean speed, direction and pitch of its own, and starts with those. At every update,
// each of the three moves towards its mean, and gets some normal noise.
//
// MeanVelocity is uniform from min_speed to max_speed, TimeStep is update_interval, and Bounds is the
// field. On a flat field the pitch is 0.
type GaussMarkovNS3 struct {
	MeanDirectionMin float64 `key:"mean_direction_min" unit:"rad" default:"0" min:"-100" max:"100" doc:"gauss-markov-ns3: a node's mean direction is uniform from this, counted from the x axis"`
	MeanDirectionMax float64 `key:"mean_direction_max" unit:"rad" default:"6.283185307" min:"-100" max:"100" doc:"gauss-markov-ns3: and up to this"`
	MeanPitchMin     float64 `key:"mean_pitch_min" unit:"rad" default:"0" min:"-100" max:"100" doc:"gauss-markov-ns3: a node's mean angle of climb is uniform from this, in a field with depth"`
	MeanPitchMax     float64 `key:"mean_pitch_max" unit:"rad" default:"0" min:"-100" max:"100" doc:"gauss-markov-ns3: and up to this"`

	NormalVelocityVariance  float64 `key:"normal_velocity_variance" unit:"m²/s²" default:"1" min:"0" max:"1e4" doc:"gauss-markov-ns3: variance of the noise in the speed"`
	NormalVelocityBound     float64 `key:"normal_velocity_bound" unit:"m/s" default:"10" min:"0" max:"inf" doc:"gauss-markov-ns3: noise in the speed that is larger than this is drawn again"`
	NormalDirectionVariance float64 `key:"normal_direction_variance" unit:"rad²" default:"1" min:"0" max:"1e4" doc:"gauss-markov-ns3: variance of the noise in the direction"`
	NormalDirectionBound    float64 `key:"normal_direction_bound" unit:"rad" default:"10" min:"0" max:"inf" doc:"gauss-markov-ns3: noise in the direction that is larger than this is drawn again"`
	NormalPitchVariance     float64 `key:"normal_pitch_variance" unit:"rad²" default:"1" min:"0" max:"1e4" doc:"gauss-markov-ns3: variance of the noise in the pitch, in a field with depth"`
	NormalPitchBound        float64 `key:"normal_pitch_bound" unit:"rad" default:"10" min:"0" max:"inf" doc:"gauss-markov-ns3: noise in the pitch that is larger than this is drawn again"`
}

func (GaussMarkovNS3) describe() movementModel {
	return movementModel{
		reads:     speedKeys + "alpha update_interval",
		ignores:   whenFlat("mean_pitch_min mean_pitch_max normal_pitch_variance normal_pitch_bound"),
		draw:      (*walker).followGaussMarkovNS3,
		legs:      func(s *Settings) float64 { return float64(s.Duration/s.Mobility.UpdateInterval + 1) },
		fewerLegs: "; each mobility.update_interval starts one",
		validate:  (*Settings).validateGaussMarkovNS3,
	}
}

func (s *Settings) validateGaussMarkovNS3() error {
	m := &s.Mobility
	if step := s.longestStep(); step > maxSpan {
		return keys.Errorf("mobility.update_interval", "lets a node go %.0f m between updates; the limit is %.0f m", step, maxSpan)
	}
	err := cmp.Or(
		checkOrder("mean_direction", m.MeanDirectionMin, m.MeanDirectionMax),
		checkBound("velocity", m.NormalVelocityVariance, m.NormalVelocityBound),
		checkBound("direction", m.NormalDirectionVariance, m.NormalDirectionBound))
	if s.Depth == 0 {
		return err
	}
	return cmp.Or(err, checkOrder("mean_pitch", m.MeanPitchMin, m.MeanPitchMax), checkBound("pitch", m.NormalPitchVariance, m.NormalPitchBound))
}

// longestStep is about the farthest that a node goes between two updates.
func (s *Settings) longestStep() float64 {
	m := &s.Mobility
	return (m.MaxSpeed + float64(3*math.Sqrt(m.NormalVelocityVariance))) * m.UpdateInterval.Seconds()
}

// checkOrder checks a pair of mobility keys whose names end in _min and _max.
func checkOrder(name string, low, high float64) error {
	if low > high {
		return keys.Errorf("mobility."+name+"_max", "must be at least mobility.%s_min (%g), not %g", name, low, high)
	}
	return nil
}

// checkBound refuses a bound that nearly every draw would exceed.
func checkBound(name string, variance, bound float64) error {
	if least := math.Sqrt(variance) / 1000; bound < least {
		return keys.Errorf("mobility.normal_"+name+"_bound", "must be at least %g, a thousandth of the standard deviation; for no noise, set mobility.normal_%s_variance = 0", least, name)
	}
	return nil
}

// A process is one of the three quantities that change.
type process struct{ value, mean, deviation, bound float64 }

func (w *walker) newProcess(lowestMean, highestMean, variance, bound float64) process {
	mean := w.stream.Between(lowestMean, highestMean)
	return process{value: mean, mean: mean, deviation: math.Sqrt(variance), bound: bound}
}

func (w *walker) update(p *process) {
	noise := float64(p.deviation * w.stream.Normal())
	for math.Abs(noise) > p.bound {
		noise = float64(p.deviation * w.stream.Normal())
	}
	alpha := w.Mobility.Alpha
	p.value = float64(alpha*p.value) + float64((1-alpha)*p.mean) + float64(math.Sqrt(1-float64(alpha*alpha))*noise)
}

func (w *walker) followGaussMarkovNS3() {
	m := &w.Mobility
	if m.halted() {
		w.standAnywhere()
		return
	}
	w.here = w.anywhere(&w.stream)
	speed := w.newProcess(m.MinSpeed, m.MaxSpeed, m.NormalVelocityVariance, m.NormalVelocityBound)
	direction := w.newProcess(m.MeanDirectionMin, m.MeanDirectionMax, m.NormalDirectionVariance, m.NormalDirectionBound)
	var pitch process
	if w.Depth > 0 {
		pitch = w.newProcess(m.MeanPitchMin, m.MeanPitchMax, m.NormalPitchVariance, m.NormalPitchBound)
	}
	seconds := m.UpdateInterval.Seconds()
	for !w.done() {
		w.update(&speed) // it can fall below 0, and the node then goes backwards
		w.update(&direction)
		w.update(&pitch)
		level := portable.Cos(pitch.value)
		course := point{X: portable.Cos(direction.value) * level, Y: portable.Sin(direction.value) * level, Z: portable.Sin(pitch.value)}
		step := w.avoidWalls(scaled(course, speed.value*seconds), &direction, &pitch)

		// A step that is long for the field can leave it even so. As in ns-3, the node jumps back to the
		// wall when the step is over.
		there := sum(w.here, step)
		w.legs = append(w.legs, track.Joining(w.now, w.here, there, seconds))
		w.now, w.here = w.now+m.UpdateInterval, w.confined(there)
	}
}

// avoidWalls reverses a step along each axis on which it would leave the field. So a node turns before
// it reaches a wall, and does not bounce off it. Its mean course is mirrored too, and it forgets how far
// it had strayed from that.
func (w *walker) avoidWalls(step point, direction, pitch *process) point {
	goal := sum(w.here, step)
	inside := w.confined(goal)
	if goal == inside {
		return step
	}
	if goal.X != inside.X {
		step.X, direction.mean = -step.X, math.Pi-direction.mean
	}
	if goal.Y != inside.Y {
		step.Y, direction.mean = -step.Y, -direction.mean
	}
	if goal.Z != inside.Z {
		step.Z, pitch.mean = -step.Z, -pitch.mean
	}
	direction.value, pitch.value = direction.mean, pitch.mean
	return step
}
