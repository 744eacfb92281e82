package aomdv

import (
	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// onReply takes a path from a reply, and passes the reply on towards the request's origin.
func (r *Router) onReply(n kernel.Node, p *kernel.Packet) {
	if p.Src == n || r.hooks.Reply.refuses(n, p) {
		return
	}
	reply, rt := r.fields.Of(p), r.entry(n, p.Src)
	forward, _ := r.update(n, rt, reply.sequence, offer{p.From, reply.lastHop, int32(p.Hops), r.after(reply.lifetime)}, r.params.MaxPaths)
	if forward == nil {
		return
	}
	r.hooks.Reply.rate(n, p, forward)
	if p.Dst == n && r.params.ReplyWait > 0 {
		r.pause(n, rt)
	}
	r.found(n, rt)
	if p.Dst != n && p.TTL > 1 {
		r.passBack(n, p, rt, forward)
	}
}

// passBack relays a reply, advertising a path of rt, unless the paths found would overlap.
func (r *Router) passBack(n kernel.Node, p *kernel.Packet, rt *route, forward *Path) {
	back := r.wayBack(n, p)
	if back == nil {
		return
	}
	if !r.linkDisjoint {
		forward = &rt.paths()[0]
	}
	reverse := r.chooseWayBack(n, p, back)
	if !r.claim(n, p.Dst, p.Flood, forward, reverse) {
		return
	}
	reverse.expires, rt.relied = r.after(r.params.ActiveRouteTimeout), true
	onward := r.net.Copy(n, p)
	onward.TTL, onward.Hops = p.TTL-1, rt.advertise()
	r.fields.Of(onward).lastHop = forward.Last
	r.hooks.Reply.extend(n, onward, forward)
	r.net.Send(n, reverse.Next, onward)
}

// wayBack returns the route along which node n may relay a reply, or nil if it is down or the node
// remembers no request from there.
func (r *Router) wayBack(n kernel.Node, reply *kernel.Packet) *route {
	back, memory := r.lookup(n, reply.Dst), r.params.RequestMemory
	if !back.up() || back.flood == 0 || toolkit.NextMultiple(back.floodHeard+memory, memory) <= r.net.Now() {
		return nil
	}
	return back
}

// chooseWayBack returns the way back that a reply takes, or nil if its request has used them all.
func (r *Router) chooseWayBack(n kernel.Node, reply *kernel.Packet, back *route) (best *Path) {
	if r.hooks.RankBack == nil {
		return back.unmarked(reply.Flood)
	}
	var least float64
	paths := back.paths()
	for i := range paths {
		if paths[i].marked == reply.Flood {
			continue
		}
		if rank := r.hooks.RankBack(n, reply, paths[i]); best == nil || rank < least {
			best, least = &paths[i], rank
		}
	}
	return best
}

// unmarked returns the oldest path that has not served a request, or nil.
func (rt *route) unmarked(flood kernel.Flood) *Path {
	paths := rt.paths()
	for i := range paths {
		if paths[i].marked != flood {
			return &paths[i]
		}
	}
	return nil
}

// claim reports whether a relay may join two paths in answer to a request, and notes that it has.
// For node-disjoint paths it may do so once; for link-disjoint ones, once with each path.
func (r *Router) claim(n, origin kernel.Node, flood kernel.Flood, forward, reverse *Path) bool {
	if forward == nil || reverse == nil {
		return false
	}
	if r.linkDisjoint {
		if forward.marked == flood || reverse.marked == flood {
			return false
		}
		forward.marked, reverse.marked = flood, flood
		return true
	}
	memory := r.answered
	if r.hooks.TargetOnly {
		memory = r.relayed
	}
	_, first := memory.Visit(n, origin, flood)
	return first
}
