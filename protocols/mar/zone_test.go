package mar_test

import (
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/mar"
)

// withSpare is a chain of five. Node 5 can stand in for the middle one, node 2, from 3 s on. The
// links of node 2 end when it is 150 m above the line.
func withSpare(t *testing.T, protocol kernel.Definition) *simtest.Scene {
	return simtest.New(t, protocol, append(simtest.Chain(5), away)...).Jump(5, 3, point{400, -100})
}

func wantSeamlessMove(t *testing.T, run *simtest.Run, searchAt float64) {
	t.Helper()
	wantTimes(t, "searches", searches(run, 0), 1, searchAt)
	run.WantRoute(t, 0, searchAt-0.5, 0, 1, 2, 3, 4)
	run.WantRoute(t, 0, searchAt+0.5, 0, 1, 5, 3, 4)
	wantNoLoss(t, run)
	if run.LinkBreaks > 0 {
		t.Errorf("%d links broke", run.LinkBreaks)
	}
}

func wantSearchOnlyAfterBreak(t *testing.T, run *simtest.Run, breakAt float64) {
	t.Helper()
	wantTimes(t, "searches before the break", searches(run, 0).Between(0, breakAt), 1)
	run.WantRoute(t, 0, breakAt+1, 0, 1, 5, 3, 4)
	if run.LinkBreaks == 0 {
		t.Error("no link broke")
	}
}

func TestMovesOffARouteBeforeItExpires(t *testing.T) {
	scene := func(t *testing.T, protocol kernel.Definition) *simtest.Scene {
		return withSpare(t, protocol).Move(2, 0, 0, 15).Flow(0, 4, 1, 15, 3)
	}
	each(t, func(t *testing.T, protocol kernel.Definition) {
		wantSeamlessMove(t, scene(t, protocol).Run(16), 7.5)
		wantSeamlessMove(t, scene(t, protocol).Set("let_max", 4.5).Run(16), 5.5)
	}, mar.LOR2, mar.Definition)
	each(t, func(t *testing.T, protocol kernel.Definition) {
		wantSearchOnlyAfterBreak(t, scene(t, protocol).Run(16), 10)
	}, mar.LORP, mar.LOR1)
}

func TestRouteBornInTheZoneIsNotRenewed(t *testing.T) {
	wantSearchOnlyAfterBreak(t, withSpare(t, mar.LOR2).Move(2, 0, 0, 45).Flow(0, 4, 1, 6, 3).Run(7), 150.0/45)
}

func TestRouteIsKeptIfThereIsNoBetter(t *testing.T) {
	run := simtest.New(t, mar.LOR2, simtest.Chain(5)...).Move(2, 0, 0, 15).Flow(0, 4, 1, 9.9, 3).Run(10)
	wantTimes(t, "searches", searches(run, 0), 1, 7.5)
	wantNoLoss(t, run)
}

func TestUnansweredSearchIsRepeatedWithinTheZone(t *testing.T) {
	run := withSpare(t, mar.LOR2).Move(2, 0, 0, 15).Jump(4, 7.45, away).Jump(4, 7.9, point{800, 0}).Flow(0, 4, 1, 7.2, 3).Run(12)
	wantTimes(t, "searches", searches(run, 0), 1, 7.5, 8)
}

func TestIdleRouteIsNotRenewed(t *testing.T) {
	run := withSpare(t, mar.LOR2).Move(2, 0, 0, 5).Flow(0, 4, 1, 2, 3).Run(40)
	wantTimes(t, "searches", searches(run, 0), 1)
}

// The relay sets off after more than route_timeout, so data must have kept the route current.
func TestMovesOffWhenARelaySetsOff(t *testing.T) {
	scene := func(protocol kernel.Definition) *simtest.Run {
		return withSpare(t, protocol).Move(2, 20.1, 0, 30).Flow(0, 4, 1, 30, 3).Run(31)
	}
	run := scene(mar.Definition)
	wantSeamlessMove(t, run, 22.6)
	wantTimes(t, "notices", run.Sends("MOTION_CH"), 20.1)
	// Both neighbours find the same expiry. The update from 3 ends at 1, which has sent its own.
	for n, want := range []int{0, 1, 1, 1, 0, 0} {
		wantCount(t, "updates", run.Sends("RET_UPDATE").By(kernel.Node(n)), want)
	}
	wantSearchOnlyAfterBreak(t, scene(mar.LOR2), 25.1)
}

func TestEndsOfARouteGiveNoticeToo(t *testing.T) {
	for end, speed := range map[kernel.Node]float64{0: -10, 4: 10} {
		run := simtest.New(t, mar.Definition, simtest.Chain(5)...).Move(end, 20.1, speed, 0).Flow(0, 4, 1, 25, 3).Run(25)
		wantTimes(t, "searches", searches(run, 0), 1, 22.6)
	}
}

func TestNoticeWithinTheZoneStartsASearchAtOnce(t *testing.T) {
	wantSeamlessMove(t, withSpare(t, mar.Definition).Move(2, 5.1, 0, 75).Flow(0, 4, 1, 10, 3).Run(11), 5.1)
}

func TestNoticeBelowTheZoneComesTooLate(t *testing.T) {
	scene := func() *simtest.Scene { return withSpare(t, mar.Definition).Move(2, 5.1, 0, 150).Flow(0, 4, 1, 10, 3) }
	wantSearchOnlyAfterBreak(t, scene().Run(11), 6.1)
	wantSeamlessMove(t, scene().Set("let_min", 0.5).Run(11), 5.1)
}

func TestOnlyNodesOnCurrentRoutesGiveNotice(t *testing.T) {
	run := withSpare(t, mar.Definition).Move(5, 4, 0, -30).Move(2, 20, 0, 30).Flow(0, 4, 1, 5, 3).Run(30)
	wantCount(t, "notices", run.Sends("MOTION_CH"), 0)
}

// Node 5 is on a route of its own, and its notice reaches relays 1 to 3 of the other.
func TestNoticeFromAnotherRouteIsIgnored(t *testing.T) {
	run := simtest.New(t, mar.Definition, append(simtest.Chain(5), away, point{400, -300})...).Jump(5, 3, point{400, -100}).
		Move(5, 6.05, 0, -10).Flow(0, 4, 1, 8, 3).Flow(6, 5, 4.1, 8, 3).Run(9)
	wantCount(t, "notices", run.Sends("MOTION_CH"), 1)
	wantCount(t, "updates for the first route", run.Sends("RET_UPDATE").Where(func(e event) bool { return e.Dst == 0 }), 0)
}

func TestChangeForTheBetterIsNotReported(t *testing.T) {
	run := withSpare(t, mar.Definition).Move(2, 0, 0, 15).Move(2, 4.1, 0, 1).Flow(0, 4, 1, 10, 3).Run(11)
	wantTimes(t, "notices", run.Sends("MOTION_CH"), 4.1)
	wantCount(t, "updates", run.Sends("RET_UPDATE"), 0)
}
