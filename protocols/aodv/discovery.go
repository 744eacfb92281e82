package aodv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// retry is called at each sweep for a destination that packets wait for.
func (r *router) retry(n, dst kernel.Node) {
	switch rt := r.entry(n, dst); {
	case rt.state == up:
		r.release(n, dst, rt, r.params.ReleaseGap)
	case rt.state == down || r.net.Quirks(): // a repair gets one request, but ns-2's goes on
		r.discover(n, dst, rt)
	}
}

// discover sends a request, unless the last may yet be answered (RFC 3561, 6.3 and 6.4).
func (r *router) discover(n, dst kernel.Node, rt *route) {
	now, search := r.net.Now(), &rt.search
	switch search.Next(now, &r.params.RingParams, int(rt.hops)) {
	case ondemand.Wait:
		return
	case ondemand.GiveUp:
		search.Deadline = now + r.params.MaxRequestWait
		r.buffer.Drop(n, dst, kernel.NoRoute)
		return
	case ondemand.Begin:
		r.net.CountDiscovery()
	}
	roundTrip := 2 * time.Duration(search.TTL) * rt.hopTime(r.params.HopTime)
	search.Deadline = now + min(roundTrip*time.Duration(max(search.Floods, 1)), r.params.MaxRequestWait)
	rt.expires = 0

	r.sequence[n] += 2
	p := r.request.New(n, dst, requestSize)
	p.TTL, p.Flood = int(search.TTL), r.net.NewFlood()
	*r.fields.Of(p) = fields{srcSequence: r.sequence[n], dstSequence: rt.sequence, asked: now}
	r.net.Send(n, kernel.Broadcast, p)
}

// onRequest follows RFC 3561, 6.5.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	if !r.seen.Once(n, p.Flood) || p.Src == n {
		return
	}
	request, back := r.fields.Of(p), r.learnWayBack(n, p)
	if p.Dst == n {
		r.sequence[n] = (max(r.sequence[n], request.dstSequence) + 2) &^ 1
		r.answer(n, p, back, r.sequence[n], 0, r.params.ActiveRouteTimeout)
		return
	}
	rt := r.lookup(n, p.Dst)
	if rt != nil && r.usable(rt) && rt.sequence >= request.dstSequence {
		rt.relayed, back.relayed = true, true
		r.answer(n, p, back, rt.sequence, int(rt.hops), r.lifeLeft(rt))
		return
	}
	if p.TTL > 1 {
		onward := r.net.Copy(n, p)
		onward.TTL--
		if rt != nil {
			r.fields.Of(onward).dstSequence = max(request.dstSequence, rt.sequence)
		}
		r.net.SendAfter(n, kernel.Broadcast, onward, r.net.Jitter(n, r.params.Jitter))
	}
}

// learnWayBack takes from a request the route to its origin.
func (r *router) learnWayBack(n kernel.Node, p *kernel.Packet) *route {
	now, back := r.net.Now(), r.entry(n, p.Src)
	back.expires = max(back.expires, now+r.params.ReverseRouteTimeout)
	if sequence := r.fields.Of(p).srcSequence; back.improvedBy(sequence, p.Hops) {
		back.adopt(p, sequence)
		if back.search.Deadline > 0 {
			back.search.Found(p.Hops)
			back.expires = now + r.params.ActiveRouteTimeout
		}
		r.release(n, p.Src, back, 0)
	}
	return back
}

// usable reports whether a node offers a route to others, or passes replies along it.
// Quirk: ns-2 does so with a route that it knows to be broken and is repairing.
func (r *router) usable(rt *route) bool {
	return rt.state == up || rt.state == inRepair && r.net.Quirks()
}

// lifeLeft is the lifetime in a relay's reply, in whole seconds.
func (r *router) lifeLeft(rt *route) time.Duration {
	left := (rt.expires - r.net.Now()).Truncate(time.Second)
	if left < 0 && rt.state == inRepair {
		return kernel.Forever // ns-2's field is unsigned
	}
	return max(left, 0)
}

// answer replies to a request with a route of some hops from node n (RFC 3561, 6.6).
func (r *router) answer(n kernel.Node, request *kernel.Packet, back *route, sequence uint32, hops int, lifetime time.Duration) {
	if back.state == down { // the request is older than the loss of the way back
		return
	}
	p := r.reply.New(n, request.Src, replySize)
	p.Src, p.Hops, p.TTL = request.Dst, hops, r.params.Diameter
	*r.fields.Of(p) = fields{srcSequence: sequence, asked: r.fields.Of(request).asked, lifetime: lifetime}
	r.net.Send(n, back.nextHop, p)
}

// onReply follows RFC 3561, 6.7.
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	now, reply, rt := r.net.Now(), r.fields.Of(p), r.entry(n, p.Src)
	if !rt.improvedBy(reply.srcSequence, p.Hops) {
		return
	}
	rt.adopt(p, reply.srcSequence)
	rt.expires = now + reply.lifetime
	rt.search.Found(p.Hops)
	r.release(n, p.Src, rt, r.params.ReleaseGap)
	if p.Dst == n {
		rt.hopTimes = [...]time.Duration{(now - reply.asked) / time.Duration(p.Hops), rt.hopTimes[0], rt.hopTimes[1]}
		return
	}
	if back := r.lookup(n, p.Dst); back != nil && r.usable(back) && p.TTL > 1 {
		rt.relayed, back.expires = true, now+r.params.ActiveRouteTimeout
		onward := r.net.Copy(n, p)
		onward.TTL--
		r.net.Send(n, back.nextHop, onward)
	}
}
