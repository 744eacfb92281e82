package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

type state uint8

const (
	down state = iota
	up
	inRepair
)

// A route is one node's entry for one destination. Entries are never deleted, so that their
// sequence numbers are not forgotten.
type route struct {
	expires  time.Duration
	sequence uint32
	nextHop  kernel.Node
	hops     int32 // kept when the route goes down; 0 if there never was one
	state    state
	// relayed is true if a neighbour was told of the route, and must be told of its loss. Errors are
	// broadcast, so which neighbours those precursors are does not matter.
	relayed bool

	search   ondemand.Search
	hopTimes [3]time.Duration // what the latest searches took for each hop, newest first; 0 is none
}

// lookup returns node n's entry for dst, or nil.
func (r *router) lookup(n, dst kernel.Node) *route {
	rt := r.routes.Get(n, dst)
	if rt != nil {
		r.age(rt)
	}
	return rt
}

// entry is lookup that adds the entry if there is none.
func (r *router) entry(n, dst kernel.Node) *route {
	rt, _ := r.routes.Ensure(n, dst)
	r.age(rt)
	return rt
}

// age takes a route down, silently, if a sweep has come since it expired.
func (r *router) age(rt *route) {
	if now := r.net.Now(); rt.state == up && rt.expires < now && ondemand.NextMultiple(rt.expires, r.params.SweepInterval) <= now {
		rt.sequence++
		rt.takeDown()
	}
}

func (rt *route) takeDown() { rt.state, rt.expires = down, 0 }

// improvedBy reports whether a message offers a fresher route, or as fresh and shorter (RFC 3561, 6.2).
func (rt *route) improvedBy(sequence uint32, hops int) bool {
	return sequence > rt.sequence || sequence == rt.sequence && (rt.state == down || int32(hops) < rt.hops)
}

// adopt points the route back along the way that a message came.
func (rt *route) adopt(p *kernel.Packet, sequence uint32) {
	rt.state, rt.sequence, rt.nextHop, rt.hops = up, sequence, p.From, int32(p.Hops)
}

// hopTime estimates how long a search takes for each hop.
func (rt *route) hopTime(unmeasured time.Duration) time.Duration {
	var sum, count time.Duration
	for _, t := range rt.hopTimes {
		if t > 0 {
			sum, count = sum+t, count+1
		}
	}
	if count == 0 {
		return unmeasured
	}
	return sum / count
}
