package aodv

import "manetsweep/kernel"

// sendRequest follows 6.3.
func (r *plainSearch) sendRequest(n kernel.Node, dst Key, rt *entry) {
	r.sequence[n] += 2
	wanted := rt.sequence
	if rt.state == up {
		wanted++ // or the next hop would answer with the route that is in use
	} else {
		rt.expires = 0
	}
	p := r.request.New(n, kernel.Node(dst), requestSize)
	p.TTL, p.Flood = int(rt.search.TTL), r.net.NewFlood()
	*r.fields.Of(p) = fields{srcSequence: r.sequence[n], dstSequence: wanted, asked: r.net.Now()}
	r.fillRequest(n, p)
	r.net.Send(n, kernel.Broadcast, p)
}

// onRequest follows 6.5.
func (r *plainSearch) onRequest(n kernel.Node, p *kernel.Packet) {
	if r.liesTo(n, p) {
		r.lie(n, p)
		return
	}
	if !r.takes(n, p) {
		return
	}
	if r.purge.Due() {
		r.forgetDeadRoutes()
	}
	request, back := r.fields.Of(p), r.learnWayBack(n, p)
	if p.Dst == n {
		r.sequence[n] = nextEven(max(r.sequence[n], request.dstSequence))
		r.settle(n, Key(n))
		r.answer(n, p, back, Route{Sequence: r.sequence[n]}, r.params.ActiveRouteTimeout)
		return
	}
	rt := r.lookup(n, Key(p.Dst))
	fresh := r.usable(rt) && rt.sequence >= request.dstSequence
	if (fresh || r.hooks.Answer != nil) && r.answerAsRelay(n, p, back, rt, fresh) {
		return
	}
	if p.TTL > 1 {
		onward := r.net.Copy(n, p)
		onward.TTL--
		if rt != nil {
			r.fields.Of(onward).dstSequence = max(request.dstSequence, rt.sequence)
		}
		r.relay(n, onward)
	}
}

// takes reports whether a copy of a request is the one that node n acts on: the first that it
// accepts, of a request that is not its own.
func (r *plainSearch) takes(n kernel.Node, p *kernel.Packet) bool {
	if r.hooks.AcceptRequest != nil && p.Src != n && r.seen.Note(n, p.Flood) == nil && !r.hooks.AcceptRequest(n, p) {
		return false
	}
	if r.hooks.Duplicate == nil || p.Src == n {
		return r.seen.Once(n, p.Src, p.Flood) && p.Src != n
	}
	_, first := r.seen.Visit(n, p.Src, p.Flood)
	if !first {
		r.hooks.Duplicate(n, p)
	}
	return first
}

// nextEven gives a node's next number. Odd ones are those of broken routes.
func nextEven(sequence uint32) uint32 { return sequence + 2 - sequence%2 }

// learnWayBack takes from a request the route to its origin.
func (r *plainSearch) learnWayBack(n kernel.Node, p *kernel.Packet) *entry {
	now, origin := r.net.Now(), Key(p.Src)
	back := r.entry(n, origin)
	back.expires = max(back.expires, now+r.reverseRouteTimeout)
	if sequence := r.fields.Of(p).srcSequence; back.improvedBy(sequence, p.Hops) {
		back.adopt(p.From, p.Hops, sequence)
		if back.search.Deadline > 0 {
			back.search.Found(p.Hops)
			back.expires = now + r.params.ActiveRouteTimeout
			r.settle(n, origin)
		}
		r.release(n, origin, back, 0)
	}
	return back
}
