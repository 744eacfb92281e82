package aodv

import (
	"fmt"
	"time"

	"manetsweep/kernel"
)

// usable reports whether a node has a route that it offers to others, or passes replies along.
// Quirk: ns-2 does so with a route that it knows to be broken and is repairing.
func (r *plainSearch) usable(rt *entry) bool {
	return rt != nil && (rt.state == up || rt.state == inRepair && r.net.Quirks())
}

// answerAsRelay replies for the destination if the relay's route is fresh enough (6.6.2), or as a
// variant decides, and reports whether it did. Rt may be nil unless it is fresh.
func (r *plainSearch) answerAsRelay(n kernel.Node, request *kernel.Packet, back, rt *entry, fresh bool) bool {
	route, lifetime := Route{Sequence: r.fields.Of(request).dstSequence}, r.params.ActiveRouteTimeout
	if fresh {
		route, lifetime = rt.route(), r.lifeLeft(rt)
	}
	answer := fresh
	if r.hooks.Answer != nil {
		route, answer = r.hooks.Answer(n, request, route, fresh)
	}
	if !answer {
		return false
	}
	if route.Hops < 0 {
		panic(fmt.Sprintf("aodv.Hooks.Answer offered a route of %d hops", route.Hops))
	}
	r.precursors.add(n, Key(request.Src))
	if rt != nil {
		r.precursors.add(n, Key(request.Dst))
	}
	r.answer(n, request, back, route, lifetime)
	return true
}

// lifeLeft is the lifetime in a relay's reply, in whole seconds.
func (r *plainSearch) lifeLeft(rt *entry) time.Duration {
	left := (rt.expires - r.net.Now()).Truncate(time.Second)
	if left < 0 && rt.state == inRepair {
		return kernel.Forever // ns-2's field is unsigned
	}
	return max(left, 0)
}

// answer replies to a request with a route from node n (6.6).
func (r *plainSearch) answer(n kernel.Node, request *kernel.Packet, back *entry, route Route, lifetime time.Duration) {
	if back.state == down { // the request is older than the loss of the way back
		return
	}
	p := r.reply.New(n, request.Src, replySize)
	p.Src, p.Hops, p.TTL = request.Dst, route.Hops, r.ring.Diameter
	*r.fields.Of(p) = fields{srcSequence: route.Sequence, asked: r.fields.Of(request).asked, lifetime: lifetime}
	r.fillReply(n, p, request)
	r.net.Send(n, back.nextHop, p)
}

// onReply follows 6.7.
func (r *plainSearch) onReply(n kernel.Node, p *kernel.Packet) {
	now, reply, dst := r.net.Now(), r.fields.Of(p), Key(p.Src)
	if !r.believes(n, p, reply.srcSequence) {
		return
	}
	rt := r.entry(n, dst)
	if !rt.improvedBy(reply.srcSequence, p.Hops) {
		return
	}
	rt.adopt(p.From, p.Hops, reply.srcSequence)
	r.found(n, dst, rt, reply.lifetime)
	if p.Dst == n {
		r.measure(n, dst, rt, now-reply.asked)
		r.settle(n, dst)
		return
	}
	if back := r.lookup(n, Key(p.Dst)); r.usable(back) && p.TTL > 1 {
		r.precursors.add(n, dst)
		back.expires = now + r.params.ActiveRouteTimeout
		onward := r.net.Copy(n, p)
		onward.TTL--
		r.fillReply(n, onward, nil)
		r.net.Send(n, back.nextHop, onward)
	}
}
