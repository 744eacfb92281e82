package multipath

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// A Copy is what one copy of a request has taught a node.
type Copy struct {
	Back  *Route // to the request's origin; it is up
	Path  *Path  // the one that the copy made or refreshed, or nil
	First bool   // no earlier copy came
}

// onRequest answers a request, or passes its first copy on.
func (r *Router) onRequest(n kernel.Node, p *kernel.Packet) {
	c := r.LearnWayBack(n, p, r.params.MaxPaths, true)
	switch {
	case c.Back == nil:
	case p.Dst == n:
		if own, wanted := &r.nodes[n].sequence, r.fields.Of(p).wanted; *own < wanted {
			*own = nextEven(wanted)
		}
		r.net.Send(n, p.From, r.NewReply(n, p.Src, p.Flood, p.From))
	case c.First || c.Path != nil:
		if rt := r.FreshRoute(n, p); rt != nil {
			r.answerForTarget(n, p, rt, c.Path)
		} else if c.First && p.TTL > 1 {
			r.Rebroadcast(n, r.OnwardRequest(n, p, c.Back))
		}
	}
}

func nextEven(sequence uint32) uint32 { return sequence + 2 - sequence%2 }

// LearnWayBack puts a copy of a request through the update rule, for a route of up to room paths.
// Unless byLastHop is set, those paths need differ only in their next hops. The result is zero if
// the copy must be discarded.
func (r *Router) LearnWayBack(n kernel.Node, p *kernel.Packet, room int, byLastHop bool) Copy {
	if back := r.routes.get(n, p.Src); p.Src == n || back != nil && back.flood == p.Flood && int32(p.Hops) > back.advertised {
		return Copy{} // most copies come from further out
	}
	// An origin's requests have rising numbers, so only its latest need be known.
	request, back := r.fields.Of(p), r.entry(n, p.Src)
	first := back.flood != p.Flood && request.sequence >= back.sequence
	if first {
		back.flood, back.floodHeard = p.Flood, r.net.Now()
	}
	o := offer{p.From, request.lastHop, int32(p.Hops), r.after(r.params.ReverseRouteTimeout)}
	if p.From == p.Src {
		o.last = n
	} else if !byLastHop {
		o.last = p.From
	}
	path, verdict := r.update(n, back, request.sequence, o, room)
	if verdict == refused || verdict == overlapping && p.Dst == n && !back.matches(o) {
		return Copy{}
	}
	r.Found(n, back)
	return Copy{back, path, first}
}

// matches reports whether an offer is no longer than a path that ends with the same link.
func (rt *Route) matches(o offer) bool {
	for _, path := range rt.Paths() {
		if path.Last == o.last {
			return o.hops <= path.Hops
		}
	}
	return false
}

// FreshRoute returns node n's route to a request's target if it is up and new enough, or nil.
func (r *Router) FreshRoute(n kernel.Node, request *kernel.Packet) *Route {
	if rt := r.Lookup(n, request.Dst); rt.Up() && rt.sequence >= r.fields.Of(request).wanted {
		return rt
	}
	return nil
}

// OnwardRequest makes node n's copy of a request, which advertises its route back. As the node
// names only its oldest path's last hop, paths with different last hops cannot both run through it.
func (r *Router) OnwardRequest(n kernel.Node, p *kernel.Packet, back *Route) *kernel.Packet {
	onward := r.net.Copy(n, p)
	onward.TTL, onward.Hops = p.TTL-1, back.advertise()
	request := r.fields.Of(onward)
	request.lastHop = back.Paths()[0].Last
	if rt := r.Lookup(n, p.Dst); rt != nil {
		request.wanted = max(request.wanted, rt.sequence)
	}
	return onward
}

// Rebroadcast sends a relayed message after a random delay.
func (r *Router) Rebroadcast(n kernel.Node, p *kernel.Packet) {
	r.net.SendAfter(n, kernel.Broadcast, p, r.net.Jitter(n, r.params.Jitter))
}

// Wanted returns the least sequence number that will satisfy a request.
func (r *Router) Wanted(request *kernel.Packet) uint32 { return r.fields.Of(request).wanted }

// Renew gives node n a sequence number above its own and the one wanted. Where relays do not answer
// from their tables, a target must do this before it replies, or their old routes would stop the reply.
func (r *Router) Renew(n kernel.Node, wanted uint32) {
	r.nodes[n].sequence = nextEven(max(r.nodes[n].sequence, wanted))
}

// NewReply makes the answer of a request's target, to be sent to one neighbour.
func (r *Router) NewReply(n, origin kernel.Node, flood kernel.Flood, neighbour kernel.Node) *kernel.Packet {
	p := r.reply.New(n, origin, replySize)
	p.TTL, p.Flood = r.params.Diameter, flood
	*r.fields.Of(p) = fields{sequence: r.nodes[n].sequence, lastHop: neighbour, lifetime: r.params.ActiveRouteTimeout}
	return p
}

// answerForTarget replies from a relay's table, along the path that a copy of a request came by.
func (r *Router) answerForTarget(n kernel.Node, request *kernel.Packet, rt *Route, reverse *Path) {
	forward := &rt.Paths()[0]
	if r.variant.LinkDisjoint {
		forward = rt.unmarked(request.Flood)
	}
	if !r.claim(n, request.Flood, forward, reverse) {
		return
	}
	p := r.NewReply(n, request.Src, request.Flood, forward.Last)
	p.Src, p.Hops, rt.relied = request.Dst, rt.advertise(), true
	reply := r.fields.Of(p)
	reply.sequence, reply.lifetime = rt.sequence, max(forward.Expires-r.net.Now(), 0)
	r.net.Send(n, reverse.Next, p)
}

// claim reports whether a relay may join two paths in answer to a request, and notes that it has.
// For node-disjoint paths it may do so once; for link-disjoint ones, once with each path.
func (r *Router) claim(n kernel.Node, flood kernel.Flood, forward, reverse *Path) bool {
	if forward == nil || reverse == nil {
		return false
	}
	if r.variant.LinkDisjoint {
		if forward.Marked == flood || reverse.Marked == flood {
			return false
		}
		forward.Marked, reverse.Marked = flood, flood
		return true
	}
	return r.answered.First(n, flood)
}

// unmarked returns the oldest path that has not served a request, or nil.
func (rt *Route) unmarked(flood kernel.Flood) *Path {
	paths := rt.Paths()
	for i := range paths {
		if paths[i].Marked != flood {
			return &paths[i]
		}
	}
	return nil
}

// onReply takes a path from a reply, and passes the reply on towards the request's origin.
func (r *Router) onReply(n kernel.Node, p *kernel.Packet) {
	rt, forward := r.LearnWayForward(n, p)
	if forward == nil {
		return
	}
	r.Found(n, rt)
	if onward, to := r.NextReply(n, p, rt, forward); onward != nil {
		r.net.Send(n, to, onward)
	}
}

// NextReply is [Router.OnwardReply] with AOMDV's choice of paths, and the neighbour to send it to.
func (r *Router) NextReply(n kernel.Node, p *kernel.Packet, rt *Route, forward *Path) (onward *kernel.Packet, to kernel.Node) {
	back := r.WayBack(n, p)
	if back == nil {
		return nil, 0
	}
	reverse := back.unmarked(p.Flood)
	if !r.variant.LinkDisjoint {
		forward, reverse = &rt.Paths()[0], &back.Paths()[0]
	}
	if onward = r.OnwardReply(n, p, rt, forward, reverse); onward == nil {
		return nil, 0
	}
	return onward, reverse.Next
}

// WayBack returns the route along which node n may relay a reply, or nil if it is down or the node
// remembers no request from there.
func (r *Router) WayBack(n kernel.Node, reply *kernel.Packet) *Route {
	back, memory := r.Lookup(n, reply.Dst), r.params.RequestMemory
	if !back.Up() || back.flood == 0 || ondemand.NextMultiple(back.floodHeard+memory, memory) <= r.net.Now() {
		return nil
	}
	return back
}

// LearnWayForward puts a reply through the update rule. The path is nil if the reply must be discarded.
func (r *Router) LearnWayForward(n kernel.Node, p *kernel.Packet) (*Route, *Path) {
	if p.Src == n {
		return nil, nil
	}
	reply, rt := r.fields.Of(p), r.entry(n, p.Src)
	path, _ := r.update(n, rt, reply.sequence, offer{p.From, reply.lastHop, int32(p.Hops), r.after(reply.lifetime)}, r.params.MaxPaths)
	return rt, path
}

// OnwardReply makes node n's copy of a reply, which advertises a forward path of rt and is to be
// sent along a reverse path. It is nil if there is no such path, or the paths found would overlap.
func (r *Router) OnwardReply(n kernel.Node, p *kernel.Packet, rt *Route, forward, reverse *Path) *kernel.Packet {
	if p.TTL <= 1 || !r.claim(n, p.Flood, forward, reverse) {
		return nil
	}
	reverse.Expires, rt.relied = r.after(r.params.ActiveRouteTimeout), true
	onward := r.net.Copy(n, p)
	onward.TTL, onward.Hops = p.TTL-1, rt.advertise()
	r.fields.Of(onward).lastHop = forward.Last
	return onward
}

func (r *Router) after(delay time.Duration) time.Duration { return r.net.Now() + delay }
