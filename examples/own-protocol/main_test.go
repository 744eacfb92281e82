package main

import (
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// run sends one flow between nodes 0 and 1, which are 240 m apart. Node 2 stands halfway.
func run(t *testing.T, change func(*params)) *kernel.Result {
	config := kernel.DefaultConfig()
	config.Nodes, config.Duration = 3, 5*time.Second
	config.Batteries.InitialMin, config.Batteries.InitialMax = 10, 10
	config.Mobility.Model = "file"
	config.Mobility.Given = &scenario.Movement{Tracks: [][]scenario.Leg{{{X: 0}}, {{X: 240}}, {{X: 120}}}}
	config.Traffic.Model = "file"
	config.Traffic.Given = []scenario.Flow{{
		Source: 0, Destination: 1, Size: 512, Interval: time.Second,
		Spells: []scenario.Spell{{Start: time.Second, Stop: kernel.Forever}},
	}}

	p := definition.Params().(*params)
	change(p)
	sim, err := kernel.New(config, definition, p)
	if err != nil {
		t.Fatal(err)
	}
	return sim.Run(1, 0)
}

func TestRoutes(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*params)
		hops   float64
	}{
		{"two strong links beat a weak one", func(*params) {}, 2},
		{"unless weakness costs less than a hop", func(p *params) { p.WeakCost = 0.5 }, 1},
		{"or the relay is down to its reserve", func(p *params) { p.Reserve = 20 }, 1},
	} {
		if r := run(t, c.change); r.HopsMean != c.hops || r.PDR != 1 {
			t.Errorf("%s: delivered %g of the packets in %g hops, want all in %g", c.name, r.PDR, r.HopsMean, c.hops)
		}
	}
}
