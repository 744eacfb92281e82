package air

import (
	"math"
	"time"
)

// NoBackoff is [Channel.Earliest] when no packet waits for a backoff.
const NoBackoff = math.MaxInt64

// contention tracks the backoffs that packets wait for. Other backoffs count down in their lanes
// too, but their expiry is no event.
type contention struct {
	armed []*radio
	place []int32 // by node: its index in armed

	// earliest is at most the least order of the armed. Frames mostly put backoffs off, and leave
	// it too low; that is only mended when the clock gets there.
	earliest uint64
}

// order sorts backoffs by expiry, and then by node.
func (r *radio) order() uint64 { return uint64(r.due)<<32 | uint64(r.node) }

// BackingOff reports whether a node's backoff has time left to run.
func (c *Channel) BackingOff(node int32, now time.Duration) bool {
	r := c.radios[node]
	return r.slots != noSlots && r.expiry() > c.tick(now)
}

// BackOff starts a wait of DIFS and some slots of idle medium, at a node that is not contending.
func (c *Channel) BackOff(node int32, now time.Duration, slots int32) {
	r := c.radios[node]
	r.nav, r.slots = max(r.nav, c.tick(now)), slots
}

// Contend makes the end of a node's running backoff an event.
func (c *Channel) Contend(node int32) {
	r := c.radios[node]
	c.place[node] = int32(len(c.armed))
	c.armed = append(c.armed, r)
	r.due = r.expiry()
	c.earliest = min(c.earliest, r.order())
}

// Earliest returns, in its upper 32 bits, the time from [Channel.Base] at which the owner must
// next call [Channel.Expire].
func (c *Channel) Earliest() uint64 { return c.earliest }

// Expire returns the node whose backoff ends at [Channel.Earliest], unless that has been put off.
func (c *Channel) Expire() (node int32, expired bool) {
	node = int32(c.earliest)
	r := c.radios[node]
	if expired = r.order() == c.earliest; expired {
		c.disarm(r)
	}
	c.findEarliest()
	return node, expired
}

func (c *Channel) disarm(r *radio) {
	r.due, r.slots = never, noSlots
	last := c.armed[len(c.armed)-1]
	c.place[last.node] = c.place[r.node]
	c.armed[c.place[r.node]] = last
	c.armed = c.armed[:len(c.armed)-1]
}

// reschedule follows a change in when a radio is free.
func (c *Channel) reschedule(r *radio) {
	if r.due != never {
		r.due = r.expiry()
		c.earliest = min(c.earliest, r.order())
	}
}

func (c *Channel) findEarliest() {
	earliest := uint64(NoBackoff)
	for _, r := range c.armed {
		earliest = min(earliest, r.order())
	}
	c.earliest = earliest
}
