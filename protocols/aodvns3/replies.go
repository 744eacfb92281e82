package aodvns3

import "manetsweep/kernel"

// onReply follows 6.7.
func (r *Router) onReply(n kernel.Node, p *kernel.Packet) {
	toSender := r.receive(n, p)
	if toSender == nil {
		return
	}
	reply := r.fields.Of(p)
	offered := route{
		nextHop: reply.sender, hops: int32(p.Hops), sequence: reply.srcSequence, known: true,
		deadline: r.net.Now() + reply.lifetime,
	}
	if r.seesThrough(n, offered.sequence) || !r.believes(n, p, &offered) {
		return
	}
	rt := r.routes.ensure(n, p.Src)
	endsSearch := p.Dst == n && rt.state == searching // then any sequence number will do
	if endsSearch || offered.improves(rt) {
		r.routes.replace(n, rt, offered)
	}
	if reply.wantsAck {
		r.sendMessage(n, reply.sender, r.ack.New(n, reply.sender, ackSize), 1)
	}
	if p.Dst != n {
		r.passReply(n, p, rt)
		return
	}
	if endsSearch {
		r.awaited.Delete(n, p.Src)
	}
	r.release(n, rt)
}

// improves reports whether an offered route is fresher than an old one, or as fresh and better.
func (rt *route) improves(old *route) bool {
	if !old.known || rt.sequence > old.sequence {
		return true
	}
	return rt.sequence == old.sequence && (old.state != valid || rt.hops < old.hops)
}

// passReply sends a reply on towards its addressee. Quirk: it does so even if the reply changed no route,
// and even along a route that is invalid.
func (r *Router) passReply(n kernel.Node, p *kernel.Packet, rt *route) {
	back := r.routes.get(n, p.Dst)
	if back == nil || back.state == searching {
		return
	}
	back.keepUntil(r.net.Now() + r.params.ActiveRouteTimeout)
	if rt.state == valid {
		r.routes.addPrecursor(n, rt, back.nextHop)
		r.routes.addPrecursor(n, r.routes.get(n, rt.nextHop), back.nextHop)
		r.routes.addPrecursor(n, back, rt.nextHop)
		r.routes.addPrecursor(n, r.routes.get(n, back.nextHop), rt.nextHop)
	}
	if p.TTL < 2 {
		return
	}
	onward := r.net.Copy(n, p)
	r.fields.Of(onward).wantsAck = false
	r.fillReply(n, onward, nil)
	r.sendMessage(n, back.nextHop, onward, p.TTL-1)
}

// onAck makes the route to the sender valid. Quirk: nothing waits for an acknowledgement, so no neighbour is
// ever blacklisted (6.8).
func (r *Router) onAck(n kernel.Node, p *kernel.Packet) {
	toSender := r.receive(n, p)
	if toSender != nil {
		toSender.state = valid
		toSender.keepUntil(r.net.Now())
	}
}
