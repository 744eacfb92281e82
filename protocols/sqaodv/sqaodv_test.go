package sqaodv_test

import (
	"math"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/protocols/sqaodv"
)

var (
	endless = math.Inf(1)
	farAway = simtest.Point{9000, 9000}
)

// bypass joins 0 and 2 by way of 1, and the long way round by 3, 4 and 5.
func bypass(t *testing.T, more ...simtest.Point) *simtest.Scene {
	places := []simtest.Point{{0, 0}, {200, 0}, {400, 0}, {0, 240}, {200, 300}, {400, 240}}
	return simtest.New(t, sqaodv.Definition, append(places, more...)...)
}

// drained is a chain of three whose relay has been the source of a flow, which drains it by 40 mW.
// At 10 s, with 0.4 J gone, it has about 25 s left for each joule over that.
func drained(t *testing.T, joules float64) *simtest.Scene {
	return simtest.New(t, sqaodv.Definition, simtest.Chain(3)...).Battery(1, joules).Flow(1, 2, 0, endless, 19.1)
}

func admitted(run *simtest.Run) bool { return run.Flows[1].Delivered > 0 }

func TestAdmissionWithAKnownDuration(t *testing.T) {
	if !admitted(drained(t, 1.2).Flow(0, 2, 10, 25, 1).Run(11)) {
		t.Error("a relay with 20 s left refused a session of 15 s")
	}
	if admitted(drained(t, 1.2).Flow(0, 2, 10, 35, 1).Run(11)) {
		t.Error("a relay with 20 s left admitted a session of 25 s")
	}
	if !admitted(drained(t, 1.2).Set("known_duration", false).Flow(0, 2, 10, 35, 1).Run(11)) {
		t.Error("the session's length was told although known_duration is off")
	}
}

func TestAdmissionWithAnUnknownDuration(t *testing.T) {
	if !admitted(drained(t, 0.68).Flow(0, 2, 10, endless, 1).Run(11)) {
		t.Error("a relay with 7 s left refused")
	}
	if admitted(drained(t, 0.52).Flow(0, 2, 10, endless, 1).Run(11)) {
		t.Error("a relay with 3 s left admitted")
	}
	if !admitted(drained(t, 0.52).Flow(0, 2, 10, 11, 1).Run(11)) {
		t.Error("Threshold-1 was applied to a session of 1 s")
	}
}

func TestLifetimeRanksPathsNotEnergy(t *testing.T) {
	// Node 1 has the fuller battery, but drains it with a flow to node 6 that no other node pays for.
	scene := bypass(t, simtest.Point{200, -200}).Battery(1, 20).Battery(4, 10).Flow(1, 6, 0, endless, 20).Flow(0, 2, 5.01, endless, 1)
	scene.Config.Power.Overhearing = "addressed"
	scene.Run(7).WantRoute(t, 1, 5, 0, 3, 4, 5, 2)
}

func TestEnergyBreaksATieOfCappedLifetimes(t *testing.T) {
	bypass(t).Battery(1, 10).Battery(4, 20).Flow(0, 2, 1, 2, 1).Run(2).WantRoute(t, 0, 1, 0, 3, 4, 5, 2)
	bypass(t).Battery(1, 20).Battery(4, 10).Flow(0, 2, 1, 2, 1).Run(2).WantRoute(t, 0, 1, 0, 1, 2)
}

func TestEachFlowHasItsOwnRoute(t *testing.T) {
	// The first flow drains node 1, so the second, between the same two nodes, goes round it.
	scene := bypass(t).Battery(1, 20).Battery(4, 10).Flow(0, 2, 1, endless, 20).Flow(0, 2, 5.02, endless, 1)
	scene.Config.Power.Overhearing = "addressed"
	run := scene.Run(8)
	run.WantRoute(t, 0, 7, 0, 1, 2)
	run.WantRoute(t, 1, 7, 0, 3, 4, 5, 2)
	if answers := run.Sends("RREP").By(2); len(answers) != 2 {
		t.Errorf("want the destination to answer each flow once: %+v", answers)
	}
}

// dyingRelay has a flow from node 6 through 0 and 1 to 2. The long way opens only at 2 s.
func dyingRelay(t *testing.T) *simtest.Scene {
	return bypass(t, simtest.Point{-200, 0}).Jump(4, 0, farAway).Jump(4, 2, simtest.Point{200, 300}).Battery(1, 0.5).Flow(6, 2, 1, endless, 10)
}

func TestFlowLeavesADyingRelayWithNoLoss(t *testing.T) {
	run := dyingRelay(t).Run(20.05)
	warnings := run.Sends("RCR")
	if len(warnings) < 2 || warnings[0].Node != 1 || warnings[1].Node != 0 {
		t.Fatalf("want a warning, passed on by node 0: %+v", warnings)
	}
	if left := run.FirstDeath - warnings[0].Time; !(left > 0.2 && left < 1.1) {
		t.Errorf("the warning came %g s before the relay died", left)
	}
	run.WantRoute(t, 0, warnings[0].Time, 6, 0, 1, 2) // made before it is broken
	run.WantRoute(t, 0, warnings[0].Time+0.3, 6, 0, 3, 4, 5, 2)
	if run.OfferedPDR != 1 || run.LinkBreaks != 0 || run.Discoveries != 2 {
		t.Errorf("offered pdr %g, %d link breaks, %d searches", run.OfferedPDR, run.LinkBreaks, run.Discoveries)
	}

	run = dyingRelay(t).Set("alarm_lifetime", 0).Run(20.05)
	if run.OfferedPDR == 1 {
		t.Error("nothing was lost without the alarm either")
	}
}

func TestWarningIsRepeatedOnlyWhileDataComes(t *testing.T) {
	// With an early alarm the relay lives on for long, and still sees data after its first warning.
	run := dyingRelay(t).Set("alarm_lifetime", 8).Run(20.05)
	if warnings := run.Sends("RCR").By(1); len(warnings) != 2 || run.Discoveries != 2 || run.OfferedPDR != 1 {
		t.Errorf("want the source to ignore the one repeat: %+v, %d searches, offered pdr %g", warnings, run.Discoveries, run.OfferedPDR)
	}
}

func TestSessionEndsAfterTheLastRetry(t *testing.T) {
	for _, retries := range []int{1, 3} {
		run := simtest.New(t, sqaodv.Definition, simtest.Chain(3)...).Set("max_retries", retries).Battery(1, 0.3).Flow(0, 2, 1, endless, 10).Run(60)
		warned := run.Sends("RCR")[0].Time
		if requests := run.Sends("RREQ").By(0).Between(warned, 60); len(requests) != retries {
			t.Errorf("want %d requests after the warning: %+v", retries, requests)
		}
		if late := run.Events.Did("generate", "data").Between(warned+10, 60); len(late) > 0 || run.InFlight > 0 || run.Generated != 590 {
			t.Errorf("%d packets were sent long after the warning, %d are in flight, %d were generated", len(late), run.InFlight, run.Generated)
		}
	}
}

func TestOrdinaryBreakDoesNotEndTheSession(t *testing.T) {
	run := simtest.New(t, sqaodv.Definition, simtest.Chain(3)...).Jump(1, 3, farAway).Jump(1, 40, simtest.Point{200, 0}).Flow(0, 2, 1, endless, 1).Run(70)
	run.WantRoute(t, 0, 65, 0, 1, 2)
}

func TestDyingDestinationStopsTheFlow(t *testing.T) {
	run := simtest.New(t, sqaodv.Definition, simtest.Chain(3)...).Battery(2, 0.3).Flow(0, 2, 1, endless, 10).Run(30)
	if len(run.Sends("STOP")) != 2 || len(run.Sends("RCR")) > 0 {
		t.Errorf("want one stop request over two hops: %+v", run.Sends("STOP"))
	}
	if run.PDR != 1 || run.OfferedPDR > 0.5 {
		t.Errorf("pdr %g and offered pdr %g, want the flow stopped before any loss", run.PDR, run.OfferedPDR)
	}
}

func TestDyingSourceSendsToTheEnd(t *testing.T) {
	run := simtest.New(t, sqaodv.Definition, simtest.Chain(3)...).Battery(0, 0.3).Flow(0, 2, 1, endless, 10).Run(30)
	sent := run.Sends("data").By(0)
	if gap := run.FirstDeath - sent[len(sent)-1].Time; !(gap < 0.1) || run.ControlTx != 4 {
		t.Errorf("the source stopped %g s before it died, after %d routing packets", gap, run.ControlTx)
	}
}

func TestErrorsAndRepairAreByFlow(t *testing.T) {
	scene := func() *simtest.Scene {
		return simtest.New(t, sqaodv.Definition, append(simtest.Chain(5), farAway)...).
			Jump(5, 5, simtest.Point{750, 100}).Jump(4, 5.1, simtest.Point{900, 150}).Flow(0, 4, 1, 8, 4).Flow(1, 4, 2, 3, 1)
	}
	run := scene().Run(9)
	run.WantRoute(t, 0, 5.2, 0, 1, 2, 3, 5, 4)
	if run.PDR != 1 {
		t.Errorf("want a local repair with no loss, got pdr %g", run.PDR)
	}
	run = scene().Set("local_repair", false).Run(9)
	run.WantRoute(t, 0, 6, 0, 1, 2, 3, 5, 4)
	if first := run.Sends("RERR")[0]; first.Node != 3 || first.Size != 24+2*16 {
		t.Errorf("want an error that lists both flows: %+v", first)
	}
	if passed := run.Sends("RERR").By(1).Between(5, 5.4); len(passed) != 1 {
		t.Errorf("want the error passed on before the next packet: %+v", passed)
	}
}

func TestAlarmedRelayAdmitsNothing(t *testing.T) {
	if admitted(drained(t, 0.52).Set("alarm_lifetime", 4).Flow(0, 2, 10, 11, 1).Run(11)) {
		t.Error("a relay under Threshold-2 admitted a short session")
	}
}

func TestFlowThatEndedLongAgoIsNotWarned(t *testing.T) {
	run := drained(t, 1).Flow(0, 2, 1, 3, 1).Run(40)
	if !admitted(run) || run.NodesAlive != 2 || len(run.Sends("RCR")) > 0 {
		t.Errorf("%d nodes are alive, and the relay sent %+v", run.NodesAlive, run.Sends("RCR"))
	}
}
