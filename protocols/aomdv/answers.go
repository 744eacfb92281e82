package aomdv

import "manetsweep/kernel"

// answer replies to a copy of a request at its target, unless the target collects them.
func (r *Router) answer(n kernel.Node, request *kernel.Packet) {
	wanted, collects := r.fields.Of(request).wanted, r.params.RequestWait > 0 || r.hooks.RankBack != nil
	if (collects || r.hooks.TargetOnly) && r.comesTooLate(n, request) {
		return
	}
	if collects {
		if r.inquire(n, request) {
			r.endOfInquiry.After(n, r.params.RequestWait, int64(request.Flood))
		}
		return
	}
	if !r.hooks.TargetOnly || r.inquire(n, request) {
		r.renew(n, wanted)
	}
	r.sendAnswer(n, request.From, r.newAnswer(n, request.Src, request.From, request.Flood))
}

// comesTooLate reports whether a copy of a request comes after its target has forgotten the inquiry, which
// it must not begin again. An origin's requests have rising numbers, so only its latest need be known.
func (r *Router) comesTooLate(n kernel.Node, request *kernel.Packet) bool {
	latest, _ := r.inquired.Ensure(n, request.Src)
	if request.Flood > *latest {
		*latest = request.Flood
		return false
	}
	return !r.inquiries.inquiry(n, request.Flood).begun
}

// inquire notes a copy of a request at its target, and reports whether it is the first.
func (r *Router) inquire(n kernel.Node, request *kernel.Packet) (first bool) {
	q := r.inquiries.inquiry(n, request.Flood)
	first = !q.begun
	*q = inquiry{origin: request.Src, wanted: max(q.wanted, r.fields.Of(request).wanted), begun: true}
	return first
}

// answerAll ends a target's wait, and replies along the best of its ways back.
func (r *Router) answerAll(n kernel.Node, arg int64) {
	flood := kernel.Flood(arg)
	q := *r.inquiries.inquiry(n, flood)
	if !q.begun {
		return // forgotten with a note that a variant made before the request came
	}
	r.renew(n, q.wanted)
	back := r.lookup(n, q.origin)
	for sent := 0; sent < r.params.MaxPaths && back.unmarked(flood) != nil; sent++ {
		p := r.newAnswer(n, q.origin, back.unmarked(flood).Next, flood)
		reverse := r.chooseWayBack(n, p, back)
		reverse.marked = flood
		r.sendAnswer(n, reverse.Next, p)
	}
}

// renew gives a target a sequence number that satisfies a request. Where relays do not answer, it must
// also be new, or their old routes would stop the reply.
func (r *Router) renew(n kernel.Node, wanted uint32) {
	if own := &r.nodes[n].sequence; *own < wanted || r.hooks.TargetOnly {
		least := max(*own, wanted)
		*own = least + 2 - least%2
	}
}

// newAnswer makes the reply of a request's target, for a neighbour unless it is steered to another.
func (r *Router) newAnswer(n, origin, neighbour kernel.Node, flood kernel.Flood) *kernel.Packet {
	p := r.newReply(n, origin, flood)
	p.To = neighbour
	*r.fields.Of(p) = fields{sequence: r.nodes[n].sequence, lifetime: r.params.ActiveRouteTimeout}
	r.hooks.Reply.extend(n, p, nil)
	return p
}

// sendAnswer sends a target's reply to the neighbour that will be its path's last hop.
func (r *Router) sendAnswer(n, neighbour kernel.Node, p *kernel.Packet) {
	r.fields.Of(p).lastHop = neighbour
	if r.hooks.Hold > 0 {
		r.net.SendAfter(n, neighbour, p, r.hooks.Hold)
	} else {
		r.net.Send(n, neighbour, p)
	}
}

// answerForTarget replies from a relay's table, along the path that a copy of a request came by.
func (r *Router) answerForTarget(n kernel.Node, request *kernel.Packet, rt *route, reverse *Path) {
	forward := &rt.paths()[0]
	if r.linkDisjoint {
		forward = rt.unmarked(request.Flood)
	}
	if !r.claim(n, request.Src, request.Flood, forward, reverse) {
		return
	}
	p := r.newReply(n, request.Src, request.Flood)
	p.Src, p.Hops, rt.relied = request.Dst, rt.advertise(), true
	*r.fields.Of(p) = fields{sequence: rt.sequence, lastHop: forward.Last, lifetime: max(forward.expires-r.net.Now(), 0)}
	r.hooks.Reply.extend(n, p, forward)
	r.net.Send(n, reverse.Next, p)
}

func (r *Router) newReply(n, origin kernel.Node, flood kernel.Flood) *kernel.Packet {
	p := r.reply.New(n, origin, replySize+r.hooks.Reply.Size)
	p.TTL, p.Flood = r.params.Diameter, flood
	return p
}
