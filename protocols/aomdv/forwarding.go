package aomdv

import "manetsweep/kernel"

// Originate is part of [kernel.Protocol].
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.params.Diameter
	if r.net.Quirks() && p.IsTCP() { // ns-2 adds IP's header, although TCP has counted it already
		p.Size += kernel.IPHeader
	}
	rt := r.entry(n, p.Dst)
	if rt.up() && !rt.sought {
		r.net.Send(n, r.nextHop(n, rt, p), p)
		return
	}
	r.buffer.Add(n, p.Dst, p)
	r.discover(n, rt)
}

// Forward is part of [kernel.Protocol].
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL == 0 || p.Src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	rt := r.entry(n, p.Dst)
	if !rt.up() && r.net.Lures(n) { // it has promised a route, and must find one
		r.buffer.Add(n, p.Dst, p)
		r.discover(n, rt)
		return
	}
	if !rt.up() {
		r.net.Send(n, kernel.Broadcast, r.listLoss(n, nil, rt))
		r.net.Drop(p, kernel.NoRoute)
		return
	}
	r.net.Send(n, r.nextHop(n, rt, p), p)
}

// nextHop puts data on a path, and keeps only that one alive.
func (r *Router) nextHop(n kernel.Node, rt *route, p *kernel.Packet) kernel.Node {
	path := &rt.only[0]
	if rt.count > 1 {
		path = r.choose(n, rt.several[:rt.count], p)
	}
	path.expires = r.after(r.params.ActiveRouteTimeout)
	if p.Src != n {
		rt.relied = true
	}
	return path.Next
}

// choose picks the oldest of the cheapest paths. In AOMDV none has a cost, so that is the oldest, not
// the shortest.
func (r *Router) choose(n kernel.Node, paths []Path, p *kernel.Packet) *Path {
	if r.hooks.Choose != nil {
		return &paths[r.hooks.Choose(n, p, paths)]
	}
	best := &paths[0]
	for i := 1; i < len(paths); i++ {
		if paths[i].Cost < best.Cost {
			best = &paths[i]
		}
	}
	return best
}

// salvage moves data from a broken link to another path. Messages, and data with none, are lost.
func (r *Router) salvage(n kernel.Node, p *kernel.Packet) {
	rt, salvages := r.lookup(n, p.Dst), &r.fields.Of(p).salvages
	if !p.IsData() || !rt.up() || int(*salvages) >= r.params.MaxSalvages {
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
