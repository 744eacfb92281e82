package aodvns3_test

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodvns3"
)

func with(hooks aodv.Hooks) kernel.Definition {
	return kernel.Define("variant", "", func(net *kernel.Net, params *aodvns3.Params) kernel.Protocol {
		return aodvns3.New(net, *params, hooks)
	})
}

// diamond has the paths 0, 1, 3 and 0, 2, 3, and a flow along them. Only the destination answers.
func diamond(t *testing.T, protocol kernel.Definition) *simtest.Scene {
	scene := ideal(t, protocol, []simtest.Point{{0, 0}, {180, 140}, {180, -140}, {360, 0}}...)
	return scene.Set("destination_only", true).Flow(0, 3, 1, 3, 4)
}

func busyDigest(t *testing.T, protocol kernel.Definition, params any) uint64 {
	config := kernel.DefaultConfig()
	config.Nodes, config.Duration, config.Mobility.MaxSpeed, config.Traffic.Flows = 40, 20*time.Second, 30, 20
	config.Width, config.Height = 2200, 400
	sim, err := kernel.New(config, protocol, params)
	if err != nil {
		t.Fatal(err)
	}
	return sim.Run(1, 0).Digest
}

func TestEveryKeyHasAnEffect(t *testing.T) {
	usual := busyDigest(t, aodvns3.Definition, nil)
	declared, err := keys.Of(aodvns3.Definition.Params())
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range declared {
		params := aodvns3.Definition.Params()
		switch old := key.Get(params).(type) {
		case bool:
			key.Set(params, !old)
		case float64:
			key.Set(params, old/10)
		case int64:
			key.Set(params, int64(1))
			if old == 1 {
				key.Set(params, int64(3))
			}
		}
		if busyDigest(t, aodvns3.Definition, params) == usual {
			t.Errorf("%s = %v changes nothing", key.Name, key.Get(params))
		}
	}
}

func TestHooksThatDecideAsNS3DoesChangeNothing(t *testing.T) {
	hooked := kernel.Define("hooked", "", func(net *kernel.Net, params *aodvns3.Params) kernel.Protocol {
		var r *aodvns3.Router
		hooks := aodv.Hooks{
			AcceptRequest: func(kernel.Node, *kernel.Packet) bool { return true },
			Duplicate:     func(kernel.Node, *kernel.Packet) {},
			Relay:         func(n kernel.Node, p *kernel.Packet) { r.Rebroadcast(n, p) },
			Answer: func(_ kernel.Node, _ *kernel.Packet, route aodv.Route, answer bool) (aodv.Route, bool) {
				return route, answer
			},
			AcceptReply: func(kernel.Node, *kernel.Packet, aodv.Route) bool { return true },
			FillRequest: func(kernel.Node, *kernel.Packet) {},
			FillReply:   func(_ kernel.Node, _, _ *kernel.Packet) {},
			Repair:      func(kernel.Node, *kernel.Packet, aodv.Route) bool { return false },
		}
		for field, value := range reflect.ValueOf(hooks).Fields() {
			if value.IsZero() {
				t.Errorf("aodv has a new hook, %s, which aodvns3 must call too", field.Name)
			}
		}
		r = aodvns3.New(net, *params, hooks)
		return r
	})
	if busyDigest(t, hooked, nil) != busyDigest(t, aodvns3.Definition, nil) {
		t.Error("the hooks changed the result")
	}
}

func TestAcceptRequestAndRelayChooseThePath(t *testing.T) {
	for relay := kernel.Node(1); relay <= 2; relay++ {
		accept := func(n kernel.Node, p *kernel.Packet) bool { return n != 3 || p.From == relay }
		diamond(t, with(aodv.Hooks{AcceptRequest: accept})).Run(3).WantRoute(t, 0, 2, 0, relay, 3)

		choosy := kernel.Define("choosy", "", func(net *kernel.Net, params *aodvns3.Params) kernel.Protocol {
			return aodvns3.New(net, *params, aodv.Hooks{Relay: func(n kernel.Node, p *kernel.Packet) {
				if n == relay {
					net.Send(n, kernel.Broadcast, p)
				} else {
					net.Drop(p, kernel.NoRoute)
				}
			}})
		})
		diamond(t, choosy).Run(3).WantRoute(t, 0, 2, 0, relay, 3)
	}
}

func TestDuplicateIsToldOfLaterCopies(t *testing.T) {
	var told []kernel.Node
	diamond(t, with(aodv.Hooks{Duplicate: func(n kernel.Node, _ *kernel.Packet) { told = append(told, n) }})).Run(3)
	if !slices.Equal(told, []kernel.Node{3}) {
		t.Errorf("the nodes %v were told, want the destination once", told)
	}
}

func TestAnswerAndAcceptReply(t *testing.T) {
	lie := func(n kernel.Node, _ *kernel.Packet, route aodv.Route, _ bool) (aodv.Route, bool) {
		return aodv.Route{Hops: 4, Sequence: route.Sequence + 500}, n == 2
	}
	diamond(t, with(aodv.Hooks{Answer: lie})).Run(3).WantRoute(t, 0, 1, 0, 2, 3)

	var refused []aodv.Route
	doubt := func(_ kernel.Node, _ *kernel.Packet, offered aodv.Route) bool {
		if offered.Sequence >= 500 {
			refused = append(refused, offered)
		}
		return offered.Sequence < 500
	}
	diamond(t, with(aodv.Hooks{Answer: lie, AcceptReply: doubt})).Run(3).WantRoute(t, 0, 1, 0, 1, 3)
	if want := (aodv.Route{NextHop: 2, Hops: 5, Sequence: 500}); len(refused) == 0 || refused[0] != want {
		t.Errorf("refused %+v, want %+v first", refused, want)
	}
}

func TestFilledFieldsTravelWithTheMessages(t *testing.T) {
	var arrived []int64
	run := ideal(t, with(aodv.Hooks{
		FillRequest: func(n kernel.Node, p *kernel.Packet) { p.List, p.Size = append(p.List, int64(n)), p.Size+4 },
		FillReply: func(n kernel.Node, reply, request *kernel.Packet) {
			if request != nil {
				reply.List = append(reply.List, request.List...)
			}
			reply.List = append(reply.List, int64(n))
		},
		AcceptReply: func(_ kernel.Node, p *kernel.Packet, _ aodv.Route) bool {
			arrived = slices.Clone(p.List)
			return true
		},
	}), simtest.Chain(4)...).Set("destination_only", true).Flow(0, 3, 1, 2, 1).Run(2)
	if want := []int64{0, 1, 2, 3, 2, 1}; !slices.Equal(arrived, want) {
		t.Errorf("the reply came with %v, want %v", arrived, want)
	}
	if size := run.Sends("RREQ").By(2)[0].Size; size != 52+3*4 {
		t.Errorf("the second relay's request has %d B", size)
	}
}

func TestRepair(t *testing.T) {
	run := func(spareComes bool, hooks aodv.Hooks) *simtest.Run {
		scene := ideal(t, with(hooks), append(simtest.Chain(4), faraway)...).Flow(0, 3, 1, 8, 4).Jump(2, 5.1, simtest.Point{9000, 0})
		if spareComes {
			scene.Jump(4, 3, simtest.Point{400, 50})
		}
		return scene.Run(8)
	}
	repair := aodv.Hooks{Repair: func(n kernel.Node, _ *kernel.Packet, broken aodv.Route) bool {
		return n == 1 && broken.NextHop == 2 && broken.Hops == 2
	}}
	if r := run(true, aodv.Hooks{}); r.DropLink != 1 || len(ownRequests(r, 1)) > 0 {
		t.Errorf("ns-3's AODV lost %d packets with the link, and its relay asked %+v", r.DropLink, ownRequests(r, 1))
	}
	if r := run(true, repair); r.Delivered != r.Sent || len(ownRequests(r, 0).Between(5, 8)) > 0 {
		t.Errorf("with repair %d of %d packets arrived, and the source asked %+v", r.Delivered, r.Sent, ownRequests(r, 0))
	}
	failed := run(false, repair)
	if again := ownRequests(failed, 0).Between(5, 8); len(ownRequests(failed, 1)) != 1 || len(again) == 0 || again[0].Time < 5.73 {
		t.Errorf("a repair that fails asked %+v, and the source then %+v", ownRequests(failed, 1), again)
	}
}

func TestTheRoutersMethods(t *testing.T) {
	protocol := script{
		1: func(r *aodvns3.Router) { r.Discover(0, 3) },
		2: func(r *aodvns3.Router) {
			if route, ok := r.Route(0, r.KeyOf(&kernel.Packet{Dst: 3})); !ok || route.NextHop != 1 || route.Hops != 3 {
				t.Errorf("Discover found %+v, %t", route, ok)
			}
			r.Invalidate(0, 3)
			if _, ok := r.Route(0, 3); ok {
				t.Error("Invalidate left the route valid")
			}
		},
		4: func(r *aodvns3.Router) { r.DropWaiting(0, 4) },
	}.definition()
	run := ideal(t, protocol, append(simtest.Chain(4), faraway)...).Flow(0, 4, 3, 3.1, 1).Run(5)
	wantTimes(t, "the waiting packet was dropped", run.Events.Did("drop", "data"), 4)
}
