package mar_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/mar"
)

type (
	point = simtest.Point
	event = kernel.Event
)

var away = point{0, 5000}

func each(t *testing.T, test func(*testing.T, kernel.Definition), protocols ...kernel.Definition) {
	if len(protocols) == 0 {
		protocols = []kernel.Definition{mar.LORP, mar.LOR1, mar.LOR2, mar.Definition}
	}
	for _, protocol := range protocols {
		t.Run(protocol.Name(), func(t *testing.T) { test(t, protocol) })
	}
}

// searches selects the requests that a node began itself.
func searches(run *simtest.Run, n kernel.Node) simtest.Events {
	return run.Sends("RREQ").By(n).Where(func(e event) bool { return e.Src == n })
}

func wantCount(t *testing.T, what string, events simtest.Events, want int) {
	t.Helper()
	if len(events) != want {
		t.Fatalf("%d %s, want %d: %+v", len(events), what, want, events)
	}
}

func wantTimes(t *testing.T, what string, events simtest.Events, want ...float64) {
	t.Helper()
	wantCount(t, what, events, len(want))
	for i, e := range events {
		if e.Time < want[i]-0.001 || e.Time > want[i]+0.02 {
			t.Errorf("%s: number %d came at %g s, want %g s", what, i, e.Time, want[i])
		}
	}
}

func wantNoLoss(t *testing.T, run *simtest.Run) {
	t.Helper()
	if run.Delivered != run.Generated {
		t.Errorf("delivered %d of %d", run.Delivered, run.Generated)
	}
}

// twoWays joins 0 to 1 through 2, or through 3 and 4. Node 5 is beyond 1.
func twoWays(t *testing.T, protocol kernel.Definition) *simtest.Scene {
	return simtest.New(t, protocol, point{0, 0}, point{400, 0}, point{200, 60}, point{80, -200}, point{320, -200}, point{600, 0})
}

func TestTakesTheLongerStableRoute(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		run := twoWays(t, protocol).Move(2, 0, 0, 9).Flow(0, 1, 2, 20, 4).Run(21)
		run.WantRoute(t, 0, 2, 0, 3, 4, 1)
		wantNoLoss(t, run)
		wantTimes(t, "searches", searches(run, 0), 2)
		wantCount(t, "replies", run.Sends("RREP").By(1), 1)
	})
}

// The route's expiry is its weakest link's, wherever that is: here the last link outlasts the first.
func TestWeakestLinkDecides(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		twoWays(t, protocol).Move(2, 0, 4, 0).Move(4, 0, 0, -0.5).Flow(0, 1, 2, 3, 4).Run(4).WantRoute(t, 0, 2, 0, 3, 4, 1)
	})
}

func TestFewestHopsAmongEquallyStableRoutes(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		for seed := range int64(20) { // so that either copy comes first
			scene := twoWays(t, protocol).Set("jitter", 0.04).Set("reply_wait", 0.2).Flow(0, 1, 2, 3, 4)
			scene.Seed = seed
			run := scene.Run(4)
			run.WantRoute(t, 0, 2, 0, 2, 1)
			if len(run.Sends("RREQ")) > 4 {
				t.Errorf("seed %d: a node passed on a second copy that was no better", seed)
			}
		}
	})
}

func TestLifetimesBeyondTheCapAreEqual(t *testing.T) {
	twoWays(t, mar.LOR1).Set("max_lifetime", 5).Move(2, 0, 0, 9).Flow(0, 1, 2, 3, 4).Run(4).WantRoute(t, 0, 2, 0, 2, 1)
}

func TestDestinationWaitsForCopies(t *testing.T) {
	run := twoWays(t, mar.LOR1).Set("reply_wait", 0.2).Flow(0, 1, 2, 3, 4).Run(4)
	wantTimes(t, "replies", run.Sends("RREP").By(1), run.Events.Did("receive", "RREQ").By(1)[0].Time+0.2)
}

// Node 1 is now a relay, and hears the fleeting path before the stable one in some of the runs.
func TestRelayPassesOnOnlyBetterCopies(t *testing.T) {
	repeated := 0
	for seed := range int64(20) {
		scene := func(copies int) *simtest.Run {
			scene := twoWays(t, mar.LOR1).Set("max_copies", copies).Move(2, 0, 0, 9).Flow(0, 5, 2, 3, 4)
			scene.Seed = seed
			return scene.Run(4)
		}
		run := scene(3)
		run.WantRoute(t, 0, 2, 0, 3, 4, 1, 5)
		passed := run.Sends("RREQ").By(1)
		if last := passed[len(passed)-1]; len(passed) > 2 || last.Hops != 4 {
			t.Errorf("seed %d: node 1 passed on %+v", seed, passed)
		}
		if len(passed) == 2 {
			repeated++
			once := scene(1)
			wantCount(t, "copies", once.Sends("RREQ").By(1), 1)
			once.WantRoute(t, 0, 2, 0, 2, 1, 5)
		}
	}
	if repeated == 0 || repeated == 20 {
		t.Errorf("node 1 passed on two copies in %d of 20 runs; in some the better should have replaced the one held", repeated)
	}
}

func TestSearchBacksOff(t *testing.T) {
	run := simtest.New(t, mar.LOR1, point{}, away).Set("max_request_wait", 3).Set("buffer_timeout", 12).Flow(0, 1, 1, 1.1, 1).Run(30)
	wantTimes(t, "searches", searches(run, 0), 1, 1.5, 2.5, 4.5, 7.5, 10.5)
	if run.Discoveries != 1 || run.DropTimeout != 1 {
		t.Errorf("%d discoveries and %d packets timed out, want one of each", run.Discoveries, run.DropTimeout)
	}
}

func TestDiameterBoundsARoute(t *testing.T) {
	run := simtest.New(t, mar.LOR1, simtest.Chain(5)...).Set("network_diameter", 3).Flow(0, 3, 1, 2, 1).Flow(0, 4, 2, 3, 1).Run(4)
	if run.Flows[0].Delivered != 1 || run.Flows[1].Delivered != 0 {
		t.Errorf("want delivery over three hops but not four: %+v", run.Flows)
	}
}

func TestIdleRouteIsForgotten(t *testing.T) {
	run := simtest.New(t, mar.LOR1, simtest.Chain(3)...).Flow(0, 2, 1, 20, 1.0/9).Flow(0, 2, 30, 31, 1).Run(32)
	wantTimes(t, "searches", searches(run, 0), 1, 30)
}

func TestSizesOnTheAir(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		run, motion := simtest.New(t, protocol, simtest.Chain(3)...).Flow(0, 2, 1, 2, 1).Run(3), 20
		if protocol.Name() == "lor-p" {
			motion = 0
		}
		requests := run.Sends("RREQ")
		got := [...]int{requests[0].Size, requests[1].Size, run.Sends("RREP")[0].Size, run.Sends("data")[0].Size}
		if want := [...]int{44 + motion, 48 + motion, 52 + motion, 552}; got != want {
			t.Errorf("two requests, a reply and data have %v B, want %v", got, want)
		}
	})
}

func TestOnlyLORPSendsBeacons(t *testing.T) {
	each(t, func(t *testing.T, protocol kernel.Definition) {
		run := simtest.New(t, protocol, simtest.Chain(4)...).Run(100)
		want := int64(0)
		if protocol.Name() == "lor-p" {
			want = 800
		}
		if run.ControlTx != run.HelloTx || run.HelloTx < want*97/100 || run.HelloTx > want*103/100 {
			t.Errorf("%d routing packets and %d beacons, want about %d of each", run.ControlTx, run.HelloTx, want)
		}
	})
}

// Relay 2 sets off just before the search, away from 1 and past 0, so only node 1 can see that the
// short route will be the first to end. It needs the relay's latest motion for that.
func TestBeaconsLagBehindRequests(t *testing.T) {
	scene := func(protocol kernel.Definition) *simtest.Scene {
		return twoWays(t, protocol).Move(4, 29, 0, -1).Move(2, 29.999, -5, 0).Flow(0, 1, 30, 31, 4)
	}
	scene(mar.LOR1).Run(32).WantRoute(t, 0, 30, 0, 3, 4, 1)
	scene(mar.LORP).Set("beacon_interval", 5).Run(32).WantRoute(t, 0, 30, 0, 2, 1)
}

// Relay 2 was last heard long ago, in the place to which it returns just before the search.
func TestStaleBeaconIsNotBelieved(t *testing.T) {
	scene := func(life int) *simtest.Run {
		return twoWays(t, mar.LORP).Set("beacon_life", life).Jump(2, 5, away).Jump(2, 9.999, point{200, 60}).Flow(0, 1, 10, 11, 4).Run(12)
	}
	scene(3).WantRoute(t, 0, 10, 0, 3, 4, 1)
	scene(30).WantRoute(t, 0, 10, 0, 2, 1)
}

// The short route ends at 8.5 s, by relay 2's beacon of a while ago; the long one at 8.8 s.
func TestBeaconIsCarriedForward(t *testing.T) {
	scene := twoWays(t, mar.LORP).Set("beacon_interval", 4).Move(2, 0, -5, 0).Move(3, 0, 0, -4.2).Flow(0, 1, 8, 8.1, 1)
	for scene.Seed = range int64(5) {
		scene.Run(9).WantRoute(t, 0, 8, 0, 3, 4, 1)
	}
}

func TestLaterSearchStartsAfresh(t *testing.T) {
	run := simtest.New(t, mar.LOR1, point{}, away).Set("buffer_timeout", 1).Flow(0, 1, 1, 30, 0.05).Run(30)
	wantTimes(t, "searches", searches(run, 0), 1, 1.5, 21, 21.5)
	if run.Discoveries != 2 {
		t.Errorf("%d discoveries, want 2", run.Discoveries)
	}
}

func TestABetterCopyAfterTheWaitIsAnsweredOnlyIfAskedFor(t *testing.T) {
	// The short way comes first, and will not last.
	each(t, func(t *testing.T, protocol kernel.Definition) {
		for late, want := range map[bool][]kernel.Node{false: {0, 2, 1}, true: {0, 3, 4, 1}} {
			run := twoWays(t, protocol).Set("reply_wait", 0).Set("late_replies", late).Move(2, 0, 0, 5).Flow(0, 1, 2, 4, 4).Run(4)
			wantCount(t, "answers", run.Sends("RREP").By(1), len(want)-2)
			run.WantRoute(t, 0, 3, want...)
		}
	})
}

func TestZeroCopiesIsNoLimit(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Duration, config.Mobility.MaxSpeed = simtest.Seconds(12), 30
	requests := func(copies int) int64 {
		params := mar.LOR1.Params().(*mar.BaseParams)
		params.MaxCopies = copies
		sim, err := kernel.New(config, mar.LOR1, params)
		if err != nil {
			t.Fatal(err)
		}
		return sim.Run(1, 0).Messages[0].Tx
	}
	if one, most, unlimited := requests(1), requests(100), requests(0); unlimited != most || unlimited <= one {
		t.Errorf("%d requests with one copy, %d with 100 and %d with no limit", one, most, unlimited)
	}
}
