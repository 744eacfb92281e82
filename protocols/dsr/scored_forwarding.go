package dsr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// Originate also starts the periodic search. The old route serves until that has a reply.
func (r *scored) Originate(n kernel.Node, p *kernel.Packet) {
	if t := r.targets.Get(n, p.Dst); t != nil && !t.route.Empty() && r.net.Now() >= t.refreshAt {
		r.net.CountDiscovery()
		r.ask(n, p.Dst, true)
	}
	r.search.send(n, p)
}

func (r *scored) routeTo(n, dst kernel.Node) []kernel.Node {
	if t := r.targets.Get(n, dst); t != nil && !t.route.Empty() {
		return t.route.Nodes()
	}
	return nil
}

func (r *scored) launch(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration) {
	r.wire.Send(n, p, route, delay)
}

func (r *scored) Forward(n kernel.Node, p *kernel.Packet) {
	switch {
	case !r.net.Lures(n):
		r.wire.Relay(n, p)
	case p.Hops > r.wire.DataTTL():
		r.net.Drop(p, kernel.Looped)
	default: // see lure.go
		r.search.send(n, p)
	}
}

// LinkFailed reports the link as DSR does. Only a node's own data can be sent another way.
func (r *scored) LinkFailed(n kernel.Node, p *kernel.Packet) {
	next := p.To
	r.forget(n, sourceroute.Link{From: n, To: next})
	if !p.Is(r.wire.Error) {
		r.wire.Report(r.wire.Travelled(p), next)
	}
	r.rescue(n, p)
	for queued := range r.net.Unqueue(n, next) {
		r.rescue(n, queued)
	}
}

func (r *scored) rescue(n kernel.Node, p *kernel.Packet) {
	if p.IsData() && p.Src == n {
		r.search.send(n, p)
	} else {
		r.net.Drop(p, kernel.LinkBroken)
	}
}

func (r *scored) onError(n kernel.Node, p *kernel.Packet) {
	r.forget(n, r.wire.Links(p)[0])
	if p.Dst != n {
		r.wire.Relay(n, r.net.Copy(n, p))
	}
}

// forget turns to the next best route wherever the best had a dead link.
func (r *scored) forget(n kernel.Node, dead sourceroute.Link) {
	r.cache.Cut(n, dead.From, dead.To)
	for dst, t := range r.targets.All(n) {
		if dead.On(t.route.Nodes()) {
			r.choose(n, dst, t)
		}
	}
}
