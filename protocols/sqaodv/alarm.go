package sqaodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
)

// Forward notes which flows use a relay.
func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	r.trails.Note(n, p)
	r.Router.Forward(n, p)
}

// Arrived notes which flows end at a node.
func (r *router) Arrived(n kernel.Node, p *kernel.Packet) { r.trails.Note(n, p) }

// checkBattery is Algorithm 2. A notice may be lost, so it is repeated while the flow's data comes.
func (r *router) checkBattery(n kernel.Node) {
	if r.drain.Lifetime(n, kernel.Forever) >= r.params.AlarmLifetime {
		return
	}
	for flow, trail := range r.trails.All(n) {
		switch {
		case !trail.Untold || r.Net.Now()-trail.Heard > r.ActiveRouteTimeout || trail.Src == n:
		case trail.Dst == n:
			r.trails.Tell(n, flow, r.stopTraffic)
		default:
			r.trails.Tell(n, flow, r.changeRoute)
		}
	}
}

func (r *router) onStopRequest(n kernel.Node, flow aodvbase.Key, _ time.Duration) {
	r.endSession(n, flow)
}

func (r *router) endSession(n kernel.Node, flow aodvbase.Key) {
	r.Net.StopFlow(int(flow))
	r.Buffer.Drop(n, flow, kernel.NoRoute)
	c, _ := r.changes.Ensure(n, flow)
	c.ended = true
}

// A change is a source's search for another route, while it goes on using the old one. It is over
// once the source has settled on a route.
type change struct {
	warned, due time.Duration
	tries       int
	ended       bool // the whole session has
}

// onChangeRequest starts a change, unless one is under way or the route in question has been left.
func (r *router) onChangeRequest(n kernel.Node, flow aodvbase.Key, created time.Duration) {
	c, _ := r.changes.Ensure(n, flow)
	if settled := r.Settled(n, flow); created < settled || c.warned > settled {
		return
	}
	c.warned, c.due, c.tries = r.Net.Now(), r.Net.Now(), 0
	r.tryChange(n, int64(flow))
}

// tryChange sends a change's next request, or ends the session after the last (section V).
func (r *router) tryChange(n kernel.Node, arg int64) {
	flow := aodvbase.Key(arg)
	switch c := r.changes.Get(n, flow); {
	case c.ended || r.Settled(n, flow) >= c.warned || r.Net.Now() != c.due:
	case c.tries == r.params.MaxRetries:
		r.endSession(n, flow)
	default:
		rt := r.Entry(n, flow)
		r.Discover(n, flow, rt) // if the old route has broken, a request may be out already
		c.tries, c.due = c.tries+1, rt.Search.Deadline
		r.changeOverdue.At(n, c.due, arg)
	}
}
