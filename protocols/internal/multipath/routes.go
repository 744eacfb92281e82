package multipath

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// mostPaths is the room in a [Route], and the limit of the keys that ask for it.
const mostPaths = 8

// infinite is the advertised count of a route that has not been advertised.
const infinite = math.MaxInt32

// A Path is one way to a destination. Its first and last links tell it from the others.
type Path struct {
	Expires    time.Duration
	Next, Last kernel.Node // the nodes after this one, and before the destination
	Hops       int32
	// Marked is the latest request for which a reply was sent along the path, or offered it.
	Marked kernel.Flood
	// Cost and Energy are a variant's: what it chooses paths by, and the joules of the next hop.
	Cost   int32
	Energy float32
}

// A Route is one node's entry for one destination. It is up while it has a path. Entries are never
// deleted, so that their sequence numbers are not forgotten.
//
// Most routes never have a second path, and keep their only one in place. What a hello needs comes
// first, up to that path.
type Route struct {
	heardUntil time.Duration // when the destination stops being a neighbour; 0 if it is none
	sequence   uint32
	// advertised is the hop count that the node has told others, under this sequence number. It only
	// takes paths from neighbours that advertise less, so no chain of next hops can close.
	advertised int32
	lastHops   int32        // the longest path when the latest was added; 0 if there never was one
	flood      kernel.Flood // the destination's latest request
	dst        kernel.Node
	count      uint8
	sought     bool    // the node has a search for it, and its own packets wait
	relied     bool    // others may rely on the route, and must be told of its loss
	listed     bool    // it is among the node's live routes
	only       [1]Path // while there is no other

	several    *[mostPaths]Path // while there are two or more
	floodHeard time.Duration    // when the first copy of that request came
	lostUnder  uint32           // the highest sequence number that an error gave
}

// Paths returns the route's paths, oldest first. They move when one is added or removed.
func (rt *Route) Paths() []Path {
	if rt.count > 1 {
		return rt.several[:rt.count]
	}
	return rt.only[:rt.count]
}

// Sequence returns the destination's number, under which all the paths were learnt.
func (rt *Route) Sequence() uint32 { return rt.sequence }

// Up reports whether there is a route, and it has a path.
func (rt *Route) Up() bool { return rt != nil && rt.count > 0 }

// Lookup returns node n's entry for dst, or nil.
func (r *Router) Lookup(n, dst kernel.Node) *Route {
	rt := r.routes.get(n, dst)
	if rt != nil {
		r.age(rt)
	}
	return rt
}

// entry is Lookup that adds the entry if there is none.
func (r *Router) entry(n, dst kernel.Node) *Route {
	if rt := r.routes.get(n, dst); rt != nil {
		r.age(rt)
		return rt
	}
	return r.routes.add(n, dst)
}

// age removes, silently, the paths that a periodic sweep would have found expired.
func (r *Router) age(rt *Route) {
	if rt.count > 1 || rt.count == 1 && rt.only[0].Expires < r.net.Now() {
		r.sweep(rt)
	}
}

func (r *Router) sweep(rt *Route) {
	now := r.net.Now()
	for i := int(rt.count) - 1; i >= 0; i-- {
		if expires := rt.Paths()[i].Expires; expires < now && ondemand.NextMultiple(expires, r.params.SweepInterval) <= now {
			rt.remove(i)
		}
	}
}

// remove deletes a path. With the last, the route takes an odd number above any that it was
// advertised under, so that only fresher news can bring it up again.
func (rt *Route) remove(i int) {
	paths := rt.Paths()
	copy(paths[i:], paths[i+1:])
	switch rt.count--; rt.count {
	case 1:
		rt.only[0] = paths[0]
	case 0:
		rt.sequence, rt.advertised = max(rt.sequence+1, rt.lostUnder), infinite
	}
}

// unlist takes a route that is down from the live ones, and puts the last in its place.
func (owner *node) unlist(i int) {
	last := len(owner.live) - 1
	owner.live[i].listed = false
	owner.live[i], owner.live = owner.live[last], owner.live[:last]
}

// through returns the index of the path that starts with a neighbour, or -1.
func (rt *Route) through(neighbour kernel.Node) int {
	for i, path := range rt.Paths() {
		if path.Next == neighbour {
			return i
		}
	}
	return -1
}

// advertise returns the hop count to tell others: the longest path's when it was first asked for.
func (rt *Route) advertise() int {
	if rt.advertised == infinite {
		rt.advertised = rt.longest()
	}
	return int(rt.advertised)
}

func (rt *Route) longest() (hops int32) {
	for _, path := range rt.Paths() {
		hops = max(hops, path.Hops)
	}
	return hops
}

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
func (r *Router) update(n kernel.Node, rt *Route, sequence uint32, o offer, room int) (*Path, verdict) {
	switch {
	case sequence > rt.sequence:
		if !rt.listed {
			rt.listed, r.nodes[n].live = true, append(r.nodes[n].live, rt)
		}
		return rt.restart(sequence, o), taken
	case sequence < rt.sequence || o.hops > rt.advertised:
		return nil, refused
	}
	paths, shortest := rt.Paths(), o.hops
	for i := range paths {
		switch path := &paths[i]; {
		case path.Next == o.next && path.Last == o.last:
			path.Expires = max(path.Expires, o.expires)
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
		r.routes.widen(rt)
	}
	rt.count++
	return rt.Paths()[rt.count-1].set(o), taken
}

// restart replaces all paths with one under a higher sequence number.
func (rt *Route) restart(sequence uint32, o offer) *Path {
	rt.sequence, rt.advertised, rt.count, rt.lastHops = sequence, infinite, 1, o.hops
	return rt.only[0].set(o)
}

func (path *Path) set(o offer) *Path {
	path.Expires, path.Next, path.Last, path.Hops = o.expires, o.next, o.last, o.hops
	path.Marked, path.Cost, path.Energy = 0, 0, 0
	return path
}
