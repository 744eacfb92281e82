package benchmarks

import (
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/testkit/pin"
	"manetsweep/kernel"
	"manetsweep/protocols"
	"manetsweep/protocols/aodv"
)

var scaled = flag.String("protocol", "aodv", "the protocols of BenchmarkScale and BenchmarkCity, between commas, or all")

// bases names the protocol that each variant is held to: it may cost at most twice as much for a frame.
var bases = map[string]string{
	"sqr-aodv": "aodv", "sq-aodv": "aodv", "rsqr": "aodv",
	"mdr": "dsr", "obsur": "dsr",
	"aomr-lm": "aomdv", "zd-aomdv": "aomdv",
	"lor-p": "mar", "lor-1": "mar", "lor-2": "mar",
}

// strip has the settings of the ns-2 comparison's case speed-50, for a third of the time.
func strip() kernel.Config {
	c := kernel.DefaultConfig()
	c.Width, c.Height, c.Duration = 2000, 500, 200*time.Second
	c.Mobility.MaxSpeed, c.Traffic.Jitter = 20, true
	return c
}

// square gives each node 15,000 square metres. It has ten flows at any size.
func square(nodes int, duration time.Duration) kernel.Config {
	c := kernel.DefaultConfig()
	side := math.Sqrt(15000 * float64(nodes))
	c.Nodes, c.Width, c.Height, c.Duration, c.Traffic.Jitter = nodes, side, side, duration, true
	return c
}

func simulator(t testing.TB, config kernel.Config, protocol kernel.Definition) *kernel.Simulator {
	t.Helper()
	sim, err := kernel.New(config, protocol, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

// timeFrames repeats one replication on a warm simulator, and returns the nanoseconds for a frame.
func timeFrames(b *testing.B, config kernel.Config, protocol kernel.Definition) float64 {
	return timeSimulator(b, simulator(b, config, protocol))
}

func timeSimulator(b *testing.B, sim *kernel.Simulator) float64 {
	frames := float64(sim.Run(1, 0).MACFrames)
	b.ReportAllocs()
	for b.Loop() {
		sim.Run(1, 0)
	}
	cost := float64(b.Elapsed()) / float64(b.N) / frames
	b.ReportMetric(cost, "ns/frame")
	b.ReportMetric(frames, "frames/op")
	return cost
}

// BenchmarkProtocol runs every protocol on one scenario. A variant whose base has been run also
// reports its cost for a frame as a multiple of the base's.
func BenchmarkProtocol(b *testing.B) {
	costs := map[string]float64{}
	for _, protocol := range protocols.Builtin() {
		name := protocol.Name()
		b.Run(name, func(b *testing.B) {
			costs[name] = timeFrames(b, strip(), protocol)
			if base, measured := costs[bases[name]]; measured {
				b.ReportMetric(costs[name]/base, "x-base")
			}
		})
	}
}

// bulk has the settings of the ns-2 comparison's case tcp-strip, for half the time.
func bulk() kernel.Config {
	c := kernel.DefaultConfig()
	c.Nodes, c.Width, c.Height, c.Duration = 30, 1500, 300, 50*time.Second
	c.Traffic.Model, c.Traffic.Flows, c.Traffic.TCPWindow = "tcp", 5, 32
	return c
}

// BenchmarkTCP runs bulk transfers over a reactive, a source-routed and a proactive protocol.
func BenchmarkTCP(b *testing.B) {
	for _, protocol := range protocols.Builtin() {
		if slices.Contains([]string{"aodv", "dsr", "dsdv"}, protocol.Name()) {
			b.Run(protocol.Name(), func(b *testing.B) { timeFrames(b, bulk(), protocol) })
		}
	}
}

// BenchmarkScale gives the cost of a frame against the number of nodes, at one density.
func BenchmarkScale(b *testing.B) {
	all, names := protocols.Builtin(), strings.Split(*scaled, ",")
	for _, name := range names {
		if name != "all" && !slices.ContainsFunc(all, func(p kernel.Definition) bool { return p.Name() == name }) {
			b.Fatalf("-protocol: there is no protocol %q", name)
		}
	}
	for _, protocol := range all {
		if !slices.Contains(names, protocol.Name()) && !slices.Contains(names, "all") {
			continue
		}
		for _, nodes := range []int{50, 500, 5000} {
			b.Run(fmt.Sprintf("%s/nodes=%d", protocol.Name(), nodes), func(b *testing.B) {
				timeFrames(b, square(nodes, 20*time.Second), protocol)
			})
		}
	}
}

// TestEventsForAFrame guards speed where time cannot be measured: the count is the same on every
// machine, and rises when a timer or a sweep is added. Unlike a digest, it may change with an
// optimisation.
func TestEventsForAFrame(t *testing.T) {
	for _, protocol := range protocols.Builtin() {
		t.Run(protocol.Name(), func(t *testing.T) {
			var lines strings.Builder
			for _, config := range []kernel.Config{strip(), square(200, 20*time.Second)} {
				sim := simulator(t, config, protocol)
				frames := sim.Run(1, 0).MACFrames
				events := sim.Events()
				fmt.Fprintf(&lines, "%d nodes: %.3f events for a frame (%d/%d)\n", config.Nodes, float64(events)/float64(frames), events, frames)
			}
			pin.Check(t, "testdata/events/"+protocol.Name()+".txt", lines.String())
		})
	}
}

// footprint returns the megabytes that a simulator holds after a few floods.
func footprint(t *testing.T, protocol kernel.Definition, nodes int) float64 {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	config := square(nodes, 3*time.Second)
	config.Traffic.Flows, config.Traffic.StartMax = 3, 2*time.Second
	before := live()
	sim := simulator(t, config, protocol)
	sim.Run(1, 0)
	defer runtime.KeepAlive(sim)
	return live() - before
}

func TestMemoryGrowsWithNodesNotPairs(t *testing.T) {
	// With four times the nodes, memory by node is four times as large and memory by pair sixteen
	// times. What exceeds the former must stay below half a byte for a pair.
	const nodes, mostExcess, mostInAll = 5000, 5000 * 5000 / 2 / 1e6, 500
	measure := func(t *testing.T, protocol kernel.Definition) (all, excess float64) {
		all = footprint(t, protocol, nodes)
		return all, all - 4*footprint(t, protocol, nodes/4)
	}
	for _, protocol := range protocols.Builtin() {
		t.Run(protocol.Name(), func(t *testing.T) {
			all, excess := measure(t, protocol)
			t.Logf("%.1f MB at %d nodes, %.1f MB more than in proportion", all, nodes, excess)
			if all > mostInAll || excess > mostExcess {
				t.Fail()
			}
		})
	}
	t.Run("a byte for each pair is noticed", func(t *testing.T) {
		hoarder := kernel.Define("hoarder", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol {
			return &pairTable{net, make([]byte, net.Nodes()*net.Nodes())}
		})
		if _, excess := measure(t, hoarder); excess <= mostExcess {
			t.Errorf("the excess is only %.1f MB", excess)
		}
	})
}

// pairTable is a protocol that does nothing but hold memory.
type pairTable struct {
	net   *kernel.Net
	pairs []byte
}

func (r *pairTable) Reset()                                     { clear(r.pairs) }
func (r *pairTable) Originate(_ kernel.Node, p *kernel.Packet)  { r.net.Drop(p, kernel.NoRoute) }
func (r *pairTable) Forward(_ kernel.Node, p *kernel.Packet)    { r.net.Drop(p, kernel.NoRoute) }
func (r *pairTable) LinkFailed(_ kernel.Node, p *kernel.Packet) { r.net.Drop(p, kernel.LinkBroken) }

// TestEventsForAFrameOfTCP would show a timer that is set for each segment or ACK.
func TestEventsForAFrameOfTCP(t *testing.T) {
	config := bulk()
	config.Traffic.TCPAckDelay = 100 * time.Millisecond
	sim := simulator(t, config, aodv.Definition)
	frames := sim.Run(1, 0).MACFrames
	events := sim.Events()
	pin.Check(t, "testdata/events/tcp.txt", fmt.Sprintf("%.3f events for a frame (%d/%d)\n", float64(events)/float64(frames), events, frames))
}
