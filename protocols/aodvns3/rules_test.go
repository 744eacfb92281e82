package aodvns3_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodvns3"
)

var faraway = simtest.Point{0, 9000}

// ideal draws a scene on the link layer that loses nothing, so that only the protocol decides.
func ideal(t *testing.T, protocol kernel.Definition, places ...simtest.Point) *simtest.Scene {
	scene := simtest.New(t, protocol, places...)
	scene.Config.UseStandard("ideal")
	return scene
}

// A script has things to do to a router, by their time in seconds.
type script map[float64]func(*aodvns3.Router)

type scripted struct {
	*aodvns3.Router
	start func()
}

func (s scripted) Reset() {
	s.Router.Reset()
	s.start()
}

func (s script) definition() kernel.Definition {
	return kernel.Define("scripted", "", func(net *kernel.Net, params *aodvns3.Params) kernel.Protocol {
		r := aodvns3.New(net, *params, aodv.Hooks{})
		timer := net.NewTimer(func(_ kernel.Node, at int64) { s[math.Float64frombits(uint64(at))](r) })
		return scripted{r, func() {
			for at := range s {
				timer.At(0, simtest.Seconds(at), int64(math.Float64bits(at)))
			}
		}}
	})
}

// wantTimes checks that each event came at its time, or up to 10 whole milliseconds later.
func wantTimes(t *testing.T, what string, events simtest.Events, want ...float64) {
	t.Helper()
	var got []float64
	for _, e := range events {
		got = append(got, e.Time)
	}
	jittered := func(got, want float64) bool {
		late := 1000 * (got - want)
		return late > -1e-6 && late < 10+1e-6 && math.Abs(late-math.Round(late)) < 1e-6
	}
	if !slices.EqualFunc(got, want, jittered) {
		t.Errorf("%s at %v, want %v", what, got, want)
	}
}

func ownRequests(run *simtest.Run, n kernel.Node) simtest.Events {
	return run.Sends("RREQ").By(n).Where(func(e kernel.Event) bool { return e.Src == n })
}

// The times are those measured on ns-3.
func TestASearchWidensItsRingsAndGivesUp(t *testing.T) {
	run := ideal(t, aodvns3.Definition, append(simtest.Chain(10), faraway)...).Flow(0, 10, 1, 1.1, 1).Run(20)
	wantTimes(t, "requests", ownRequests(run, 0), 1, 1.24, 1.64, 2.2, 2.92, 5.72)
	wantTimes(t, "the packet was dropped", run.Events.Did("drop", "data"), 11.32)
	for n, want := range []int{6, 5, 5, 4, 4, 3, 3, 2, 2} { // by the TTLs 1, 3, 5, 7, 35 and 35
		if got := len(run.Sends("RREQ").By(kernel.Node(n))); got != want {
			t.Errorf("node %d sent %d requests, want %d", n, got, want)
		}
	}
	if run.Discoveries != 1 {
		t.Errorf("%d searches were counted", run.Discoveries)
	}
}

func TestARequestOverTheLimitWaitsForTheNextSecond(t *testing.T) {
	scene := ideal(t, aodvns3.Definition, simtest.Point{}, faraway).Set("rreq_rate_limit", 2)
	wantTimes(t, "requests", ownRequests(scene.Flow(0, 1, 1, 1.1, 1).Run(2.5), 0), 1, 1.24, 2.0001)
}

func TestAnOldRouteBackKeepsItsState(t *testing.T) {
	check := func(want bool) func(*aodvns3.Router) {
		return func(r *aodvns3.Router) {
			if route, ok := r.Route(2, 0); ok != want || route.Hops != 2 {
				t.Errorf("node 2's route to the origin is %+v, and valid is %t; want %t", route, ok, want)
			}
		}
	}
	// The first search leaves a route that expires at about 11 s. The second search reaches node 2 at 15.24 s.
	protocol := script{2: check(true), 14: check(false), 16: check(false)}.definition()
	run := ideal(t, protocol, append(simtest.Chain(3), faraway)...).Flow(0, 3, 1, 1.1, 1).Flow(0, 3, 15, 15.1, 1).Run(17)
	if len(run.Sends("RREQ").By(2).Between(15, 16)) == 0 {
		t.Error("node 2 took no request of the second search")
	}
}

func TestRequestsPutHellosOff(t *testing.T) {
	run := ideal(t, aodvns3.Definition, simtest.Point{}, faraway).Flow(0, 1, 1.5, 1.6, 1).Run(9)
	// The requests are made at 1.5, 1.74, 2.14, 2.7, 3.42 and 6.22 s.
	wantTimes(t, "hellos", run.Sends("HELLO").By(0).Between(1.5, 9), 4.42, 5.42, 7.22, 8.22)
	if idle := run.Sends("HELLO").By(1); len(idle) != 9 || idle[0].Time > 0.11 {
		t.Errorf("a node on no route sent the hellos %+v, want one in each second", idle)
	}
}

// A source notes its next hop when the reply comes, which is before it has asked ARP for that hop's address.
func TestAReportOfTheMACNeedsTheNeighboursAddress(t *testing.T) {
	for _, arp := range []bool{false, true} {
		scene := simtest.New(t, aodvns3.Definition, simtest.Point{}, simtest.Point{40, 0}, simtest.Point{80, 0}).Set("hellos", false)
		scene.Config.UseStandard("802.11a")
		scene.Config.MAC.NoARP, scene.Config.MAC.ARPModel = !arp, "ns-3"
		run := scene.Flow(0, 2, 1, 6, 10).Jump(1, 1.55, faraway).Run(6)
		again := ownRequests(run, 0).Between(1.5, 6)[0].Time
		if arp && again < 4 || !arp && again > 1.8 {
			t.Errorf("with ARP %t the source searched again at %g s", arp, again)
		}
	}
}

func TestWithoutHellosAWorkingRouteBreaksUnlessInAList(t *testing.T) {
	run := func(inList bool) simtest.Events {
		scene := ideal(t, aodvns3.Definition, simtest.Chain(3)...).Set("hellos", false).Set("in_list", inList)
		return ownRequests(scene.Flow(0, 2, 1, 6, 10).Run(6), 0).Between(1.5, 6)
	}
	if requests := run(false); len(requests) != 1 || requests[0].Time < 4.2 || requests[0].Time > 5.4 {
		t.Errorf("the requests are %+v, want one 3 to 4 s after the route was found", requests)
	}
	if requests := run(true); len(requests) > 0 {
		t.Errorf("in a list the source searched again: %+v", requests)
	}
}

func TestARelayAnswersForItsNeighbour(t *testing.T) {
	run := func(key string, value bool) *simtest.Run {
		return ideal(t, aodvns3.Definition, simtest.Chain(3)...).Set(key, value).Flow(0, 2, 1.5, 2, 4).Run(3)
	}
	usual := run("gratuitous_reply", true)
	replies := usual.Sends("RREP")
	if len(replies) != 2 || replies[0].Node != 1 || replies[0].To != 0 || replies[1].To != 2 || replies[1].Src != 0 {
		t.Errorf("the replies are %+v, want the relay's, and a gratuitous one", replies)
	}
	for kind, size := range map[string]int{"RREQ": 52, "RREP": 48, "HELLO": 48, "RREP-ACK": 30} {
		if sent := usual.Sends(kind); len(sent) == 0 || sent[0].Size != size {
			t.Errorf("%s: got %+v, want %d B", kind, sent, size)
		}
	}
	if replies := run("gratuitous_reply", false).Sends("RREP"); len(replies) != 1 {
		t.Errorf("without gratuitous replies there are %+v", replies)
	}
	if replies := run("destination_only", true).Sends("RREP"); replies[0].Node != 2 || replies[0].Time < 1.74 {
		t.Errorf("under destination_only the replies are %+v", replies)
	}
}

func TestABreakIsReportedToThePrecursors(t *testing.T) {
	run := ideal(t, aodvns3.Definition, simtest.Chain(5)...).Flow(0, 4, 1, 8, 4).Jump(4, 5.1, faraway).Run(8)
	errors := run.Sends("RERR")
	if len(errors) != 3 || errors[0].Size != 40 {
		t.Fatalf("the errors are %+v, want three of 40 B", errors)
	}
	for i, e := range errors {
		if want := kernel.Node(3 - i); e.Node != want || e.To != want-1 {
			t.Errorf("error %d went from %d to %d", i, e.Node, e.To)
		}
	}
	if again := ownRequests(run, 0).Between(5, 8); len(again) == 0 || again[0].Time < 5.5 {
		t.Errorf("the source's requests are %+v, want the first with its next packet, at 5.5 s", again)
	}
}

// Node 0 has a route to node 1 with a known number, but it is invalid. No message but a hello or a new request mends that.
func TestAMessageForANeighbourWithNoRouteStartsASearch(t *testing.T) {
	protocol := script{1.5: func(r *aodvns3.Router) { r.Invalidate(0, 1) }}.definition()
	run := ideal(t, protocol, simtest.Chain(3)...).Flow(0, 2, 1.6, 1.7, 1).Run(2)
	requests, acks := ownRequests(run, 0), run.Sends("RREP-ACK")
	if len(requests) != 2 || requests[1].Dst != 1 || len(acks) != 1 || acks[0].Time < requests[1].Time {
		t.Errorf("got the requests %+v and the acknowledgements %+v; want one that waits for a search", requests, acks)
	}
}

func TestAnExpiredTTLCausesAnUncountedICMPMessage(t *testing.T) {
	scene := ideal(t, aodvns3.Definition, simtest.Chain(70)...).Set("net_diameter", 100).Set("ttl_start", 100)
	run := scene.Set("net_traversal_time", 10).Flow(0, 69, 1, 1.1, 1).Run(4)
	sent := run.Sends("ICMP")
	if run.DropLoop != 1 || len(sent) != 64 || sent[0].Node != 64 || sent[0].Size != 56 {
		t.Errorf("%d packets ran out of TTL, and ICMP was sent %d times; want 1, and 64", run.DropLoop, len(sent))
	}
	all := run.Events.Where(func(e kernel.Event) bool { return e.Action == "send" && e.Kind != "data" })
	if int(run.ControlTx) != len(all)-len(sent) {
		t.Errorf("control_tx is %d, of %d messages of which %d are ICMP's", run.ControlTx, len(all), len(sent))
	}
}

func TestAttacks(t *testing.T) {
	// The only path is 0, 2, 3, 1. Node 4 hears node 0 alone.
	run := func(attacker kernel.Node, attack scenario.Attack) *simtest.Run {
		places := []simtest.Point{{0, 0}, {600, 0}, {200, 0}, {400, 0}, {-200, 0}}
		return ideal(t, aodvns3.Definition, places...).Attack(attacker, attack).Flow(0, 1, 1, 11, 4).Run(12)
	}
	if r := run(4, scenario.Attack{Drop: 1}); r.Delivered != 40 {
		t.Errorf("a black hole off the path let %d of 40 packets arrive", r.Delivered)
	}
	if r := run(4, scenario.Attack{Drop: 1, Lure: true}); r.DropAttack != 40 {
		t.Errorf("a black hole that lures took %d of 40 packets", r.DropAttack)
	}
	if r := run(3, scenario.Attack{Drop: 1}); r.DropAttack != 40 {
		t.Errorf("a black hole on the path took %d of 40 packets", r.DropAttack)
	}
	if r := run(2, scenario.Attack{Drop: 0.5, Lure: true}); r.Delivered < 10 || r.DropAttack < 10 || r.Delivered+r.DropAttack != 40 {
		t.Errorf("a grey hole that lures took %d of 40 packets, and %d arrived", r.DropAttack, r.Delivered)
	}
	r := run(3, scenario.Attack{Selfish: true})
	if sent := len(r.Sends("RREQ").By(3)) + len(r.Sends("RREP").By(3)); r.Delivered > 0 || sent > 0 || len(r.Sends("HELLO").By(3)) == 0 {
		t.Errorf("a selfish node sent %d requests and replies, and %d packets arrived", sent, r.Delivered)
	}
}
