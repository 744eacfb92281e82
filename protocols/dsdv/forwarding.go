package dsdv

import (
	"slices"

	"manetsweep/kernel"
)

func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.params.TTL
	if r.net.Quirks() && p.IsTCP() { // ns-2 adds IP's header, although TCP has counted it already
		p.Size += kernel.IPHeader
	}
	r.route(n, p)
}

func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL == 0 || p.Src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	r.route(n, p)
}

// LinkFailed loses the packet and keeps the route, unless there is link-layer feedback.
func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !r.params.LinkFeedback {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	r.breakLink(n, p.To)
	r.routeAgain(n, p)
}

// route sends a packet, or keeps it until a route is advertised. Nobody is asked or told.
func (r *router) route(n kernel.Node, p *kernel.Packet) {
	t := r.nodes[n].table
	row := t.find(p.Dst)
	if row == absent {
		row = r.addRow(t, p.Dst, infinite)
	}
	if rt := &t.routes[row]; !rt.broken() {
		r.net.Send(n, rt.next, p)
		return
	}
	if r.buffer.Count(n, p.Dst) == r.params.BufferSize {
		r.net.Drop(r.buffer.TakeOne(n, p.Dst), kernel.BufferFull)
	}
	r.buffer.Add(n, p.Dst, p)
}

// routeAgain routes a packet that the node has had before. ns-2 treats it as one that has just arrived.
func (r *router) routeAgain(n kernel.Node, p *kernel.Packet) {
	switch {
	case !r.net.Quirks():
		r.route(n, p)
	case p.Src == n:
		p.Size = min(p.Size+kernel.IPHeader, largestFrame)
		r.route(n, p)
	default:
		r.Forward(n, p)
	}
}

// takeWaiting takes all the packets that wait for a route, before any can come back to wait again.
func (r *router) takeWaiting(n, dst kernel.Node) []*kernel.Packet {
	r.released = r.released[:0]
	for p := range r.buffer.Take(n, dst) {
		r.released = append(r.released, p)
	}
	return r.released
}

// release sends the waiting packets that have a route, all at once.
func (r *router) release(n kernel.Node) {
	t := r.nodes[n].table
	for _, dst := range r.buffer.Keys(n) {
		if !t.routes[t.find(dst)].broken() {
			for _, p := range r.takeWaiting(n, dst) {
				r.routeAgain(n, p)
			}
		}
	}
}

// loseRelayed copies a quirk. On a stale advert, ns-2 releases the waiting packets although it has no
// route. They are queued and released again until their TTL runs out, so they are lost. If one of them is
// the node's own, ns-2 loops for ever. Here they all go on waiting then, and the result is false.
func (r *router) loseRelayed(n, dst kernel.Node) bool {
	waiting := r.takeWaiting(n, dst)
	own := slices.ContainsFunc(waiting, func(p *kernel.Packet) bool { return p.Src == n })
	for _, p := range waiting {
		if own {
			r.route(n, p)
		} else {
			r.net.Drop(p, kernel.Looped)
		}
	}
	return !own
}
