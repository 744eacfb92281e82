// These tests hold every built-in protocol to the kernel's contract. A protocol that is added to
// Builtin is tested with no further line.
package protocols_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/testkit/allocs"
	"manetsweep/internal/testkit/pin"
	"manetsweep/internal/testkit/scenarios"
	"manetsweep/kernel"
	"manetsweep/protocols/conformance"
	"manetsweep/protocols/oracle"
)

// eachDrawn runs a test for every protocol on the scenarios of a span of seeds.
func eachDrawn(t *testing.T, first, count int64, test func(t *testing.T, protocol kernel.Definition, config kernel.Config, seed int64)) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		for seed := first; seed < first+count; seed++ {
			t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { test(t, protocol, scenarios.Drawn(seed), seed) })
		}
	})
}

func TestDigests(t *testing.T) {
	loaded := scenarios.Field(30, 800, 800, 10, 25*time.Second)
	loaded.Traffic.Model, loaded.Traffic.Rate, loaded.MAC.RTSThreshold = "poisson", 25, 3000
	draining := scenarios.Field(25, 600, 600, 0, 60*time.Second)
	draining.Mobility.Model, draining.Power.Overhearing, draining.Warmup = "grid", "addressed", 5*time.Second
	draining.Batteries.InitialMin, draining.Batteries.InitialMax = 0.5, 4
	cases := []struct {
		name   string
		config kernel.Config
	}{
		{"fast", scenarios.Field(50, 2000, 500, 30, 60*time.Second)},
		{"loaded", loaded},
		{"draining", draining},
		{"large", scenarios.Field(150, 1500, 1500, 10, 20*time.Second)},
	}
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		var lines strings.Builder
		for _, s := range cases {
			for _, s.config.NS2Quirks = range []bool{false, true} {
				r := build(t, s.config, protocol).Run(1, 0)
				fmt.Fprintf(&lines, "%-8s quirks=%-5t %016x delivered=%d/%d control=%d frames=%d\n",
					s.name, s.config.NS2Quirks, r.Digest, r.Delivered, r.Generated, r.ControlTx, r.MACFrames)
			}
		}
		pin.Check(t, "testdata/digests/"+protocol.Name()+".txt", lines.String())
	})
}

func TestConformance(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) { conformance.Check(t, protocol) })
}

func TestWarmRunDoesNotAllocate(t *testing.T) {
	eachDrawn(t, 100, 12, func(t *testing.T, protocol kernel.Definition, config kernel.Config, seed int64) {
		allocations := allocs.Second(func() func() {
			sim := build(t, config, protocol)
			return func() { sim.Run(seed, 0) }
		})
		if allocations > 0 {
			t.Errorf("the second run of one replication allocated %g times", allocations)
		}
	})
}

// Another replication may set a new high-water mark, but must not allocate as it goes.
func TestNewReplicationsAllocateLittle(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		sim, replication := build(t, scenarios.Stressed(), protocol), 0
		const runs, most = 8, 5
		allocations := testing.AllocsPerRun(1, func() {
			for range runs {
				sim.Run(1, replication)
				replication++
			}
		})
		if allocations > runs*most {
			t.Errorf("%d new replications allocated %g times, after as many to warm up", runs, allocations)
		}
	})
}

func wantSame(t *testing.T, got, want *kernel.Result) {
	t.Helper()
	if everything(got) != everything(want) {
		t.Errorf("got  %.900s\nwant %.900s", everything(got), everything(want))
	}
}

// Comparisons are paired by replication, which is sound only if this holds.
func TestProtocolsShareTheScenario(t *testing.T) {
	config := scenarios.Stressed()
	config.Traffic.Model = "poisson"
	config.Batteries.InitialMin, config.Batteries.InitialMax = 100, 200
	describe := func(r *kernel.Result) string {
		text := fmt.Sprintln("speed", r.MeanSpeed, "reachable", r.ReachableRatio)
		for _, flow := range r.Flows {
			text += fmt.Sprintln("flow", flow.Source, flow.Destination, flow.Start, flow.Generated)
		}
		for _, node := range r.Nodes {
			text += fmt.Sprint(math.Round(1e6*(node.EnergyUsed+node.EnergyLeft)), " µJ ")
		}
		return text
	}
	yardstick := build(t, config, oracle.Definition)
	want := describe(yardstick.Run(1, 7))
	if want == describe(yardstick.Run(1, 8)) {
		t.Fatal("two replications have the same scenario")
	}
	eachProtocol(t, func(t *testing.T, protocol kernel.Definition) {
		if got := describe(build(t, config, protocol).Run(1, 7)); got != want {
			t.Errorf("got\n%s\nbut the oracle had\n%s", got, want)
		}
	})
}

// The conformance suite asks the same of the protocol alone, and without quirks.
func TestNothingIsLeftAfterTrafficStops(t *testing.T) {
	eachDrawn(t, 508, 22, func(t *testing.T, protocol kernel.Definition, config kernel.Config, seed int64) {
		config.NS2Quirks = config.NS2Quirks && protocol.Name() != "dsdv" // with which packets wait for ever
		if config.Traffic.Model == "tcp" || config.Traffic.TCPFlows > 0 {
			t.Skip("TCP never gives up")
		}
		config.Traffic.Packets, config.Duration = int(10*config.Traffic.Rate), 150*time.Second
		sim, arp := build(t, config, protocol), arpWatch{map[hop]bool{}, map[hop]bool{}}
		sim.Trace(arp.see)
		r := sim.Run(seed, 0)
		// The messages of aodv-ns3 wait for routes too, and one search can cause the next for ever.
		if held := sim.HeldPackets(); held > 0 && (protocol.Name() != "aodv-ns3" || r.InFlight > 0) {
			t.Errorf("the protocol still owns %d packets", held)
		}
		if r.InFlight > int64(len(arp.waiting)) {
			t.Errorf("%d packets are in flight, and at most %d wait for ARP", r.InFlight, len(arp.waiting))
		}
	})
}

type hop struct{ from, to kernel.Node }

// arpWatch finds the hops on which data may rightly wait for ever: as in ns-2, only a further
// packet repeats an unanswered ARP request.
type arpWatch struct{ waiting, resolved map[hop]bool }

func (w arpWatch) see(e kernel.Event) {
	switch h := (hop{e.From, e.To}); {
	case e.Action == "frame" && e.Kind != "ARP" && (e.Frame == "RTS" || e.Frame == "DATA"):
		w.resolved[h] = true
		delete(w.waiting, h)
	case e.Action == "send" && e.Kind == "data" && !w.resolved[h]:
		w.waiting[h] = true
	}
}
