package kernel_test

import (
	"fmt"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
)

type acknowledgement struct {
	attempts  int
	at, delay time.Duration
}

// watching is a protocol that notes its acknowledgements.
type watching struct {
	*direct
	acks *[]acknowledgement
}

func (w watching) Acknowledged(_ kernel.Node, _ *kernel.Packet, attempts int, delay time.Duration) {
	*w.acks = append(*w.acks, acknowledgement{attempts, w.net.Now(), delay})
}

func watchingAcks(acks *[]acknowledgement) kernel.Definition {
	return kernel.Define("watching", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol {
		return watching{newDirect(net), acks}
	})
}

func TestAcknowledgementsGiveAttemptsAndDelay(t *testing.T) {
	for standard, firstFrame := range map[string]string{"ns-2": "RTS", "802.11a": "DATA", "ideal": "DATA"} {
		var acks []acknowledgement
		// The neighbour is away for the second packet's first attempts, and for all of the third's.
		run := func(protocol kernel.Definition) *simtest.Run {
			scene := simtest.New(t, protocol, simtest.Point{}, beside).Flow(0, 1, 1, 3.5, 1)
			scene.Config.UseStandard(standard)
			if standard != "ideal" {
				scene.Jump(1, 1.9, faraway).Jump(1, 2.002, beside)
			}
			return scene.Jump(1, 2.9, faraway).Run(4)
		}
		watched := run(watchingAcks(&acks))
		equal(t, standard+": the digest", watched.Digest, run(oneHop).Digest)
		if len(acks) != 2 {
			t.Fatalf("%s: got the acknowledgements %v, want two", standard, acks)
		}
		for i, ack := range acks {
			sent := float64(1 + i)
			frames := watched.Events.Did("frame", "data").Where(isFrame(firstFrame)).Between(sent, sent+0.5)
			equal(t, standard+": attempts", ack.attempts, len(frames))
			equal(t, standard+": the delay", ack.delay, ack.at-simtest.Seconds(sent))
		}
		equal(t, standard+": retried", acks[1].attempts > 1, standard != "ideal")
	}
}

func TestTheMACReportsItsDrops(t *testing.T) {
	var reports []string
	protocol := scripted(func(d *direct) {
		d.start = func() { reports = nil }
		d.net.OnMACDrop(func(n, neighbour kernel.Node) { reports = append(reports, fmt.Sprint(n, ">", neighbour)) })
	})
	leaving := func(standard string) *simtest.Scene {
		scene := simtest.New(t, protocol, simtest.Point{}, beside).Jump(1, 1.5, faraway).Flow(0, 1, 1, 2.5, 1)
		scene.Config.UseStandard(standard)
		return scene
	}
	for _, standard := range []string{"ns-2", "ideal", "802.11a"} {
		leaving(standard).Run(3)
		equal(t, standard+": at the retry limit", fmt.Sprint(reports), "[0>1]")
	}

	// ns-3 repeats an RTS until its packet is too old. A third packet finds the queue full.
	scene := leaving("802.11a").Flow(0, 1, 2.1, 2.25, 10)
	scene.Config.NS3Quirks, scene.Config.MAC.RTSThreshold, scene.Config.MAC.Queue = true, 0, 2
	run := scene.Run(3)
	equal(t, "too old, failed, and without room", [3]int64{run.DropQueueLifetime, run.DropLink, run.DropQueue}, [3]int64{2, 0, 1})
	equal(t, "for their age", fmt.Sprint(reports), "[0>1 0>1]")

	// A request carries further than the reply, which is sent at a higher rate.
	scene = withNS3ARP(t, protocol, simtest.Point{50, 0}).Flow(0, 1, 1, 1.5, 1)
	scene.Config.MAC.DataRate = 54e6
	scene.Run(1.9)
	equal(t, "for an ARP reply", fmt.Sprint(reports), "[1>0]")
}

func TestAMessageNeedsAllItsFragments(t *testing.T) {
	var complete [3]int
	protocol := scripted(func(d *direct) {
		fragments := kernel.NewFragmenter(d.net)
		note := d.net.NewMessage("note", func(n kernel.Node, p *kernel.Packet) {
			if fragments.Complete(n, p) {
				complete[n]++
			}
		})
		send := d.net.NewTimer(func(n kernel.Node, size int64) {
			fragments.Send(n, kernel.Broadcast, note.New(n, kernel.Broadcast, int(size)))
		})
		d.start = func() {
			for i, size := range []int64{2296, 2297, 9000, 4568} {
				send.At(0, time.Duration(1+i)*time.Second, size)
			}
		}
	})
	// Node 2 misses the first fragment of the third message.
	run := standard(simtest.New(t, protocol, simtest.Point{}, beside, beside)).Jump(2, 2.9, faraway).Jump(2, 3.001, beside).Run(5)
	var sizes []int
	for _, e := range run.Sends("note") {
		sizes = append(sizes, e.Size)
	}
	equal(t, "the sizes", fmt.Sprint(sizes), "[2296 2292 25 2292 2292 2292 2184 2292 2296]")
	equal(t, "control packets", run.ControlTx, 9)
	equal(t, "whole messages", complete, [3]int{0, 4, 3})
}
