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
	heats    []heat
	place    []int32 // by node: its index among its heat's armed
	earliest uint64  // of all heats
}

// Nodes contend in heats of this many, so that finding the next backoff in a large network looks at
// one heat's backoffs and at the winners of the others.
const heatSize = 256

type heat struct {
	armed []*radio
	// earliest is at most the least order of the armed. Frames mostly put backoffs off, and leave
	// it too low; that is only mended when the clock gets there.
	earliest uint64
}

func newContention(nodes int) contention {
	c := contention{heats: make([]heat, (nodes+heatSize-1)/heatSize), place: make([]int32, nodes)}
	for i := range c.heats {
		c.heats[i].armed = make([]*radio, 0, min(nodes, heatSize))
	}
	return c
}

func (c *contention) resetHeats() {
	c.earliest = NoBackoff
	for i := range c.heats {
		c.heats[i] = heat{armed: c.heats[i].armed[:0], earliest: NoBackoff}
	}
}

func (c *contention) heatOf(r *radio) *heat { return &c.heats[uint32(r.node)/heatSize] }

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
	h := c.heatOf(r)
	c.place[node] = int32(len(h.armed))
	h.armed = append(h.armed, r)
	r.due = r.expiry()
	c.admit(r)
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
	c.heatOf(r).findEarliest()
	c.findEarliest()
	return node, expired
}

func (c *contention) disarm(r *radio) {
	r.due, r.slots = never, noSlots
	h := c.heatOf(r)
	last := h.armed[len(h.armed)-1]
	c.place[last.node] = c.place[r.node]
	h.armed[c.place[r.node]] = last
	h.armed = h.armed[:len(h.armed)-1]
}

// reschedule follows a change in when a radio is free.
func (c *contention) reschedule(r *radio) {
	if r.due != never {
		r.due = r.expiry()
		c.admit(r)
	}
}

// admit lowers the bounds to an armed radio's order, if that is below them.
func (c *contention) admit(r *radio) {
	h := c.heatOf(r)
	h.earliest = min(h.earliest, r.order())
	c.earliest = min(c.earliest, r.order())
}

// admitAll follows a pass that has brought some backoff forward.
func (c *contention) admitAll(blocks []*block) {
	for _, b := range blocks {
		for lane := range lanes {
			if r := b.radio(lane); r.due != never {
				c.admit(r)
			}
		}
	}
}

// recount makes every bound exact.
func (c *contention) recount() {
	for i := range c.heats {
		c.heats[i].findEarliest()
	}
	c.findEarliest()
}

func (h *heat) findEarliest() {
	earliest := uint64(NoBackoff)
	for _, r := range h.armed {
		earliest = min(earliest, r.order())
	}
	h.earliest = earliest
}

func (c *contention) findEarliest() {
	earliest := c.heats[0].earliest
	for i := 1; i < len(c.heats); i++ {
		earliest = min(earliest, c.heats[i].earliest)
	}
	c.earliest = earliest
}
