package aodvns3

import (
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// eagerTable goes over all routes at each look, as ns-3 does.
type eagerTable map[kernel.Node]route

func (e eagerTable) look(now time.Duration) {
	for dst, rt := range e {
		switch {
		case rt.deadline >= now:
		case rt.state == valid:
			rt.state, rt.deadline = invalid, now+15*time.Second
			e[dst] = rt
		case rt.state == invalid:
			delete(e, dst)
		}
	}
}

// ticking calls a function at node 0, which returns the time until the next call.
type ticking struct {
	kernel.Protocol
	timer kernel.Timer
}

func (p ticking) Reset() {
	p.Protocol.Reset()
	p.timer.After(0, time.Second, 0)
}

func TestTheLazyTableAgreesWithAnEagerOne(t *testing.T) {
	random, eager, seen := rand.New(rand.NewPCG(1, 2)), eagerTable{}, map[state]int{}
	var routes *table
	step := func(now time.Duration) {
		dst := kernel.Node(random.IntN(200))
		eager.look(now)
		var got route
		if rt := routes.get(0, dst); rt != nil {
			got = *rt
		}
		want := eager[dst]
		seen[want.state]++
		if got.state != want.state || got.deadline != want.deadline {
			t.Fatalf("at %v the route to %d is %+v, want %+v", now, dst, got, want)
		}
		if random.IntN(3) == 0 {
			rt := routes.ensure(0, dst)
			rt.state, rt.deadline = state(1+random.IntN(3)), now+time.Duration(random.IntN(100))*100*time.Millisecond
			routes.addPrecursor(0, rt, kernel.Node(random.IntN(3)))
			eager[dst] = *rt
		}
	}
	definition := kernel.Define("test", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		r := New(net, *params, aodv.Hooks{})
		routes = r.routes
		var timer kernel.Timer
		timer = net.NewTimer(func(kernel.Node, int64) {
			if net.Now() < 2000*time.Second {
				step(net.Now())
			} else {
				routes.look(0)
			}
			timer.After(0, time.Duration(random.IntN(3))*100*time.Millisecond, 0)
		})
		return ticking{r, timer}
	})
	simtest.New(t, definition, simtest.Chain(2)...).Set("hellos", false).Run(2100)
	if len(seen) != 4 {
		t.Errorf("the routes were only in the states %v", seen)
	}
	for dst, rt := range routes.routes.All(0) {
		if rt.state != searching {
			t.Errorf("the route to %d was never freed: %+v", dst, rt)
		}
	}
	if left := routes.precursors.Len(0); left > 3*routes.routes.Len(0) {
		t.Errorf("%d precursors are left for %d routes", left, routes.routes.Len(0))
	}
}
