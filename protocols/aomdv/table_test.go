package aomdv

import (
	"math"
	"testing"
	"time"

	"manetsweep/kernel"
)

// sparse runs a network as a large one is run, and returns its digest and how many routes are left.
func sparse(t *testing.T, config kernel.Config, purgeEvery int) (digest uint64, routes int) {
	var r *Router
	sim, err := kernel.New(config, kernel.Define("aomdv", "", func(net *kernel.Net, params *Params) kernel.Protocol {
		r = New(net, *params, Hooks{})
		r.routes.dense, r.routes.sparse, r.routes.purge.Least = nil, kernel.NewTable[kernel.Node, route](net), purgeEvery
		return r
	}), nil)
	if err != nil {
		t.Fatal(err)
	}
	sim.Run(1, 1)
	digest = sim.Run(1, 0).Digest
	for n := range kernel.Node(config.Nodes) {
		routes += r.routes.sparse.Len(n)
	}
	return digest, routes
}

func TestHashingAndForgettingChangeNothing(t *testing.T) {
	for name, change := range map[string]func(*kernel.Config){
		"light":  func(*kernel.Config) {},
		"quirks": func(c *kernel.Config) { c.NS2Quirks = true },
		"tcp":    func(c *kernel.Config) { c.Traffic.Model, c.Traffic.Flows = "tcp", 2 },
		"congested": func(c *kernel.Config) {
			c.Traffic.Flows, c.Traffic.Rate, c.MAC.BasicRate, c.MAC.DataRate = 20, 20, 1e5, 1e5
		},
	} {
		config := kernel.DefaultConfig()
		config.Nodes, config.Width, config.Height, config.Duration, config.Mobility.MaxSpeed = 100, 1500, 1500, 120*time.Second, 60
		change(&config)
		sim, err := kernel.New(config, Definition, nil)
		if err != nil {
			t.Fatal(err)
		}
		dense := sim.Run(1, 0).Digest
		hashed, all := sparse(t, config, math.MaxInt)
		purged, left := sparse(t, config, 1)
		if hashed != dense || purged != dense || left >= all {
			t.Errorf("%s: the digests are %x, %x and %x; %d of %d routes are left", name, dense, hashed, purged, left, all)
		}
	}
}
