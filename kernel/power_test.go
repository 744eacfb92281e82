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

func withPower(dBm float64) func(*scenario.Class) {
	return func(c *scenario.Class) { c.TxDBm = dBm }
}

// broadcasting broadcasts data from its source, and relays none.
var broadcasting = kernel.Define("broadcasting", "", func(net *kernel.Net, _ *struct{}) kernel.Protocol {
	return broadcaster{newDirect(net)}
})

type broadcaster struct{ *direct }

func (b broadcaster) Originate(n kernel.Node, p *kernel.Packet) { b.net.Send(n, kernel.Broadcast, p) }
func (b broadcaster) Forward(_ kernel.Node, p *kernel.Packet)   { b.net.Drop(p, kernel.NoRoute) }

func TestUnequalPowersMakeAOneWayLink(t *testing.T) {
	var ranges [3]float64
	protocol := scripted(func(d *direct) {
		d.start = func() { ranges = [3]float64{d.net.LinkRange(0, 2), d.net.LinkRange(2, 0), d.net.LinkRange(2, 2)} }
	})
	scene := standard(simtest.New(t, protocol, simtest.Point{}, simtest.Point{0, 900}, simtest.Point{200, 0})).Class(2, withPower(36.6))
	run := scene.Flow(2, 0, 1, 2, 5).Flow(0, 2, 2, 3, 5).Run(4)
	// The strong node's packets arrive, but no ACK comes back.
	equal(t, "delivered each way", [2]int64{run.Flows[0].Delivered, run.Flows[1].Delivered}, [2]int64{5, 0})
	equal(t, "breaks, and false ones", [2]int64{run.LinkBreaks, run.FalseBreaks}, [2]int64{10, 0})
	equal(t, "the reachable ratio", run.ReachableRatio, 0)
	for i, want := range [3]float64{51.46, 51.46, 249.7} {
		near(t, "a link's range", ranges[i], want, 0.05)
	}
}

func TestAClassPowerFadesAndIsCutOff(t *testing.T) {
	scene := standard(simtest.New(t, broadcasting, simtest.Point{249.7, 0}, simtest.Point{-261, 0}, simtest.Point{})).Class(2, withPower(36.6))
	scene.Config.Radio.Fading, scene.Config.Radio.Cutoff = "nakagami", 260
	run := scene.Flow(2, 0, 0, 10, 300).Flow(2, 1, 0, 10, 10).Run(11)
	near(t, "the share that Rayleigh fading lets through at the range", float64(run.Flows[0].Delivered)/3000, 1/math.E, 0.03)
	equal(t, "delivered beyond the cutoff", run.Flows[1].Delivered, 0)
}

func TestOnADiskTheStrongerFrameSurvives(t *testing.T) {
	scene := standard(simtest.New(t, broadcasting, simtest.Point{}, simtest.Point{10, 0}, simtest.Point{255, 0})).Class(2, withPower(30))
	scene.Config.Radio.Model = "disk"
	run := scene.Flow(0, 1, 1, 2, 10).Flow(2, 1, 1, 2, 10).Run(3)
	equal(t, "delivered of each", [2]int64{run.Flows[0].Delivered, run.Flows[1].Delivered}, [2]int64{0, 10})
}

func TestPowersFollowEachReplicationsShares(t *testing.T) {
	config := kernel.DefaultConfig()
	config.UseStandard("802.11a")
	config.Duration = 20 * time.Second
	config.TakeShare("strong", 0.5).TxDBm = 45
	build := func() *kernel.Simulator {
		sim, err := kernel.New(config, scripted(func(d *direct) {
			d.start = func() {
				for n := range kernel.Node(d.net.Nodes()) {
					equal(t, "a long range", d.net.LinkRange(n, n) > d.net.Range(), d.net.Class(n) == "strong")
				}
			}
		}), nil)
		if err != nil {
			t.Fatal(err)
		}
		return sim
	}
	used := build()
	used.Run(1, 0)
	equal(t, "the digest after another replication", used.Run(1, 1).Digest, build().Run(1, 1).Digest)
	equal(t, "allocations", testing.AllocsPerRun(2, func() { used.Start(1, 1) }), 0)
}

func TestAClassPowerIsRefusedWhereItCannotWork(t *testing.T) {
	for standard, dBm := range map[string]float64{"ns-2": 30, "ideal": 30, "802.11a": -60} {
		config := kernel.DefaultConfig()
		config.UseStandard(standard)
		config.AddNodes("unit", 2).TxDBm = dBm
		err := config.Validate()
		if err == nil || !strings.Contains(err.Error(), "class.unit.radio.tx_dbm") {
			t.Errorf("%s: got the error %v", standard, err)
		}
	}
}

func TestOnlyASplitNetworkGetsAWarning(t *testing.T) {
	field := func(nodes int, side, dBm float64) func(*kernel.Config) {
		return func(c *kernel.Config) { c.Nodes, c.Width, c.Height, c.Radio.TxDBm = nodes, side, side, dBm }
	}
	// Of 40 nodes far apart, two stand together.
	placed := func(source, destination int) func(*kernel.Config) {
		return func(c *kernel.Config) {
			tracks := [][]scenario.Leg{{{X: 10}}}
			for i := range 39 {
				tracks = append(tracks, []scenario.Leg{{X: 500 * float64(i)}})
			}
			c.Nodes, c.Mobility.Model, c.Mobility.Given = len(tracks), "file", &scenario.Movement{Tracks: tracks}
			c.Traffic.Model, c.Traffic.Given = "file", []scenario.Flow{{Source: source, Destination: destination, Size: 1, Interval: time.Second, Spells: []scenario.Spell{{Stop: time.Hour}}}}
		}
	}
	for name, test := range map[string]struct {
		set  func(*kernel.Config)
		want string
	}{
		"the default power":           {func(*kernel.Config) {}, "radio.tx_dbm = 16.0206 gives a range of 51.46 m"},
		"a small disk":                {func(c *kernel.Config) { c.Radio.Model, c.Radio.Cutoff = "disk", 40 }, "radio.cutoff gives a range of 40 m"},
		"a flow between two islands":  {placed(0, 2), "one in ten flows"},
		"a flow within an island":     {placed(0, 1), ""},
		"many hops":                   {field(1000, 4000, 36.6), ""},
		"sparse, but often connected": {field(20, 1300, 36.6), ""},
		"a strong class":              {func(c *kernel.Config) { c.TakeShare("strong", 0.8).TxDBm = 40 }, ""},
		"drones, which two-ray lets reach further": {func(c *kernel.Config) {
			field(30, 5000, 30)(c)
			c.Radio.Model, c.Radio.Frequency, c.Depth = "two-ray", 9e8, 200
			c.Radio.AntennaHeight = 0.3
		}, ""},
	} {
		config := kernel.DefaultConfig()
		config.UseStandard("802.11a")
		config.Mobility.MinSpeed = 1
		test.set(&config)
		got := strings.Join(config.Warnings(), "\n")
		if strings.Contains(got, "splits") != (test.want != "") || !strings.Contains(got, test.want) {
			t.Errorf("%s: got the warnings %q, want %q", name, got, test.want)
		}
	}
}
