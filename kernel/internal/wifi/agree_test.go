package wifi

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/scenario"
)

var scenarios = flag.Uint64("scenarios", 60, "how many random scenarios the layer and its plain version are compared on")

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func drawConfig(random *rand.Rand) Config {
	c := defaults(oneOf(random, "802.11a", "802.11b", "802.11g", "802.11p"), 0)
	rates := c.Standard.Rates()
	c.DataRate, c.BasicRate, c.Quirks = oneOf(random, rates...), oneOf(random, rates[:4]...), oneOf(random, false, true)
	c.RTSThreshold, c.QueueLifetime = oneOf(random, 0, 300, 65535), oneOf(random, 5*time.Millisecond, time.Second)
	c.DetectDBm, c.DetectSNRDB = oneOf(random, -70.0, -82, -82, -101), oneOf(random, 4.0, 4, -5)
	c.Radio.Loss, c.Radio.TxDBm = oneOf(random, "log-distance", "two-ray", "free-space"), oneOf(random, 10.0, 16, 45)
	c.Radio.Fading, c.Radio.NakagamiM, c.Radio.ShadowingDB = oneOf(random, "none", "none", "nakagami", "shadowing"), 1.5, 4
	if random.IntN(4) == 0 {
		c.ClassDBm = []float64{c.Radio.TxDBm, c.Radio.TxDBm + 8, c.Radio.TxDBm - 5}
	}
	if random.IntN(5) == 0 {
		c.Radio.Cutoff = c.Range() * oneOf(random, 0.8, 2)
		c.Radio.Loss = oneOf(random, c.Radio.Loss, "disk")
	}
	return c
}

// drawTracks scatters moving nodes, or puts still ones on a lattice, where many things happen at one instant.
func drawTracks(random *rand.Rand, nodes int, reach float64) [][]scenario.Leg {
	tracks := make([][]scenario.Leg, nodes)
	across, lattice := math.Ceil(math.Sqrt(float64(len(tracks)))), random.IntN(4) == 0
	step := reach * oneOf(random, 0, 0.3, 0.6, 0.9)
	speed := oneOf(random, 20, reach) // the second makes a large network change its lanes
	for n := range tracks {
		leg := scenario.Leg{X: step * math.Mod(float64(n), across), Y: step * math.Floor(float64(n)/across)}
		if !lattice {
			leg = scenario.Leg{X: step * across * random.Float64(), Y: step * across * random.Float64(), Z: 3 * random.Float64(), VX: speed * random.NormFloat64()}
		}
		tracks[n] = []scenario.Leg{leg}
	}
	return tracks
}

// play runs a random scenario across the end of an epoch, and returns all that happened.
func play(build func(*link.Shared, Config) link.Layer, seed uint64) *rig {
	random := rand.New(rand.NewPCG(seed, 0))
	config := drawConfig(random)
	config.Duration = 10 * time.Second
	nodes := oneOf[link.Node](random, 2, 3, 5, 5, 8, 8, 12, 12, 20)
	if seed%10 == 1 {
		nodes = oneOf[link.Node](random, 70, 70, 140) // more than one group
	}
	r := newRig(build, config, drawTracks(random, int(nodes), config.Range()), oneOf(random, 2, 10))
	addressee := func(from link.Node) link.Node {
		near := slices.Sorted(slices.Values(r.shared.Field.Neighbours(from, r.shared.Now)))
		if to := oneOf(random, append(near, random.Int32N(nodes))...); to != from && random.IntN(4) > 0 {
			return to
		}
		return link.Broadcast
	}
	r.onReceive = func(n link.Node, p *link.Packet) {
		if p.Flood != 0 {
			r.flood(n, p.Flood)
		} else if (p.ID+n)%4 == 0 && (p.To == n || n%8 == 0) && len(r.packets) < 400 {
			r.layer.Send(r.packet(n, addressee(n), 100))
		}
	}
	gap, away := oneOf(random, 20*us, 100*us, 600*us, 3000*us), link.Node(-1)
	for now, i := geometry.Epoch-40*gap, 1; i < 200; i++ {
		now += oneOf(random, 0, 3*us, time.Duration(random.Int64N(int64(4*gap))))
		r.runUntil(now)
		switch n := random.Int32N(nodes); {
		case i == 60 || i == 130:
			away = n
			r.leave(n)
		case i == 100 || i == 131:
			now += oneOf(random, 0, 20*time.Millisecond)
			r.runUntil(now)
			r.enter(away)
		case !r.shared.Off[n] && i%50 == 30:
			r.flood(n, uint32(i))
		case !r.shared.Off[n]:
			r.layer.Send(r.packet(n, addressee(n), oneOf(random, 1, 200, 1400)))
		}
	}
	r.runUntil(r.shared.Now + 50*time.Millisecond)
	slices.Sort(r.log) // the packets that one instant drops have no order
	for n := range nodes {
		r.log = append(r.log, fmt.Sprint(r.layer.Activity(n)))
	}
	r.log = append(r.log, fmt.Sprintf("%+v", r.shared.Tally))
	return r
}

func onPath(path geometry.Path) func(*link.Shared, Config) link.Layer {
	return func(shared *link.Shared, config Config) link.Layer {
		l := New(shared, config)
		l.medium.Use(path)
		return l
	}
}

func TestLayerAgreesWithItsPlainVersion(t *testing.T) {
	var total link.Tally
	for seed := range *scenarios {
		plain := play(newPlain, seed)
		for _, path := range geometry.Paths() {
			got, want := play(onPath(path), seed).log, plain.log
			for i, line := range got {
				if line != want[min(i, len(want)-1)] {
					t.Fatalf("scenario %d, %v, after\n%s\ngot  %s\nwant %s", seed, path, got[max(i-1, 0)], line, want[i])
				}
			}
		}
		tally := plain.shared.Tally
		total.Frames, total.Collisions, total.Breaks = total.Frames+tally.Frames, total.Collisions+tally.Collisions, total.Breaks+tally.Breaks
	}
	if total.Frames < 10000 || total.Collisions < 300 || total.Breaks < 30 {
		t.Errorf("too little happened: %+v", total)
	}
}

// A weak frame's window ends just as a strong frame arrives, so node 0 finds the medium busy 4 µs sooner
// than it would hold that frame. Some of the time, that costs its backoff a slot.
func TestLayerAgreesWhenAWindowEndsAsAFrameArrives(t *testing.T) {
	const weakTravel, strongTravel = 334, 34 // nanoseconds
	tracks := [][]scenario.Leg{{{}}, {{X: -100}}, {{X: 10}}}
	for at := settled + 70*us; at < settled+400*us; at += us {
		var logs [2][]string
		for i, build := range []func(*link.Shared, Config) link.Layer{newFast, newPlain} {
			r := newRig(build, defaults("802.11a", 24e6), tracks, 10)
			for range 4 {
				r.send(settled, 0, link.Broadcast, 1)
			}
			r.send(at-detection-weakTravel, 1, link.Broadcast, 1)
			r.send(at-strongTravel, 2, link.Broadcast, 1)
			r.runUntil(2 * settled)
			logs[i] = slices.Sorted(slices.Values(r.log))
		}
		if !slices.Equal(logs[0], logs[1]) {
			t.Fatalf("at %v:\n got %q\nwant %q", at, logs[0], logs[1])
		}
	}
}
