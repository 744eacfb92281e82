package aodvns3

import (
	"time"

	"manetsweep/kernel"
)

// onRequest follows 6.5.
func (r *Router) onRequest(n kernel.Node, p *kernel.Packet) {
	toSender := r.receive(n, p)
	taken := r.takes(n, p)
	if !taken {
		return
	}
	back := r.learnWayBack(n, p)

	// Quirk: the sender's sequence number becomes unknown, even if the sender is the origin.
	toSender.state, toSender.nextHop, toSender.hops, toSender.known = valid, p.From, 1, false
	toSender.deadline = r.net.Now() + r.params.ActiveRouteTimeout
	r.note(n, p.From, r.helloLife())

	if p.Dst == n {
		r.answerAsDestination(n, p, back)
		return
	}
	if r.liesTo(n, p) {
		r.lie(n, p, back)
		return
	}
	rt := r.routes.get(n, p.Dst)
	if rt != nil && rt.nextHop == p.From { // the route, in whatever state, leads back to the sender
		return
	}
	request := r.fields.Of(p)
	fresh := rt != nil && rt.known && (!request.dstKnown || rt.sequence >= request.dstSequence)
	answered := r.answerAsRelay(n, p, back, rt, fresh)
	if answered || p.TTL < 2 {
		return
	}
	onward := r.net.Copy(n, p)
	onward.TTL--
	if fresh {
		f := r.fields.Of(onward)
		f.dstSequence, f.dstKnown = rt.sequence, true
	}
	r.relay(n, onward)
}

// takes reports whether a copy of a request is the one that node n acts on: the first that it accepts, of a
// request that is not its own. Quirk: the other copies do not count as a sign of their sender's life.
func (r *Router) takes(n kernel.Node, p *kernel.Packet) bool {
	if p.Src == n {
		return false
	}
	if r.hooks.AcceptRequest != nil && r.seen.Note(n, p.Flood) == nil && !r.hooks.AcceptRequest(n, p) {
		return false
	}
	_, first := r.seen.Visit(n, p.Src, p.Flood)
	if !first && r.hooks.Duplicate != nil {
		r.hooks.Duplicate(n, p)
	}
	return first
}

// learnWayBack takes from a request the route to its origin.
//
// Quirks: it is taken even if the node had a better one, and an old route keeps its state, valid or not.
func (r *Router) learnWayBack(n kernel.Node, p *kernel.Packet) *route {
	back, sequence := r.routes.ensure(n, p.Src), r.fields.Of(p).srcSequence
	if back.state == absent {
		back.state = valid
	}
	if !back.known || sequence > back.sequence {
		back.sequence, back.known = sequence, true
	}
	back.nextHop, back.hops = p.From, int32(p.Hops)
	life := 2*r.params.NetTraversalTime - 2*time.Duration(p.Hops)*r.params.NodeTraversalTime
	back.keepUntil(r.net.Now() + max(life, 0))
	return back
}

// Rebroadcast sends a request as ns-3 does: after a jitter, and in place of the node's next hello. It is for
// the hook Relay.
func (r *Router) Rebroadcast(n kernel.Node, request *kernel.Packet) {
	r.hellos.Postpone(n)
	r.net.SendAfter(n, kernel.Broadcast, request, r.jitter(n))
}
