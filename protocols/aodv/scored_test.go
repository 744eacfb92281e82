package aodv_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// tolls is a protocol that takes the path whose nodes' tolls add up to least. An infinite one bars
// a node.
func tolls(of map[kernel.Node]float64) kernel.Definition {
	return kernel.Define("tolls", "", func(net *kernel.Net, params *aodv.ScoredParams) kernel.Protocol {
		return aodv.NewScored(net, *params, aodv.Metric[float64]{
			Size:  6,
			Start: func(origin kernel.Node) float64 { return of[origin] },
			Extend: func(n kernel.Node, _ *kernel.Packet, sum float64) (float64, bool) {
				return sum + of[n], !math.IsInf(of[n], 1)
			},
			Score: func(sum float64, _ int) float64 { return -sum },
		})
	})
}

// bypass joins 0 and 2 by way of 1, and the long way round by 3, 4 and 5. Node 6 is beyond 2.
var bypass = []simtest.Point{{0, 0}, {200, 0}, {400, 0}, {0, 240}, {200, 300}, {400, 240}, {600, 0}}

func TestScoredTakesTheBestPath(t *testing.T) {
	run := simtest.New(t, tolls(map[kernel.Node]float64{1: 5}), bypass...).Flow(0, 2, 1, 3, 4).Run(4)
	run.WantRoute(t, 0, 1, 0, 3, 4, 5, 2)
	first := run.Events.Did("receive", "RREQ").By(2)[0].Time
	wantTimes(t, "one answer", run.Sends("RREP").By(2), 1e-9, first+0.05)
	if request, reply := run.Sends("RREQ").By(5)[0], run.Sends("RREP")[0]; request.Size != 48+6+3*4 || reply.Size != 44+3*4 {
		t.Errorf("past three relays a request has %d B, and the reply %d B", request.Size, reply.Size)
	}
}

func TestScoredIgnoresCopiesAfterTheAnswer(t *testing.T) {
	run := simtest.New(t, tolls(map[kernel.Node]float64{1: 5}), bypass...).Set("choice_wait", 0).Flow(0, 2, 1, 3, 4).Run(4)
	run.WantRoute(t, 0, 2, 0, 1, 2)
	wantCount(t, "answers", run.Sends("RREP").By(2), 1)
}

func TestScoredBreaksTiesByHops(t *testing.T) {
	longFirst := 0
	for seed := range int64(30) {
		scene := simtest.New(t, tolls(nil), bypass...).Set("jitter", 0.1).Set("choice_wait", 0.5).Flow(0, 2, 1, 2, 1)
		scene.Seed = seed
		run := scene.Run(3)
		if copies := run.Events.Did("receive", "RREQ").By(2); len(copies) == 2 {
			run.WantRoute(t, 0, 1, 0, 1, 2)
			if copies[0].From == 5 {
				longFirst++
			}
		}
	}
	if longFirst == 0 {
		t.Error("the long way never came first, so nothing was tested")
	}
}

func TestScoredRelayForwardsBetterCopiesOnly(t *testing.T) {
	for _, c := range []struct {
		toll           float64
		limit, relayed int
		route          []kernel.Node
	}{
		{toll: 5, limit: 3, relayed: 2, route: []kernel.Node{0, 3, 4, 5, 2, 6}},
		{toll: 5, limit: 1, relayed: 1, route: []kernel.Node{0, 1, 2, 6}},
		{toll: 0, limit: 3, relayed: 1, route: []kernel.Node{0, 1, 2, 6}},
	} {
		run := simtest.New(t, tolls(map[kernel.Node]float64{1: c.toll}), bypass...).Set("max_copies", c.limit).Flow(0, 6, 1, 2, 4).Run(3)
		wantCount(t, "copies relayed", run.Sends("RREQ").By(2), c.relayed)
		run.WantRoute(t, 0, 1, c.route...)
	}
}

func TestScoredRefusalStopsTheCopy(t *testing.T) {
	run := simtest.New(t, tolls(map[kernel.Node]float64{1: math.Inf(1)}), simtest.Chain(3)...).Flow(0, 2, 1, 2, 4).Run(3)
	wantCount(t, "copies relayed", run.Sends("RREQ").By(1), 0)
}

func TestScoredRelaysNeverAnswer(t *testing.T) {
	run := simtest.New(t, tolls(nil), simtest.Chain(4)...).Flow(1, 3, 1, 5, 4).Flow(0, 3, 3.1, 5, 4).Run(6)
	wantCount(t, "answers of the destination", run.Sends("RREP").By(3), 2)
	if run.PDR != 1 {
		t.Errorf("pdr %g", run.PDR)
	}
}

// A toll that is negative rewards every further hop, so only the path in a request keeps it from circling.
func TestScoredRequestsDoNotCircle(t *testing.T) {
	run := simtest.New(t, tolls(map[kernel.Node]float64{0: -1, 1: -1, 2: -1}), simtest.Chain(4)...).Flow(0, 3, 1, 2, 4).Run(3)
	wantCount(t, "requests", run.Sends("RREQ"), 3)
}

func TestScoredRoutesHaveNoLoops(t *testing.T) {
	of := map[kernel.Node]float64{}
	for n := range kernel.Node(30) {
		of[n] = float64(n*7%11) - 3
	}
	config := kernel.DefaultConfig()
	config.Nodes, config.Duration, config.Mobility.MaxSpeed, config.Traffic.Flows = 30, simtest.Seconds(60), 30, 25
	config.Traffic.Rate = 1
	sim, err := kernel.New(config, tolls(of), nil)
	if err != nil {
		t.Fatal(err)
	}
	for replication := range 5 {
		// A route that changes under a packet may bring it back once. One in a loop runs out of TTL.
		sim.Trace(func(e kernel.Event) {
			if e.Cause == "loop" && e.Node != e.Src {
				t.Errorf("replication %d: %+v", replication, e)
			}
		})
		if r := sim.Run(1, replication); r.PDR < 0.5 {
			t.Errorf("replication %d: pdr %g", replication, r.PDR)
		}
	}
}

func TestScoredMetricSeesTheOriginsSummary(t *testing.T) {
	var scores []float64
	protocol := kernel.Define("trace", "", func(net *kernel.Net, params *aodv.ScoredParams) kernel.Protocol {
		return aodv.NewScored(net, *params, aodv.Metric[int]{
			Start:  func(kernel.Node) int { return 7 },
			Extend: func(n kernel.Node, _ *kernel.Packet, digits int) (int, bool) { return 10*digits + int(n), true },
			Score: func(digits, hops int) float64 {
				scores = append(scores, float64(digits), float64(hops))
				return 0
			},
		})
	})
	simtest.New(t, protocol, simtest.Chain(3)...).Flow(0, 2, 1, 2, 1).Run(2)
	if want := []float64{71, 1, 712, 2}; !slices.Equal(scores, want) {
		t.Errorf("scored %v, want %v", scores, want)
	}
}

func TestScoredNaNIsNamed(t *testing.T) {
	wantPanic(t, "NaN", func() {
		simtest.New(t, tolls(map[kernel.Node]float64{1: math.NaN()}), simtest.Chain(3)...).Flow(0, 2, 1, 2, 1).Run(2)
	})
}

func TestScoredSearchAllowsForTheWait(t *testing.T) {
	run := simtest.New(t, tolls(nil), simtest.Chain(2)...).Set("choice_wait", 3).Flow(0, 1, 1, 6, 4).Run(6)
	wantCount(t, "requests", run.Sends("RREQ"), 1)
}

func TestScoredRequestsObeyTheirTTL(t *testing.T) {
	run := simtest.New(t, tolls(nil), simtest.Chain(6)...).Set("network_diameter", 3).Flow(0, 5, 1, 1.1, 1).Run(1.4)
	wantCount(t, "requests", run.Sends("RREQ"), 3)
}
