package aomdv

import (
	"time"

	"manetsweep/kernel"
)

// An offer is the path that a message brings.
type offer struct {
	next, last kernel.Node
	hops       int32
	expires    time.Duration
}

// A verdict is what the update rule makes of an offer.
type verdict uint8

const (
	taken       verdict = iota // it made or refreshed a path
	noRoom                     // it is disjoint, but the route is full
	overlapping                // it shares its first or last link with a path
	refused                    // it is stale, too long, or could close a loop
)

// update is the route update rule, for an offer under a sequence number and a route that may hold
// up to room paths. The path is nil unless the offer is taken.
func (r *Router) update(n kernel.Node, rt *route, sequence uint32, o offer, room int) (*Path, verdict) {
	switch {
	case sequence > rt.sequence:
		if !rt.listed {
			rt.listed, r.nodes[n].live = true, append(r.nodes[n].live, rt)
		}
		return rt.restart(sequence, o), taken
	case sequence < rt.sequence || o.hops > rt.advertised:
		return nil, refused
	}
	paths, shortest := rt.paths(), o.hops
	for i := range paths {
		switch path := &paths[i]; {
		case path.Next == o.next && path.Last == o.last:
			path.expires = max(path.expires, o.expires)
			return path, taken
		case path.Next == o.next || path.Last == o.last:
			return nil, overlapping
		default:
			shortest = min(shortest, path.Hops)
		}
	}
	switch {
	case int(o.hops-shortest) > r.params.ExtraHops:
		return nil, refused
	case int(rt.count) >= room:
		return nil, noRoom
	}
	rt.lastHops = max(rt.longest(), o.hops)
	if rt.count == 1 {
		r.routes.widen(n, rt)
	}
	rt.count++
	return rt.paths()[rt.count-1].set(o), taken
}

// restart replaces all paths with one under a higher sequence number.
func (rt *route) restart(sequence uint32, o offer) *Path {
	rt.sequence, rt.advertised, rt.count, rt.lastHops = sequence, infinite, 1, o.hops
	return rt.only[0].set(o)
}

func (path *Path) set(o offer) *Path {
	path.expires, path.Next, path.Last, path.Hops = o.expires, o.next, o.last, o.hops
	path.marked, path.Cost, path.Note = 0, 0, 0
	return path
}

func (r *Router) after(delay time.Duration) time.Duration { return r.net.Now() + delay }
