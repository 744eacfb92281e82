package kernel_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// standard puts a scene on 802.11a with ns-3's defaults, which carry 51.45 m.
func standard(scene *simtest.Scene) *simtest.Scene {
	scene.Config.UseStandard("802.11a")
	scene.Config.MAC.NoARP = true
	return scene
}

func TestStandardHopTakesDIFSAndItsAirTime(t *testing.T) {
	run := standard(simtest.New(t, oneHop, simtest.Point{}, simtest.Point{30, 0})).Flow(0, 1, 1, 3, 5).Run(4)
	equal(t, "delivered and frames", [2]int64{run.Delivered, run.MACFrames}, [2]int64{10, 20})
	near(t, "the delay", run.DelayMean, 34e-6+792e-6+0.1e-6, 2e-9)
	near(t, "the energy", run.EnergyUsed, 10*(792e-6+44e-6)*(0.660+0.395), 1e-12)
	near(t, "the range", run.Range, 51.45, 0.01)
}

func TestUseStandardFillsAnOlderRadio(t *testing.T) {
	config := kernel.DefaultConfig()
	config.Radio = kernel.Radio{Model: "two-ray", Range: 100, SenseRange: 200}
	config.UseStandard("802.11b")
	near(t, "the range", config.Range(), 51.45, 0.01)
	config.UseStandard("ns-2")
	equal(t, "the MAC of ns-2", config.MAC, kernel.DefaultConfig().MAC)
	equal(t, "its range", config.Range(), 100)
}

func TestWhoPaysForAStandardsFrames(t *testing.T) {
	// The data goes from node 0 to 1. Node 2 can decode only that, and node 3 only senses it.
	const data, ack, receive = 792e-6, 44e-6, 0.395
	for mode, want := range map[string][3]float64{"sensed": {data + ack, data, data}, "decoded": {data + ack, data, 0}, "addressed": {data + ack, 0, 0}} {
		scene := standard(simtest.New(t, oneHop, simtest.Point{}, simtest.Point{30, 0}, simtest.Point{-30, 0}, simtest.Point{-50, 0}))
		scene.Config.Power.Overhearing, scene.Config.Power.Transmit, scene.Config.Radio.DetectDBm = mode, receive, -78
		for i, node := range scene.Flow(0, 1, 1, 1.5, 1).Run(2).Nodes[1:] {
			near(t, mode, node.EnergyUsed, receive*want[i], 1e-12)
		}
	}
}

func TestOverhearingAndSignalFollowTheFadedPower(t *testing.T) {
	var overheard, signals, least float64 = 0, 0, math.Inf(1)
	protocol := scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) {
			p.Overhearable = true
			d.Forward(n, p)
		}
		d.overhear = func(n kernel.Node, p *kernel.Packet) {
			overheard, signals, least = overheard+1, signals+d.net.Signal(n, p), min(least, d.net.Signal(n, p))
		}
	})
	scene := standard(simtest.New(t, protocol, simtest.Point{}, simtest.Point{1, 0}, simtest.Point{0, 51.45}))
	scene.Config.Radio.Fading = "nakagami"
	run := scene.Flow(0, 1, 0, 10, 300).Run(11)
	// At the range, Rayleigh fading lets 1/e through, and those exceed the threshold by the mean again.
	near(t, "the share overheard", overheard/float64(run.Sent), 1/math.E, 0.03)
	near(t, "the mean signal", signals/overheard, 2, 0.1)
	near(t, "the least signal", least, 1.005, 0.005)
}

func TestPacketsGrowTooOldForTheQueue(t *testing.T) {
	scene := standard(simtest.New(t, oneHop, simtest.Point{}, simtest.Point{30, 0}))
	scene.Config.MAC.QueueLifetime = 100 * time.Millisecond
	run := scene.Flow(0, 1, 0, 1, 2000).Run(2)
	equal(t, "packets that are neither delivered nor too old", run.Sent-run.Delivered-run.DropQueueLifetime, 0)
	near(t, "packets delivered", float64(run.Delivered), 1.1/(34e-6+7.5*9e-6+792e-6+16e-6+44e-6), 8)
	near(t, "the median delay", run.DelayP50, 0.1, 0.002)
}

func TestStandardsARPPersists(t *testing.T) {
	// The first requests go unheard, and no further packet comes to prompt another.
	scene := standard(simtest.New(t, oneHop, simtest.Point{}, simtest.Point{300, 0}, simtest.Point{0, 300}))
	scene.Config.MAC.NoARP = false
	run := scene.Flow(0, 1, 1, 1.05, 200).Flow(0, 2, 1, 1.05, 200).Jump(1, 1.45, simtest.Point{30, 0}).Run(3)
	equal(t, "delivered and failed", [2]int64{run.Flows[0].Delivered, run.DropLink}, [2]int64{10, 10})
	equal(t, "requests", len(run.Events.Where(isFrame("BROADCAST"))), 6+7)
}

func TestAStandardsQueueCanBeTakenBack(t *testing.T) {
	protocol := kernel.Define("purging", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol { return purging{net} })
	run := standard(simtest.New(t, protocol, simtest.Point{}, simtest.Point{300, 0})).Flow(0, 1, 1, 1.002, 5000).Run(2)
	equal(t, "breaks, frames, and packets taken back", [3]int64{run.LinkBreaks, run.MACFrames, run.DropNoRoute}, [3]int64{1, 7, 9})
}

type purging struct{ net *kernel.Net }

func (r purging) Reset()                                    {}
func (r purging) Originate(n kernel.Node, p *kernel.Packet) { r.Forward(n, p) }
func (r purging) Forward(n kernel.Node, p *kernel.Packet)   { r.net.Send(n, p.Dst, p) }
func (r purging) LinkFailed(n kernel.Node, p *kernel.Packet) {
	for queued := range r.net.Unqueue(n, p.To) {
		r.net.Drop(queued, kernel.NoRoute)
	}
	r.net.Drop(p, kernel.LinkBroken)
}

func TestNothingIsHeardOrSensedBeyondTheCutoff(t *testing.T) {
	for _, model := range []string{"disk", "free-space"} {
		for _, fading := range []string{"none", "nakagami"} {
			scene := standard(simtest.New(t, oneHop, simtest.Point{}, simtest.Point{100, 0}, simtest.Point{-100.1, 0}))
			radio := &scene.Config.Radio
			radio.Model, radio.Fading, radio.Cutoff = model, fading, 100
			run := scene.Flow(0, 1, 1, 2, 10).Flow(0, 2, 2, 3, 10).Run(4)
			equal(t, model+": the range", run.Range, 100)
			equal(t, model+": delivered", [2]int64{run.Flows[0].Delivered, run.Flows[1].Delivered}, [2]int64{10, 0})
			equal(t, model+": energy spent beyond it", run.Nodes[2].EnergyUsed, 0)
			equal(t, model+": false breaks and the reachable ratio", [2]float64{float64(run.FalseBreaks), run.ReachableRatio}, [2]float64{0, 0.5})
		}
	}
}

func TestOnADiskOnlyFadingLetsOneOfTwoFramesThrough(t *testing.T) {
	// Nodes 0 and 2 cannot hear each other, and broadcast at the same instants. Node 1 is far nearer to node 0.
	var signal float64
	protocol := scripted(func(d *direct) {
		d.originate = func(n kernel.Node, p *kernel.Packet) { d.net.Send(n, kernel.Broadcast, p) }
		d.arrived = func(n kernel.Node, p *kernel.Packet) { signal = d.net.Signal(n, p) }
	})
	scene := standard(simtest.New(t, protocol, simtest.Point{}, simtest.Point{10, 0}, simtest.Point{255, 0}))
	scene.Config.Radio.Model = "disk"
	run := scene.Flow(0, 1, 1, 11, 100).Flow(2, 1, 1, 11, 100).Run(12)
	equal(t, "the range, and packets delivered", [2]float64{run.Range, float64(run.Delivered)}, [2]float64{250, 0})

	// One of two Rayleigh-faded powers is r times the other with the chance 2/(1+r). Detection needs 4 dB.
	scene.Config.Radio.Fading = "nakagami"
	near(t, "the share of overlaps that one frame survives", float64(scene.Run(12).Delivered)/1000, 2/(1+math.Pow(10, 0.4)), 0.05)
	near(t, "a faded signal, in dB", 10*math.Log10(signal), 16+82, 12)
}

func TestDataThatIPWouldFragmentIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		standard, model string
		size            int
		warns           bool
	}{
		{"802.11b", "cbr", 2268, false},
		{"802.11b", "cbr", 2269, true},
		{"802.11b", "tcp", 2268, true},
		{"802.11b", "file", 2268, false},
		{"802.11b", "file", 2269, true},
		{"ns-2", "cbr", 2304, false},
	} {
		config := kernel.DefaultConfig()
		config.UseStandard(c.standard)
		config.Traffic.Model = c.model
		if c.model == "file" {
			config.Traffic.Given = []scenario.Flow{{Destination: 1, Size: c.size, Interval: time.Second}}
		} else {
			config.Traffic.PacketSize = c.size
		}
		if warnings := strings.Join(config.Warnings(), "\n"); strings.Contains(warnings, "fragments") != c.warns {
			t.Errorf("%+v: the warnings are %q", c, warnings)
		}
	}
}
