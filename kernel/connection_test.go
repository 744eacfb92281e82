package kernel_test

import (
	"math"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

var (
	newReno = scenario.TCP{Variant: "newreno"}
	forGood = math.Inf(1)
)

// transfer is a bulk flow from node 0 to its neighbour, from 1 s on.
func transfer(t *testing.T, protocol kernel.Definition, change func(*scenario.Flow)) *simtest.Scene {
	flow := scenario.Flow{Destination: 1, Size: 512, TCP: newReno, Spells: []scenario.Spell{{Start: time.Second, Stop: kernel.Forever}}}
	change(&flow)
	scene := simtest.New(t, protocol, simtest.Chain(2)...).Add(flow)
	scene.Config.MAC.NoARP = true
	return scene
}

func endless(*scenario.Flow) {}

func limited(segments int) func(*scenario.Flow) {
	return func(f *scenario.Flow) { f.Limit = segments }
}

// losing drops the packets of one flow that have some numbers, counted from 0.
func losing(flow int, numbers ...int) kernel.Definition {
	return scripted(func(d *direct) {
		seen := -1
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			if p.Flow() == flow {
				seen++
				if len(numbers) > 0 && numbers[0] == seen {
					numbers = numbers[1:]
					d.net.Drop(p, kernel.NoRoute)
					return
				}
			}
			d.Forward(n, p)
		}
	})
}

func TestOnlySegmentsAreCounted(t *testing.T) {
	r := transfer(t, oneHop, limited(100)).Run(10)
	equal(t, "the counts", [4]int64{r.Generated, r.Sent, r.Delivered, r.HeaderBytes}, [4]int64{100, 100, 100, 0})
	equal(t, "goodput", r.Flows[0].Goodput, 100*512*8/10.0)
	equal(t, "throughput", r.Throughput, r.Flows[0].Goodput)
	equal(t, "the transport", r.Flows[0].Transport, "newreno")
	syns, segments, acks := r.Sends("tcp-syn"), r.Sends("data"), r.Sends("tcp-ack")
	equal(t, "packets", [3]int{len(syns), len(segments), len(acks)}, [3]int{1, 100, 101})
	equal(t, "sizes", [3]int{syns[0].Size, segments[0].Size, acks[0].Size}, [3]int{40, 552, 40})
	equal(t, "the last ACK", [3]int{acks[100].Flow, acks[100].Segment, int(acks[100].Src)}, [3]int{0, 100, 1})
}

func TestRetransmissions(t *testing.T) {
	r := transfer(t, losing(0, 30), limited(100)).Run(10)
	equal(t, "after a lost segment", [5]int64{r.Sent, r.Delivered, r.DropNoRoute, r.Flows[0].Retransmissions, r.Timeouts}, [5]int64{101, 100, 1, 1, 0})
	again := r.Sends("data").Where(func(e kernel.Event) bool { return e.Again })
	equal(t, "the segment sent again", again[0].Segment, 30)

	r = transfer(t, losing(1, 100), limited(100)).Run(10)
	equal(t, "after a lost last ACK", [5]int64{r.Sent, r.Delivered, r.DropNoRoute, r.Retransmissions, r.Flows[0].Timeouts}, [5]int64{101, 101, 0, 1, 1})
	equal(t, "throughput", r.Throughput, 100*512*8/10.0)
}

func TestDelayedACKs(t *testing.T) {
	r := transfer(t, oneHop, func(f *scenario.Flow) { f.Limit, f.TCP.AckDelay = 101, 100*time.Millisecond }).Run(10)
	acks, arrivals := r.Events.Did("generate", "tcp-ack"), r.Events.Did("deliver", "data")
	equal(t, "ACKs", len(acks), 1+50+1)
	near(t, "the wait of the last", acks[51].Time-arrivals[100].Time, 0.1, 1e-9)
}

// With one segment outstanding, each takes its own frame's time and its ACK's.
func TestStopAndWaitOnTheIdealLink(t *testing.T) {
	scene := transfer(t, oneHop, func(f *scenario.Flow) { f.TCP.Window = 1 })
	scene.Config.MAC.Standard, scene.Config.Warmup = "ideal", 2*time.Second
	const trip = (192 + 4*(552+34) + 192 + 4*(40+34)) * 1e-6
	near(t, "throughput", scene.Run(12).Throughput, 512*8/trip, 0.001*512*8/trip)
}

func TestApplicationsOverTCP(t *testing.T) {
	spells := []scenario.Spell{{Start: 1e9, Stop: 2e9}, {Start: 2e9, Stop: 3e9}, {Start: 5e9, Stop: 6e9}}
	r := transfer(t, oneHop, func(f *scenario.Flow) { f.Spells, f.TCP.Batches = spells, []int{3, 4, 5} }).Run(10)
	equal(t, "segments of three batches", r.Delivered, 12)

	r = transfer(t, oneHop, func(f *scenario.Flow) { f.Spells = spells }).Run(10)
	offered := r.Events.Did("generate", "data")
	equal(t, "segments while it is off", len(offered.Between(3, 5))+len(offered.Between(6, 10)), 0)
	equal(t, "it goes on without a SYN", len(offered.Between(5, 6)) > 100 && len(r.Sends("tcp-syn")) == 1, true)

	r = transfer(t, oneHop, func(f *scenario.Flow) { f.Size, f.Segment, f.Interval = 1200, 500, time.Second }).Run(10.5)
	equal(t, "segments of ten messages", r.Delivered, 30)
}

func TestACKsAreAFlowOfTheirOwn(t *testing.T) {
	seen := map[int]kernel.Flow{}
	r := transfer(t, scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			seen[p.Flow()] = d.net.Flow(p.Flow())
			if n == 1 && d.net.Now() > 2*time.Second {
				d.net.StopFlow(p.Flow())
			}
			d.Forward(n, p)
		}
	}), func(f *scenario.Flow) { f.Spells[0].Stop, f.Limit = 9*time.Second, 1e6 }).Run(10)
	equal(t, "the segments' flow", seen[0], kernel.Flow{Src: 0, Dst: 1, Rate: 8 * 532, PacketRate: 1, End: 9 * time.Second})
	equal(t, "the ACKs' flow", seen[1], kernel.Flow{Src: 1, Dst: 0, Rate: 8 * 20, PacketRate: 1, End: 9 * time.Second})
	equal(t, "segments after StopFlow", len(r.Events.Did("generate", "data").Between(2.1, 10)), 0)
}

func TestTransferOutlastsAbsences(t *testing.T) {
	for name, script := range map[string]func(*simtest.Scene){
		"of the source":        func(s *simtest.Scene) { s.Away(0, 1.2, 5) },
		"of the source at 1 s": func(s *simtest.Scene) { s.Away(0, 0, 5) },
		"of the sink":          func(s *simtest.Scene) { s.Away(1, 1.2, 5) },
	} {
		scene := transfer(t, oneHop, func(f *scenario.Flow) { f.Limit, f.TCP.AckDelay = 200, 100*time.Millisecond })
		script(scene)
		r := scene.Run(20)
		equal(t, "throughput despite an absence "+name, r.Throughput, 200*512*8/20.0)
		if name != "of the sink" {
			offered := r.Events.Where(func(e kernel.Event) bool { return e.Action == "generate" && e.Node == 0 }).Between(1.2, 20)
			equal(t, "the first packet after an absence "+name, offered[0].Time, 5)
		}
	}
}

func TestDeadSenderIsSilent(t *testing.T) {
	r := transfer(t, oneHop, endless).Battery(0, 1).Away(1, 9, forGood).Run(10)
	equal(t, "it dies with segments queued", r.FirstDeath < 5 && r.DropNodeDead > 0, true)
	equal(t, "segments after its death", len(r.Events.Did("generate", "data").Between(r.FirstDeath+1e-9, 10)), 0)
}

func TestSeparateQueuesServeACKsBeforeData(t *testing.T) {
	delivered := func(separate bool) int64 {
		scene := transfer(t, scripted(func(d *direct) {
			if separate {
				d.net.UseSeparateQueues()
			}
		}), endless).Flow(1, 0, 0, forGood, 1000)
		return scene.Run(5).Flows[0].Delivered
	}
	if shared, separate := delivered(false), delivered(true); separate < 200 || shared > separate/4 {
		t.Errorf("with its sink's queue full, TCP delivers %d segments, and %d with separate queues", shared, separate)
	}
}
