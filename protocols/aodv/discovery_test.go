package aodv_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

var (
	farAway = simtest.Point{9000, 9000}
	// diamond joins 0 and 3 by way of 1 and of 2.
	diamond = []simtest.Point{{0, 0}, {200, 100}, {200, -100}, {400, 0}}
)

func chain(t *testing.T, nodes int, more ...simtest.Point) *simtest.Scene {
	return simtest.New(t, aodv.Definition, append(simtest.Chain(nodes), more...)...)
}

func wantCount(t *testing.T, what string, events simtest.Events, want int) {
	t.Helper()
	if len(events) != want {
		t.Errorf("%d %s, want %d: %+v", len(events), what, want, events)
	}
}

func wantTimes(t *testing.T, what string, events simtest.Events, within float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(events, want, func(e kernel.Event, at float64) bool { return math.Abs(e.Time-at) <= within }) {
		t.Errorf("want %s at %v, got %+v", what, want, events)
	}
}

func TestOneSearchFindsTheRoute(t *testing.T) {
	run := chain(t, 5).Flow(0, 4, 1, 30, 4).Run(31)
	run.WantRoute(t, 0, 0, 0, 1, 2, 3, 4)
	wantCount(t, "requests", run.Sends("RREQ"), 4)
	wantCount(t, "replies", run.Sends("RREP"), 4)
	if run.PDR != 1 || run.Discoveries != 1 || run.ControlBytes != 4*48+4*44 {
		t.Errorf("pdr %g, %d searches, %d routing bytes", run.PDR, run.Discoveries, run.ControlBytes)
	}
	for n := kernel.Node(1); n < 4; n++ {
		wait := run.Sends("RREQ").By(n)[0].Time - run.Events.Did("receive", "RREQ").By(n)[0].Time
		if wait <= 0 || wait >= 0.01 {
			t.Errorf("node %d relayed the request after %g s, want a jitter of up to 10 ms", n, wait)
		}
	}
}

func TestOnlyTheFirstCopyOfARequestCounts(t *testing.T) {
	run := simtest.New(t, aodv.Definition, diamond...).Flow(0, 3, 1, 2, 4).Run(3)
	wantCount(t, "copies at the destination", run.Events.Did("receive", "RREQ").By(3), 2)
	wantCount(t, "requests", run.Sends("RREQ"), 3)
	wantCount(t, "answers", run.Sends("RREP").By(3), 1)
}

// ns-2 was measured to wait 1.8, 3.6, 5.4 and 7.2 s for its floods, and then to rest for 10 s.
func TestFruitlessSearchBacksOffAndRests(t *testing.T) {
	run := chain(t, 1, farAway).Flow(0, 1, 1, 30, 200).Run(30)
	wantTimes(t, "requests", run.Sends("RREQ"), 0.005, 1, 2.8, 6.4, 11.8, 29)
	if run.DropNoRoute != 64 || run.InFlight != 64 || run.Discoveries != 2 {
		t.Errorf("%d given up, %d waiting, %d searches; want a full buffer twice", run.DropNoRoute, run.InFlight, run.Discoveries)
	}
}

func TestSweepRetriesWhenNoPacketComes(t *testing.T) {
	run := chain(t, 1, farAway).Flow(0, 1, 1, 1.1, 1).Run(40)
	wantTimes(t, "requests", run.Sends("RREQ"), 0, 1, 3, 7, 12.5)
	wantTimes(t, "the drop", run.Events.Did("drop", "data"), 0, 20)
}

func TestWaitForAReplyIsCapped(t *testing.T) {
	run := chain(t, 1, farAway).Set("max_request_wait", 2).Flow(0, 1, 1, 12, 200).Run(12)
	wantTimes(t, "requests", run.Sends("RREQ"), 0.005, 1, 2.8, 4.8, 6.8, 10.8)
}

// ns-2 was measured to search for a broken route of four hops with TTLs of 6, 8 and 30.
func TestRingsGrowFromTheLostRoutesLength(t *testing.T) {
	run := chain(t, 12, simtest.Point{600, 200}).Set("local_repair", false).Jump(12, 5, farAway).Flow(0, 12, 1, 9, 20).Run(9)
	requests := run.Sends("RREQ").Between(5, 9)
	asks := requests.By(0)
	if len(asks) < 4 {
		t.Fatalf("the source asked %d times", len(asks))
	}
	for i, want := range []int{6, 8, 12} {
		wantCount(t, "nodes sent the request", requests.Between(asks[i].Time, asks[i+1].Time), want)
	}
	if wait := asks[1].Time - asks[0].Time; wait > 0.3 {
		t.Errorf("the first ring took %g s, as if no time for a hop had been measured", wait)
	}
}

func TestRelayAnswersFromItsRoute(t *testing.T) {
	run := chain(t, 5).Flow(2, 4, 1, 1.1, 1).Flow(0, 4, 3, 3.1, 1).Run(4)
	wantCount(t, "requests", run.Sends("RREQ").Between(3, 4), 2)
	if replies := run.Sends("RREP").Between(3, 4); len(replies) != 2 || replies[0].Node != 2 || replies[1].Hops != 4 {
		t.Errorf("want node 2 to answer, for a route of four hops: %+v", replies)
	}
	run.WantRoute(t, 1, 3, 0, 1, 2, 3, 4)
}

func TestRelayWithAStaleRouteDoesNotAnswer(t *testing.T) {
	// Node 0's route expires at 11.5 s, which makes its number newer than that of node 1's live one.
	run := chain(t, 4).Flow(0, 3, 1, 1.1, 1).Flow(1, 3, 2, 20, 1).Flow(0, 3, 14.5, 14.6, 1).Run(16)
	if replies := run.Sends("RREP").Between(14, 16); len(replies) != 3 || replies[0].Node != 3 {
		t.Errorf("want the destination's reply: %+v", replies)
	}
}

func TestRequestLeavesARouteBackForSixSeconds(t *testing.T) {
	for start, searches := range map[float64]int64{6.9: 1, 7.6: 2} {
		if run := chain(t, 3).Flow(0, 2, 1, 1.1, 1).Flow(2, 0, start, start+0.1, 1).Run(9); run.Discoveries != searches || run.PDR != 1 {
			t.Errorf("a packet back at %g s: %d searches, want %d; pdr %g", start, run.Discoveries, searches, run.PDR)
		}
	}
}

func TestRequestFromTheSoughtNodeEndsTheSearch(t *testing.T) {
	run := chain(t, 1, farAway).Jump(1, 1.5, simtest.Point{100, 0}).Flow(0, 1, 1, 1.1, 1).Flow(1, 0, 2.1, 2.2, 1).Flow(0, 1, 10, 10.1, 1).Run(11)
	wantCount(t, "requests of node 0", run.Sends("RREQ").By(0), 1)
	wantTimes(t, "its data", run.Sends("data").By(0), 0.01, 2.1, 10)
}

func TestBufferedPacketsLeaveTenMillisecondsApart(t *testing.T) {
	run := chain(t, 1, farAway).Jump(1, 2, simtest.Point{100, 0}).Flow(0, 1, 1, 1.3, 10).Run(4)
	found := run.Events.Did("receive", "RREP")[0].Time
	wantTimes(t, "data", run.Sends("data"), 1e-9, found, found+0.01, found+0.02)
}

func TestUnusedRouteExpiresSilentlyAtASweep(t *testing.T) {
	for second, searches := range map[float64]int64{11.4: 1, 11.6: 2} {
		run := chain(t, 3).Flow(0, 2, 1, 1.1, 1).Flow(0, 2, second, second+0.1, 1).Run(13)
		if run.Discoveries != searches || run.PDR != 1 || len(run.Sends("RERR")) > 0 {
			t.Errorf("a packet at %g s: %d searches, want %d; pdr %g", second, run.Discoveries, searches, run.PDR)
		}
	}
}

func TestDiameterBoundsRequestsAndData(t *testing.T) {
	scene := func() *simtest.Scene { return chain(t, 6).Set("network_diameter", 3) }
	if run := scene().Flow(0, 4, 1, 2, 1).Run(1.4); len(run.Sends("RREQ")) != 3 || run.Delivered != 0 {
		t.Errorf("a request went beyond three hops: %+v", run.Sends("RREQ"))
	}
	// A relay's reply gives node 0 a route of five hops.
	if run := scene().Flow(2, 5, 1, 2, 1).Flow(0, 5, 2, 3, 1).Run(3); run.Flows[0].Delivered != 1 || run.DropLoop != 1 {
		t.Errorf("delivered %d and %d ran out of TTL, want one of each", run.Delivered, run.DropLoop)
	}
}

func TestRelayRaisesTheRequestedNumber(t *testing.T) {
	// Node 0 knows no number. Node 1's expired route has a newer one than node 2's live route.
	run := chain(t, 5).Flow(1, 4, 1, 1.1, 1).Flow(2, 4, 2, 20, 1).Flow(0, 4, 14.5, 14.6, 1).Run(16)
	if replies := run.Sends("RREP").Between(14, 16); len(replies) != 4 || replies[0].Node != 4 {
		t.Errorf("want the destination's reply: %+v", replies)
	}
}

func TestShorterOfTwoEquallyFreshRepliesWins(t *testing.T) {
	longFirst := 0
	for seed := range int64(10) {
		// Nodes 0 and 1 both answer node 4.
		scene := chain(t, 4, simtest.Point{100, 100}).Flow(0, 3, 1, 1.1, 1).Flow(4, 3, 3, 5, 1)
		scene.Seed = seed
		run := scene.Run(5)
		run.WantRoute(t, 1, 4, 4, 1, 2, 3)
		if run.Events.Did("receive", "RREP").By(4)[0].From == 0 {
			longFirst++
		}
	}
	if longFirst == 0 {
		t.Error("the longer route never came first, so nothing was tested")
	}
}

func TestRequestFromTheSoughtNodeEndsTheRest(t *testing.T) {
	// Node 0 gives up at 20 s and would rest until 30 s. Node 1 pays a visit, and asks for it.
	run := chain(t, 1, farAway).Jump(1, 21, simtest.Point{100, 0}).Jump(1, 22, farAway).
		Flow(0, 1, 1, 1.1, 1).Flow(1, 0, 21.1, 21.2, 1).Flow(0, 1, 23, 24.1, 1).Run(24.2)
	wantTimes(t, "a new search", run.Sends("RREQ").By(0).Between(20, 25), 0, 24)
}

func TestRelaysReplyLastsOnlyAsLongAsItsOwnRoute(t *testing.T) {
	// Node 1's route expires at 11 s, so at 5.3 s it offers 5 whole seconds. Node 0 does not use them: its
	// packet has timed out by then.
	for at, want := range map[float64]int{10.4: 0, 10.6: 1} {
		run := chain(t, 4).Set("buffer_timeout", 0.001).Flow(1, 3, 1, 1.1, 1).Flow(0, 3, 5.3, 5.4, 1).Flow(0, 3, at, at+0.01, 1).Run(11)
		wantCount(t, "answers from the relay", run.Sends("RREP").By(1).Between(5, 6), 1)
		wantCount(t, "new searches", run.Sends("RREQ").By(0).Between(10, at+0.01), want)
	}
}

func TestRelayingAReplyProlongsTheWayBack(t *testing.T) {
	// The request gives node 1 a way back until 7 s, and the reply until 11 s.
	for at, want := range map[float64]int{10.9: 0, 11.6: 1} {
		run := chain(t, 3).Flow(0, 2, 1, 1.1, 1).Flow(1, 0, at, at+0.01, 1).Run(12)
		wantCount(t, "searches for the origin", run.Sends("RREQ").By(1).Between(2, 12), want)
	}
}
