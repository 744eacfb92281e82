package runner_test

import (
	"math"
	"testing"

	"manetsweep/grid/runner"
	"manetsweep/internal/testkit/gridtest"
)

// All three powers are 1 W, so a node uses 1 J in each second, until its last frame ends.
func TestTheIdleEnergyOfTheWarmupIsNotCounted(t *testing.T) {
	g := gridtest.Load(t, `protocol = "oracle"
		nodes = 2
		width = 50
		height = 50
		duration = 100
		warmup = 90
		ns2_quirks = [true, false]
		energy = { idle_power = 1, tx_power = 1, rx_power = 1 }
		traffic = { flows = 1, rate = 20, start_min = 92, start_max = 93 }`)
	for point := range g.Study.Points {
		result, err := runner.Replay(t.Context(), g, point, 0, nil)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(result.EnergyUsed-20) > 0.2 {
			t.Errorf("%s: two nodes used %g J in 10 s", g.Study.Label(point), result.EnergyUsed)
		}
	}
}
