package olsr

import "manetsweep/kernel"

// Originate sends a new packet on its route. No packet waits for one.
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.params.TTL
	r.route(n, p, kernel.NoRoute)
}

// Forward passes a packet on.
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL == 0 || p.Src == n && r.quirks.dropReturning {
		r.net.Drop(p, kernel.Looped)
		return
	}
	r.route(n, p, kernel.NoRoute)
}

// LinkFailed loses the packet. With link_feedback it ends the link (13), and gives that packet and
// those queued for the neighbour another route.
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !r.params.LinkFeedback {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	neighbour := p.To
	r.breakLink(n, neighbour)
	r.route(n, p, kernel.LinkBroken)
	for queued := range r.net.Unqueue(n, neighbour) {
		r.route(n, queued, kernel.LinkBroken)
	}
}

func (r *Router) route(n kernel.Node, p *kernel.Packet, otherwise kernel.Cause) {
	if next, ok := r.NextHop(n, p.Dst); ok {
		r.net.Send(n, next, p)
	} else {
		r.net.Drop(p, otherwise)
	}
}
