package rsqr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
	"manetsweep/protocols/internal/scored"
)

// path is what a request carries.
type path struct {
	needed    float64       // bits per second of the flow
	bandwidth float64       // the least that a node on the way has free
	asked     time.Duration // when the request set off, from which its delay follows
	stability float64       // the product of its links'
}

// Start asks for the flow's own rate. A relay that repairs the route knows that from the request
// that it admitted.
func (r *router) Start(n kernel.Node, flow aodvbase.Key) path {
	return path{needed: r.Net.Flow(int(flow)).Rate, bandwidth: r.bandwidth.Available(n), asked: r.Net.Now(), stability: 1}
}

// Extend drops a request that fails either bound or has crossed a weak link.
func (r *router) Extend(n kernel.Node, request *kernel.Packet, p path) (path, scored.Score, bool) {
	p.bandwidth = min(p.bandwidth, r.bandwidth.Available(n))
	if p.bandwidth < p.needed || r.Net.Now()-p.asked > r.params.MaxDelay {
		return p, scored.Score{}, false
	}
	stability, ok := r.linkStability(n, request)
	p.stability *= stability
	return p, scored.Score{Value: p.stability}, ok
}

// Forward notes the way back to the flow's source.
func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	r.trails.Note(n, p)
	r.Router.Forward(n, p)
}

// Arrived watches a flow's delay. Packets that waited for their route are not held against it.
func (r *router) Arrived(n kernel.Node, p *kernel.Packet) {
	flow := r.KeyOf(p)
	late, _ := r.late.Ensure(n, flow)
	if r.Net.Now()-p.Created() <= r.params.MaxDelay || p.Created() < r.Settled(n, flow) {
		*late = 0
		return
	}
	if *late++; *late == r.params.LatePackets {
		*late = 0
		r.trails.Note(n, p)
		r.trails.Tell(n, flow, r.violation)
	}
}

// onViolation gives up a route that is too slow, so the flow must be admitted anew.
func (r *router) onViolation(n kernel.Node, flow aodvbase.Key, created time.Duration) {
	if rt := r.Entry(n, flow); rt.State == aodvbase.Up && created >= r.Settled(n, flow) {
		rt.Invalidate()
	}
}
