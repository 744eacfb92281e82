// Package scenarios makes the networks in which tests try every protocol.
package scenarios

import (
	"math"
	"math/rand/v2"
	"time"

	"manetsweep/internal/testkit/simtest"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
)

// Field is random waypoint with ten light flows.
func Field(nodes int, width, height, maxSpeed float64, duration time.Duration) kernel.Config {
	c := kernel.DefaultConfig()
	c.Nodes, c.Width, c.Height, c.Mobility.MaxSpeed, c.Duration = nodes, width, height, maxSpeed, duration
	c.Traffic.Flows = min(10, nodes*(nodes-1))
	return c
}

// Stressed is small, yet links break, queues overflow and batteries run out in it.
func Stressed() kernel.Config {
	c := Field(16, 900, 400, 25, 30*time.Second)
	c.Traffic.Flows, c.Traffic.Rate, c.Traffic.StartMax, c.MAC.Queue = 5, 12, 3*time.Second, 8
	c.Batteries.InitialMin, c.Batteries.InitialMax = 1.5, 12
	return c
}

// Placed has nodes at rest in the given places, and for each pair a flow of four packets a second.
func Placed(places []simtest.Point, duration time.Duration, pairs ...[2]int) kernel.Config {
	c := Field(len(places), 1, 1, 0, duration)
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

// OneOf draws one of some choices.
func OneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// Drawn is a scenario in which every kind of setting is random. Its traffic starts within 5 s.
func Drawn(seed int64) kernel.Config {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	nodes := OneOf(random, 3, 8, 15, 15, 25, 25, 40, 70)
	radioRange := OneOf(random, 100.0, 250, 250, 400)
	side := radioRange * math.Sqrt(float64(nodes)*OneOf(random, 0.15, 0.3, 0.5))
	c := Field(nodes, 1.5*side, side/1.5, OneOf(random, 2.0, 20, 60), 30*time.Second)
	c.Warmup, c.SeriesInterval = OneOf(random, 0, 0, 7*time.Second), OneOf(random, 0, 4*time.Second)
	c.NS2Quirks, c.Positions = seed%2 == 1, c.SeriesInterval > 0

	c.Mobility.Model = OneOf(random, "random-waypoint", "random-waypoint", "random-waypoint", "static", "grid")
	c.Mobility.Pause, c.Mobility.Start = OneOf(random, 0, 3*time.Second), OneOf(random, "steady", "uniform")
	c.Traffic.Model, c.Traffic.Jitter = OneOf(random, "cbr", "poisson"), OneOf(random, false, true)
	c.Traffic.Flows, c.Traffic.Rate = 1+random.IntN(6), OneOf(random, 0.5, 4, 10, 40)
	c.Traffic.PacketSize, c.Traffic.StartMin, c.Traffic.StartMax = OneOf(random, 64, 512, 1500), 0, OneOf(random, 0, 5*time.Second)

	c.Radio = kernel.Radio{Model: OneOf(random, "two-ray", "free-space"), Range: radioRange, SenseRange: radioRange * OneOf(random, 1, 2.2)}
	c.MAC = kernel.MAC{
		DataRate: OneOf(random, 1e6, 2e6, 11e6), BasicRate: OneOf(random, 1e6, 2e6),
		RTSThreshold: OneOf(random, 0, 300, 3000), Queue: OneOf(random, 2, 10, 50),
	}
	c.Power.Overhearing, c.Power.Idle = OneOf(random, "sensed", "decoded", "addressed"), OneOf(random, 0, 0.02)
	if random.IntN(2) == 0 {
		c.Batteries.InitialMin, c.Batteries.InitialMax = 0.05, OneOf(random, 1.0, 6)
	}
	c.MAC.Standard, c.MAC.NoARP = OneOf(random, "ns-2", "ns-2", "ideal"), OneOf(random, false, false, true)
	if seed%3 == 2 {
		drawStandard(&c, random)
	}
	c.Depth, c.Mobility.PositionError = OneOf(random, 0, 0, radioRange), OneOf(random, 0, 0, radioRange/10)
	if random.IntN(3) == 0 {
		ComeAndGo(&c, random)
	}
	if seed%5 < 2 {
		addTCP(&c, random)
	} else if seed%5 < 4 {
		addEchoOrOnOff(&c, random, seed%5 == 2)
	}
	if c.Mobility.Model == "random-waypoint" {
		c.Mobility.Model = OneOf(random, "random-waypoint", "random-waypoint", "gauss-markov-ns3", "random-walk")
	}
	return c
}

// drawStandard moves a scenario to one of the 802.11 standards, with a power that keeps its range.
func drawStandard(c *kernel.Config, random *rand.Rand) {
	reach, before := c.Radio.Range, c.MAC
	c.Radio = kernel.DefaultConfig().Radio
	c.UseStandard(OneOf(random, "802.11a", "802.11b", "802.11g", "802.11p"))
	c.MAC.RTSThreshold, c.MAC.Queue, c.MAC.QueueLifetime = before.RTSThreshold, before.Queue, OneOf(random, 20*time.Millisecond, time.Second/2)
	c.MAC.DataRate, c.NS3Quirks = c.MAC.DataRate*OneOf(random, 1.0, 2), OneOf(random, false, true)
	c.Radio.Model, c.Radio.Fading = OneOf(random, "log-distance", "two-ray", "free-space"), OneOf(random, "none", "nakagami", "shadowing")
	SetRange(c, reach)
}

// SetRange gives an 802.11 standard's radio the least whole power that reaches a distance.
func SetRange(c *kernel.Config, reach float64) {
	for c.Radio.TxDBm = 0; c.Range() < reach; {
		c.Radio.TxDBm++
	}
}

// ComeAndGo fixes the movement, and has most nodes leave and enter, for moments or for long. After 25 s
// each stays, or stays away.
func ComeAndGo(c *kernel.Config, random *rand.Rand) {
	var movement scenario.Instance
	movement.Draw(&c.Settings, random.Int64(), 0)
	presence := make([][]scenario.Spell, c.Nodes)
	for n := range presence {
		var now time.Duration
		for present := n < 3 || random.IntN(3) > 0; now < kernel.Forever; present = !present {
			next := now + 1 + time.Duration(random.Int64N(int64(OneOf(random, time.Millisecond, 3*time.Second, 20*time.Second))))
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
	t.TCP, t.TCPWindow, t.TCPAckDelay = OneOf(random, "tahoe", "reno", "newreno"), OneOf(random, 1, 8, 64), OneOf(random, 0, 100*time.Millisecond)
}

// WithClasses is like [Drawn], but has attackers, nodes that fail, and fixed units that enter late. Under
// the 802.11 standards the units have more power, which makes one-way links.
func WithClasses(seed int64, lure bool) kernel.Config {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	c := Field(20, 900, 500, 15, 25*time.Second)
	c.Traffic.Flows, c.Traffic.StartMax = 5, 5*time.Second
	c.NS2Quirks = seed%2 == 1
	c.MAC.Standard = OneOf(random, "ns-2", "ideal")
	standard := seed%3 == 2
	if standard {
		drawStandard(&c, random)
	}
	c.TakeShare("hole", 0.15).Attack = scenario.Attack{Drop: OneOf(random, 1, 0.5, 0), Lure: lure}
	c.TakeShare("selfish", 0.1).Attack = scenario.Attack{Selfish: true, Lure: lure && seed%4 == 0}
	c.TakeShare("failing", 0.2).LeaveAt = 15
	units := c.AddNodes("unit", 4)
	units.Mobility.Model, units.EnterAt = "grid", 3
	if standard {
		units.TxDBm += 6
	}
	return c
}

// addEchoOrOnOff has the flows' destinations answer, or else their sources switch on and off.
func addEchoOrOnOff(c *kernel.Config, random *rand.Rand, echo bool) {
	t := &c.Traffic
	if echo {
		t.Model = "echo"
		return
	}
	t.Model, t.OnTime, t.OffTime = "on-off", OneOf(random, time.Second/3, 3*time.Second), OneOf(random, time.Second/2, 4*time.Second)
	t.OnDistribution, t.OffDistribution = OneOf(random, "constant", "exponential"), OneOf(random, "constant", "exponential")
}
