package aomdv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// A search is a source's state for a route that is sought.
type search struct {
	toolkit.Search
	pausedUntil time.Duration // see pause; 0 if there is no pause
}

// retry is called at each sweep for a destination that packets wait for.
func (r *Router) retry(n, dst kernel.Node) { r.discover(n, r.entry(n, dst)) }

// discover sends a request, unless the last has been answered or may yet be.
func (r *Router) discover(n kernel.Node, rt *route) {
	if rt.up() {
		return
	}
	now := r.net.Now()
	s, _ := r.searches.Ensure(n, rt.dst)
	rt.sought, s.pausedUntil = true, 0
	switch s.Next(now, &r.params.RingParams, int(rt.lastHops)) {
	case toolkit.Wait:
		return
	case toolkit.GiveUp:
		s.Deadline = now + r.params.MaxRequestWait
		r.buffer.Drop(n, rt.dst, kernel.NoRoute)
		return
	case toolkit.Begin:
		r.net.CountDiscovery()
	}
	ttl := time.Duration(s.TTL)
	travel := min(2*ttl*r.params.HopTime*time.Duration(max(s.Floods, 1)), r.params.MaxRequestWait)
	s.Deadline = now + travel + r.params.RequestWait + ttl*r.hooks.Hold

	r.nodes[n].sequence += 2
	p := r.request.New(n, rt.dst, requestSize+r.hooks.Request.Size)
	p.TTL, p.Flood = int(s.TTL), r.net.NewFlood()
	*r.fields.Of(p) = fields{sequence: r.nodes[n].sequence, wanted: rt.sequence}
	r.hooks.Request.extend(n, p, nil)
	r.net.Send(n, kernel.Broadcast, p)
}

// found ends node n's search, if it has one, for a route that is now up, and sends what waited.
func (r *Router) found(n kernel.Node, rt *route) {
	if rt.sought {
		r.endSearch(n, rt)
	}
}

func (r *Router) endSearch(n kernel.Node, rt *route) {
	if r.searches.Get(n, rt.dst).pausedUntil > r.net.Now() {
		return
	}
	rt.sought = false
	r.searches.Delete(n, rt.dst)
	var delay time.Duration
	for p := range r.buffer.Take(n, rt.dst) {
		r.net.SendAfter(n, r.nextHop(n, rt, p), p, delay)
		delay += r.hooks.ReleaseGap
	}
}

// pause keeps a search from ending for ReplyWait, in which further replies may come. They do not
// lengthen it.
func (r *Router) pause(n kernel.Node, rt *route) {
	if s := r.searches.Get(n, rt.dst); s != nil && s.pausedUntil == 0 {
		*s = search{pausedUntil: r.after(r.params.ReplyWait)}
		r.endOfPause.After(n, r.params.ReplyWait, int64(rt.dst))
	}
}

func (r *Router) endPause(n kernel.Node, dst int64) {
	if rt := r.entry(n, kernel.Node(dst)); rt.up() {
		r.found(n, rt)
	}
}
