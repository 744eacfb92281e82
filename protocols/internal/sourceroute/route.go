package sourceroute

import "manetsweep/kernel"

// routeLimit is the largest max_route.
const routeLimit = 64

// A Route is a copy of a source route that needs no memory beside its own. The zero value is empty.
type Route struct {
	length int32
	nodes  [routeLimit]kernel.Node
}

// Set copies a route; nil empties it.
func (r *Route) Set(route []kernel.Node) { r.length = int32(copy(r.nodes[:], route)) }

// Nodes returns the route, with both its ends.
func (r *Route) Nodes() []kernel.Node { return r.nodes[:r.length] }

// Empty reports whether there is no route.
func (r *Route) Empty() bool { return r.length == 0 }

// A Filter stands for a set of nodes, and for all others whose numbers end in the same six bits.
type Filter uint64

// FilterOf returns a filter for some nodes.
func FilterOf(nodes []kernel.Node) (f Filter) {
	for _, n := range nodes {
		f.Add(n)
	}
	return f
}

// Add puts a node in the set.
func (f *Filter) Add(n kernel.Node) { *f |= 1 << (n & 63) }

// MayHave is false only for a node that is not in the set.
func (f Filter) MayHave(n kernel.Node) bool { return f&(1<<(n&63)) != 0 }
