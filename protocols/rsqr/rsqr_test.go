package rsqr_test

import (
	"errors"
	"testing"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/rsqr"
)

// Under two-ray ground the signal is 1.5 times the threshold at 225.9 m, and 1.2 times at 238.9 m.

func TestWeakLinkIsRefused(t *testing.T) {
	for metres, want := range map[float64]float64{238: 1, 240: 0} {
		run := simtest.New(t, rsqr.Definition, simtest.Point{0, 0}, simtest.Point{metres, 0}).Flow(0, 1, 1, 5, 4).Run(40)
		if run.AdmissionRatio != want || run.OfferedPDR != want {
			t.Errorf("at %g m: admitted %g and delivered %g of the packets, want %g", metres, run.AdmissionRatio, run.OfferedPDR, want)
		}
	}
}

// passing has the destination, node 1, some metres from the source at 5 s, when a flow starts. A
// relay halfway offers a second path, of strong links.
func passing(t *testing.T, metres, speed float64) *simtest.Run {
	return simtest.New(t, rsqr.Definition, simtest.Point{0, 0}, simtest.Point{metres - 5*speed, 0}, simtest.Point{115, 0}).
		Move(1, 0, speed, 0).Flow(0, 1, 5, 5.1, 1).Run(6)
}

func TestOnlyAFadingLinkBetweenTheThresholdsIsAvoided(t *testing.T) {
	passing(t, 232, 3).WantRoute(t, 0, 5, 0, 2, 1)
	passing(t, 232, 0).WantRoute(t, 0, 5, 0, 1)
	passing(t, 232, -1).WantRoute(t, 0, 5, 0, 1)
	passing(t, 220, 3).WantRoute(t, 0, 5, 0, 1)
}

func TestSlowerFadeWins(t *testing.T) {
	// Relays 1 and 2 are both 232 m from the source at 5 s, and well in range of the destination.
	for fast, slow := range map[kernel.Node]kernel.Node{1: 2, 2: 1} {
		scene := simtest.New(t, rsqr.Definition, simtest.Point{0, 0}, simtest.Point{}, simtest.Point{}, simtest.Point{400, 0})
		scene.Jump(fast, 0, simtest.Point{232 - 5*8, 10}).Move(fast, 0, 8, 0).Jump(slow, 0, simtest.Point{232 - 5*2, -10}).Move(slow, 0, 2, 0)
		scene.Flow(0, 3, 5, 5.1, 1).Run(6).WantRoute(t, 0, 5, 0, slow, 3)
	}
}

func TestRouteStabilityIsTheProductOfItsLinks(t *testing.T) {
	// The ends part. By relay 1 both links fade, and score about 0.8 each. By relay 2 one link is
	// strong and the other scores about 0.7, so by the weakest link relay 1 would win.
	run := simtest.New(t, rsqr.Definition, simtest.Point{-174, 0}, simtest.Point{0, 130}, simtest.Point{-7, -112}, simtest.Point{174, 0}).
		Move(0, 0, -3.6, 0).Move(3, 0, 3.6, 0).Move(2, 0, -1, 0).Flow(0, 3, 5, 5.1, 1).Run(6)
	run.WantRoute(t, 0, 5, 0, 2, 3)
}

func TestHellosAreSentAndCounted(t *testing.T) {
	run := simtest.New(t, rsqr.Definition, simtest.Chain(2)...).Set("hello_interval", 0.5).Run(100)
	if run.HelloTx < 390 || run.HelloTx > 410 || run.ControlTx != run.HelloTx {
		t.Errorf("%d hellos among %d routing packets, want about 400", run.HelloTx, run.ControlTx)
	}
}

func TestFlowThatDoesNotFitIsRefused(t *testing.T) {
	// A flow between nodes 2 and 3 keeps the channel busy for about half of the time.
	scene := func(rate float64) *simtest.Scene {
		cell := []simtest.Point{{0, 0}, {100, 0}, {0, 100}, {100, 100}}
		return simtest.New(t, rsqr.Definition, cell...).Flow(2, 3, 0.5, 60, 150).Flow(0, 1, 5, 6, rate)
	}
	if run := scene(20).Run(7); run.Flows[1].Delivered != 20 {
		t.Errorf("delivered %d packets of a flow that fits", run.Flows[1].Delivered)
	}
	if run := scene(300).Run(30); run.Flows[1].Sent != 0 || run.Flows[0].Sent != run.Flows[0].Generated {
		t.Errorf("want only the first flow admitted: %+v", run.Flows)
	}
}

func TestBusyRelayIsAvoided(t *testing.T) {
	// Only relay 1 senses the flow between 6 and 7; the long way is by 3, 4 and 5.
	places := []simtest.Point{{0, 0}, {200, 0}, {400, 0}, {0, 210}, {200, 270}, {400, 210}, {200, -240}, {210, -240}}
	scene := simtest.New(t, rsqr.Definition, places...).Flow(6, 7, 0.5, 5, 200).Flow(0, 2, 5.1, 5.11, 250)
	scene.Config.Radio.SenseRange = 250
	scene.Run(6).WantRoute(t, 1, 5, 0, 3, 4, 5, 2)
}

func TestRequestOverTheDelayBoundIsDropped(t *testing.T) {
	run := simtest.New(t, rsqr.Definition, simtest.Chain(12)...).Set("max_delay", 0.02).Flow(0, 11, 1, 2, 4).Run(40)
	if run.Sent != 0 || len(run.Sends("RREQ").By(10)) > 0 {
		t.Errorf("%d packets were admitted, and the last relay sent %+v", run.Sent, run.Sends("RREQ").By(10))
	}
}

func TestViolatedBoundTriggersASearch(t *testing.T) {
	// At 5 s a burst from the relay fills its queue, which holds up the first flow for a while.
	scene := func() *simtest.Scene {
		return simtest.New(t, rsqr.Definition, append(simtest.Chain(3), simtest.Point{200, 100})...).Flow(0, 2, 1, 8, 50).Flow(1, 3, 5, 5.5, 250)
	}
	searches := func(run *simtest.Run) simtest.Events {
		return run.Sends("RREQ").By(0).Where(func(e kernel.Event) bool { return e.Src == 0 && e.Time > 2 })
	}
	run := scene().Run(9)
	notices := run.Events.Did("receive", "QOS-LOST").By(0)
	if len(searches(run)) == 0 || len(searches(run)) >= len(notices) || searches(run)[0].Time < notices[0].Time {
		t.Fatalf("want a search after a notice, but none for those about a route that was left: %+v, %+v", searches(run), notices)
	}
	if len(run.Events.Did("deliver", "data").By(2).Between(7, 8)) != 50 {
		t.Error("the flow was not admitted again")
	}
	run = scene().Set("late_packets", 1000).Run(9)
	if len(searches(run)) > 0 {
		t.Errorf("searched without a notice: %+v", searches(run))
	}
}

func TestPacketsThatWaitedForTheRouteAreNoViolation(t *testing.T) {
	run := simtest.New(t, rsqr.Definition, simtest.Point{0, 0}, simtest.Point{900, 0}).Jump(1, 2, simtest.Point{100, 0}).Flow(0, 1, 1, 5, 10).Run(6)
	if run.DelayP95 < 0.1 || len(run.Sends("QOS-LOST")) > 0 {
		t.Errorf("95th percentile of delay %g s, notices %+v", run.DelayP95, run.Sends("QOS-LOST"))
	}
}

func TestThresholdsMustBeInOrder(t *testing.T) {
	params := rsqr.Definition.Params().(*rsqr.Params)
	params.WeakSignal = 2
	var refusal *keys.Error
	if _, err := kernel.New(kernel.DefaultConfig(), rsqr.Definition, params); !errors.As(err, &refusal) || refusal.Key != "weak_signal" {
		t.Errorf("got %v", err)
	}
}

func TestPacketsThatStillWaitWereNotAdmitted(t *testing.T) {
	run := simtest.New(t, rsqr.Definition, simtest.Point{0, 0}, simtest.Point{242, 0}).Flow(0, 1, 1, 10, 2).Run(10)
	if run.Generated != 18 || run.Sent != 0 {
		t.Errorf("admitted %d of %d packets", run.Sent, run.Generated)
	}
}

// repeater has the first notice that reaches node 0 come again two seconds later.
type repeater struct {
	kernel.Protocol
	net  *kernel.Net
	done bool
}

func (r *repeater) AdmitMessage(n kernel.Node, p *kernel.Packet) bool {
	const noticeSize = 40
	if n == 0 && p.Dst == 0 && p.Size == noticeSize && !r.done {
		r.done = true
		r.net.SendAfter(p.From, 0, r.net.Copy(p.From, p), simtest.Seconds(2))
	}
	return true
}

func TestANoticeAboutAnEarlierRouteIsIgnored(t *testing.T) {
	repeating := kernel.Wrap("repeating", "", rsqr.Definition, func(net *kernel.Net, _ *struct{}, inner kernel.Protocol) kernel.Protocol {
		return &repeater{Protocol: inner, net: net}
	})
	run := simtest.New(t, repeating, append(simtest.Chain(3), simtest.Point{200, 100})...).Flow(0, 2, 1, 9, 50).Flow(1, 3, 5, 5.5, 250).Run(9)
	notices, requests := run.Events.Did("receive", "QOS-LOST").By(0).Between(7, 9), run.Sends("RREQ").Between(7, 9)
	if len(notices) != 1 || len(requests) > 0 {
		t.Errorf("want one late notice and no search: %+v, %+v", notices, requests)
	}
}
