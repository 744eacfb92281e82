package scenario

import (
	"math"

	"manetsweep/internal/random"
	"manetsweep/portable"
)

// What the steady starts of the models with trips share. A random instant falls into a trip in
// proportion to the time that it takes, so trips in progress are longer and slower than fresh ones.

// pace is the mean of 1/speed over trips.
func (m *Mobility) pace() float64 {
	if spread := m.MaxSpeed - m.MinSpeed; spread > 1e-6*m.MaxSpeed {
		return (portable.Log(m.MaxSpeed) - portable.Log(m.MinSpeed)) / spread
	}
	return 2 / (m.MinSpeed + m.MaxSpeed)
}

// pauseLength is the length of the trips that take as long as a pause, on average.
func (m *Mobility) pauseLength() float64 { return m.Pause.Seconds() / m.pace() }

// speedInProgress draws from the density that falls as 1/speed, whose logarithm is uniform. Halving
// the range at its geometric mean needs only square roots, which every CPU rounds alike.
func (m *Mobility) speedInProgress(stream *random.Stream) float64 {
	low, high, bits := m.MinSpeed, m.MaxSpeed, stream.Uint64()
	for i := 0; i < 32 && low < high; i++ {
		if middle := math.Sqrt(low) * math.Sqrt(high); bits>>i&1 == 0 {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// legInProgress returns where a node is that moves between drawn points, and its next point. No two
// points are farther apart than longest.
func legInProgress(stream *random.Stream, longest float64, draw func() point) (here, there point) {
	for {
		from, to := draw(), draw()
		if stream.Float()*longest < from.Distance(to) {
			return between(from, to, stream.Float()), to
		}
	}
}
