package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/internal/pathcache"
)

// Originate sends a source's data on its cached route, or keeps it and searches for one.
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = r.wire.DataTTL()
	p.Size += r.secondIPHeader(p)
	r.search.send(n, p)
}

func (r *Router) routeTo(n, dst kernel.Node) []kernel.Node { return r.cache.Use(n, dst) }

func (r *Router) launch(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration) {
	if p.IsData() && p.Src == n && r.params.FlowState {
		r.sendInFlow(n, p, route, delay)
	} else {
		r.send(n, p, route, delay)
	}
}

// send writes a route into a packet, and starts it on its way.
func (r *Router) send(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration) {
	if f := r.fields.Of(p); f.id == 0 {
		f.id = uint32(r.number(n, &r.nodes[n].packets))
	}
	r.wire.Send(n, p, route, delay)
}

// Forward passes data on, along the route in its Path or, if that is empty, along its flow's.
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	p.TTL--
	if p.TTL < 0 {
		r.net.Drop(p, kernel.Looped)
		return
	}
	if r.net.Lures(n) { // see lure.go
		r.leaveFlow(p)
		r.search.send(n, p)
		return
	}
	if len(p.Path) == 0 {
		r.forwardInFlow(n, p)
		return
	}
	if r.fields.Of(p).flow != 0 {
		r.learnFlow(n, p)
	}
	r.relay(n, p)
}

// relay passes on a packet that carries its route, and learns the part that lies ahead.
func (r *Router) relay(n kernel.Node, p *kernel.Packet) {
	r.learn(n, pathcache.Secondary, r.wire.Ahead(p)[2:])
	r.wire.Relay(n, p)
}

// learn caches a path, given by its hops from node n on.
func (r *Router) learn(n kernel.Node, tier pathcache.Tier, hops []kernel.Node) {
	r.learnAll([]kernel.Node{n}, tier, hops)
}

func (r *Router) learnAll(nodes []kernel.Node, tier pathcache.Tier, hops []kernel.Node) {
	r.cache.AddAll(nodes, tier, hops)
	r.search.learned(nodes, hops)
}

// keepOldHeader is called where a packet gets a new header in place of an old one.
// Quirk: ns-2 leaves the old one in, in relayed requests, in errors that it passes on and in packets
// that a relay buffers. The limit keeps them within a frame on routes longer than ns-2 allows.
func (r *Router) keepOldHeader(p *kernel.Packet, oldHeader int) {
	const limit = 4096
	if r.net.Quirks() {
		p.Size = min(p.Size+oldHeader, limit)
	}
}

// secondIPHeader returns the bytes that a source adds to data by mistake. Quirk: ns-2 adds IP's header to
// every packet, although TCP has counted it already.
func (r *Router) secondIPHeader(p *kernel.Packet) int {
	if r.net.Quirks() && p.IsTCP() {
		return kernel.IPHeader
	}
	return 0
}
