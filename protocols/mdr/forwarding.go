package mdr

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/sourceroute"
)

// Originate also starts the periodic search. The old route serves until that has a reply.
func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	if t := r.targets.Get(n, p.Dst); t != nil && !t.route.Empty() && r.net.Now() >= t.refreshAt {
		r.net.CountDiscovery()
		r.Ask(n, p.Dst, true)
	}
	r.search.Send(n, p)
}

func (r *router) RouteTo(n, dst kernel.Node) []kernel.Node {
	if t := r.targets.Get(n, dst); t != nil && !t.route.Empty() {
		return t.route.Nodes()
	}
	return nil
}

func (r *router) Launch(n kernel.Node, p *kernel.Packet, route []kernel.Node, delay time.Duration) {
	r.wire.Send(n, p, route, delay)
}

func (r *router) Forward(n kernel.Node, p *kernel.Packet) { r.wire.Relay(n, p) }

// LinkFailed reports the link as DSR does. Only a node's own data can be sent another way.
func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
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

func (r *router) rescue(n kernel.Node, p *kernel.Packet) {
	if p.IsData() && p.Src == n {
		r.search.Send(n, p)
	} else {
		r.net.Drop(p, kernel.LinkBroken)
	}
}

func (r *router) onError(n kernel.Node, p *kernel.Packet) {
	r.forget(n, r.wire.Links(p)[0])
	if p.Dst != n {
		r.wire.Relay(n, r.net.Copy(n, p))
	}
}

// forget turns to the next best route wherever the best had a dead link.
func (r *router) forget(n kernel.Node, dead sourceroute.Link) {
	r.cache.Cut(n, dead.From, dead.To)
	for dst, t := range r.targets.All(n) {
		if dead.On(t.route.Nodes()) {
			r.choose(n, dst, t)
		}
	}
}
