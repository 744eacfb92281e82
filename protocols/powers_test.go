package protocols_test

import (
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols"
	"manetsweep/protocols/oracle"
	"manetsweep/protocols/static"
)

// A protocol that judged links by the ordinary nodes' range would fail this.
func TestAClassOfAllNodesIsLikeRaisingThePower(t *testing.T) {
	for _, protocol := range protocols.Builtin() {
		digest := func(raise func(*kernel.Config)) uint64 {
			config := kernel.DefaultConfig()
			config.UseStandard("802.11a")
			config.Nodes, config.Width, config.Height, config.Duration = 16, 700, 500, 15*time.Second
			config.Mobility.MaxSpeed, config.Traffic.Flows, config.Traffic.StartMax = 40, 4, 5*time.Second
			raise(&config)
			sim, err := kernel.New(config, protocol, nil)
			if err != nil {
				t.Fatal(err)
			}
			return sim.Run(1, 0).Digest
		}
		byKey := digest(func(c *kernel.Config) { c.Radio.TxDBm = 36.6 })
		byClass := digest(func(c *kernel.Config) { c.TakeShare("all", 1).TxDBm = 36.6 })
		if byKey != byClass {
			t.Errorf("%s: the runs differ", protocol.Name())
		}
	}
}

func TestYardsticksUseOnlyLinksThatWorkBothWays(t *testing.T) {
	// Nodes 2 and 3 reach 250 m, and so all the others. Those reach 51 m. Node 4 is out of everyone's reach.
	strong := func(c *scenario.Class) { c.TxDBm = 36.6 }
	for _, protocol := range []kernel.Definition{oracle.Definition, static.Definition} {
		scene := simtest.New(t, protocol, simtest.Point{}, simtest.Point{280, 0}, simtest.Point{40, 0}, simtest.Point{240, 0}, simtest.Point{140, 100})
		scene.Config.UseStandard("802.11a")
		run := scene.Class(2, strong).Class(3, strong).Flow(0, 1, 1, 2, 5).Flow(1, 0, 2, 3, 5).Flow(2, 4, 3, 5, 5).Run(6)
		run.WantRoute(t, 0, 1, 0, 2, 3, 1)
		run.WantRoute(t, 1, 2, 1, 3, 2, 0)
		if run.Delivered != 10 || run.DropNoRoute != 10 || run.ReachableRatio != 0.5 {
			t.Errorf("%s: %d delivered, %d without a route, and a reachable ratio of %g", protocol.Name(), run.Delivered, run.DropNoRoute, run.ReachableRatio)
		}
	}
}
