package kernel_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

// Each battery is worked out again from the trace, frame by frame and node by node.
func TestEnergyAndDeathsFollowFromTheFrames(t *testing.T) {
	deaths := 0
	for seed := range uint64(18) {
		rng := rand.New(rand.NewPCG(seed, 0))
		places, left := make([]simtest.Point, 24), make([]float64, 24)
		for n := range places {
			places[n], left[n] = simtest.Point{900 * rng.Float64(), 300 * rng.Float64()}, 0.02+2*rng.Float64()
		}
		scene := simtest.New(t, oneHop, places...)
		power := &scene.Config.Power
		power.Overhearing, power.Idle = []string{"sensed", "decoded", "addressed"}[seed%3], 0.1*float64(seed%2)
		scene.Quirks(seed%4 == 3)
		for n := range kernel.Node(len(places)) {
			scene.Battery(n, left[n]).Flow(n, (n+1+kernel.Node(rng.IntN(23)))%24, 3*rng.Float64(), 9, 10)
		}
		run := scene.Run(8)

		paid, died := make([]float64, len(places)), make([]float64, len(places))
		// Without the quirk, idle time is paid as it passes.
		idleUntil := func(now float64) {
			for n := range places {
				if scene.Config.NS2Quirks || died[n] > 0 || now <= paid[n] {
					continue
				}
				if end := paid[n] + left[n]/power.Idle; end <= now {
					left[n], died[n] = 0, end
				} else {
					left[n], paid[n] = left[n]-power.Idle*(now-paid[n]), now
				}
			}
		}
		for _, e := range run.Events.Where(func(e kernel.Event) bool { return e.Action == "frame" }) {
			idleUntil(e.Time)
			if died[e.Node] > 0 {
				t.Fatalf("seed %d: node %d sends at %g s, dead since %g s", seed, e.Node, e.Time, died[e.Node])
			}
			for n, place := range places {
				watts, reach := power.Receive, 250.0
				switch {
				case n == int(e.Node):
					watts = power.Transmit
				case power.Overhearing == "sensed":
					reach = 550
				case power.Overhearing == "addressed" && e.To != kernel.Broadcast && int(e.To) != n:
					continue
				}
				if died[n] > 0 || math.Hypot(place[0]-places[e.Node][0], place[1]-places[e.Node][1]) > reach {
					continue
				}
				end := e.Time + microseconds(e)/1e6
				left[n] -= power.Idle*max(e.Time-paid[n], 0) + watts*max(end-max(paid[n], e.Time), 0)
				paid[n] = max(paid[n], end)
				if left[n] <= 0 {
					left[n], died[n] = 0, e.Time
				}
			}
		}
		idleUntil(8)
		for n, node := range run.Nodes {
			near(t, "energy left", node.EnergyLeft, left[n], 1e-9)
			if died[n] > 0 {
				deaths++
				near(t, "time of death", node.Death, died[n], 3e-9)
			} else if !math.IsNaN(node.Death) {
				t.Errorf("seed %d: node %d died with %g J", seed, n, left[n])
			}
		}
	}
	if deaths < 50 {
		t.Errorf("only %d nodes died", deaths)
	}
}

func TestANodeThatHearsNothingPaysItsIdleTime(t *testing.T) {
	scene := simtest.New(t, oneHop, simtest.Chain(3)...).Battery(0, 3).Battery(1, 3).Away(1, 10, 15).Away(2, 0, 35)
	scene.Config.Power.Idle = 0.1
	run := scene.Run(40)
	near(t, "the death of one that stays", run.Nodes[0].Death, 30, 2e-9)
	near(t, "the death of one that is away for 5 s", run.Nodes[1].Death, 35, 2e-9)
	near(t, "the energy of one that comes for 5 s", run.Nodes[2].EnergyUsed, 0.5, 1e-12)
	equal(t, "under ns2_quirks, the nodes alive", scene.Quirks(true).Run(40).NodesAlive, 3)
}

func TestADeadSourceSendsNothing(t *testing.T) {
	run := simtest.New(t, oneHop, simtest.Chain(2)...).Battery(0, 0.021).Flow(0, 1, 1, 21, 1).Run(30)
	equal(t, "generated and alive", [2]int64{run.Generated, run.NodesAlive}, [2]int64{20, 1})
	equal(t, "sent", run.Sent, int64(run.FirstDeath))
	near(t, "expiry", run.Flows[0].Expired, float64(run.Delivered), 0.01)
	near(t, "reachable ratio", run.ReachableRatio, run.AdmissionRatio, 0)
}
