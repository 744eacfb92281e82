package dsr

import (
	"fmt"
	"math"
	"time"

	"manetsweep/kernel"
)

// Hooks are where a variant departs from DSR. Each may be nil, and with none it is DSR. Name the
// fields when you write them, as there may be more.
//
// One value serves all nodes, so a hook must use at node n only what n could know. Packets and routes
// are lent for the call. A hook may add to the Size of a message that is about to be sent, and write
// to a [kernel.Header] of its own there; all else is read-only.
type Hooks struct {
	// Accept reports whether node n takes up a copy of a request, as a relay or as its target,
	// request.Dst. The copy's Path is the nodes that have sent it, and its From is the last of them.
	// A relay that refuses a copy is asked about the next.
	//
	// Nodes also learn routes by overhearing, and relays offer those. Turn the keys overhearing and
	// cache_replies off, or use Rank, if what is refused here must never be used.
	Accept func(n kernel.Node, request *kernel.Packet) bool

	// Request is given each request that node n is about to broadcast, and returns how long it waits
	// beside the jitter. At a relay it starts as a copy of heard; at its origin, heard is nil.
	Request func(n kernel.Node, heard, request *kernel.Packet) (delay time.Duration)

	// Reply is given each reply that node n is about to send, with the request that it answers. Unless
	// n is request.Dst, it comes from n's cache. For an offer to shorten a route, request is nil.
	Reply func(n kernel.Node, request, reply *kernel.Packet)

	// Found is given each reply that has reached the node that it is for, before that caches the route.
	Found func(n kernel.Node, reply *kernel.Packet, route []kernel.Node)

	// Rank scores a cached route for its first node, or refuses it. Wherever DSR takes the shortest, to
	// send, to reply or to salvage, the variant takes the highest, and of equals the shortest. It is
	// asked afresh for every packet, about each route. A score must not be NaN.
	Rank func(route []kernel.Node) (score float64, ok bool)
}

func (r *Router) accepts(n kernel.Node, request *kernel.Packet) bool {
	return r.hooks.Accept == nil || r.hooks.Accept(n, request)
}

func (r *Router) rank(route []kernel.Node) (score float64, ok bool) {
	score, ok = r.hooks.Rank(route)
	if ok && math.IsNaN(score) {
		panic(fmt.Sprintf("the rank of the route %v is NaN", route))
	}
	return score, ok
}

func (r *Router) refuses(route []kernel.Node) bool {
	if r.hooks.Rank == nil {
		return false
	}
	_, ok := r.rank(route)
	return !ok
}

// isBetter reports whether a route from the cache is better than one in use.
func (r *Router) isBetter(cached, used []kernel.Node) bool {
	if r.hooks.Rank == nil {
		return len(cached) < len(used)
	}
	return r.ranksHigher(cached, used)
}

func (r *Router) ranksHigher(cached, used []kernel.Node) bool {
	score, _ := r.rank(cached)
	old, ok := r.rank(used)
	return !ok || score > old || score == old && len(cached) < len(used)
}
