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

// A bustle describes a scenario of listen.
type bustle struct {
	rate         float64
	rtsThreshold int
	radius       float64 // in ranges
	// On average there is a new packet, and a look at a listener, in so many steps.
	stepsForPacket, stepsForLook int
}

// listen lets eight nodes on a circle send, most of them hidden from each other, and 40 inside it listen. Now and then
// it notes the state of a listener, and gives it a new backoff. If it is eager, all radios also read the log
// every few microseconds.
func listen(b bustle, seed uint64, eager bool) (states []string) {
	const senders, nodes, step = 8, 48, 20 * us
	random := rand.New(rand.NewPCG(seed, 1))
	config := defaults("802.11a", b.rate)
	config.RTSThreshold = b.rtsThreshold
	tracks := make([][]scenario.Leg, nodes)
	for n := range tracks {
		distance := b.radius * config.Range()
		if n >= senders {
			distance *= random.Float64()
		}
		y, x := math.Sincos(2 * math.Pi * float64(n) / senders)
		tracks[n] = []scenario.Leg{{X: distance * x, Y: distance * y}}
	}
	r := newRig(newFast, config, tracks, 10)
	l := r.layer.(*Layer)
	for now := step; now < 200*time.Millisecond; now += step {
		r.runUntil(now)
		if eager {
			l.updateLanes(&l.logs.groups[0], l.logs.groups[0].seated)
		}
		if random.IntN(b.stepsForPacket) == 0 {
			from := random.Int32N(senders)
			r.layer.Send(r.packet(from, oneOf(random, link.Broadcast, from^1), oneOf(random, 1, 1400)))
		}
		if random.IntN(b.stepsForLook) == 0 {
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
	for name, b := range map[string]bustle{
		"never calm":        {6e6, 65535, 0.95, 2, 100},
		"long reservations": {6e6, 0, 0.95, 10, 4},
		"short silences":    {24e6, 65535, 0.7, 20, 2},
	} {
		for seed := range uint64(4) {
			lazy := listen(b, seed, false)
			for i, want := range listen(b, seed, true) {
				if lazy[i] != want {
					t.Fatalf("%s, seed %d: time, node, slots, free from, NAV\ngot  %s\nwant %s", name, seed, lazy[i], want)
				}
			}
		}
	}
}

// A short frame follows an RTS, which makes the RTS's whole NAV hold. The silence after it counts for no slot.
func TestABackoffWaitsForANAVThatAStaleFrameConfirmed(t *testing.T) {
	r := inLine(defaults("802.11a", 6e6), 0, 30)
	l := r.layer.(*Layer)
	radio := &l.receivers[0]
	r.packet(1, 0, 1) // so that the next has an odd number, and the rig leaves its receiver alone
	r.send(settled, 1, link.Broadcast, 1)
	radio.nav, radio.fullNAV, radio.slots, radio.slotsFrom = settled+100*us, settled+5000*us, 3, settled
	r.runUntil(settled + 3000*us)
	l.update(0, radio)
	l.freeze(radio, l.Now)
	if radio.slots != 3 {
		t.Errorf("%d slots are left, want 3", radio.slots)
	}
}
