package dsr

import (
	"slices"
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel"
	"manetsweep/protocols/internal/pathcache"
)

// Overhear learns from a packet that carries its route (RFC 4728, 3.3.1), once, however many of its
// hops node n hears.
func (r *router) Overhear(n kernel.Node, p *kernel.Packet) {
	if !r.params.Overhearing || p.Src == n || !r.overheard.First(n, r.fields.Of(p).id) {
		return
	}
	r.heedLinks(n, p)
	offered := r.wire.Offered(p)
	if place := slices.Index(offered, n); place >= 0 {
		r.learn(n, pathcache.Secondary, offered[place+1:])
	}
	route, ahead := r.wire.Route(p), r.wire.Ahead(p)
	place := slices.Index(route, n)
	if place < 0 { // n takes it that the sender could hear it too
		r.learn(n, pathcache.Secondary, ahead)
		return
	}
	r.learn(n, pathcache.Secondary, route[place+1:])

	// Having heard data before its turn, n can do without the nodes between (RFC 4728, 3.4.3).
	travelled := r.wire.Travelled(p)
	if p.IsData() && place > len(travelled) && r.params.Shortening && r.mayShorten(n, route) {
		r.offer(n, travelled, route[place:])
	}
}

// A holdDown is the routes that a node has lately offered to shorten.
type holdDown struct {
	routes [10]uint64 // fingerprints
	until  [10]time.Duration
	oldest int
}

func (r *router) mayShorten(n kernel.Node, route []kernel.Node) bool {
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
