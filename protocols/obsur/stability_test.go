package obsur

import (
	"math"
	"testing"
	"time"

	"manetsweep/portable"
)

func TestEquations(t *testing.T) {
	equal, skewed := &Params{Beta: 1, Gamma: 1, Delta: 1}, &Params{Beta: 0.5, Gamma: 0.3, Delta: 0.2}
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
		{"150 m to go at 5 m/s", linkFactor(150, 5, time.Minute), 0.5},
		{"beyond the horizon", linkFactor(150, 1, time.Minute), 1},
		{"moving together", linkFactor(1, 0, time.Minute), 1},
		{"out of range", linkFactor(-1, 1, time.Minute), 0},
		{"3 dB", portable.FromDB(3), math.Pow(10, 0.3)},
		{"60 dB", portable.FromDB(60) / 1e6, 1},
	} {
		if math.Abs(c.got-c.want) > 1e-12 {
			t.Errorf("%s: %g, want %g", c.what, c.got, c.want)
		}
	}
}
