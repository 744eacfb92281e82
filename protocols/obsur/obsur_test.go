package obsur_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/obsur"
)

type place = simtest.Point

var far = place{9000, 9000}

func scene(t *testing.T, places ...place) *simtest.Scene {
	return simtest.New(t, obsur.Definition, places...)
}

// twoWays joins nodes 0 and 1 through node 2, and through nodes 3 and 4.
func twoWays(t *testing.T, others ...place) *simtest.Scene {
	return scene(t, append([]place{{0, 0}, {400, 0}, {200, 120}, {100, -200}, {300, -200}}, others...)...)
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

// admitted reports whether a flow from node 0 to node 1 that starts at some time leaves at once.
func admitted(s *simtest.Scene, at float64) bool {
	return len(s.Flow(0, 1, at, at+0.1, 1).Run(at+0.5).Sends("data").By(0).Where(func(e kernel.Event) bool { return e.Dst == 1 })) > 0
}

func wantAdmitted(t *testing.T, why string, want bool, s *simtest.Scene, at float64) {
	t.Helper()
	if admitted(s, at) != want {
		t.Errorf("%s: admitted is %t", why, !want)
	}
}

func TestALinkNeedsFourStrongHellosInARow(t *testing.T) {
	pair := func() *simtest.Scene { return scene(t, place{}, place{200, 0}) }
	wantAdmitted(t, "three hellos at most", false, pair(), 2.6)
	wantAdmitted(t, "four hellos", true, pair(), 4.5)
	wantAdmitted(t, "two asked for", true, pair().Set("hellos", 2), 2.6)

	gap := func() *simtest.Scene { return pair().Jump(0, 6, far).Jump(0, 7.15, place{}) }
	wantAdmitted(t, "a hello lost", false, gap(), 9)
	wantAdmitted(t, "losses allowed", true, gap().Set("hello_losses", 2), 9)
	wantAdmitted(t, "four since", true, gap(), 12)
	wantCount(t, "requests to a silent neighbour", pair().Jump(1, 6, far).Flow(0, 1, 7.6, 8, 1).Run(8).Sends("RREQ"), 0)

	// At 200 m of 250, two-ray ground gives 3.9 dB over the threshold.
	wantAdmitted(t, "within the margin", true, pair().Set("signal_margin", 3.5), 6)
	wantAdmitted(t, "below the margin", false, pair().Set("signal_margin", 4.5), 6)
}

func TestEachStabilityCounts(t *testing.T) {
	// Node 1's factor must be over 0.8 for a link that lasts to pass 0.9.
	strict := func(others ...place) *simtest.Scene {
		return scene(t, append([]place{{}, {100, 0}}, others...)...).Set("stability_threshold", 0.9)
	}
	wantAdmitted(t, "all at rest", true, strict(), 8)

	convoy := func() *simtest.Scene {
		return strict().Move(0, 0, 40, 0).Move(1, 0, 40, 0).Set("gamma", 0).Set("delta", 0)
	}
	wantAdmitted(t, "self stability of 0.68", false, convoy(), 8)
	wantAdmitted(t, "0.84 in a shorter window", true, convoy().Set("stability_window", 0.5), 8)

	// Node 2 shuttles about near node 1, and halves the mean of its neighbours' self stability.
	restless := func() *simtest.Scene {
		s := strict(place{300, 0}).Set("beta", 0).Set("delta", 0)
		for second := range 9 {
			s.Jump(2, float64(second)+0.5, place{300, float64(second%2*130 - 65)})
		}
		return s
	}
	wantAdmitted(t, "neighbour stability of 0.5", false, restless(), 8)
	wantAdmitted(t, "which has no weight", true, restless().Set("gamma", 0).Set("beta", 1), 8)
	wantAdmitted(t, "an average that has barely left 0", false, strict().Set("alpha", 0.01), 8)

	// Node 1's queue is full of its own packets.
	backlog := func() *simtest.Scene {
		s := strict(place{300, 0}).Set("headroom", 1).Set("hello_losses", 3).Flow(1, 2, 6, 20, 150).Flow(1, 2, 6, 20, 150)
		s.Config.Radio.SenseRange = 250
		return s
	}
	wantAdmitted(t, "buffer level near 0", false, backlog(), 14)
	wantAdmitted(t, "which has no weight", true, backlog().Set("delta", 0), 14)
}

func TestRequestsAvoidALinkThatWillSoonBreak(t *testing.T) {
	// At 10 s node 2 is 10 m from the edge of node 0's range, at 20 m/s. It travels with node 5, so it
	// has a fit neighbour to pass a request on to.
	run := twoWays(t, place{200, 100}).Set("link_distance", "between").Move(5, 0, 0, 20).Jump(2, 0, place{200, -68}).Move(2, 0.001, 0, 20).Flow(0, 1, 10, 15, 4).Run(16)
	run.WantRoute(t, 0, 10, 0, 3, 4, 1)
	wantAllDelivered(t, run)
	wantCount(t, "requests from the unstable node", run.Sends("RREQ").By(2), 0)
}

func TestTheSourceTakesTheWidestRoute(t *testing.T) {
	twoWays(t).Flow(0, 1, 8, 12, 4).Run(12).WantRoute(t, 0, 9, 0, 2, 1)

	// Only node 2 senses the flow between nodes 5 and 6.
	busy := twoWays(t, place{200, 560}, place{200, 600}).Flow(0, 1, 9, 12, 4).Flow(5, 6, 6, 12, 30)
	busy.Config.Radio.SenseRange = 500
	run := busy.Run(12)
	run.WantRoute(t, 0, 10, 0, 3, 4, 1)
	wantCount(t, "replies from the target", run.Sends("RREP").By(1), 2)
}

func TestAFlowThatDoesNotFitIsRefused(t *testing.T) {
	// The first flow leaves 35% of 2 Mb/s. The second needs twice 410 kb/s, and the third a tenth of that.
	cell := func() *simtest.Scene {
		return scene(t, place{}, place{100, 0}, place{0, 100}).Set("buffer_timeout", 0.5).
			Flow(0, 1, 6, 20, 185).Flow(2, 1, 9, 15, 100).Flow(2, 1, 9, 15, 10)
	}
	flows := cell().Run(20).Flows
	if flows[1].Sent != 0 || flows[1].Generated != 600 || flows[2].Delivered != 60 {
		t.Errorf("flows: %+v", flows)
	}
	flows = cell().Set("headroom", 1).Run(20).Flows
	if flows[1].Delivered == 0 {
		t.Errorf("with no headroom: %+v", flows[1])
	}
}

func TestAReplyIsTurnedBackWhereTheRoomHasGone(t *testing.T) {
	// Node 1 passes a request on just before its window ends, in which a flow that only it senses has
	// filled the channel.
	s := scene(t, place{0, 0}, place{240, 0}, place{480, 0}, place{240, 280}, place{240, 290}).Set("bandwidth_window", 30).Set("hello_losses", 3).
		Set("jitter", 0).
		Flow(3, 4, 2, 28, 230).Flow(0, 2, 29.996, 29.997, 230)
	s.Config.Radio.SenseRange = 300
	run := s.Run(31)
	wantCount(t, "errors from node 1", run.Sends("RERR").By(1), 1)
	wantCount(t, "replies from node 1", run.Sends("RREP").By(1), 0)
}

func TestCachedPathsAnswerRequestsUntilTheyExpire(t *testing.T) {
	chain := func() *simtest.Scene {
		return scene(t, simtest.Chain(4)...).Flow(1, 3, 6, 7, 1).Flow(0, 3, 10, 11, 1)
	}
	for requests, s := range map[int][]*simtest.Scene{1: {chain()}, 3: {chain().Set("cache_life", 3), chain().Set("cache_replies", false)}} {
		for _, s := range s {
			run := s.Run(11)
			wantAllDelivered(t, run)
			wantCount(t, "requests", run.Sends("RREQ").Between(10, 11), requests)
		}
	}
	run := scene(t, simtest.Chain(2)...).Set("cache_life", 3).Flow(0, 1, 6, 13, 4).Run(14)
	wantCount(t, "requests as the route in use expires", run.Sends("RREQ"), 3)
}

func TestRelaysAndTargetsCacheBothWays(t *testing.T) {
	for _, ends := range [][2]kernel.Node{{3, 0}, {2, 0}, {1, 3}, {0, 2}} {
		run := scene(t, simtest.Chain(4)...).Flow(0, 3, 6, 7, 1).Flow(ends[0], ends[1], 8, 9, 1).Run(9)
		wantAllDelivered(t, run)
		wantCount(t, "requests", run.Sends("RREQ").Between(8, 9), 0)
	}
}

// Case 2 of section II.E.
func TestTheSourceProbesItsBackupPath(t *testing.T) {
	broken := func() *simtest.Scene { return twoWays(t).Flow(0, 1, 8, 14, 4).Jump(2, 10.1, far) }
	run := broken().Run(15)
	wantAllDelivered(t, run)
	run.WantRoute(t, 0, 10.2, 0, 3, 4, 1)
	wantCount(t, "probes", run.Sends("PROBE"), 3)
	wantCount(t, "requests", run.Sends("RREQ").Between(10, 15), 0)

	run = broken().Jump(4, 8.5, far).Run(11)
	wantCount(t, "probes of a dead backup", run.Sends("PROBE"), 1)
	wantCount(t, "packets on it", run.Sends("data").By(3), 0)
	wantCount(t, "requests, without waiting for the probe's time", run.Sends("RREQ").By(0).Between(10, 10.45), 1)
}

func TestAnUnansweredProbeMovesOnToARequest(t *testing.T) {
	// The backup's first relay goes as well, before its hellos are missed. Nobody reports that the
	// probe is stuck, as it takes the MAC longer to give up than the source waits.
	run := twoWays(t).Set("reply_wait", 0.001).Flow(0, 1, 8, 14, 4).Jump(2, 10.1, far).Jump(3, 10.1, far).Run(10.5)
	probes := run.Sends("PROBE")
	wantCount(t, "probes", probes, 1)
	if !t.Failed() {
		wantCount(t, "requests", run.Sends("RREQ").Between(probes[0].Time, probes[0].Time+0.012), 1)
	}
}

// Cases 1 and 3.
func TestARelayRepairsTheRouteAndTellsTheSource(t *testing.T) {
	// The spare node 5 comes after the route is found, and then one of the chain moves away.
	for why, c := range map[string]struct {
		spare place
		mover kernel.Node
		to    place
		route []kernel.Node
	}{
		"between relays":     {place{600, 100}, 3, far, []kernel.Node{0, 1, 2, 5, 4}},
		"at the destination": {place{780, 120}, 4, place{900, 100}, []kernel.Node{0, 1, 2, 3, 5, 4}},
	} {
		s := scene(t, append(simtest.Chain(5), far)...).Flow(0, 4, 6, 18, 25).Jump(5, 7, c.spare).Jump(c.mover, 15.03, c.to)
		s.Config.Radio.SenseRange = 1000 // no hidden node spoils a hello or an ARP request
		run := s.Run(19)
		wantAllDelivered(t, run)
		run.WantRoute(t, 0, 17, c.route...)
		wantCount(t, why+": requests from the source", run.Sends("RREQ").By(0).Between(7, 19), 0)
		if run.LinkBreaks != 1 {
			t.Errorf("%s: %d link breaks", why, run.LinkBreaks)
		}
	}
}

func TestAFailedRepairIsLeftToTheSource(t *testing.T) {
	run := twoWays(t).Flow(0, 1, 8, 14, 2).Jump(1, 10.1, place{450, -100}).Run(15)
	wantCount(t, "errors", run.Sends("RERR").By(2), 1)
	run.WantRoute(t, 0, 11, 0, 3, 4, 1)
	if run.DropNoRoute != 1 || run.Sent != run.Generated {
		t.Errorf("sent %d of %d, and lost %d for want of a route", run.Sent, run.Generated, run.DropNoRoute)
	}
}

func TestARepairSpreadsItsDeadLink(t *testing.T) {
	// Node 4 has cached 4-2-3, and is asked when that breaks between nodes 2 and 3.
	run := scene(t, append(simtest.Chain(4), place{400, 200})...).Flow(4, 3, 6, 7, 1).Flow(0, 3, 8, 10.1, 1).Jump(3, 9.5, far).
		Flow(4, 3, 10.15, 11, 1).Run(10.2)
	wantCount(t, "probes of the dead path", run.Sends("PROBE").By(4).Between(10, 11), 0)
	wantCount(t, "requests of node 4's own", run.Sends("RREQ").By(4).Between(10.15, 11), 1)
}
