package aodvns3

import (
	"time"

	"manetsweep/kernel"
)

// discover begins a search, unless one is under way.
func (r *Router) discover(n, dst kernel.Node) {
	if rt := r.routes.get(n, dst); rt == nil || rt.state != searching {
		r.ask(n, dst)
	}
}

// ask makes the next request of a search (6.3). One that is over the rate limit is made just after the next
// whole second, even if it is no longer needed by then.
func (r *Router) ask(n, dst kernel.Node) {
	now, self := r.net.Now(), &r.nodes[n]
	if self.requests.used(now) >= r.params.RREQRateLimit {
		r.requestDue.At(n, self.requests.second+time.Second+100*time.Microsecond, int64(dst))
		return
	}
	self.requests.add(now)
	self.sequence++

	rt := r.routes.ensure(n, dst)
	wait := r.widenRing(rt)
	p := r.request.New(n, dst, requestSize)
	p.TTL, p.Flood = int(rt.hops), r.net.NewFlood()
	*r.fields.Of(p) = fields{srcSequence: self.sequence, dstSequence: rt.sequence, dstKnown: rt.known}

	awaited, _ := r.awaited.Ensure(n, dst)
	*awaited = p.Flood
	r.waitOver.After(n, wait, int64(p.Flood)<<32|int64(dst))
	r.fillRequest(n, p)
	r.Rebroadcast(n, p)
}

func (r *Router) onRequestDue(n kernel.Node, dst int64) { r.ask(n, kernel.Node(dst)) }

// widenRing stores the TTL of the next request as the route's hops, and returns how long to wait for a reply (6.4).
func (r *Router) widenRing(rt *route) (wait time.Duration) {
	ttl := int(rt.hops) + r.params.TTLIncrement
	switch {
	case rt.state == absent:
		ttl = r.params.TTLStart
	case rt.state == searching && ttl > r.params.TTLThreshold:
		ttl = r.params.NetDiameter
	}
	if rt.state != searching {
		r.net.CountDiscovery()
		rt.state, rt.floods, rt.repairing = searching, 0, false
	}
	rt.hops, rt.deadline = int32(min(ttl, r.params.NetDiameter)), r.net.Now()+requestMemory
	if ttl < r.params.NetDiameter {
		return 2 * r.params.NodeTraversalTime * time.Duration(ttl+r.params.TimeoutBuffer)
	}
	const mostFloods = 20 // so that the wait cannot overflow
	rt.floods = min(rt.floods+1, mostFloods)
	return r.params.NetTraversalTime << (rt.floods - 1)
}

// onWaitOver is called when a request has had no reply in time. Its argument has the request and the destination.
func (r *Router) onWaitOver(n kernel.Node, arg int64) {
	request, dst := kernel.Flood(arg>>32), kernel.Node(int32(arg))
	if awaited := r.awaited.Get(n, dst); awaited == nil || *awaited != request {
		return
	}
	r.awaited.Delete(n, dst)
	switch rt := r.routes.ensure(n, dst); {
	case rt.state == valid: // by a hello, say
		r.release(n, rt)
	case rt.inRepair():
		r.abandonRepair(n, rt)
	case rt.state == searching && int(rt.floods) < r.params.RREQRetries:
		r.ask(n, dst)
	default:
		r.giveUp(n, rt)
	}
}

// giveUp ends a search. There is no rest: the next packet begins another.
func (r *Router) giveUp(n kernel.Node, rt *route) {
	r.buffer.Drop(n, rt.dst, kernel.NoRoute)
	r.routes.delete(n, rt)
}
