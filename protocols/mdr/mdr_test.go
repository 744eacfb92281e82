package mdr_test

import (
	"math"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/mdr"
)

type place = simtest.Point

var far = place{9000, 9000}

// twoWays joins nodes 0 and 1 through node 2, and through nodes 3 and 4. Node 5 is next to node 2 only.
func twoWays(t *testing.T) *simtest.Scene {
	s := simtest.New(t, mdr.Definition, place{0, 0}, place{400, 0}, place{200, 140}, place{100, -200}, place{300, -200}, place{200, 340})
	s.Config.Power.Overhearing = "addressed"
	return s.Flow(0, 1, 1, 30, 2)
}

func batteries(s *simtest.Scene, joules ...float64) *simtest.Scene {
	for i, j := range joules {
		s.Battery(kernel.Node(2+i), j)
	}
	return s
}

func TestEqualLifetimesGoToTheShorterRoute(t *testing.T) {
	run := twoWays(t).Run(30)
	for _, at := range []float64{2, 12, 22} {
		run.WantRoute(t, 0, at, 0, 2, 1)
	}
}

func TestTheRefreshLeavesADrainingRelayWithoutLossOrDelay(t *testing.T) {
	run := batteries(twoWays(t), 50, 50, 50).Run(20)
	run.WantRoute(t, 0, 10, 0, 2, 1)
	run.WantRoute(t, 0, 12, 0, 3, 4, 1)
	if run.Delivered != run.Generated || run.Discoveries != 2 {
		t.Errorf("delivered %d of %d with %d discoveries", run.Delivered, run.Generated, run.Discoveries)
	}
	if sent := run.Sends("data").By(0).Between(11, 11.001); len(sent) != 1 {
		t.Error("the packet that starts the refresh waits for it")
	}
	batteries(twoWays(t), 50, 50, 50).Set("refresh_interval", 100).Run(20).WantRoute(t, 0, 12, 0, 2, 1)
}

func TestLifetimeIsEnergyOverDrainAtTheWeakestRelay(t *testing.T) {
	// Node 2 is fuller than the others, but has a heavy flow of its own.
	batteries(twoWays(t), 80, 50, 50).Flow(2, 5, 1, 30, 50).Run(20).WantRoute(t, 0, 12, 0, 3, 4, 1)
	// Either relay of the long way can spoil it.
	batteries(twoWays(t), 500, 0.5, math.Inf(1)).Run(20).WantRoute(t, 0, 12, 0, 2, 1)
	batteries(twoWays(t), 500, math.Inf(1), 0.5).Run(20).WantRoute(t, 0, 12, 0, 2, 1)
}

func TestOldRatingsDoNotOutliveARefresh(t *testing.T) {
	// The long way had an endless lifetime at the first search, and is gone at the second.
	run := batteries(twoWays(t), 50, 50, 50).Jump(4, 5, far).Run(20)
	run.WantRoute(t, 0, 12, 0, 2, 1)
	if run.LinkBreaks != 0 {
		t.Errorf("%d link breaks", run.LinkBreaks)
	}
}

func TestOnlyTheTargetAnswers(t *testing.T) {
	run := simtest.New(t, mdr.Definition, simtest.Chain(4)...).Flow(1, 3, 1, 5, 2).Flow(0, 3, 3, 5, 2).Run(5)
	replies := run.Sends("RREP").Between(3, 5)
	if len(replies) != 3 || replies[0].Node != 3 || len(run.Sends("RREQ").Between(3, 5)) != 3 {
		t.Errorf("requests %+v\nreplies %+v", run.Sends("RREQ"), replies)
	}
}

func TestAnErrorTurnsTheSourceToTheNextBestRoute(t *testing.T) {
	// The short way answers first. The long way lasts longer, and so is answered too, until its end moves away.
	run := batteries(twoWays(t), 50, 50, 50).Jump(1, 14.2, place{430, 100}).Run(20)
	run.WantRoute(t, 0, 12, 0, 3, 4, 1)
	run.WantRoute(t, 0, 15, 0, 2, 1)
	if len(run.Sends("RERR").By(4)) != 1 || run.DropLink != 1 || run.Discoveries != 2 {
		t.Errorf("%d errors, %d packets lost, %d discoveries; want 1, 1 and 2", len(run.Sends("RERR").By(4)), run.DropLink, run.Discoveries)
	}
	run = twoWays(t).Jump(2, 4.2, far).Run(10)
	if run.Delivered != run.Generated {
		t.Errorf("after a break at the source, delivered %d of %d", run.Delivered, run.Generated)
	}
}

func TestATargetAnswersNoCopyThatIsWorseThanAnEarlierOne(t *testing.T) {
	run := twoWays(t).Run(5)
	if replies := run.Sends("RREP").By(1); len(replies) != 1 {
		t.Errorf("the target sent %d replies", len(replies))
	}
}

// The network of SQ-AODV's paper, whose flows nearly fill the channel. With a reply to every copy of a
// request, a quarter of the packets are lost.
func TestABusyNetworkAtRestKeepsItsRoutes(t *testing.T) {
	var places []place
	for i := range 49 {
		places = append(places, place{float64(i % 7 * 90), float64(i / 7 * 90)})
	}
	s := simtest.New(t, mdr.Definition, places...).Set("refresh_interval", 0)
	s.Config.MAC.DataRate = 1e6
	for i, ends := range [][2]kernel.Node{
		{7, 13}, {20, 14}, {21, 27}, {34, 28}, {35, 41}, {43, 1}, {2, 44}, {45, 3}, {4, 46}, {47, 5}, {0, 48}, {42, 6},
	} {
		s.Flow(ends[0], ends[1], 1+0.07*float64(i), 200, 3)
	}
	run := s.Run(200)
	if float64(run.Delivered) < 0.9*float64(run.Generated) {
		t.Errorf("delivered %d of %d, with %d false breaks", run.Delivered, run.Generated, run.FalseBreaks)
	}
}
