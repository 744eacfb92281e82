package protocols_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/protocols"
)

// eachProtocol runs a test for every built-in protocol, under its name.
func eachProtocol(t *testing.T, test func(t *testing.T, protocol kernel.Definition)) {
	for _, protocol := range protocols.Builtin() {
		t.Run(protocol.Name(), func(t *testing.T) { test(t, protocol) })
	}
}

func build(t *testing.T, config kernel.Config, protocol kernel.Definition) *kernel.Simulator {
	t.Helper()
	sim, err := kernel.New(config, protocol, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

// everything spells out a result, so that two can be compared although they hold NaNs.
func everything(r *kernel.Result) string { return fmt.Sprintf("%+v", *r) }

// checkResult fails the test if a result contradicts itself.
func checkResult(t *testing.T, r *kernel.Result) {
	t.Helper()
	simtest.CheckAccounts(t, r)
	var delivered int64
	for _, flow := range r.Flows {
		delivered += flow.Delivered
		if flow.Delivered > flow.Sent || flow.Sent > flow.Generated {
			t.Errorf("flow %d generated %d, sent %d and delivered %d", flow.Flow, flow.Generated, flow.Sent, flow.Delivered)
		}
	}
	if delivered != r.Delivered || delivered > 0 && !(r.HopsMean >= 1 && r.DelayMean > 0) {
		t.Errorf("the flows delivered %d, the run %d, in %g hops and %g s", delivered, r.Delivered, r.HopsMean, r.DelayMean)
	}
	var goodput float64
	for _, flow := range r.Flows {
		goodput += flow.Goodput
		if flow.Retransmissions > flow.Generated || flow.Transport == "udp" && flow.Retransmissions+flow.Timeouts > 0 {
			t.Errorf("flow %d, of %s, offered %d packets, %d of them again", flow.Flow, flow.Transport, flow.Generated, flow.Retransmissions)
		}
	}
	if math.Abs(goodput-r.Throughput) > 1e-9*goodput {
		t.Errorf("the flows' goodput is %g, the run's throughput %g", goodput, r.Throughput)
	}
	var tx, bytes int64
	for _, kind := range r.Messages {
		tx, bytes = tx+kind.Tx, bytes+kind.Bytes
	}
	if tx != r.ControlTx || bytes != r.ControlBytes || r.FalseBreaks > r.LinkBreaks {
		t.Errorf("messages %v, but %d of %d B in all; %d of %d breaks are false", r.Messages, r.ControlTx, r.ControlBytes, r.FalseBreaks, r.LinkBreaks)
	}
	if r.HelloTx > r.ControlTx || r.ControlBytes < kernel.IPHeader*r.ControlTx {
		t.Errorf("%d routing packets, %d of them hellos, have %d B in all", r.ControlTx, r.HelloTx, r.ControlBytes)
	}
}

// field is random waypoint with ten light flows.
func field(nodes int, width, height, maxSpeed float64, duration time.Duration) kernel.Config {
	c := kernel.DefaultConfig()
	c.Nodes, c.Width, c.Height, c.Mobility.MaxSpeed, c.Duration = nodes, width, height, maxSpeed, duration
	c.Traffic.Flows = min(10, nodes*(nodes-1))
	return c
}

// stressed is small, yet links break, queues overflow and batteries run out in it.
func stressed() kernel.Config {
	c := field(16, 900, 400, 25, 30*time.Second)
	c.Traffic.Flows, c.Traffic.Rate, c.Traffic.StartMax, c.MAC.Queue = 5, 12, 3*time.Second, 8
	c.Batteries.InitialMin, c.Batteries.InitialMax = 1.5, 12
	return c
}

// placed has nodes at rest in the given places, and for each pair a flow of four packets a second.
func placed(places []simtest.Point, duration time.Duration, pairs ...[2]int) kernel.Config {
	c := field(len(places), 1, 1, 0, duration)
	c.Mobility.Model, c.Mobility.Given, c.Traffic.Model = "file", &scenario.Movement{}, "file"
	for _, place := range places {
		c.Mobility.Given.Tracks = append(c.Mobility.Given.Tracks, []scenario.Leg{{X: place[0], Y: place[1]}})
	}
	for i, pair := range pairs {
		c.Traffic.Given = append(c.Traffic.Given, scenario.Flow{
			Source: pair[0], Destination: pair[1], Size: 512, Interval: time.Second / 4,
			Spells: []scenario.Spell{{Start: time.Second + time.Duration(i)*70*time.Millisecond, Stop: kernel.Forever}},
		})
	}
	return c
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// drawn is a scenario in which every kind of setting is random. Its traffic starts within 5 s.
func drawn(seed int64) kernel.Config {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	nodes := oneOf(random, 3, 8, 15, 15, 25, 25, 40, 70)
	radioRange := oneOf(random, 100.0, 250, 250, 400)
	side := radioRange * math.Sqrt(float64(nodes)*oneOf(random, 0.15, 0.3, 0.5))
	c := field(nodes, 1.5*side, side/1.5, oneOf(random, 2.0, 20, 60), 30*time.Second)
	c.Warmup, c.SeriesInterval = oneOf(random, 0, 0, 7*time.Second), oneOf(random, 0, 4*time.Second)
	c.NS2Quirks, c.Positions = seed%2 == 1, c.SeriesInterval > 0

	c.Mobility.Model = oneOf(random, "random-waypoint", "random-waypoint", "random-waypoint", "static", "grid")
	c.Mobility.Pause, c.Mobility.Start = oneOf(random, 0, 3*time.Second), oneOf(random, "steady", "uniform")
	c.Traffic.Model, c.Traffic.Jitter = oneOf(random, "cbr", "poisson"), oneOf(random, false, true)
	c.Traffic.Flows, c.Traffic.Rate = 1+random.IntN(6), oneOf(random, 0.5, 4, 10, 40)
	c.Traffic.PacketSize, c.Traffic.StartMin, c.Traffic.StartMax = oneOf(random, 64, 512, 1500), 0, oneOf(random, 0, 5*time.Second)

	c.Radio = kernel.Radio{Model: oneOf(random, "two-ray", "free-space"), Range: radioRange, SenseRange: radioRange * oneOf(random, 1, 2.2)}
	c.MAC = kernel.MAC{
		DataRate: oneOf(random, 1e6, 2e6, 11e6), BasicRate: oneOf(random, 1e6, 2e6),
		RTSThreshold: oneOf(random, 0, 300, 3000), Queue: oneOf(random, 2, 10, 50),
	}
	c.Power.Overhearing, c.Power.Idle = oneOf(random, "sensed", "decoded", "addressed"), oneOf(random, 0, 0.02)
	if random.IntN(2) == 0 {
		c.Batteries.InitialMin, c.Batteries.InitialMax = 0.05, oneOf(random, 1.0, 6)
	}
	c.MAC.Standard, c.MAC.NoARP = oneOf(random, "ns-2", "ns-2", "ideal"), oneOf(random, false, false, true)
	if seed%3 == 2 {
		drawStandard(&c, random)
	}
	c.Depth, c.Mobility.PositionError = oneOf(random, 0, 0, radioRange), oneOf(random, 0, 0, radioRange/10)
	if random.IntN(3) == 0 {
		comeAndGo(&c, random)
	}
	if seed%5 < 2 {
		addTCP(&c, random)
	}
	return c
}

// drawStandard moves a scenario to one of the 802.11 standards, with a power that keeps its range.
func drawStandard(c *kernel.Config, random *rand.Rand) {
	reach, before := c.Radio.Range, c.MAC
	c.Radio = kernel.DefaultConfig().Radio
	c.UseStandard(oneOf(random, "802.11a", "802.11b", "802.11g", "802.11p"))
	c.MAC.RTSThreshold, c.MAC.Queue, c.MAC.QueueLifetime = before.RTSThreshold, before.Queue, oneOf(random, 20*time.Millisecond, time.Second/2)
	c.MAC.DataRate, c.NS3Quirks = c.MAC.DataRate*oneOf(random, 1.0, 2), oneOf(random, false, true)
	c.Radio.Model, c.Radio.Fading = oneOf(random, "log-distance", "two-ray", "free-space"), oneOf(random, "none", "nakagami", "shadowing")
	setRange(c, reach)
}

// setRange gives an 802.11 standard's radio the least whole power that reaches a distance.
func setRange(c *kernel.Config, reach float64) {
	for c.Radio.TxDBm = 0; c.Range() < reach; {
		c.Radio.TxDBm++
	}
}

// comeAndGo fixes the movement, and has most nodes leave and enter, for moments or for long. After 25 s
// each stays, or stays away.
func comeAndGo(c *kernel.Config, random *rand.Rand) {
	var movement scenario.Instance
	movement.Draw(&c.Settings, random.Int64(), 0)
	presence := make([][]scenario.Spell, c.Nodes)
	for n := range presence {
		var now time.Duration
		for present := n < 3 || random.IntN(3) > 0; now < kernel.Forever; present = !present {
			next := now + 1 + time.Duration(random.Int64N(int64(oneOf(random, time.Millisecond, 3*time.Second, 20*time.Second))))
			if next > 25*time.Second {
				next = kernel.Forever
			}
			if present {
				presence[n] = append(presence[n], scenario.Spell{Start: now, Stop: next})
			}
			now = next
		}
	}
	c.Mobility.Model, c.Mobility.Given = "file", &scenario.Movement{Tracks: movement.Tracks, Presence: presence}
}

// addTCP makes some or all flows bulk transfers, of a length that keeps the tests quick.
func addTCP(c *kernel.Config, random *rand.Rand) {
	t := &c.Traffic
	t.Packets = 600
	if random.IntN(3) == 0 {
		t.Model = "tcp"
	} else {
		t.TCPFlows = (t.Flows + 1) / 2
		t.Flows -= t.TCPFlows
	}
	t.TCP, t.TCPWindow, t.TCPAckDelay = oneOf(random, "tahoe", "reno", "newreno"), oneOf(random, 1, 8, 64), oneOf(random, 0, 100*time.Millisecond)
}
