package mar

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// A routeNumber names one path. The destination gives a new one in each reply, as one request may
// have several. 0 is no route.
type routeNumber kernel.Flood

// A route is a path from a flow's source to its destination.
type route struct {
	number routeNumber
	used   time.Duration // when data last asked for it
	length int
	nodes  [maxHops + 1]kernel.Node
}

// A sourceRoute is what a source knows about one destination.
type sourceRoute struct {
	expiry    time.Duration
	renewable bool // the next route is still to be sought ahead of the break
	search    toolkit.Search
	route
}

func (rt *route) path() []kernel.Node { return rt.nodes[:rt.length] }

func (rt *route) set(number routeNumber, path []kernel.Node) {
	rt.number, rt.length = number, copy(rt.nodes[:], path)
}

func (rt *route) forget() { rt.number, rt.length = 0, 0 }

func (rt *route) known() bool { return rt.number != 0 }

// crosses reports whether the route uses the link between two nodes, in either direction.
func (rt *route) crosses(a, b kernel.Node) bool {
	i := slices.Index(rt.path(), a)
	return i > 0 && rt.nodes[i-1] == b || i >= 0 && i+1 < rt.length && rt.nodes[i+1] == b
}

// inUse reports whether a route that last carried data at some time is still a current one.
func (r *router) inUse(used time.Duration) bool { return r.net.Now()-used < r.params.RouteTimeout }
