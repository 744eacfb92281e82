package gpsr

import (
	"math"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

type point = simtest.Point

// void has a dead end at node 0 for node 5, with a way round on either side: 1 and 2 above, 3 and 4 below.
var void = []point{{0, 0}, {-20, 200}, {200, 220}, {-20, -200}, {200, -220}, {350, 40}}

func TestGreedyTakesTheNeighbourNearestToTheDestination(t *testing.T) {
	for _, standard := range []string{"ns-2", "ideal"} {
		s := simtest.New(t, Definition, point{0, 0}, point{100, 0}, point{220, 60}, point{300, 0}, point{440, 0}).Flow(0, 4, 5, 6, 1)
		s.Config.MAC.Standard = standard
		run := s.Run(7)
		run.WantRoute(t, 0, 5, 0, 2, 4)
		if data, beacon := run.Sends("data")[0].Size, run.Sends("BEACON")[0].Size; data != 532+24 || beacon != 20+12 || run.HelloTx != run.ControlTx {
			t.Errorf("%s: data has %d B, a beacon %d", standard, data, beacon)
		}
	}
}

func TestPerimeterGoesCounterclockwiseUntilItIsNearer(t *testing.T) {
	run := simtest.New(t, Definition, void...).Flow(0, 5, 5, 6, 1).Run(7)
	run.WantRoute(t, 0, 5, 0, 1, 2, 5)
	if sent := run.Sends("data"); sent[0].Size != 532+56 || sent[1].Size != 532+56 || sent[2].Size != 532+24 {
		t.Errorf("the header should shrink at node 2: %+v", sent)
	}
	if run := simtest.New(t, Definition, void...).Set("perimeter", "none").Flow(0, 5, 5, 6, 1).Run(7); run.DropNoRoute != 1 {
		t.Errorf("without perimeter mode, %d were dropped", run.DropNoRoute)
	}
	if run := simtest.New(t, Definition, void...).Set("max_hops", 2).Flow(0, 5, 5, 6, 1).Flow(1, 5, 6, 7, 1).Run(8); run.DropLoop != 1 || run.Flows[1].Delivered != 1 {
		t.Errorf("with two hops at most, %d were dropped and %d delivered", run.DropLoop, run.Delivered)
	}
}

// Node 2 is outside the circle on the link from 0 to 1, but nearer to both than they are to each other.
func TestPlanarGraphs(t *testing.T) {
	places := []point{{0, 0}, {0, 200}, {-130, 100}, {1000, 0}}
	for graph, want := range map[string][]kernel.Node{"gabriel": {0, 1, 2, 0}, "rng": {0, 2, 1, 2, 0}} {
		run := simtest.New(t, Definition, places...).Set("perimeter", graph).Flow(0, 3, 5, 6, 1).Run(7)
		run.WantRoute(t, 0, 5, want...)
		if run.DropNoRoute != 1 {
			t.Errorf("%s: the packet was not dropped after one tour", graph)
		}
	}
}

// A target that is no node's place lets an edge cross the line with neither end nearer than the dead end.
func TestFaceChangesAtAnEdgeThatCrossesTheLine(t *testing.T) {
	v := view{self: neighbour{0, position{X: 50, Y: 110}}, neighbours: []neighbour{
		{1, position{X: -60, Y: 100}}, {2, position{X: 50, Y: -110}}, {3, position{X: 200, Y: 150}},
	}}
	w := walk{hops: 2}
	if next, _ := w.step(&v, v.neighbours[0].at, position{X: 100}); next != 3 || w.entered != 0.5 || w.first != (edge{0, 3}) {
		t.Errorf("went to node %d, with %+v", next, w)
	}
}

func TestCircleThatMissesTheFirstEdgeIsNoticed(t *testing.T) {
	ring := []neighbour{{1, position{}}, {2, position{X: 100}}, {3, position{X: 100, Y: 100}}, {4, position{Y: 100}}}
	w := walk{deadEnd: position{X: 500}, first: edge{8, 9}, hops: 5}
	for hop := range 12 {
		behind, ahead := ring[(hop+3)%4], ring[(hop+1)%4]
		v := view{self: ring[hop%4], neighbours: []neighbour{behind, ahead}}
		if next, cause := w.step(&v, behind.at, position{X: 900}); next == nobody && cause == kernel.Looped && hop >= 4 {
			return
		} else if next != ahead.node {
			t.Fatalf("hop %d goes to node %d", hop, next)
		}
	}
	t.Error("the packet still circles")
}

func TestBeaconsAreJitteredAndPutOffByData(t *testing.T) {
	for _, piggyback := range []bool{false, true} {
		s := simtest.New(t, Definition, point{0, 0}, point{200, 0}, point{-200, 0}).Set("piggyback", piggyback)
		run := s.Flow(0, 1, 100, 130, 4).Flow(2, 0, 125, 126, 1).Flow(1, 0, 126, 127, 1).Run(130)
		quiet, least, most := run.Sends("BEACON").By(0).Between(0, 100), math.Inf(1), 0.0
		for i := range quiet[1:] {
			gap := quiet[i+1].Time - quiet[i].Time
			least, most = min(least, gap), max(most, gap)
		}
		if least < 0.75 || least > 0.9 || most < 2.1 || most > 2.25 {
			t.Errorf("gaps of %g to %g s", least, most)
		}
		// Nodes 1 and 2 must still know node 0, the one by receiving its data and the other by overhearing.
		if busy := len(run.Sends("BEACON").By(0).Between(100, 130)); piggyback != (busy == 0) || run.PDR != 1 {
			t.Errorf("piggyback=%t: %d beacons beside data, and pdr %g", piggyback, busy, run.PDR)
		}
	}
}

func TestSilentNeighbourIsForgotten(t *testing.T) {
	for start, breaks := range map[float64]int64{14.4: 1, 16.8: 0} {
		s := simtest.New(t, Definition, simtest.Chain(2)...).Jump(1, 10, point{5000, 0}).Flow(0, 1, start, start+1, 1)
		s.Config.MAC.NoARP = true
		if run := s.Run(20); run.LinkBreaks != breaks || run.DropNoRoute != 1 {
			t.Errorf("at %g s: %d breaks, %d dropped", start, run.LinkBreaks, run.DropNoRoute)
		}
	}
}

func TestFailureReroutesTheQueue(t *testing.T) {
	s := simtest.New(t, Definition, point{0, 0}, point{220, 0}, point{180, 80}, point{400, 0}).Jump(1, 5, point{220, 5000})
	s.Config.MAC.NoARP = true
	run := s.Flow(0, 3, 5, 5.01, 1000).Run(6)
	run.WantRoute(t, 0, 5, 0, 2, 3)
	if run.Delivered != 10 || run.LinkBreaks != 1 {
		t.Errorf("%d of 10 delivered, after %d breaks", run.Delivered, run.LinkBreaks)
	}
}

func TestHeightCounts(t *testing.T) {
	s := simtest.New(t, Definition, point{0, 0}, point{200, 0}, point{100, 0}, point{200, 0}).Lift(2, 200, 0).Lift(3, 400, 0)
	run := s.Flow(0, 3, 5, 6, 1).Run(7)
	run.WantRoute(t, 0, 5, 0, 2, 3)
	if run.Sends("BEACON")[0].Size != 36 || run.Sends("data")[0].Size != 532+32 {
		t.Errorf("positions should have 12 B: %+v", run.Sends("data"))
	}
}

func TestAbsentDestinationIsNotLookedFor(t *testing.T) {
	run := simtest.New(t, Definition, simtest.Chain(3)...).Away(2, 10, 30).Flow(0, 2, 15, 36, 0.05).Run(40)
	if run.DropNoRoute != 1 || len(run.Sends("data").Between(0, 30)) > 0 || run.Delivered != 1 {
		t.Errorf("%d dropped and %d delivered, in %d hops", run.DropNoRoute, run.Delivered, len(run.Sends("data")))
	}
}
