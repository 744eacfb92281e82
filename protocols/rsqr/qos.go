package rsqr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// path is what a request carries.
type path struct {
	needed    float64       // bits per second of the flow
	bandwidth float64       // the least that a node on the way has free
	asked     time.Duration // when the request set off, from which its delay follows
	stability float64       // the product of its links'
}

// start asks for the flow's own rate. A relay that repairs the route knows that from the request
// that it admitted.
func (r *router) start(n kernel.Node, flow int) path {
	return path{needed: r.net.Flow(flow).Rate, bandwidth: r.bandwidth.Available(n), asked: r.net.Now(), stability: 1}
}

// extend drops a request that fails either bound or has crossed a weak link.
func (r *router) extend(n kernel.Node, request *kernel.Packet, p path) (path, bool) {
	p.bandwidth = min(p.bandwidth, r.bandwidth.Available(n))
	if p.bandwidth < p.needed || r.net.Now()-p.asked > r.params.MaxDelay {
		return p, false
	}
	stability, ok := r.linkStability(n, request)
	p.stability *= stability
	return p, ok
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
	if r.net.Now()-p.Created() <= r.params.MaxDelay || p.Created() < r.Settled(n, flow) {
		*late = 0
		return
	}
	*late++
	if *late == r.params.LatePackets {
		*late = 0
		r.trails.Note(n, p)
		r.trails.Tell(n, flow, r.violation)
	}
}

// onViolation gives up a route that is too slow, so the flow must be admitted anew.
func (r *router) onViolation(n kernel.Node, flow aodv.Key, created time.Duration) {
	if created >= r.Settled(n, flow) {
		r.Invalidate(n, flow)
	}
}
