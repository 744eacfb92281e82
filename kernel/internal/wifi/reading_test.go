package wifi

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/scenario"
)

// listen lets eight nodes on a circle send, most of them hidden from each other, and 40 inside it listen. Now and then
// it notes the state of a listener, and gives it a new backoff. If it is eager, all radios also read the log
// every few microseconds.
func listen(seed uint64, eager bool) (states []string) {
	const senders, nodes, step = 8, 48, 20 * us
	random := rand.New(rand.NewPCG(seed, 1))
	config := defaults("802.11a", oneOf(random, 6e6, 24e6))
	config.RTSThreshold = oneOf(random, 0, 65535)
	radius := config.Range() * oneOf(random, 0.7, 0.95, 1.4)
	tracks := make([][]scenario.Leg, nodes)
	for n := range tracks {
		distance := radius
		if n >= senders {
			distance *= random.Float64()
		}
		y, x := math.Sincos(2 * math.Pi * float64(n) / senders)
		tracks[n] = []scenario.Leg{{X: distance * x, Y: distance * y}}
	}
	r := newRig(newFast, config, tracks, 10)
	l := r.layer.(*Layer)
	stepsForPacket, stepsForLook := oneOf(random, 2, 20, 60), oneOf(random, 2, 30)
	for now := step; now < 200*time.Millisecond; now += step {
		r.runUntil(now)
		if eager {
			l.updateLanes(&l.logs.groups[0], l.logs.groups[0].seated)
		}
		if random.IntN(stepsForPacket) == 0 {
			from := random.Int32N(senders)
			r.layer.Send(r.packet(from, oneOf(random, link.Broadcast, from^1), oneOf(random, 1, 1400)))
		}
		if random.IntN(stepsForLook) == 0 {
			n := senders + random.Int32N(nodes-senders)
			radio := &l.receivers[n]
			l.update(n, radio)
			l.freeze(radio, now)
			states = append(states, fmt.Sprint(now, n, radio.slots, max(l.countsFrom(radio), now), max(radio.nav, now)))
			radio.slots, radio.slotsFrom = oneOf(random, 0, random.Int32N(100)), now
		}
	}
	return states
}

func TestARadiosStateDoesNotDependOnWhenItReadsTheLog(t *testing.T) {
	for seed := range uint64(24) {
		lazy := listen(seed, false)
		for i, want := range listen(seed, true) {
			if lazy[i] != want {
				t.Fatalf("scenario %d: time, node, slots, free from, NAV\ngot  %s\nwant %s", seed, lazy[i], want)
			}
		}
	}
}
