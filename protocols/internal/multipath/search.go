package multipath

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// A search is a source's state for a route that is sought.
type search struct {
	ondemand.Search
	pausedUntil time.Duration // see [Router.FoundAfter]; 0 if there is no pause
}

// retry is called at each sweep for a destination that packets wait for.
func (r *Router) retry(n, dst kernel.Node) { r.discover(n, r.entry(n, dst)) }

// discover sends a request, unless the last has been answered or may yet be.
func (r *Router) discover(n kernel.Node, rt *Route) {
	if rt.Up() {
		return
	}
	now := r.net.Now()
	s, _ := r.searches.Ensure(n, rt.dst)
	rt.sought, s.pausedUntil = true, 0
	switch s.Next(now, &r.params.RingParams, int(rt.lastHops)) {
	case ondemand.Wait:
		return
	case ondemand.GiveUp:
		s.Deadline = now + r.params.MaxRequestWait
		r.buffer.Drop(n, rt.dst, kernel.NoRoute)
		return
	case ondemand.Begin:
		r.net.CountDiscovery()
	}
	ttl := time.Duration(s.TTL)
	travel := min(2*ttl*r.params.HopTime*time.Duration(max(s.Floods, 1)), r.params.MaxRequestWait)
	s.Deadline = now + travel + r.variant.ExtraWait + ttl*r.variant.ExtraHopWait

	r.nodes[n].sequence += 2
	p := r.request.New(n, rt.dst, requestSize)
	p.TTL, p.Flood = int(s.TTL), r.net.NewFlood()
	*r.fields.Of(p) = fields{sequence: r.nodes[n].sequence, wanted: rt.sequence}
	if r.variant.Asking != nil {
		r.variant.Asking(n, p)
	}
	r.net.Send(n, kernel.Broadcast, p)
}

// Found ends node n's search, if it has one, for a route that is now up, and sends what waited.
func (r *Router) Found(n kernel.Node, rt *Route) {
	if rt.sought {
		r.endSearch(n, rt)
	}
}

func (r *Router) endSearch(n kernel.Node, rt *Route) {
	if r.searches.Get(n, rt.dst).pausedUntil > r.net.Now() {
		return
	}
	rt.sought = false
	r.searches.Delete(n, rt.dst)
	var delay time.Duration
	for p := range r.buffer.Take(n, rt.dst) {
		r.net.SendAfter(n, r.nextHop(n, rt, p), p, delay)
		delay += r.variant.ReleaseGap
	}
}

// FoundAfter is [Router.Found] after a pause, in which further replies may come. Calls during the
// pause do not lengthen it.
func (r *Router) FoundAfter(n kernel.Node, rt *Route, pause time.Duration) {
	if s := r.searches.Get(n, rt.dst); s != nil && s.pausedUntil == 0 {
		*s = search{pausedUntil: r.net.Now() + pause}
		r.endOfPause.After(n, pause, int64(rt.dst))
	}
	r.Found(n, rt)
}

func (r *Router) endPause(n kernel.Node, dst int64) {
	if rt := r.entry(n, kernel.Node(dst)); rt.Up() {
		r.Found(n, rt)
	}
}
