package wifi

import (
	"testing"
	"time"

	"manetsweep/kernel/internal/geometry"
	"manetsweep/kernel/internal/link"
)

// Node 1 gets node 0's frame at -80 dBm. Node 2's, at -84 dBm, is too weak to notice but leaves too low an SINR.
func TestAWeakFrameSpoilsOneThatBeginsLater(t *testing.T) {
	for name, c := range map[string]struct {
		at         time.Duration
		weak, away bool
		received   int
	}{
		"with no weak frame":            {at: settled, received: 1},
		"within an epoch":               {at: settled, weak: true},
		"across the turn of one":        {at: geometry.Epoch, weak: true},
		"unless the radio has been off": {at: settled, weak: true, away: true, received: 1},
	} {
		r := inLine(defaults("802.11a", 6e6), 0, 45, 103, 5000)
		if c.weak {
			r.send(c.at-1000*us, 2, link.Broadcast, 1400)
		}
		r.send(c.at-800*us, 3, link.Broadcast, 1) // nobody hears this one
		r.runUntil(c.at - 600*us)
		if c.away {
			r.leave(1)
			r.enter(1)
		}
		r.send(c.at+100*us, 0, link.Broadcast, 100)
		r.runUntil(c.at + time.Second)
		if len(r.received) != c.received {
			t.Errorf("%s: %d receptions, want %d", name, len(r.received), c.received)
		}
	}
}
