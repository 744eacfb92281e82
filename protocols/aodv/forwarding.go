package aodv

import (
	"time"

	"manetsweep/kernel"
)

func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.params.Diameter
	rt := r.entry(n, p.Dst)
	if rt.state == up {
		r.send(n, rt, p, 0)
		return
	}
	r.buffer.Add(n, p.Dst, p)
	r.discover(n, p.Dst, rt)
}

func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	if p.TTL--; p.TTL == 0 || p.Src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	switch rt := r.entry(n, p.Dst); rt.state {
	case up:
		r.send(n, rt, p, 0)
	case inRepair:
		r.buffer.Add(n, p.Dst, p)
	case down: // RFC 3561, 6.11 (ii)
		r.sendError(n, r.listLoss(n, nil, p.Dst, rt), 0)
		r.net.Drop(p, kernel.NoRoute)
	}
}

// send puts data on a route, which that keeps alive.
func (r *router) send(n kernel.Node, rt *route, p *kernel.Packet, delay time.Duration) {
	rt.expires = r.net.Now() + r.params.ActiveRouteTimeout
	r.net.SendAfter(n, rt.nextHop, p, delay)
}

// release sends the packets that waited for a route, a gap apart.
func (r *router) release(n, dst kernel.Node, rt *route, gap time.Duration) {
	var delay time.Duration
	for p := range r.buffer.Take(n, dst) {
		r.send(n, rt, p, delay)
		delay += gap
	}
}
