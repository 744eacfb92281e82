package scenario

import (
	"math"

	"manetsweep/portable"
)

// gaussMarkovModel is Liang and Haas's model, in the form with a speed and a direction that Camp,
// Boleng and Davies give, and with a pitch in a field with depth. Each of the three is its mean plus
// its deviation times a random process of mean 0 and variance 1.
//
// The start is exactly steady. The processes start in their steady state, and positions that start
// uniform stay uniform when nodes bounce off the walls.
type gaussMarkovModel struct{}

func (gaussMarkovModel) describe() movementModel {
	return movementModel{
		reads:     speedKeys + "alpha update_interval speed_deviation direction_deviation_deg pitch_deviation_deg",
		ignores:   whenFlat("pitch_deviation_deg"),
		draw:      (*walker).followGaussMarkov,
		legs:      (*Settings).gaussMarkovLegs,
		fewerLegs: "; each mobility.update_interval and each bounce starts one",
	}
}

func (w *walker) followGaussMarkov() {
	m := &w.Mobility
	if m.halted() {
		w.standAnywhere()
		return
	}
	w.startGliding(w.anywhere(&w.stream))
	meanDirection := w.stream.Between(0, 360)
	speed, direction, pitch := w.stream.Normal(), w.stream.Normal(), w.stream.Normal()
	noise := math.Sqrt(1 - float64(m.Alpha*m.Alpha))
	next := func(x float64) float64 { return float64(m.Alpha*x) + float64(noise*w.stream.Normal()) }
	for !w.done() {
		sin, cos := portable.SinCosDegrees(meanDirection + float64(m.DirectionDeviation*direction))
		course := point{X: cos, Y: sin}
		if w.Depth > 0 {
			up, level := portable.SinCosDegrees(float64(m.PitchDeviation * pitch))
			course, pitch = point{X: cos * level, Y: sin * level, Z: up}, next(pitch)
		}
		// Only the speed in use is held to its range, so that the process stays Gaussian.
		share := min(max(0.5+float64(m.SpeedDeviation*speed), 0), 1)
		w.glide(scaled(course, m.MinSpeed+float64(share*(m.MaxSpeed-m.MinSpeed))), w.now+m.UpdateInterval)
		speed, direction = next(speed), next(direction)
	}
}

func (s *Settings) gaussMarkovLegs() float64 {
	updates := float64(s.Duration/s.Mobility.UpdateInterval + 1)
	return updates + s.Duration.Seconds()*s.Mobility.MaxSpeed/s.crossing() + 3
}
