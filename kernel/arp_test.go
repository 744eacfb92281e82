package kernel_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

var beside, faraway = simtest.Point{30, 0}, simtest.Point{300, 0}

// withNS3ARP returns a scene on 802.11a, with node 0 at the origin and others at some places.
func withNS3ARP(t *testing.T, protocol kernel.Definition, others ...simtest.Point) *simtest.Scene {
	scene := simtest.New(t, protocol, append([]simtest.Point{{}}, others...)...)
	scene.Config.UseStandard("802.11a")
	scene.Config.MAC.ARPModel = "ns-3"
	return scene
}

func requests(run *simtest.Run) simtest.Events {
	return run.Events.Did("frame", "ARP").Where(isFrame("BROADCAST"))
}

// tenths lists the times of some events, cut to tenths of a second.
func tenths(events simtest.Events) string {
	var times []float64
	for _, e := range events {
		times = append(times, math.Floor(10*e.Time)/10)
	}
	return fmt.Sprint(times)
}

func TestNS3ARPAsksAfterWholeMilliseconds(t *testing.T) {
	delays := map[float64]bool{}
	for seed := range int64(80) {
		scene := withNS3ARP(t, oneHop, beside).Flow(0, 1, 1, 1.5, 1)
		scene.Seed = seed
		const difs = 34e-6
		delays[math.Round((requests(scene.Run(2))[0].Time-1-difs)*1e6)/1e3] = true
	}
	equal(t, "different delays", len(delays), 10)
	for milliseconds := range 10 {
		equal(t, fmt.Sprintf("a delay of %d ms", milliseconds), delays[float64(milliseconds)], true)
	}
}

func TestNS3ARPHoldsThreePacketsForEachNeighbourInOrder(t *testing.T) {
	scene := withNS3ARP(t, oneHop, beside, simtest.Point{0, 30})
	run := scene.Flow(0, 1, 1, 1.00005, 1e5).Flow(0, 2, 1, 1.00005, 1e5).Run(4)
	equal(t, "delivered and dropped", [2]int64{run.Delivered, run.DropARP}, [2]int64{6, 4})
	for i, e := range run.Events.Did("deliver", "data").By(1) {
		equal(t, "the packet delivered", e.Number, i)
	}
	scene.Config.MAC.ARPQueue = 4
	equal(t, "delivered with room for four", scene.Run(4).Delivered, 8)
}

func TestNS3ARPLearnsOnlyFromReplies(t *testing.T) {
	run := withNS3ARP(t, oneHop, beside, simtest.Point{0, 30}).Flow(0, 1, 1, 5, 2).Flow(1, 0, 2, 5, 2).Flow(2, 0, 3, 5, 2).Run(6)
	equal(t, "the requests", tenths(requests(run)), "[1 2 3]")
	equal(t, "delivered", run.Delivered, run.Sent)
}

func TestNS3ARPHasOneRetryTimerForEachNode(t *testing.T) {
	// Node 1 replies at once, which does not stop the timer. So node 2 is asked for again after 0.3 s.
	run := withNS3ARP(t, oneHop, beside, faraway).Flow(0, 1, 1, 1.5, 1).Flow(0, 2, 1.75, 2, 1).Run(9)
	equal(t, "the requests", tenths(requests(run)), "[1 1.7 2 3 4]")
	equal(t, "the packet's end", tenths(run.Events.Did("lost", "data")), "[5]")
}

func TestNS3ARPDropsForADeadNeighbourInSilence(t *testing.T) {
	reports := 0
	protocol := scripted(func(d *direct) { d.net.OnMACDrop(func(_, _ kernel.Node) { reports++ }) })
	// The entry dies at 5 s. It stays dead for 100 s, though node 1 comes near and is heard.
	run := withNS3ARP(t, protocol, faraway).Jump(1, 6, beside).Flow(0, 1, 1, 120, 0.1).Flow(1, 0, 7, 120, 0.1).Run(120)
	equal(t, "node 0's requests", tenths(requests(run).By(0)), "[1 2 3 4 111]")
	equal(t, "dropped and delivered", [2]int64{run.DropARP, run.Flows[0].Delivered}, [2]int64{11, 1})
	equal(t, "reports to the protocol", reports+len(run.Events.Did("link_failed", "data")), 0)
}

func TestNS3ARPIgnoresALateReply(t *testing.T) {
	// At 1 Mb/s the request and its reply outlast the time-out, whatever the jitter is.
	scene := withNS3ARP(t, oneHop, beside).Flow(0, 1, 1, 3, 1)
	scene.Config.UseStandard("802.11b")
	scene.Config.MAC.ARPRetries, scene.Config.MAC.ARPReplyTimeout = 0, time.Millisecond
	run := scene.Run(4)
	equal(t, "replies", len(run.Events.Did("frame", "ARP").Where(isFrame("ACK"))), 1)
	equal(t, "dropped", run.DropARP, 2)
}

func TestNS3ARPEntriesLastWhilePacketsAreReceived(t *testing.T) {
	// Node 0 sends to node 1 at 1, 51, 101 and 151 s. Node 2's packets reach it through node 1.
	viaOne := scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			to := p.Dst
			if n == 2 {
				to = 1
			}
			d.net.Send(n, to, p)
		}
	})
	helloAt := func(at float64) kernel.Definition {
		return scripted(func(d *direct) {
			hello := d.net.NewHello("hello", func(kernel.Node, *kernel.Packet) {})
			timer := d.net.NewTimer(func(n kernel.Node, _ int64) { d.net.Send(n, kernel.Broadcast, hello.New(n, kernel.Broadcast, 40)) })
			d.start = func() { timer.At(1, simtest.Seconds(at), 0) }
		})
	}
	scene := func(protocol kernel.Definition) *simtest.Scene {
		return withNS3ARP(t, protocol, beside, simtest.Point{0, 30}).Flow(0, 1, 1, 160, 0.02)
	}
	for name, test := range map[string]struct {
		scene *simtest.Scene
		want  string
	}{
		"sending refreshes nothing":           {scene(oneHop), "[1 151]"},
		"a broadcast refreshes":               {scene(helloAt(60)), "[1]"},
		"even an entry that has expired":      {scene(helloAt(140)), "[1]"},
		"a stranger's packet, its last relay": {scene(viaOne).Flow(2, 0, 60, 61, 1), "[1]"},
		"another packet, only its source":     {scene(viaOne).Flow(2, 0, 60, 61, 1).Flow(0, 2, 3, 160, 1.0/150), "[1 3 151]"},
	} {
		equal(t, name+": the requests", tenths(requests(test.scene.Run(160)).By(0)), test.want)
	}
}

func TestNS3ARPWithNodesThatLeaveOrDie(t *testing.T) {
	scene := withNS3ARP(t, oneHop, faraway).Jump(1, 2.2, beside)
	run := scene.Flow(0, 1, 1, 1.15, 10).Away(0, 1.5, 1.6).Flow(0, 1, 1.75, 2, 1).Run(5)
	equal(t, "the requests, by a new timer after the absence", tenths(requests(run)), "[1 1.7 2.7]")
	equal(t, "lost on leaving, and delivered", [2]int64{run.DropNodeAbsent, run.Delivered}, [2]int64{2, 1})

	run = withNS3ARP(t, oneHop, faraway).Battery(0, 1e-4).Flow(0, 1, 1, 1.15, 10).Run(9)
	equal(t, "requests, and packets lost with the node", [2]int64{run.MACFrames, run.DropNodeDead}, [2]int64{2, 2})
}

func TestNS3ARPAllocatesNothingWhenWarm(t *testing.T) {
	config := kernel.DefaultConfig()
	config.UseStandard("802.11a")
	config.MAC.ARPModel, config.Radio.Model, config.Duration = "ns-3", "disk", 30*time.Second
	everyone := scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) { d.net.Send(n, kernel.Node(50*d.net.Random(n)), p) }
	})
	sim, err := kernel.New(config, everyone, nil)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "allocations", testing.AllocsPerRun(2, func() { sim.Run(1, 0) }), 0)
	simtest.CheckAccounts(t, sim.Run(1, 0))
}

func TestKnowsAddress(t *testing.T) {
	for model, want := range map[string]string{"ns-3": "[false true false]", "sweep": "[false true true]", "none": "[true true true]"} {
		var known []bool
		protocol := scripted(func(d *direct) {
			look := d.net.NewTimer(func(n kernel.Node, _ int64) { known = append(known, d.net.KnowsAddress(n, 1)) })
			d.start = func() {
				for _, at := range []time.Duration{1, 3, 123} {
					look.At(0, at*time.Second, 0)
				}
			}
		})
		scene := withNS3ARP(t, protocol, beside).Flow(0, 1, 2, 2.5, 1)
		scene.Config.MAC.NoARP = model == "none"
		if model != "none" {
			scene.Config.MAC.ARPModel = model
		}
		scene.Run(124)
		equal(t, model, fmt.Sprint(known), want)
	}
}

func TestWhatOnlyTheStandardsHaveIsRefusedElsewhere(t *testing.T) {
	for key, set := range map[string]func(*kernel.Config){
		"mac.arp_model": func(c *kernel.Config) { c.MAC.ARPModel = "ns-3" },
		"radio.model":   func(c *kernel.Config) { c.Radio.Model = "disk" },
		"radio.cutoff":  func(c *kernel.Config) { c.Radio.Cutoff = 100 },
	} {
		for _, standard := range []string{"ns-2", "ideal"} {
			config := kernel.DefaultConfig()
			config.UseStandard(standard)
			set(&config)
			_, err := kernel.New(config, oneHop, nil)
			if err == nil || !strings.Contains(err.Error(), key) {
				t.Errorf("%s under %s: got the error %v", key, standard, err)
			}
		}
	}
}
