package kernel_test

import (
	"maps"
	"math"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols"
)

func TestTraceAccountsForLossesAndBreaks(t *testing.T) {
	c := kernel.DefaultConfig()
	c.Duration, c.Nodes, c.Height, c.MAC.NoARP = 40*time.Second, 20, 400, true
	c.Mobility.MaxSpeed, c.Traffic.Rate, c.Batteries.InitialMin, c.Batteries.InitialMax = 40, 20, 2, 20
	sim, err := kernel.New(c, protocols.Builtin()[0], nil)
	if err != nil {
		t.Fatal(err)
	}
	lost, neighbours := map[string]int64{}, map[string]int64{}
	dropped := map[[2]int]kernel.Node{}
	sim.Trace(func(e kernel.Event) {
		switch packet := [2]int{e.Flow, e.Number}; e.Action {
		case "drop":
			dropped[packet] = e.Node
		case "lost":
			lost[e.Cause]++
			if node, was := dropped[packet]; was && node != e.Node {
				t.Errorf("%+v was last dropped at %d", e, node)
			}
		case "link_failed":
			neighbours[e.Neighbour]++
			near := e.Distance <= c.Radio.Range
			if e.FalseBreak != (near && e.Neighbour != "dead") && math.Abs(e.Distance-c.Radio.Range) > 0.01 {
				t.Errorf("%+v contradicts its distance", e)
			}
		}
	})
	r := sim.Run(1, 0)
	for cause, want := range map[string]int64{"no_route": r.DropNoRoute, "link": r.DropLink, "queue": r.DropQueue, "node_dead": r.DropNodeDead} {
		if lost[cause] != want || want == 0 {
			t.Errorf("%d are lost to %s, and the result has %d", lost[cause], cause, want)
		}
	}
	trueBreaks := neighbours["out_of_range"] + neighbours["dead"]
	if len(neighbours) != 3 || neighbours["in_range"] != r.FalseBreaks || trueBreaks != r.LinkBreaks-r.FalseBreaks {
		t.Errorf("the trace has %v, and the result %d breaks, %d of them false", neighbours, r.LinkBreaks, r.FalseBreaks)
	}
}

func TestTraceDataIsPartOfTheWholeTrace(t *testing.T) {
	c := kernel.DefaultConfig()
	c.Duration, c.Nodes, c.Height = 20*time.Second, 20, 400
	c.Mobility.MaxSpeed, c.Traffic.Rate, c.Batteries.InitialMin, c.Batteries.InitialMax = 40, 20, 1, 10
	sim, err := kernel.New(c, protocols.Builtin()[0], nil)
	if err != nil {
		t.Fatal(err)
	}
	// These are counts, as the packets that dead nodes hold at the end are dropped in no set order.
	got, want := map[kernel.Event]int{}, map[kernel.Event]int{}
	sim.Trace(func(e kernel.Event) {
		if e.Kind == "data" && e.Action != "frame" {
			want[e]++
		}
	})
	sim.Run(1, 0)
	sim.TraceData(func(e kernel.Event) { got[e]++ })
	sim.Run(1, 0)
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("the %d events differ from the whole trace's %d about data", len(got), len(want))
	}
}
