package dsdvns3

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// A step is done to the router at some time, in seconds.
type step struct {
	at float64
	do func(r *router)
}

// hear has node 0 read an update of a neighbour.
func hear(at float64, sender kernel.Node, adverts ...advert) step {
	return step{at, func(r *router) {
		p := r.update.New(sender, kernel.Broadcast, updateSize)
		for _, a := range adverts {
			a.appendTo(p)
		}
		r.onUpdate(0, p)
		r.net.Drop(p, kernel.NoRoute)
	}}
}

type scripted struct {
	*router
	steps []step
	timer kernel.Timer
}

func (s scripted) Reset() {
	s.router.Reset()
	for i, step := range s.steps {
		s.timer.At(0, simtest.Seconds(step.at), int64(i))
	}
}

// alone draws six nodes that are out of each other's range, so that node 0 knows only what the steps tell it.
func alone(t *testing.T, steps ...step) *simtest.Scene {
	protocol := kernel.Define("scripted", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		r := newRouter(net, *params)
		return scripted{r, steps, net.NewTimer(func(_ kernel.Node, i int64) { steps[i].do(r) })}
	})
	places := make([]simtest.Point, 6)
	for i := range places {
		places[i][0] = 1000 * float64(i)
	}
	scene := simtest.New(t, protocol, places...)
	scene.Config.UseStandard("ideal")
	return scene
}

// An update is sent within a millisecond of its time, and has so many adverts.
type update struct {
	at      float64
	adverts int
}

// wantUpdates checks node 0's updates in a span of time.
func wantUpdates(t *testing.T, run *simtest.Run, from, until float64, want ...update) {
	t.Helper()
	var got []update
	for _, e := range run.Sends("UPDATE").By(0).Between(from, until) {
		got = append(got, update{e.Time, (e.Size - 28) / 12})
	}
	same := func(got, want update) bool {
		return got.adverts == want.adverts && math.Abs(got.at-want.at-0.0005) < 0.000501
	}
	if !slices.EqualFunc(got, want, same) {
		t.Errorf("the updates are %v, want %v", got, want)
	}
}

func wantTable(t *testing.T, at float64, want ...kernel.Node) step {
	return step{at, func(r *router) {
		var got []kernel.Node
		for dst := range r.routes.All(0) {
			got = append(got, dst)
		}
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("at %g s the table has %v, want %v", at, got, want)
		}
	}}
}

func TestPeriodicUpdatesStartInStep(t *testing.T) {
	run := alone(t).Run(31)
	for n := range kernel.Node(6) {
		sent := run.Sends("UPDATE").By(n)
		if len(sent) != 3 || sent[0].Time > 0.001 || sent[2].Time < 30 || sent[2].Time > 30.051 || sent[0].Size != 40 {
			t.Errorf("node %d sent %+v", n, sent)
		}
	}
}

func TestHoldTimes(t *testing.T) {
	changes := []step{hear(1, 1, advert{5, 2, 2}), hear(3, 2, advert{5, 4, 3}), hear(8, 1, advert{5, 4, 2})}
	// The first hold is 0.875 * 5 s + 0.125 * 2 s, and the second 0.875 * 4.625 s + 0.125 * 5 s.
	wantUpdates(t, alone(t, changes...).Run(15), 0.5, 15, update{1, 2}, update{7.625, 2}, update{12.671875, 2})
	wantUpdates(t, alone(t, changes...).Set("weighted_factor", 0.5).Run(15), 0.5, 15, update{1, 2}, update{6.5, 2}, update{12.25, 2})
	wantUpdates(t, alone(t, changes...).Set("settling_time", 0).Run(15), 0.5, 15, update{1, 2}, update{3, 2}, update{8, 2})
	wantUpdates(t, alone(t, changes...).Set("wst", false).Set("settling_time", 4).Run(15), 0.5, 15, update{1, 2}, update{7, 2}, update{12, 2})

	// A new number of the same length ends the hold, and is advertised at once.
	sameLength := alone(t, changes[0], changes[1], hear(4, 1, advert{5, 6, 3}))
	wantUpdates(t, sameLength.Run(15), 0.5, 15, update{1, 2}, update{4, 2})
}

func TestASecondAdvertCancelsATriggeredUpdate(t *testing.T) {
	run := alone(t, hear(1, 1, advert{5, 2, 2}), hear(2, 1, advert{5, 4, 2}), hear(2, 2, advert{5, 4, 2}), step{3, func(r *router) {
		if rt := r.routes.Get(0, 5); rt.sequence != 2 {
			t.Errorf("the route is %+v, but its new number should have stalled", rt)
		}
	}}).Run(15)
	wantUpdates(t, run, 0.5, 15, update{1, 2})
}

// The try that an update without news has caused still serves the news that follows it.
func TestEachUpdateCausesATry(t *testing.T) {
	steps := slices.Repeat([]step{hear(1, 1)}, 200)
	run := alone(t, append(steps, hear(1, 1, advert{5, 2, 2}))...).Run(2)
	if sent := run.Sends("UPDATE").By(0).Between(1, 2); len(sent) != 1 || sent[0].Time > 1.00005 {
		t.Errorf("the updates are %+v, want one at the earliest of 201 tries", sent)
	}
}

func TestAggregationGathersChanges(t *testing.T) {
	scene := alone(t, hear(1, 1, advert{5, 2, 2}), hear(1.2, 1, advert{4, 2, 2}))
	wantUpdates(t, scene.Set("route_aggregation", true).Set("route_aggregation_time", 0.5).Run(15), 0.5, 15, update{1.5, 3})
}

func TestAPurgeTakesOldRoutesAndThoseThroughThem(t *testing.T) {
	steps := []step{
		hear(1, 1, advert{1, 2, 1}), hear(10, 1, advert{5, 2, 2}), hear(10, 2, advert{2, 2, 1}, advert{4, 2, 2}),
		wantTable(t, 49, 1, 2, 4, 5), // the route to node 1 is too old, but the node has sent nothing
	}
	run := alone(t, append(steps, wantTable(t, 50.1, 2, 4))...).Flow(0, 4, 50, 50.1, 1).Run(51)
	wantUpdates(t, run, 46, 51, update{50, 3})

	// A periodic update lists the purged routes itself.
	run = alone(t, append(steps, wantTable(t, 61))...).Run(62)
	if sent := run.Sends("UPDATE").By(0).Between(46, 62); len(sent) != 1 || sent[0].Size != 28+5*12 {
		t.Errorf("the updates are %+v, want one with five adverts", sent)
	}
	alone(t, steps[0], wantTable(t, 29, 1), wantTable(t, 31)).Set("holdtimes", 1).Run(32)
}

func TestOnlyTheNextHopCanBreakARoute(t *testing.T) {
	run := alone(t,
		hear(1, 1, advert{1, 10, 1}, advert{5, 10, 2}), hear(2, 2, advert{2, 10, 1}, advert{1, 12, 2}),
		hear(3, 3, advert{1, 13, 2}), wantTable(t, 3.5, 1, 2, 5),
		hear(4, 2, advert{1, 3, 2}), wantTable(t, 4.5, 2), // however old the number is
	).Run(15)
	// The route to node 1 keeps the hold that began at 2 s.
	wantUpdates(t, run, 3, 15, update{4, 2}, update{6.5, 2})
}

func TestAPacketFollowsTheRouteToItsNextHop(t *testing.T) {
	run := alone(t, hear(1, 1, advert{1, 2, 1}, advert{5, 2, 2}), hear(3, 2, advert{2, 2, 1}, advert{1, 4, 2})).Flow(0, 5, 2, 5, 0.5).Run(5)
	if sent := run.Sends("data"); len(sent) != 2 || sent[0].To != 1 || sent[1].To != 2 {
		t.Errorf("the data went %+v, want to node 1 and then to node 2", sent)
	}
}

func TestTheBufferKeepsItsOldestPackets(t *testing.T) {
	scene := func() *simtest.Scene { return alone(t, hear(5, 1, advert{1, 2, 1})).Flow(0, 1, 1, 3, 4) }
	run := scene().Run(6)
	sent := run.Sends("data")
	if run.DropBuffer != 3 || len(sent) != 5 || sent[0].Number != 0 || sent[4].Number != 4 || sent[0].Time > 5.001 || sent[4].Time > 5.401 {
		t.Errorf("%d packets found no room, and these were sent: %+v", run.DropBuffer, sent)
	}
	for key, value := range map[string]any{"max_queued_packets_per_dst": 2, "max_queue_len": 2} {
		if r := scene().Set(key, value).Run(6); r.DropBuffer != 6 {
			t.Errorf("%s = %v: %d packets found no room, want 6", key, value, r.DropBuffer)
		}
	}
	if r := scene().Set("max_queue_time", 2).Run(6); r.DropTimeout != 5 {
		t.Errorf("%d packets waited too long, want 5", r.DropTimeout)
	}
	if r := scene().Set("buffering", false).Run(6); r.DropNoRoute != 8 {
		t.Errorf("without a buffer %d packets had no route, want 8", r.DropNoRoute)
	}
}

func chain(t *testing.T, places []simtest.Point) *simtest.Scene {
	scene := simtest.New(t, Definition, places...).Set("period", 2)
	scene.Config.UseStandard("ideal")
	return scene
}

func TestALongChainNeedsFragmentsAndOutlastsTheTTL(t *testing.T) {
	scene := chain(t, simtest.Chain(200)).Set("period", 5).Flow(0, 70, 6, 6.1, 1).Flow(0, 60, 6, 6.1, 1)
	run := scene.Run(7)
	if fragments := run.Sends("UPDATE").By(100).Between(5, 6).Where(func(e kernel.Event) bool { return e.Size == 2292 }); len(fragments) != 1 {
		t.Errorf("a table of 200 routes gave the full fragments %+v, want one", fragments)
	}
	if run.Delivered != 1 || run.DropLoop != 1 || len(run.Sends("ICMP")) != 64 {
		t.Errorf("%d packets arrived, %d ran out of TTL, and ICMP was sent %d times", run.Delivered, run.DropLoop, len(run.Sends("ICMP")))
	}
}

func TestAttacks(t *testing.T) {
	run := func(attack scenario.Attack) *simtest.Run {
		return chain(t, []simtest.Point{{0, 0}, {400, 0}, {200, 0}}).Attack(2, attack).Flow(0, 1, 3, 5, 2).Run(7)
	}
	if r := run(scenario.Attack{Drop: 1}); r.DropAttack != 4 {
		t.Errorf("a black hole took %d of 4 packets", r.DropAttack)
	}
	r := run(scenario.Attack{Selfish: true})
	if sent := r.Sends("UPDATE").By(2); len(r.Sends("data")) > 0 || len(sent) != 4 || sent[3].Size != 40 {
		t.Errorf("a selfish node sent %+v, want four updates that list only itself", sent)
	}
}
