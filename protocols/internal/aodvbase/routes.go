package aodvbase

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// A Key is what a route is kept under: its destination, or its flow if routes are by flow.
type Key int32

// KeyOf returns the key of a data packet's route.
func (r *Router) KeyOf(p *kernel.Packet) Key {
	if r.ByFlow {
		return Key(p.Flow())
	}
	return Key(p.Dst)
}

// Destination returns where the routes with a key lead.
func (r *Router) Destination(key Key) kernel.Node {
	if r.ByFlow {
		return r.Net.Flow(int(key)).Dst
	}
	return kernel.Node(key)
}

// A State says whether a route can carry data.
type State uint8

// The states.
const (
	Down State = iota
	Up
	InRepair
)

// A Route is one node's entry for one key. Entries are never deleted, so that their sequence
// numbers are not forgotten.
type Route struct {
	Expires  time.Duration
	Sequence uint32
	NextHop  kernel.Node
	Hops     int32
	State    State
	// Relayed is true if a neighbour was told of the route, and must be told of its loss. Errors are
	// broadcast, so which neighbours those precursors are does not matter.
	Relayed  bool
	lostHops uint16 // Hops when the route last went down; 0 if it never did

	Search ondemand.Search
}

// Lookup returns node n's entry for a key, or nil.
func (r *Router) Lookup(n kernel.Node, key Key) *Route {
	rt := r.routes.Get(n, key)
	if rt != nil {
		r.age(rt)
	}
	return rt
}

// Entry is [Router.Lookup] that adds the entry if there is none.
func (r *Router) Entry(n kernel.Node, key Key) *Route {
	rt, _ := r.routes.Ensure(n, key)
	r.age(rt)
	return rt
}

// age takes a route down, silently, if a sweep has come since it expired.
func (r *Router) age(rt *Route) {
	if now := r.Net.Now(); rt.State == Up && rt.Expires < now && ondemand.NextMultiple(rt.Expires, r.SweepInterval) <= now {
		rt.Invalidate()
	}
}

// Invalidate takes the route down, so that only a fresher one can replace it.
func (rt *Route) Invalidate() {
	rt.Sequence++
	rt.takeDown()
}

func (rt *Route) takeDown() { rt.State, rt.Expires, rt.lostHops = Down, 0, uint16(rt.Hops) }

// ImprovedBy reports whether a message offers a fresher route, or as fresh and shorter (6.2).
func (rt *Route) ImprovedBy(sequence uint32, hops int) bool {
	return sequence > rt.Sequence || sequence == rt.Sequence && (rt.State == Down || int32(hops) < rt.Hops)
}

// Adopt points the route at a neighbour.
func (rt *Route) Adopt(nextHop kernel.Node, hops int, sequence uint32) {
	rt.State, rt.Sequence, rt.NextHop, rt.Hops = Up, sequence, nextHop, int32(hops)
}
