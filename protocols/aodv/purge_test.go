package aodv

import (
	"math"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel"
)

// purging builds AODV with a purge after so many new routes.
func purging(t *testing.T, config kernel.Config, every int, change func(*Params)) (sim *kernel.Simulator, r *Router) {
	sim, err := kernel.New(config, kernel.Define("aodv", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		change(params)
		r = New(net, *params, Hooks{})
		r.purge.Least = every
		return r
	}), nil)
	if err != nil {
		t.Fatal(err)
	}
	return sim, r
}

func TestForgettingChangesNothing(t *testing.T) {
	for name, change := range map[string]func(*kernel.Config, *Params){
		"light":  func(*kernel.Config, *Params) {},
		"quirks": func(c *kernel.Config, _ *Params) { c.NS2Quirks = true },
		"hellos": func(_ *kernel.Config, p *Params) { p.Hellos = true },
		"tcp":    func(c *kernel.Config, _ *Params) { c.Traffic.Model, c.Traffic.Flows = "tcp", 3 },
		"requests outlive routes": func(c *kernel.Config, p *Params) {
			p.ReverseRouteTimeout, p.SweepInterval, p.RequestMemory, p.Jitter = 100*time.Millisecond, 10*time.Millisecond, 300*time.Millisecond, 200*time.Millisecond
		},
	} {
		config := kernel.DefaultConfig()
		config.Nodes, config.Width, config.Height, config.Duration, config.Mobility.MaxSpeed = 100, 1500, 1500, 60*time.Second, 60
		change(&config, new(Params))
		var digests [2]uint64
		var routes [2]int
		for i, every := range []int{math.MaxInt, 1} {
			sim, r := purging(t, config, every, func(p *Params) { change(new(kernel.Config), p) })
			sim.Run(1, 1)
			digests[i] = sim.Run(1, 0).Digest
			for n := range kernel.Node(config.Nodes) {
				routes[i] += r.routes.Len(n)
			}
		}
		if digests[0] != digests[1] || routes[1] >= routes[0] {
			t.Errorf("%s: without and with purges, the digests are %x, and there are %d routes", name, digests, routes)
		}
	}
}

func TestALongListOfLossesIsInTheOrderOfFirstAcquaintance(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Nodes = 300
	sim, r := purging(t, config, 1, func(*Params) {})
	sim.Start(1, 0)
	var want []Key
	r.order.load(0)
	for i := range Key(250) {
		want = append(want, i*7%300)
		if i < 200 { // known at a purge
			r.order.add(want[i])
		}
	}
	for _, key := range slices.Concat(want[150:], want[:150]) {
		r.entry(0, key).adopt(1, 1, 2)
		r.routes.Get(0, key).expires = time.Second
	}
	r.loseNeighbour(0, 1)
	if !slices.Equal(r.lost, want) {
		t.Errorf("got %v, want %v", r.lost, want)
	}
}
