package benchmarks

import (
	"fmt"
	"testing"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
	"manetsweep/protocols/aodvns3"
	"manetsweep/protocols/olsr"
)

// onStandard gives a scenario the radio of the ns-3 comparison's speed cases, which carries 252 m.
func onStandard(c kernel.Config, fading string) kernel.Config {
	c.UseStandard("802.11g")
	c.MAC.DataRate, c.MAC.NoARP, c.Traffic.Jitter = 12e6, true, true
	c.Radio.Model, c.Radio.Frequency, c.Radio.TxDBm, c.Radio.Fading, c.Radio.NakagamiM = "two-ray", 2.412e9, 7, fading, 1.5
	return c
}

// BenchmarkStandard times the link layer of the 802.11 standards: on that comparison's four cases, in a
// busy swarm with fading, in a saturated cell, and against the number of nodes.
func BenchmarkStandard(b *testing.B) {
	small, large := kernel.DefaultConfig(), kernel.DefaultConfig()
	small.Width, small.Height, small.Duration, small.Mobility.MaxSpeed = 1500, 600, 100*time.Second, 20
	large.Nodes, large.Width, large.Height, large.Duration = 200, 2000, 2000, 30*time.Second
	b.Run("olsr/nodes=50", func(b *testing.B) { timeFrames(b, onStandard(small, "none"), olsr.Definition) })
	b.Run("olsr/nodes=200", func(b *testing.B) { timeFrames(b, onStandard(large, "none"), olsr.Definition) })
	b.Run("olsr/fading", func(b *testing.B) { timeFrames(b, onStandard(small, "nakagami"), olsr.Definition) })

	flooded := onStandard(small, "none")
	flooded.MAC.NoARP, flooded.MAC.ARPModel, flooded.NS3Quirks = false, "ns-3", true
	b.Run("aodv-ns3", func(b *testing.B) { timeFrames(b, flooded, aodvns3.Definition) })

	swarm := kernel.DefaultConfig()
	swarm.UseStandard("802.11a")
	swarm.Nodes, swarm.Width, swarm.Height, swarm.Depth, swarm.Duration, swarm.Mobility.MaxSpeed = 60, 1800, 1800, 600, 30*time.Second, 40
	swarm.MAC.DataRate, swarm.MAC.NoARP = 12e6, true
	swarm.Radio.Model, swarm.Radio.TxDBm, swarm.Radio.Fading, swarm.Radio.NakagamiM = "free-space", 20, "nakagami", 1.5
	swarm.Traffic.Flows, swarm.Traffic.Rate, swarm.Traffic.StartMax, swarm.Traffic.Jitter = 20, 20, 10*time.Second, true
	b.Run("olsr/swarm", func(b *testing.B) { timeFrames(b, swarm, olsr.Definition) })

	cell := kernel.DefaultConfig()
	cell.UseStandard("802.11a")
	cell.Nodes, cell.Width, cell.Height, cell.Duration, cell.Traffic.Rate = 20, 30, 30, 20*time.Second, 150
	b.Run("aodv/cell", func(b *testing.B) { timeFrames(b, cell, aodv.Definition) })
	for _, nodes := range []int{50, 500, 5000} {
		config := square(nodes, 20*time.Second)
		config.UseStandard("802.11a")
		config.Radio.TxDBm = 36.6 // for 250 m
		b.Run(fmt.Sprint("aodv/nodes=", nodes), func(b *testing.B) { timeFrames(b, config, aodv.Definition) })
	}
}
