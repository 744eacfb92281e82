package aodvbase

import (
	"time"

	"manetsweep/kernel"
)

// Originate sends a new packet, or keeps it and searches.
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	key := r.KeyOf(p)
	p.TTL = r.Ring.Diameter
	if rt := r.Entry(n, key); rt.State == Up {
		r.send(n, rt, p, 0)
		return
	}
	r.Buffer.Add(n, key, p)
	r.retry(n, key)
}

// Forward passes a packet on.
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	if p.TTL--; p.TTL == 0 || p.Src == n {
		r.Net.Drop(p, kernel.Looped)
		return
	}
	key := r.KeyOf(p)
	switch rt := r.Entry(n, key); rt.State {
	case Up:
		r.send(n, rt, p, 0)
	case InRepair:
		r.Buffer.Add(n, key, p)
	case Down: // 6.11 (ii)
		r.sendError(n, r.listLoss(n, nil, key, rt), 0)
		r.Net.Drop(p, kernel.NoRoute)
	}
}

// send puts data on a route, which that keeps alive.
func (r *Router) send(n kernel.Node, rt *Route, p *kernel.Packet, delay time.Duration) {
	rt.Expires = r.Net.Now() + r.ActiveRouteTimeout
	r.Net.SendAfter(n, rt.NextHop, p, delay)
}

// Release sends the packets that waited for a route, a gap apart.
func (r *Router) Release(n kernel.Node, key Key, rt *Route, gap time.Duration) {
	var delay time.Duration
	for p := range r.Buffer.Take(n, key) {
		r.send(n, rt, p, delay)
		delay += gap
	}
}
