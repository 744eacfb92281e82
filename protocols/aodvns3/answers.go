package aodvns3

import (
	"fmt"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// answerAsDestination follows 6.6.1.
func (r *Router) answerAsDestination(n kernel.Node, request *kernel.Packet, back *route) {
	self, asked := &r.nodes[n], r.fields.Of(request)
	if asked.dstKnown && asked.dstSequence == self.sequence+1 {
		self.sequence++
	}
	reply := r.newReply(n, n, back, aodv.Route{Sequence: self.sequence}, r.params.MyRouteTimeout)
	r.sendReply(n, reply, back, request)
}

// answerAsRelay replies for the destination if the relay has a valid route that is fresh enough (6.6.2), or as
// a variant decides. It reports whether it did. Rt may be nil unless it is fresh.
func (r *Router) answerAsRelay(n kernel.Node, request *kernel.Packet, back, rt *route, fresh bool) bool {
	able := fresh && rt.state == valid && !r.params.DestinationOnly
	offer, lifetime := aodv.Route{Sequence: r.fields.Of(request).dstSequence}, r.params.ActiveRouteTimeout
	if able {
		offer, lifetime = rt.public(), r.lifeLeft(rt)
	}
	answer := able
	if r.hooks.Answer != nil {
		offer, answer = r.hooks.Answer(n, request, offer, able)
	}
	if !answer {
		return false
	}
	if offer.Hops < 0 {
		panic(fmt.Sprintf("aodv.Hooks.Answer offered a route of %d hops", offer.Hops))
	}
	reply := r.newReply(n, request.Dst, back, offer, lifetime)
	if able {
		r.routes.addPrecursor(n, rt, back.nextHop)
		r.routes.addPrecursor(n, back, rt.nextHop)
		r.fields.Of(reply).wantsAck = rt.hops == 1
	}
	r.sendReply(n, reply, back, request)
	if able && r.params.GratuitousReply { // 6.6.3
		r.sendReply(n, r.newReply(n, request.Src, rt, back.public(), r.lifeLeft(back)), rt, request)
	}
	return true
}

// lifeLeft is the lifetime in a relay's reply, whose field holds whole milliseconds.
func (r *Router) lifeLeft(rt *route) time.Duration {
	return (rt.deadline - r.net.Now()).Truncate(time.Millisecond)
}

// newReply makes a reply that offers a route to dst, for the node that the route way leads to.
func (r *Router) newReply(n, dst kernel.Node, way *route, offer aodv.Route, lifetime time.Duration) *kernel.Packet {
	p := r.reply.New(n, way.dst, replySize)
	p.Src, p.Hops = dst, offer.Hops
	*r.fields.Of(p) = fields{srcSequence: offer.Sequence, lifetime: lifetime}
	return p
}

// sendReply sends a new reply along a route, with just enough TTL for it.
func (r *Router) sendReply(n kernel.Node, reply *kernel.Packet, way *route, request *kernel.Packet) {
	r.fillReply(n, reply, request)
	r.sendMessage(n, way.nextHop, reply, int(way.hops))
}
