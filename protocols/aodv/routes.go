package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// A Key is what a route is kept under: the number of its destination, or that of its flow under a
// [Metric] that has StartFlow.
type Key int32

// KeyOf returns the key of a data packet's route.
func (r *Router) KeyOf(p *kernel.Packet) Key {
	if r.byFlow {
		return Key(p.Flow())
	}
	return Key(p.Dst)
}

// destination returns where the routes with a key lead.
func (r *Router) destination(key Key) kernel.Node {
	if r.byFlow {
		return r.net.Flow(int(key)).Dst
	}
	return kernel.Node(key)
}

// A Route is a node's way to a destination.
type Route struct {
	NextHop kernel.Node
	Hops    int
	// Sequence is the destination's number. A route with a higher one is fresher, and wins.
	Sequence uint32
}

// Route returns node n's latest route for a key, and whether that can carry data. If the node has
// never had one, it is the zero Route. So it may be for a dead route to a node that no flow leads to.
func (r *Router) Route(n kernel.Node, key Key) (route Route, ok bool) {
	if rt := r.lookup(n, key); rt != nil {
		return rt.route(), rt.state == up
	}
	return Route{}, false
}

// Invalidate has node n give up its route for a key, if it has one. It tells nobody: the next packet
// causes a search at a source, and a route error at a relay.
func (r *Router) Invalidate(n kernel.Node, key Key) {
	if rt := r.lookup(n, key); rt != nil && rt.state == up {
		rt.invalidate()
	}
}

// A state says whether a route can carry data.
type state uint8

const (
	down state = iota
	up
	inRepair
)

// An entry is what one node keeps for one key. It is kept after its route has gone down, because its
// sequence number keeps stale routes out.
type entry struct {
	expires  time.Duration
	sequence uint32
	nextHop  kernel.Node
	hops     int32
	state    state
	lostHops uint16 // hops when the route last went down; 0 if it never did

	search toolkit.Search
}

// lookup returns node n's entry for a key, or nil.
func (r *Router) lookup(n kernel.Node, key Key) *entry {
	rt := r.routes.Get(n, key)
	if rt != nil {
		r.age(rt)
	}
	return rt
}

// entry is lookup that adds the entry if there is none.
func (r *Router) entry(n kernel.Node, key Key) *entry {
	rt, added := r.routes.Ensure(n, key)
	if added {
		r.purge.Made()
	}
	r.age(rt)
	return rt
}

// age takes a route down, silently, if a sweep has come since it expired.
func (r *Router) age(rt *entry) {
	if now := r.net.Now(); rt.state == up && rt.expires < now && toolkit.NextMultiple(rt.expires, r.params.SweepInterval) <= now {
		rt.invalidate()
	}
}

func (rt *entry) route() Route {
	return Route{NextHop: rt.nextHop, Hops: int(rt.hops), Sequence: rt.sequence}
}

// invalidate takes the route down, so that only a fresher one can replace it.
func (rt *entry) invalidate() {
	rt.sequence++
	rt.takeDown()
}

func (rt *entry) takeDown() { rt.state, rt.expires, rt.lostHops = down, 0, uint16(rt.hops) }

// improvedBy reports whether a message offers a fresher route, or as fresh and shorter (6.2).
func (rt *entry) improvedBy(sequence uint32, hops int) bool {
	return sequence > rt.sequence || sequence == rt.sequence && (rt.state == down || int32(hops) < rt.hops)
}

// adopt points the route at a neighbour.
func (rt *entry) adopt(nextHop kernel.Node, hops int, sequence uint32) {
	rt.state, rt.sequence, rt.nextHop, rt.hops = up, sequence, nextHop, int32(hops)
}
