package protocols_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/internal/testkit/scenarios"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// eachLayer runs a test for every protocol on every link layer, with a chain of nodes that each reach
// only their neighbours.
func eachLayer(t *testing.T, nodes int, test func(t *testing.T, chain func() *simtest.Scene)) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		for _, standard := range []string{"ns-2", "ideal", "802.11p"} {
			t.Run(standard, func(t *testing.T) {
				test(t, func() *simtest.Scene {
					s := simtest.New(t, protocol, simtest.Chain(nodes)...)
					s.Config.UseStandard(standard)
					if standard == "802.11p" {
						scenarios.SetRange(&s.Config, 250)
					}
					return s
				})
			})
		}
	})
}

func delivered(run *simtest.Run, from, until float64) int {
	return len(run.Events.Did("deliver", "data").Between(from, until))
}

func TestDeliveryResumesAfterAnAbsence(t *testing.T) {
	eachLayer(t, 3, func(t *testing.T, chain func() *simtest.Scene) {
		steady := chain().Flow(0, 2, 1, 200, 2).Run(200)
		for away := range kernel.Node(3) {
			run := chain().Flow(0, 2, 1, 200, 2).Away(away, 1.004, 40).Away(away, 60.002, 60.003).Away(away, 80, 120).Run(200)
			if got := delivered(run, 80.001, 120); got > 0 {
				t.Errorf("%d packets arrived while node %d was away", got, away)
			}
			if got, want := delivered(run, 170, 200), delivered(steady, 170, 200); got < want*9/10 {
				t.Errorf("%d packets arrived long after node %d was back, and %d if it never left", got, away, want)
			}
		}
	})
}

func TestHellosNeitherDieNorMultiply(t *testing.T) {
	eachLayer(t, 2, func(t *testing.T, chain func() *simtest.Scene) {
		flickering := chain().Flow(0, 1, 1, 500, 1).Away(1, 0, 100)
		for at := 101.0; at < 200; at += 2.5 {
			flickering.Away(1, at, at+1.5)
		}
		sends := func(s *simtest.Scene) float64 {
			return float64(len(s.Run(500).Events.By(1).Between(300, 500).Where(func(e kernel.Event) bool { return e.Action == "send" })))
		}
		if got, want := sends(flickering), sends(chain().Flow(0, 1, 1, 500, 1)); math.Abs(got-want) > 3+want/10 {
			t.Errorf("the node sent %g messages, and %g if it never left", got, want)
		}
	})
}

// A protocol that overlooked heights would take all these nodes to be in one place.
func TestAnUprightChainIsAChain(t *testing.T) {
	eachLayer(t, 4, func(t *testing.T, chain func() *simtest.Scene) {
		lying, upright := chain().Move(3, 60, 5, 0), chain()
		for n := range kernel.Node(4) {
			upright.Jump(n, 0, simtest.Point{}).Lift(n, 200*float64(n), 0)
		}
		upright.Jump(3, 60, simtest.Point{}).Lift(3, 600, 5)
		want, got := lying.Flow(0, 3, 45, 90, 2).Run(90), upright.Flow(0, 3, 45, 90, 2).Run(90)
		if got.Delivered != want.Delivered || got.Delivered > 0 && got.HopsMean != 3 || got.Discoveries != want.Discoveries {
			t.Errorf("delivered %d in %g hops with %d searches, but lying %d with %d", got.Delivered, got.HopsMean, got.Discoveries, want.Delivered, want.Discoveries)
		}
	})
}

// In a large network the channel deals its lanes out anew as nodes come and go.
func TestNodesThatNeverEnterChangeNothing(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		config := scenarios.Placed(nil, 30*time.Second, [2]int{0, 1}, [2]int{2, 7}, [2]int{9, 1})
		config.Nodes, config.Width, config.Height, config.Traffic.Flows = 24, 900, 500, 3
		config.Mobility.Model, config.Mobility.MaxSpeed, config.MAC.Standard = "random-waypoint", 20, "ideal"
		scenarios.ComeAndGo(&config, rand.New(rand.NewPCG(1, 0)))
		want := build(t, config, protocol).Run(1, 0)

		padded := &scenario.Movement{Tracks: config.Mobility.Given.Tracks, Presence: config.Mobility.Given.Presence}
		for config.Mobility.Given = padded; config.Nodes < 200; config.Nodes++ {
			padded.Tracks, padded.Presence = append(padded.Tracks, padded.Tracks[0]), append(padded.Presence, nil)
		}
		got := build(t, config, protocol).Run(1, 0)
		got.Digest, got.Nodes, got.NodesAlive = want.Digest, got.Nodes[:len(want.Nodes)], want.NodesAlive
		wantSame(t, got, want)
	})
}
