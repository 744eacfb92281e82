package aomdv

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// mostPaths is the room in a route, and the limit of the keys that ask for it.
const mostPaths = 8

// infinite is the advertised count of a route that has not been advertised.
const infinite = math.MaxInt32

// A Path is one way to a destination. Its first and last links tell it from the others. Hooks may
// change only its Cost and Note.
type Path struct {
	expires time.Duration
	// Next is the node after this one, and Last the node before the destination.
	Next, Last kernel.Node
	// Hops is its length, at most: relays advertise their longest path's.
	Hops int32
	// Cost says which path data takes: the lowest. Note is whatever else a variant keeps with a path.
	// Both start at 0, and only [MessageHooks.Rate] gives them values.
	Cost, Note float32

	marked kernel.Flood // the latest request for which a reply was sent along the path, or offered it
}

// A route is one node's entry for one destination. It is up while it has a path. It is kept after
// that, for as long as its sequence number may matter.
//
// Most routes never have a second path, so the first is stored in the route itself. The fields that a
// hello reads come first, so that they share a line of the CPU's cache.
type route struct {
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

// paths returns the route's paths, oldest first. They move when one is added or removed.
func (rt *route) paths() []Path {
	if rt.count > 1 {
		return rt.several[:rt.count]
	}
	return rt.only[:rt.count]
}

// up reports whether there is a route, and it has a path.
func (rt *route) up() bool { return rt != nil && rt.count > 0 }

// Route returns node n's paths to dst, oldest first, and the sequence number of dst under which all
// were learnt. The paths are only lent, until the router is next called. The number may be 0 for
// a dead route to a node that no flow leads to.
func (r *Router) Route(n, dst kernel.Node) (paths []Path, sequence uint32) {
	if rt := r.lookup(n, dst); rt != nil {
		return rt.paths(), rt.sequence
	}
	return nil, 0
}

// lookup returns node n's entry for dst, or nil.
func (r *Router) lookup(n, dst kernel.Node) *route {
	rt := r.routes.get(n, dst)
	if rt != nil {
		r.age(rt)
	}
	return rt
}

// entry is lookup that adds the entry if there is none.
func (r *Router) entry(n, dst kernel.Node) *route {
	if rt := r.routes.get(n, dst); rt != nil {
		r.age(rt)
		return rt
	}
	return r.routes.add(n, dst)
}

// age removes, silently, the paths that a periodic sweep would have found expired.
func (r *Router) age(rt *route) {
	if rt.count > 1 || rt.count == 1 && rt.only[0].expires < r.net.Now() {
		r.sweep(rt)
	}
}

func (r *Router) sweep(rt *route) {
	now := r.net.Now()
	for i := int(rt.count) - 1; i >= 0; i-- {
		if expires := rt.paths()[i].expires; expires < now && toolkit.NextMultiple(expires, r.params.SweepInterval) <= now {
			rt.remove(i)
		}
	}
}

// remove deletes a path. With the last, the route takes an odd number above any that it was
// advertised under, so that only fresher news can bring it up again.
func (rt *route) remove(i int) {
	paths := rt.paths()
	copy(paths[i:], paths[i+1:])
	rt.count--
	switch rt.count {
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
func (rt *route) through(neighbour kernel.Node) int {
	for i, path := range rt.paths() {
		if path.Next == neighbour {
			return i
		}
	}
	return -1
}

// advertise returns the hop count to tell others: the longest path's when it was first asked for.
func (rt *route) advertise() int {
	if rt.advertised == infinite {
		rt.advertised = rt.longest()
	}
	return int(rt.advertised)
}

func (rt *route) longest() (hops int32) {
	for _, path := range rt.paths() {
		hops = max(hops, path.Hops)
	}
	return hops
}
