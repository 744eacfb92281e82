package aomdv

import "manetsweep/kernel"

// onRequest takes a way back from a copy of a request. It then answers, or passes the first copy on.
func (r *Router) onRequest(n kernel.Node, p *kernel.Packet) {
	if back := r.routes.get(n, p.Src); p.Src == n || back != nil && back.flood == p.Flood && int32(p.Hops) > back.advertised {
		return // most copies come from further out
	}
	if r.liesTo(n, p) {
		r.lie(n, p)
		return
	}
	if r.hooks.Request.refuses(n, p) {
		return
	}
	back, path, first := r.learnWayBack(n, p)
	if back == nil {
		return
	}
	r.hooks.Request.rate(n, p, path)
	if r.hooks.Heard != nil {
		r.hooks.Heard(n, p, first)
	}
	switch {
	case p.Dst == n:
		r.answer(n, p)
	case first || path != nil && !r.hooks.TargetOnly:
		if rt := r.lookup(n, p.Dst); !r.hooks.TargetOnly && r.satisfies(rt, p) {
			r.answerForTarget(n, p, rt, path)
		} else if first && p.TTL > 1 {
			r.relay(n, p, back, rt)
		}
	}
}

// learnWayBack puts a copy of a request through the update rule. The route is nil if the copy must be
// discarded, and the path if the copy made or refreshed none.
func (r *Router) learnWayBack(n kernel.Node, p *kernel.Packet) (back *route, path *Path, first bool) {
	// An origin's requests have rising numbers, so only its latest need be known.
	request, back := r.fields.Of(p), r.entry(n, p.Src)
	first = back.flood != p.Flood && request.sequence >= back.sequence
	if first {
		back.flood, back.floodHeard = p.Flood, r.net.Now()
	}
	o, room := offer{p.From, request.lastHop, int32(p.Hops), r.after(r.params.ReverseRouteTimeout)}, r.params.MaxPaths
	if r.hooks.WaysBack > 0 {
		o.last, room = p.From, r.hooks.WaysBack
	}
	if p.From == p.Src {
		o.last = n
	}
	path, verdict := r.update(n, back, request.sequence, o, room)
	if verdict == refused || verdict == overlapping && p.Dst == n && !back.matches(o) {
		return nil, nil, false
	}
	r.found(n, back)
	return back, path, first
}

// matches reports whether an offer is no longer than a path that ends with the same link.
func (rt *route) matches(o offer) bool {
	for _, path := range rt.paths() {
		if path.Last == o.last {
			return o.hops <= path.Hops
		}
	}
	return false
}

// satisfies reports whether a route to a request's target is up and new enough.
func (r *Router) satisfies(rt *route, request *kernel.Packet) bool {
	return rt.up() && rt.sequence >= r.fields.Of(request).wanted
}

// relay passes a request on, advertising node n's route back. As the node names only its oldest
// path's last hop, paths with different last hops cannot both run through it. The route to the target
// may be nil.
func (r *Router) relay(n kernel.Node, p *kernel.Packet, back, toTarget *route) {
	onward, oldest := r.net.Copy(n, p), &back.paths()[0]
	onward.TTL, onward.Hops = p.TTL-1, back.advertise()
	request := r.fields.Of(onward)
	request.lastHop = oldest.Last
	if toTarget != nil {
		request.wanted = max(request.wanted, toTarget.sequence)
	}
	r.hooks.Request.extend(n, onward, oldest)
	switch {
	case r.hooks.Relay == nil:
		r.net.SendAfter(n, kernel.Broadcast, onward, r.hooks.Hold+r.net.Jitter(n, r.params.Jitter))
	case r.satisfies(toTarget, p):
		r.hooks.Relay(n, onward, toTarget.paths())
	default:
		r.hooks.Relay(n, onward, nil)
	}
}
