package multipath

import "manetsweep/kernel"

// Originate is part of [kernel.Protocol].
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.params.Diameter
	rt := r.entry(n, p.Dst)
	if rt.Up() && !rt.sought {
		r.net.Send(n, r.nextHop(n, rt, p), p)
		return
	}
	r.buffer.Add(n, p.Dst, p)
	r.discover(n, rt)
}

// Forward is part of [kernel.Protocol].
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	if p.TTL--; p.TTL == 0 || p.Src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	rt := r.entry(n, p.Dst)
	if !rt.Up() {
		r.net.Send(n, kernel.Broadcast, r.listLoss(n, nil, rt))
		r.net.Drop(p, kernel.NoRoute)
		return
	}
	r.net.Send(n, r.nextHop(n, rt, p), p)
}

// nextHop puts data on the oldest path, not the shortest, and keeps only that one alive.
func (r *Router) nextHop(n kernel.Node, rt *Route, p *kernel.Packet) kernel.Node {
	path := &rt.Paths()[0]
	if r.variant.Choose != nil && rt.count > 1 {
		path = r.variant.Choose(n, rt, p)
	}
	path.Expires = r.after(r.params.ActiveRouteTimeout)
	if p.Src != n {
		rt.relied = true
	}
	return path.Next
}

// salvage moves data from a broken link to another path. Messages, and data with none, are lost.
func (r *Router) salvage(n kernel.Node, p *kernel.Packet) {
	rt, salvages := r.Lookup(n, p.Dst), &r.fields.Of(p).salvages
	if !p.IsData() || !rt.Up() || int(*salvages) >= r.params.MaxSalvages {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	*salvages++
	r.net.Send(n, r.nextHop(n, rt, p), p)
}

func (r *Router) salvageQueue(n, neighbour kernel.Node) {
	for p := range r.net.Unqueue(n, neighbour) {
		r.salvage(n, p)
	}
}
