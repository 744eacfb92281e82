package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
)

// ask sends a request (RFC 3561, 6.3).
func (r *router) ask(n kernel.Node, dst aodvbase.Key, rt *aodvbase.Route) {
	r.Sequence[n] += 2
	rt.Expires = 0
	p := r.request.New(n, kernel.Node(dst), aodvbase.RequestSize)
	p.TTL, p.Flood = int(rt.Search.TTL), r.Net.NewFlood()
	*r.fields.Of(p) = fields{srcSequence: r.Sequence[n], dstSequence: rt.Sequence, asked: r.Net.Now()}
	r.Net.Send(n, kernel.Broadcast, p)
}

// onRequest follows RFC 3561, 6.5.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	if !r.seen.Once(n, p.Flood) || p.Src == n {
		return
	}
	request, back := r.fields.Of(p), r.learnWayBack(n, p)
	if p.Dst == n {
		r.Sequence[n] = nextEven(max(r.Sequence[n], request.dstSequence))
		r.answer(n, p, back, r.Sequence[n], 0, r.ActiveRouteTimeout)
		return
	}
	rt := r.Lookup(n, aodvbase.Key(p.Dst))
	if r.usable(rt) && rt.Sequence >= request.dstSequence {
		rt.Relayed, back.Relayed = true, true
		r.answer(n, p, back, rt.Sequence, int(rt.Hops), r.lifeLeft(rt))
		return
	}
	if p.TTL > 1 {
		onward := r.Net.Copy(n, p)
		onward.TTL--
		if rt != nil {
			r.fields.Of(onward).dstSequence = max(request.dstSequence, rt.Sequence)
		}
		r.Net.SendAfter(n, kernel.Broadcast, onward, r.Net.Jitter(n, r.Jitter))
	}
}

// nextEven gives a node's next number. Odd ones are those of broken routes.
func nextEven(sequence uint32) uint32 { return sequence + 2 - sequence%2 }

// learnWayBack takes from a request the route to its origin.
func (r *router) learnWayBack(n kernel.Node, p *kernel.Packet) *aodvbase.Route {
	now, origin := r.Net.Now(), aodvbase.Key(p.Src)
	back := r.Entry(n, origin)
	back.Expires = max(back.Expires, now+r.reverseRouteTimeout)
	if sequence := r.fields.Of(p).srcSequence; back.ImprovedBy(sequence, p.Hops) {
		back.Adopt(p.From, p.Hops, sequence)
		if back.Search.Deadline > 0 {
			back.Search.Found(p.Hops)
			back.Expires = now + r.ActiveRouteTimeout
		}
		r.Release(n, origin, back, 0)
	}
	return back
}

// usable reports whether a node has a route that it offers to others, or passes replies along.
// Quirk: ns-2 does so with a route that it knows to be broken and is repairing.
func (r *router) usable(rt *aodvbase.Route) bool {
	return rt != nil && (rt.State == aodvbase.Up || rt.State == aodvbase.InRepair && r.Net.Quirks())
}

// lifeLeft is the lifetime in a relay's reply, in whole seconds.
func (r *router) lifeLeft(rt *aodvbase.Route) time.Duration {
	left := (rt.Expires - r.Net.Now()).Truncate(time.Second)
	if left < 0 && rt.State == aodvbase.InRepair {
		return kernel.Forever // ns-2's field is unsigned
	}
	return max(left, 0)
}

// answer replies to a request with a route of some hops from node n (RFC 3561, 6.6).
func (r *router) answer(n kernel.Node, request *kernel.Packet, back *aodvbase.Route, sequence uint32, hops int, lifetime time.Duration) {
	if back.State == aodvbase.Down { // the request is older than the loss of the way back
		return
	}
	p := r.reply.New(n, request.Src, aodvbase.ReplySize)
	p.Src, p.Hops, p.TTL = request.Dst, hops, r.Ring.Diameter
	*r.fields.Of(p) = fields{srcSequence: sequence, asked: r.fields.Of(request).asked, lifetime: lifetime}
	r.Net.Send(n, back.NextHop, p)
}

// onReply follows RFC 3561, 6.7.
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	now, reply, dst := r.Net.Now(), r.fields.Of(p), aodvbase.Key(p.Src)
	rt := r.Entry(n, dst)
	if !rt.ImprovedBy(reply.srcSequence, p.Hops) {
		return
	}
	rt.Adopt(p.From, p.Hops, reply.srcSequence)
	r.Found(n, dst, rt, reply.lifetime)
	if p.Dst == n {
		r.Measure(n, dst, rt, now-reply.asked)
		return
	}
	if back := r.Lookup(n, aodvbase.Key(p.Dst)); r.usable(back) && p.TTL > 1 {
		rt.Relayed, back.Expires = true, now+r.ActiveRouteTimeout
		onward := r.Net.Copy(n, p)
		onward.TTL--
		r.Net.Send(n, back.NextHop, onward)
	}
}
