package dsr_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/dsr"
)

type place = simtest.Point

var far = place{9000, 9000}

func scene(t *testing.T, places ...place) *simtest.Scene {
	return simtest.New(t, dsr.Definition, places...)
}

// chainAnd is a row of nodes 200 m apart, and then some others.
func chainAnd(t *testing.T, nodes int, others ...place) *simtest.Scene {
	return scene(t, append(simtest.Chain(nodes), others...)...)
}

func wantSizes(t *testing.T, what string, events simtest.Events, want ...int) {
	t.Helper()
	var got []int
	for _, e := range events {
		got = append(got, e.Size)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s have sizes %v, want %v", what, got, want)
	}
}

func wantCount(t *testing.T, what string, events simtest.Events, want int) {
	t.Helper()
	if len(events) != want {
		t.Errorf("%d %s, want %d: %+v", len(events), what, want, events)
	}
}

func wantAllDelivered(t *testing.T, run *simtest.Run) {
	t.Helper()
	if run.Delivered != run.Generated {
		t.Errorf("delivered %d of %d", run.Delivered, run.Generated)
	}
}

// The sizes are those in ns-2's traces, where requests keep their old headers.
func TestOneHopRequestThenFlood(t *testing.T) {
	for quirks, requests := range map[bool][]int{false: {32, 32, 36, 40, 44}, true: {32, 32, 48, 68, 92}} {
		run := chainAnd(t, 5).Quirks(quirks).Flow(0, 4, 1, 1.1, 1).Run(2)
		wantSizes(t, "requests", run.Sends("RREQ"), requests...)
		wantSizes(t, "replies", run.Sends("RREP"), 68, 68, 68, 68)
		run.WantRoute(t, 0, 1, 0, 1, 2, 3, 4)
		if flood := run.Sends("RREQ")[1].Time; flood < 1.03 || flood > 1.1 || run.Discoveries != 1 {
			t.Errorf("%d discoveries, with a flood at %g s", run.Discoveries, flood)
		}
	}
	wantCount(t, "requests for a neighbour", chainAnd(t, 3).Flow(1, 2, 1, 2, 1).Run(2).Sends("RREQ"), 1)
	wantCount(t, "requests with no one-hop round", chainAnd(t, 3).Set("one_hop_wait", 0).Flow(0, 2, 1, 2, 1).Run(2).Sends("RREQ"), 2)
}

func TestRoundsBackOffUntilThePacketTimesOut(t *testing.T) {
	run := scene(t, place{}, far).Flow(0, 1, 1, 1.1, 1).Run(60)
	requests := run.Sends("RREQ")
	wantCount(t, "requests", requests, 8)
	if t.Failed() {
		return
	}
	for i, wait := range []float64{2, 8, 10} {
		if gap := requests[2*i+2].Time - requests[2*i].Time; math.Abs(gap-wait) > 0.07 {
			t.Errorf("round %d lasts %g s, want %g", i+1, gap, wait)
		}
	}
	wantCount(t, "time-outs", run.Events.Did("drop", "data").Between(31, 31.001), 1)
}

func TestNoRouteIsLongerThanSixteenNodes(t *testing.T) {
	run := chainAnd(t, 17).Flow(0, 15, 1, 2, 1).Flow(0, 16, 3, 4, 1).Run(8)
	if run.Flows[0].Delivered != 1 || run.Flows[1].Delivered != 0 {
		t.Errorf("flows: %+v", run.Flows)
	}
	wantAllDelivered(t, chainAnd(t, 17).Set("max_route", 17).Flow(0, 16, 1, 2, 1).Run(8))
}

func TestAReplyReleasesPacketsAGapApart(t *testing.T) {
	run := scene(t, place{}, far).Jump(1, 2, place{100, 0}).Flow(0, 1, 1, 2, 5).Run(5)
	wantAllDelivered(t, run)
	sends := run.Sends("data")
	for i := 1; i < len(sends); i++ {
		if gap := sends[i].Time - sends[i-1].Time; math.Abs(gap-0.03) > 1e-6 {
			t.Errorf("packets %d and %d leave %g s apart", i-1, i, gap)
		}
	}
}

func TestARelayAnswersFromItsCache(t *testing.T) {
	for replies, requests := range map[bool]int{true: 1, false: 5} {
		run := chainAnd(t, 5).Set("cache_replies", replies).Set("overhearing", false).Flow(1, 4, 1, 2, 1).Flow(0, 4, 3, 4, 1).Run(4)
		wantAllDelivered(t, run)
		wantCount(t, "requests", run.Sends("RREQ").Between(3, 4), requests)
	}
}

func TestNoCachedReplyLeadsBackThroughTheAsker(t *testing.T) {
	// Node 0 still has the route 0-1-2 when node 1, which has lost its own, asks for one.
	run := chainAnd(t, 3).Set("overhearing", false).Set("error_hold", 0).
		Flow(0, 2, 1, 2, 1).Jump(2, 2, far).Flow(1, 2, 3, 4, 1).Run(4)
	wantCount(t, "requests that node 0 relays", run.Sends("RREQ").By(0).Between(3, 4), 1)
	wantCount(t, "replies", run.Sends("RREP").Between(3, 4), 0)
}

func TestNodesLearnRoutesWithoutAsking(t *testing.T) {
	// Node 4 hears only node 1.
	for _, c := range []struct {
		why      string
		src, dst kernel.Node
		tap, ask bool
	}{
		{"a target has the way back", 3, 0, false, false},
		{"a relay has what lay ahead", 1, 3, false, false},
		{"a bystander has the sender and what lay ahead", 4, 3, true, false},
		{"but only by overhearing", 4, 3, false, true},
	} {
		run := chainAnd(t, 4, place{200, 200}).Set("overhearing", c.tap).Flow(0, 3, 1, 2, 1).Flow(c.src, c.dst, 3, 4, 1).Run(4)
		wantAllDelivered(t, run)
		if c.ask != (len(run.Sends("RREQ").Between(3, 4)) > 0) {
			t.Errorf("%s: requests %+v", c.why, run.Sends("RREQ").Between(3, 4))
		}
	}
}

func TestAPacketIsOverheardOnlyOnce(t *testing.T) {
	// Node 4 hears node 1 and then node 2, whose hop would have taught it a shorter route.
	chainAnd(t, 4, place{300, 150}).Flow(0, 3, 1, 2, 1).Flow(4, 3, 3, 4, 1).Run(4).WantRoute(t, 1, 3, 4, 1, 2, 3)
}

func TestAnOverheardRouteFreesWaitingPackets(t *testing.T) {
	// Node 3's rounds are at 1, 3 and 11 s. It comes within range of node 1 in between.
	run := chainAnd(t, 3, far).Flow(3, 2, 1, 2, 1).Jump(3, 4, place{200, 200}).Flow(0, 2, 5, 6, 1).Run(6)
	wantAllDelivered(t, run)
	wantCount(t, "requests", run.Sends("RREQ").By(3).Where(func(e kernel.Event) bool { return e.Src == 3 }), 4)
}

func TestShortening(t *testing.T) {
	closeIn := func() *simtest.Scene {
		return chainAnd(t, 4).Set("flow_refresh", 0).Flow(0, 3, 1, 5, 4).Jump(2, 2.1, place{240, 0}).Jump(3, 2.1, place{480, 0})
	}
	closeIn().Run(5).WantRoute(t, 0, 3, 0, 2, 3)
	closeIn().Set("shortening", false).Run(5).WantRoute(t, 0, 3, 0, 1, 2, 3)
	// A packet without a route gives nothing to shorten: the next with one leaves after 6.5 s.
	closeIn().Set("flow_refresh", 5).Run(5).WantRoute(t, 0, 4, 0, 1, 2, 3)
}

func TestShorteningIsHeldDown(t *testing.T) {
	// A burst leaves on the long route before the first offer can arrive.
	offers := func(hold float64, quirks bool) int {
		return len(chainAnd(t, 3).Quirks(quirks).Set("flow_state", false).Set("shortening_hold", hold).
			Flow(0, 2, 1, 2, 1).Jump(2, 2, place{240, 0}).Flow(0, 2, 3, 3.0005, 10000).Run(4).Sends("RREP").Between(3, 4))
	}
	if held, free, quirky := offers(1, false), offers(0, false), offers(1, true); held != 1 || free < 5 || quirky != 2 {
		t.Errorf("%d offers, %d with no hold-down and %d with ns-2's; want 1, at least 5, and 2", held, free, quirky)
	}
}

// detour is 0-1-2-3, with node 4 as another way from 1 to 3. Node 2 goes away at 5 s.
func detour(t *testing.T) *simtest.Scene {
	return scene(t, place{0, 0}, place{200, 0}, place{400, 140}, place{600, 0}, far).
		Jump(4, 2.2, place{400, -140}).Jump(2, 5, far).Flow(0, 3, 1, 8, 2)
}

func TestSalvageFromTheCache(t *testing.T) {
	// Node 1 overhears the route through node 4.
	run := detour(t).Flow(4, 3, 3.2, 4.5, 2).Run(8)
	wantAllDelivered(t, run)
	run.WantRoute(t, 0, 5, 0, 1, 4, 3)
	wantSizes(t, "errors", run.Sends("RERR"), 44)
	wantCount(t, "requests from the relay", run.Sends("RREQ").By(1).Between(5, 8), 0)

	run = detour(t).Flow(4, 3, 3.2, 4.5, 2).Set("max_salvages", 0).Run(8)
	if run.DropLink != 1 {
		t.Errorf("without salvaging, %d packets are lost with the link", run.DropLink)
	}
}

func TestARelayAsksItsNeighboursInOrderToSalvage(t *testing.T) {
	run := detour(t).Set("overhearing", false).Flow(4, 3, 3.2, 4.5, 2).Run(8)
	run.WantRoute(t, 0, 5, 0, 1, 4, 3)
	wantCount(t, "requests from the relay", run.Sends("RREQ").By(1).Between(5, 5.5), 1)
}

func TestARelayNeverFloodsAndGivesUpInItsNextRound(t *testing.T) {
	run := chainAnd(t, 4).Flow(0, 3, 1, 2.1, 1).Jump(2, 1.5, far).Run(10)
	wantCount(t, "requests", run.Sends("RREQ").Between(2, 10), 1)
	wantCount(t, "drops", run.Events.Did("drop", "data").By(1).Between(4, 4.3), 1)
}

func TestTheSourceTurnsToAnotherCachedRoute(t *testing.T) {
	diamond := func() *simtest.Scene {
		return scene(t, place{0, 0}, place{200, 130}, place{200, -130}, place{400, 0}).Flow(0, 3, 1, 6, 2)
	}
	used := diamond().Run(6).Route(0, 3)[1]
	run := diamond().Jump(used, 3.2, far).Run(6)
	wantAllDelivered(t, run)
	run.WantRoute(t, 0, 3.5, 0, 3-used, 3)
	wantCount(t, "requests", run.Sends("RREQ").Between(2, 6), 0)
}

func TestQueuedPacketsLeaveADeadLinkWithoutErrorsOfTheirOwn(t *testing.T) {
	run := chainAnd(t, 3).Flow(0, 2, 1, 2, 1).Jump(2, 2, far).Flow(0, 2, 3, 3.0003, 10000).Run(4)
	if run.LinkBreaks != 1 || len(run.Sends("RERR")) != 1 || len(run.Sends("data").By(1).Between(3, 4)) != 3 {
		t.Errorf("%d link breaks, errors %+v", run.LinkBreaks, run.Sends("RERR"))
	}
}

func TestARequestSpreadsTheLatestError(t *testing.T) {
	// Node 4 has cached a route over the link that breaks, and does not hear the error.
	for hold, staleReplies := range map[float64]int{1: 0, 0.1: 1} {
		run := chainAnd(t, 4, far).Set("error_hold", hold).Set("overhearing", false).
			Flow(0, 3, 1, 2, 1).Jump(4, 1.5, place{60, 150}).Flow(4, 3, 2, 3, 1).Jump(3, 3, far).Flow(0, 3, 4, 4.6, 2).Run(5)
		wantCount(t, "stale replies", run.Sends("RREP").By(4).Between(4.5, 5), staleReplies)
	}
}

func TestOverheardErrorsCutTheCache(t *testing.T) {
	// Node 4 overhears the route, and then the error that node 1 relays.
	run := chainAnd(t, 4, place{200, 200}).Flow(0, 3, 1, 2.1, 1).Jump(3, 1.5, far).Flow(4, 3, 3, 4, 1).Run(4)
	wantCount(t, "packets on the dead route", run.Sends("data").By(4), 0)
}

func TestAFailedErrorIsNestedInAnother(t *testing.T) {
	// Node 0 leaves while node 3 is still trying node 4, so the error fails at node 1.
	run := chainAnd(t, 5).Set("overhearing", false).Flow(0, 4, 1, 2.1, 1).Jump(4, 1.5, far).Jump(0, 2.012, place{-9000, 0}).Run(3)
	nested := run.Sends("RERR").Where(func(e kernel.Event) bool { return e.Dst == 3 })
	wantSizes(t, "errors back to node 3", nested, 20+3*4+2*16, 20+3*4+2*16)
	if asks := run.Sends("RREQ").By(3).Where(func(e kernel.Event) bool { return e.Src == 3 && e.Dst == 0 }); len(asks) == 0 {
		t.Error("node 3 does not look for another way to pass the first error on")
	}
}

func TestAReplyWithTheDeadLinkIsNotSalvaged(t *testing.T) {
	// Node 2 knows two ways to node 0. The one that a request comes by breaks under its reply.
	build := func() *simtest.Scene {
		return scene(t, place{0, 0}, place{200, 130}, place{400, 0}, place{600, 0}, place{200, -130}, far).Set("overhearing", false).
			Set("cache_replies", false).Flow(2, 0, 1, 2, 1).Flow(0, 3, 3, 4, 1)
	}
	reply := build().Run(4).Sends("RREP").By(2).Between(3, 4)[0]
	run := build().Jump(reply.To, reply.Time, far).Run(4)
	wantCount(t, "replies from node 2", run.Sends("RREP").By(2).Between(3, 4), 1)
	wantCount(t, "dropped replies", run.Events.Did("drop", "RREP").By(2), 1)
}

func TestFlowStateLeavesTheRouteOut(t *testing.T) {
	const bare, routed, setup = 532, 532 + 3*4, 532 + 3*4 + 8
	run := chainAnd(t, 3).Flow(0, 2, 1, 10, 0.9).Run(10)
	wantAllDelivered(t, run)
	wantSizes(t, "packets", run.Sends("data").By(1), setup, setup, setup, bare, bare, bare, bare, setup, bare)
	run = chainAnd(t, 3).Set("flow_state", false).Flow(0, 2, 1, 6, 1).Run(6)
	wantSizes(t, "packets", run.Sends("data").By(1), routed, routed, routed, routed, routed)
	run = chainAnd(t, 3).Set("flow_timeout", 0.5).Flow(0, 2, 1, 6, 1).Run(6)
	wantSizes(t, "packets of flows that time out", run.Sends("data").By(1), setup, setup, setup, setup, setup)
}

func TestAnOlderFlowIsNamed(t *testing.T) {
	// The destination comes next to the source for a while, which starts a newer flow, and goes back.
	run := chainAnd(t, 3).Set("flow_refresh", 100).Flow(0, 2, 1, 8, 2).
		Jump(2, 3.1, place{100, 100}).Flow(2, 0, 3.2, 3.3, 1).Jump(2, 6.1, place{400, 0}).Run(8)
	run.WantRoute(t, 0, 5, 0, 2)
	wantAllDelivered(t, run)
	wantSizes(t, "packets", run.Sends("data").By(1).Between(7, 8), 536, 536)
}

func TestASourceKeepsItsFlowUnlessAnotherRouteIsShorter(t *testing.T) {
	// With room for one path, node 0's reply to node 3 pushes the flow's own route out of its cache.
	route := func(flowState bool) []kernel.Node {
		return scene(t, place{0, 0}, place{200, 130}, place{400, 0}, far).Set("primary_cache", 1).Set("flow_state", flowState).
			Set("cache_replies", false).Flow(0, 2, 1, 8, 2).Jump(3, 2.6, place{200, -130}).Flow(3, 0, 2.7, 3, 1).Flow(3, 2, 2.8, 3, 1).Run(8).Route(0, 5)
	}
	if kept, changed := route(true), route(false); !slices.Equal(kept, []kernel.Node{0, 1, 2}) || !slices.Equal(changed, []kernel.Node{0, 3, 2}) {
		t.Errorf("the route is %v with flow state and %v without", kept, changed)
	}
}

func TestARelayThatMissedTheFlowTellsTheSource(t *testing.T) {
	// Node 3 overhears a route. While it waits for ARP, its second packet pushes out the one that
	// carries that route. Under ns-2's quirks the source does not act on the report.
	for quirks, next := range map[bool]int{false: 532 + 3*4 + 8, true: 532} {
		run := chainAnd(t, 3, far).Quirks(quirks).Set("flow_setup", 1).Set("flow_refresh", 0.9).Flow(0, 2, 1, 2.1, 1).
			Jump(3, 1.5, place{200, 200}).Flow(3, 2, 3, 3.0002, 10000).Flow(3, 2, 3.5, 3.6, 1).Run(4)
		if run.DropARP != 1 || run.Delivered != run.Generated-1 {
			t.Errorf("delivered %d of %d, and lost %d to ARP", run.Delivered, run.Generated, run.DropARP)
		}
		wantSizes(t, "reports", run.Sends("FERR").Between(3, 3.5), 20+2*4+12)
		wantSizes(t, "later packets", run.Sends("data").By(3).Between(3.5, 4), next)
	}
}

func TestANodeLearnsTheRouteThatAnOverheardReplyOffersThroughIt(t *testing.T) {
	// Node 0's packet times out before the reply comes, so no data teaches node 2 the way on to node 4.
	for overhearing, requests := range map[bool]int{true: 0, false: 1} {
		run := chainAnd(t, 5).Set("overhearing", overhearing).Set("one_hop_wait", 0).Set("buffer_timeout", 0.001).
			Flow(0, 4, 1, 1.1, 1).Flow(2, 4, 2, 2.1, 1).Run(3)
		wantCount(t, "packets from node 0", run.Sends("data").By(0), 0)
		wantCount(t, "requests of node 2's", run.Sends("RREQ").By(2).Between(2, 3), requests)
	}
}
