package main

import (
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// scene puts nodes at rest at some places, in metres, with 10 J each. Node 0 sends node 1 four
// packets, a second apart. The radio's range is 250 m.
func scene(places ...[2]float64) kernel.Config {
	config := kernel.DefaultConfig()
	config.Nodes, config.Duration = len(places), 5*time.Second
	config.Batteries.InitialMin, config.Batteries.InitialMax = 10, 10
	config.Mobility.Model, config.Mobility.Given = "file", &scenario.Movement{}
	for _, place := range places {
		config.Mobility.Given.Tracks = append(config.Mobility.Given.Tracks, []scenario.Leg{{X: place[0], Y: place[1]}})
	}
	config.Traffic.Model = "file"
	config.Traffic.Given = []scenario.Flow{{
		Source: 0, Destination: 1, Size: 512, Interval: time.Second,
		Spells: []scenario.Spell{{Start: time.Second, Stop: kernel.Forever}},
	}}
	return config
}

// relayed is a scene whose only route has two hops.
func relayed() kernel.Config { return scene([2]float64{0, 0}, [2]float64{400, 0}, [2]float64{200, 0}) }

// simulate runs one replication, with the default parameters as change leaves them.
func simulate[P any](t *testing.T, config kernel.Config, protocol kernel.Definition, change func(*P)) *kernel.Result {
	t.Helper()
	params := protocol.Params()
	change(kernel.ParamsOf[P](params))
	sim, err := kernel.New(config, protocol, params)
	if err != nil {
		t.Fatal(err)
	}
	return sim.Run(1, 0)
}
