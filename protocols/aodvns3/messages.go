package aodvns3

import "manetsweep/kernel"

// sendMessage sends a unicast message. Quirk: it is routed like data, though its addressee is a neighbour.
// So it may wait for a search of its own, or go through a third node.
func (r *Router) sendMessage(n, addressee kernel.Node, p *kernel.Packet, ttl int) {
	r.address(n, addressee, p, ttl)
	r.sendOwn(n, p)
}

// address fills in the IP header of a unicast message.
func (r *Router) address(n, addressee kernel.Node, p *kernel.Packet, ttl int) {
	f := r.fields.Of(p)
	f.sender, f.addressee, p.TTL = n, addressee, ttl
}

// deliver does IP's part for a unicast message that has reached node n, and reports whether it is for that node.
func (r *Router) deliver(n kernel.Node, p *kernel.Packet) bool {
	f := r.fields.Of(p)
	if f.addressee != n {
		carried := r.net.Copy(n, p)
		carried.Hops-- // a node that only carries a message is not in its hop count
		r.Forward(n, carried)
		return false
	}
	r.keepWayBack(n, f.sender)
	return true
}

// receive is the first thing done with an AODV message. It returns the route to the neighbour that sent
// it, or nil if the message is for another node.
func (r *Router) receive(n kernel.Node, p *kernel.Packet) *route {
	if p.To != kernel.Broadcast {
		arrived := r.deliver(n, p)
		if !arrived {
			return nil
		}
		return r.learnSender(n, r.routes.ensure(n, r.fields.Of(p).sender))
	}
	rt := r.routes.ensure(n, p.From)
	if !r.params.InList {
		r.refresh(rt)
	}
	return r.learnSender(n, rt)
}

// learnSender makes the route to the sender of a message direct (6.2).
//
// Quirks: a direct route with a known sequence number is left as it is, even if it is invalid. Any other
// keeps a later deadline, even the one at which it was to be deleted.
func (r *Router) learnSender(n kernel.Node, rt *route) *route {
	if !rt.known || rt.hops != 1 {
		deadline := max(rt.deadline, r.net.Now()+r.params.ActiveRouteTimeout)
		r.routes.replace(n, rt, route{nextHop: rt.dst, hops: 1, deadline: deadline})
	}
	return rt
}
