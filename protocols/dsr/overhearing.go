package dsr

import (
	"slices"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel"
	"manetsweep/protocols/dsr/internal/pathcache"
)

// Overhear learns from a packet that carries its route (RFC 4728, 3.3.1). A node does so once,
// however many of the packet's hops it hears.
func (r *Router) Overhear(listeners []kernel.Node, p *kernel.Packet) {
	if !r.params.Overhearing {
		return
	}
	listeners = r.overheard.first(listeners, r.fields.Of(p).id, p.Src)
	if len(listeners) == 0 {
		return
	}
	if len(r.wire.Links(p)) > 0 {
		for _, n := range listeners {
			r.forgetReportedLinks(n, p)
		}
	}
	named, bystanders := filterOf(p.Path), listeners[:0]
	for _, n := range listeners {
		if !named.mayHave(n) || !r.overhearOwnRoute(n, p) {
			bystanders = append(bystanders, n)
		}
	}
	// They take it that the sender could hear them too.
	r.learnAll(bystanders, pathcache.Secondary, r.wire.Ahead(p))
}

// overhearOwnRoute learns the routes in a packet that lead through node n, and reports whether the
// one that the packet follows is among them.
func (r *Router) overhearOwnRoute(n kernel.Node, p *kernel.Packet) bool {
	if r.net.Lures(n) {
		return true // it must not learn its own lies
	}
	offered := r.wire.Offered(p)
	if place := slices.Index(offered, n); place >= 0 {
		r.learn(n, pathcache.Secondary, offered[place+1:])
	}
	route := r.wire.Route(p)
	place := slices.Index(route, n)
	if place < 0 {
		return false
	}
	r.learn(n, pathcache.Secondary, route[place+1:])

	// Having heard data before its turn, n can do without the nodes between (RFC 4728, 3.4.3).
	travelled := r.wire.Travelled(p)
	if p.IsData() && place > len(travelled) && r.params.Shortening && r.mayShorten(n, route) {
		r.offer(n, nil, travelled, route[place:])
	}
	return true
}

// recentOffers are the routes that a node has lately offered to shorten.
type recentOffers struct {
	routes [10]uint64 // fingerprints
	until  [10]time.Duration
	oldest int
}

func (r *Router) mayShorten(n kernel.Node, route []kernel.Node) bool {
	var fingerprint uint64
	for _, node := range route {
		fingerprint = random.Mix(fingerprint + uint64(node) + 1)
	}
	h, now := &r.nodes[n].offers, r.net.Now()
	slot := slices.Index(h.routes[:], fingerprint)
	if slot < 0 {
		slot, h.oldest = h.oldest, (h.oldest+1)%len(h.routes)
		h.routes[slot] = fingerprint
		if r.net.Quirks() {
			slot = h.oldest // Quirk: ns-2 starts the time of the next slot instead.
		}
	} else if now < h.until[slot] {
		return false
	}
	h.until[slot] = now + r.params.ShorteningHold
	return true
}
