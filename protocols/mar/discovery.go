package mar

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// A sighting is a node's note on one request.
type sighting struct {
	expiry time.Duration // of the best copy so far: Algorithm 1's min_LET
	hops   int           // of that copy; 0 if there is none
	copies int           // that the node has passed on, or answered
	closed bool          // no further copy matters
}

// retry is called now and then for whatever packets wait for.
func (r *router) retry(n kernel.Node, what awaited) {
	if what.repair == 0 {
		r.discover(n, what.dst, r.routes.Get(n, what.dst))
	}
}

// discover floods a request and reports true, unless the last may yet be answered.
func (r *router) discover(n, dst kernel.Node, rt *sourceRoute) bool {
	now, search := r.net.Now(), &rt.search
	if now < search.Deadline {
		return false
	}
	if now > search.Deadline+r.params.MaxRequestWait { // nothing waited on the last search
		*search = toolkit.Search{}
	}
	if search.Ask() == toolkit.Begin {
		r.net.CountDiscovery()
	}
	search.Deadline = now + toolkit.Backoff(r.params.RequestWait, 2, int(search.Floods), r.params.MaxRequestWait)
	search.Floods++
	r.ask([]kernel.Node{n}, dst, r.params.Diameter, 0)
	return true
}

// ask has the last node of a path broadcast a request for the rest of the way (Algorithm 1, line 1).
func (r *router) ask(path []kernel.Node, dst kernel.Node, ttl int, replaces routeNumber) {
	n := path[len(path)-1]
	p := r.request.New(n, dst, requestSize)
	p.TTL, p.Flood, p.Path = ttl, r.net.NewFlood(), append(p.Path, path...)
	r.fields.Of(p).replaces = replaces
	// The paper starts the minimum at zero, where it would stay, so here it starts at the cap. With that counted from now, a
	// slower copy does not seem to last longer.
	r.stamp(n, p, requestSize, (r.net.Now() + r.params.MaxLifetime).Truncate(time.Millisecond))
	r.net.Send(n, kernel.Broadcast, p)
}

// onRequest follows Algorithm 1, lines 2 to 20. A node holds the best copy for a while: a relay for
// its jitter, the destination for reply_wait.
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	heard, first := r.seen.Visit(n, p.Src, p.Flood)
	if heard == nil {
		return
	}
	if first && slices.Contains(p.Path, n) { // a later copy that has looped cannot be a better one
		r.close(n, p.Flood, heard)
	}
	if heard.closed || p.TTL == 1 && p.Dst != n || !heard.beatenBy(r.fields.Of(p).expiry, p.Hops) {
		return
	}
	expiry := r.expiryAfter(n, p)
	if !heard.beatenBy(expiry, p.Hops) {
		return
	}
	heard.expiry, heard.hops = expiry, p.Hops
	held, none := r.held.Ensure(n, p.Flood)
	switch {
	case !none:
		r.net.Drop(*held, kernel.NoRoute)
	case p.Dst == n && heard.copies > 0: // the wait is over (lines 12 and 13)
		r.holdOver.After(n, 0, int64(p.Flood))
	case p.Dst == n:
		r.holdOver.After(n, r.params.ReplyWait, int64(p.Flood))
	default:
		r.holdOver.After(n, r.net.Jitter(n, r.params.Jitter), int64(p.Flood))
	}
	*held = r.net.Copy(n, p)
	r.fields.Of(*held).expiry = expiry
}

// beatenBy reports whether a copy expires later than all before it (line 5). Until the node has
// passed one on, fewer hops also settle a tie.
func (s *sighting) beatenBy(expiry time.Duration, hops int) bool {
	return s.hops == 0 || expiry > s.expiry || expiry == s.expiry && hops < s.hops && s.copies == 0
}

func (r *router) close(n kernel.Node, flood kernel.Flood, heard *sighting) {
	heard.closed = true
	r.net.MuteFlood(n, flood, kernel.Forever)
}

// endHold passes on or answers the best copy of a request (lines 11 to 19).
func (r *router) endHold(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	p := *r.held.Get(n, flood)
	r.held.Delete(n, flood)
	if heard := r.seen.Note(n, flood); heard != nil {
		heard.copies++
		if r.enough(heard.copies, p.Dst == n) {
			r.close(n, flood, heard)
		}
	}
	p.TTL, p.Path = p.TTL-1, append(p.Path, n)
	if p.Dst == n {
		r.answer(n, p)
		return
	}
	r.stamp(n, p, requestSize, r.fields.Of(p).expiry)
	r.net.Send(n, kernel.Broadcast, p)
}

// enough reports whether a node that has dealt with some copies of a request takes no more.
func (r *router) enough(copies int, atDestination bool) bool {
	if atDestination {
		return !r.params.LateReplies
	}
	return copies == r.params.MaxCopies
}

func (r *router) answer(n kernel.Node, request *kernel.Packet) {
	p, asked := r.reply.New(n, request.Path[0], replySize), r.fields.Of(request)
	p.Path = append(p.Path, request.Path...)
	*r.fields.Of(p) = fields{route: routeNumber(r.net.NewFlood()), replaces: asked.replaces, asker: request.Src}
	r.passReply(n, p, asked.expiry)
	r.net.Drop(request, kernel.NoRoute)
}

// onReply follows Algorithm 1, lines 21 to 28. The reply to a local repair goes all the way to the
// source as well, and on the way takes in the links that its request did not cross.
func (r *router) onReply(n kernel.Node, p *kernel.Packet) {
	expiry := r.expiryAfter(n, p)
	if n == p.Dst {
		r.offer(n, p, expiry)
		return
	}
	r.passReply(n, r.net.Copy(n, p), expiry)
	if n == r.fields.Of(p).asker {
		r.finishRepair(n, p)
	}
}

// place returns where on its Path a packet is that travels back towards the source.
func place(p *kernel.Packet) int { return len(p.Path) - 1 - p.Hops }

func (r *router) passReply(n kernel.Node, p *kernel.Packet, expiry time.Duration) {
	if r.notices != nil {
		r.notices.join(n, p, expiry)
	}
	r.stamp(n, p, replySize, expiry)
	r.net.Send(n, p.Path[place(p)-1], p)
}

// offer gives a source the route in a reply, which it takes unless it has a sound one that lasts as long.
func (r *router) offer(n kernel.Node, p *kernel.Packet, expiry time.Duration) {
	reply, dst := r.fields.Of(p), p.Src
	rt := r.routes.Get(n, dst)
	if rt.known() && rt.number != reply.replaces && expiry <= rt.expiry {
		if rt.search.Open && reply.replaces == 0 { // there is no better route to be had
			rt.search, rt.renewable = toolkit.Search{}, false
		}
		return
	}
	rt.set(reply.route, p.Path)
	rt.expiry, rt.search = expiry, toolkit.Search{}
	if r.zone != nil {
		r.zone.watch(n, dst, rt)
	}
	if r.notices != nil {
		r.notices.join(n, p, expiry)
	}
	r.release(n, awaited{dst: dst}, &rt.route)
}
