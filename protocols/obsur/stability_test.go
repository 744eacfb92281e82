package obsur

import (
	"math"
	"testing"
	"time"

	"manetsweep/kernel"
)

func TestEquations(t *testing.T) {
	equal, skewed := &Params{Beta: 1, Gamma: 1, Delta: 1}, &Params{Beta: 0.5, Gamma: 0.3, Delta: 0.2}
	link := func(other kernel.Motion, age time.Duration) float64 {
		return linkFactor(kernel.Motion{VX: 1}, other, age, 250, time.Minute)
	}
	for _, c := range []struct {
		what      string
		got, want float64
	}{
		{"at rest", selfStability(0, 125), 1},
		{"a fifth of half the range", selfStability(25, 125), 0.8},
		{"beyond half the range", selfStability(130, 125), 0},
		{"equal weights", equal.nodeFactor(0.9, 0.6, 0.3), 0.6},
		{"other weights", skewed.nodeFactor(0.9, 0.6, 0.3), 0.69},
		{"no self stability", equal.nodeFactor(0, 1, 1), 0},
		{"no neighbours", equal.nodeFactor(1, 0, 1), 0},
		{"150 m to go at 5 m/s", link(kernel.Motion{X: 60, Y: 80, VX: 4, VY: 4}, 0), 0.5},
		{"the same, heard of 2 s ago", link(kernel.Motion{X: 52, Y: 72, VX: 4, VY: 4}, 2*time.Second), 0.5},
		{"beyond the horizon", link(kernel.Motion{X: 100, VX: 2}, 0), 1},
		{"moving together", link(kernel.Motion{X: 249, VX: 1}, 0), 1},
		{"out of range", link(kernel.Motion{X: 251}, 0), 0},
		{"3 dB", fromDecibels(3), math.Pow(10, 0.3)},
		{"60 dB", fromDecibels(60) / 1e6, 1},
	} {
		if math.Abs(c.got-c.want) > 1e-12 {
			t.Errorf("%s: %g, want %g", c.what, c.got, c.want)
		}
	}
}
