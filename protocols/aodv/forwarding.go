package aodv

import (
	"time"

	"manetsweep/kernel"
)

// Originate sends a new packet, or keeps it and searches.
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	key := r.KeyOf(p)
	p.TTL = r.ring.Diameter
	if rt := r.entry(n, key); rt.state == up {
		r.send(n, rt, p, 0)
		return
	}
	r.buffer.Add(n, key, p)
	r.retry(n, key)
}

// Forward passes a packet on, keeps it during a repair, or reports that there is no route.
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL == 0 || p.Src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	key := r.KeyOf(p)
	switch rt := r.entry(n, key); rt.state {
	case up:
		r.send(n, rt, p, 0)
	case inRepair:
		r.buffer.Add(n, key, p)
	case down:
		if r.net.Lures(n) { // it has promised a route, and must find one
			r.buffer.Add(n, key, p)
			r.retry(n, key)
			return
		}
		// 6.11 (ii)
		r.sendError(n, r.listLoss(n, nil, key, rt), 0)
		r.net.Drop(p, kernel.NoRoute)
	}
}

// send puts data on a route, which that keeps alive.
func (r *Router) send(n kernel.Node, rt *entry, p *kernel.Packet, delay time.Duration) {
	rt.expires = r.net.Now() + r.params.ActiveRouteTimeout
	r.hellos.noteData(n)
	r.net.SendAfter(n, rt.nextHop, p, delay)
}

// release sends the packets that waited for a route, a gap apart.
func (r *Router) release(n kernel.Node, key Key, rt *entry, gap time.Duration) {
	var delay time.Duration
	for p := range r.buffer.Take(n, key) {
		r.send(n, rt, p, delay)
		delay += gap
	}
}

// DropWaiting drops the packets that wait at node n for a route.
func (r *Router) DropWaiting(n kernel.Node, key Key) { r.buffer.Drop(n, key, kernel.NoRoute) }

// RefuseUnrouted is for variants with admission control: a packet that never gets a route at its
// source counts as [kernel.Refused].
//
// Deprecated: use [kernel.Net.UseAdmissionControl].
func (r *Router) RefuseUnrouted() { r.net.UseAdmissionControl() }
