package kernel_test

import (
	"math"
	"slices"
	"testing"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

func TestOneHopDelayIsTheSumOfItsParts(t *testing.T) {
	for _, c := range []struct {
		rtsThreshold int
		handshake    float64
	}{{590, 352 + 10 + 304 + 10}, {591, 0}} {
		scene := simtest.New(t, oneHop, simtest.Chain(2)...).Flow(0, 1, 1, 101, 10)
		scene.Config.MAC.RTSThreshold = c.rtsThreshold
		var slots []float64
		for _, e := range scene.Run(102).Events.Did("deliver", "data")[1:] { // the first waits for ARP
			delay := (e.Time - 1 - float64(e.Number)/10) * 1e6
			backoff := (delay - (25 + 50 + c.handshake + 2456 + 25)) / 20
			near(t, "a backoff", backoff, math.Round(backoff), 1e-4)
			slots = append(slots, math.Round(backoff))
		}
		equal(t, "the shortest backoff", slices.Min(slots), 0)
		equal(t, "the longest backoff", slices.Max(slots), 30)
	}
}

// Bianchi, "Performance Analysis of the IEEE 802.11 Distributed Coordination Function".
func bianchi(stations, success, collision float64) (packetsPerSecond float64) {
	const window, stages = 32, 5
	tau := 0.05
	for range 1000 {
		p := 1 - math.Pow(1-tau, stations-1)
		tau += 0.1 * (2*(1-2*p)/((1-2*p)*(window+1)+p*window*(1-math.Pow(2*p, stages))) - tau)
	}
	busy, alone := 1-math.Pow(1-tau, stations), stations*tau*math.Pow(1-tau, stations-1)
	return 1e6 * alone / ((1-busy)*20 + alone*success + (busy-alone)*collision)
}

func TestSaturatedCellFollowsBianchi(t *testing.T) {
	for _, stations := range []int{1, 5, 20} {
		for threshold, times := range map[int][2]float64{
			0:    {352 + 304 + 2456 + 304 + 30 + 50, 352 + 364 + 50},
			3000: {2456 + 10 + 304 + 50, 2456 + 364 + 50},
		} {
			scene := simtest.New(t, oneHop, make([]simtest.Point, stations+1)...) // at one point, nothing is captured
			scene.Config.MAC.RTSThreshold, scene.Config.Warmup = threshold, simtest.Seconds(1)
			for n := range stations {
				scene.Flow(kernel.Node(n+1), 0, 0, 99, 1+400/float64(stations))
			}
			got := float64(len(scene.Run(21).Events.Did("deliver", "data").Between(1, 21))) / 20
			want := bianchi(float64(stations), times[0], times[1])
			near(t, "packets a second", got, want, 0.025*want)
		}
	}
}

func TestMACGivesUpAfterSevenAttempts(t *testing.T) {
	for threshold, frame := range map[int]string{0: "RTS", 3000: "DATA"} {
		scene := simtest.New(t, oneHop, simtest.Chain(2)...).Flow(0, 1, 1, 2.5, 1).Jump(1, 1.5, simtest.Point{300, 0})
		scene.Config.MAC.RTSThreshold = threshold
		run := scene.Run(3)
		equal(t, "attempts", len(run.Events.Where(isFrame(frame)).Between(2, 3)), 7)
		equal(t, "link breaks, drops and collisions", [3]int64{run.LinkBreaks, run.DropLink, run.Collisions}, [3]int64{1, 1, 0})
	}
}

// broadcasters has each data packet broadcast, so that only carrier sense and capture act on it.
var broadcasters = scripted(func(d *direct) {
	d.originate = func(n kernel.Node, p *kernel.Packet) { d.net.Send(n, kernel.Broadcast, p) }
})

func TestOverlappingFrames(t *testing.T) {
	// Node 1 listens. Nodes 0 and 2 cannot sense each other, and their frames overlap by half.
	for name, c := range map[string]struct {
		first, second float64 // distances
		freeSpace     bool
		delivered     [2]int64
	}{
		"equal frames collide":               {200, 200, false, [2]int64{0, 0}},
		"ten times stronger captures":        {130, 235, false, [2]int64{1, 0}},
		"nine times stronger does not":       {135, 235, false, [2]int64{0, 0}},
		"nor does the same in free space":    {130, 235, true, [2]int64{0, 0}},
		"a stronger newcomer is lost too":    {235, 130, false, [2]int64{0, 0}},
		"a frame too weak to decode spoils":  {290, 100, false, [2]int64{0, 0}},
		"a frame too weak to sense does not": {310, 100, false, [2]int64{0, 1}},
	} {
		scene := simtest.New(t, broadcasters, simtest.Point{-c.first, 0}, simtest.Point{}, simtest.Point{c.second, 0})
		scene.Config.Radio.SenseRange = 300
		if c.freeSpace {
			scene.Config.Radio.Model = "free-space"
		}
		run := scene.Flow(0, 1, 1, 1.5, 1).Flow(2, 1, 1.0024, 1.5, 1).Run(2)
		equal(t, name, [2]int64{run.Flows[0].Delivered, run.Flows[1].Delivered}, c.delivered)
	}
}

func TestAFrameTooWeakToDecodeCostsEIFS(t *testing.T) {
	for distance, wait := range map[float64]float64{200: 50, 400: 364 + 50} {
		scene := simtest.New(t, broadcasters, simtest.Point{}, simtest.Point{distance, 0})
		frames := scene.Flow(0, 1, 1, 31, 10).Flow(1, 0, 1.002, 31, 10).Run(32).Events.Where(isFrame("BROADCAST"))
		shortest := math.Inf(1)
		for i := 0; i < len(frames); i += 2 {
			shortest = min(shortest, (frames[i+1].Time-frames[i].Time)*1e6-microseconds(frames[i]))
		}
		near(t, "the shortest wait", shortest, wait, 1e-3)
	}
}

func TestCTSProtectsDataFromAHiddenSender(t *testing.T) {
	delivered := map[int]float64{}
	for _, threshold := range []int{0, 3000} {
		scene := simtest.New(t, oneHop, simtest.Chain(3)...).Flow(0, 1, 1, 2, 1).Flow(2, 1, 1.5, 2, 1).Flow(0, 1, 2, 12, 300).Flow(2, 1, 2, 12, 300)
		scene.Config.Radio.SenseRange, scene.Config.MAC.RTSThreshold = 250, threshold
		run := scene.Run(12)
		delivered[threshold] = float64(run.Delivered)
		if run.Collisions == 0 {
			t.Error("hidden senders never collided")
		}
	}
	if delivered[0] < 1.2*delivered[3000] {
		t.Errorf("delivered %v with RTS and %v without", delivered[0], delivered[3000])
	}
}

func TestPacketWhoseACKsAreLostIsDeliveredOnce(t *testing.T) {
	// The destination leaves between a DATA frame and its ACK.
	scene := simtest.New(t, oneHop, simtest.Chain(2)...).Flow(0, 1, 1, 2.5, 1)
	data := scene.Run(3).Events.Where(isFrame("DATA")).Between(2, 3)[0]
	run := scene.Jump(1, data.Time+0.001, simtest.Point{900, 0}).Run(3)
	equal(t, "delivered, lost and link breaks", [3]int64{run.Delivered, run.DropLink, run.LinkBreaks}, [3]int64{2, 0, 1})
}
