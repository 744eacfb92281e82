package dsr

import (
	"manetsweep/kernel"
	"manetsweep/protocols/dsr/sourceroute"
)

// LinkFailed gives up the link at once. Of the packets that waited for it, only the one that failed
// causes an error (RFC 4728, 8.3.4).
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	dead := sourceroute.Link{From: n, To: p.To}
	var travelled []kernel.Node
	if len(p.Path) > 0 {
		travelled = r.wire.Travelled(p)
	} else if f := r.flowOf(n, p); f != nil && r.net.Now() <= f.expires {
		travelled = f.route.Nodes()[:f.place+1]
		if r.net.Quirks() {
			// Quirk: ns-2 blames the flow's next hop, even if the default has changed since it sent the packet.
			dead.To = f.next
		}
	} else if r.net.Quirks() {
		// Quirk: ns-2 loses a packet whose flow has ended, and learns nothing from its failure.
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	r.forget(n, dead)

	// An error that fails has the new link nested in it, and goes back to the node that sent it.
	var report *kernel.Packet
	var back []kernel.Node
	if older := r.wire.Links(p); len(travelled) > 1 && len(older) < sourceroute.MaxLinks {
		dead.Tell = travelled[0]
		report, back = r.wire.NewError(n, older, dead), r.wire.Reversed(travelled)
		r.fields.Of(report).salvages = r.fields.Of(p).salvages
	}
	r.rescue(n, p, r.offersLink(p, dead))
	for queued := range r.net.Unqueue(n, dead.To) {
		// Quirk: ns-2 looks for the wrong link in queued replies, and so salvages them all.
		r.rescue(n, queued, !r.net.Quirks() && r.offersLink(queued, dead))
	}
	if report != nil {
		r.send(n, report, back, 0)
	}
}

// offersLink reports whether a packet is a reply whose route has a link, in either direction.
func (r *Router) offersLink(p *kernel.Packet, link sourceroute.Link) bool {
	route := r.wire.Offered(p)
	return link.On(route) || sourceroute.Link{From: link.To, To: link.From}.On(route)
}

// rescue finds another way for a packet that cannot go on: afresh if it is node n's own, and
// otherwise by salvaging (RFC 4728, 8.3.6), unless it is a reply that is known to be stale.
func (r *Router) rescue(n kernel.Node, p *kernel.Packet, stale bool) {
	r.leaveFlow(p)
	if p.Src == n {
		r.search.send(n, p)
		return
	}
	salvages := &r.fields.Of(p).salvages
	if int(*salvages) >= r.params.MaxSalvages {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	switch route := r.cache.Find(n, p.Dst); {
	case route == nil:
		r.keepOldHeader(p, r.wire.HeaderSize(p))
		r.search.keep(n, p)
	case stale:
		r.net.Drop(p, kernel.LinkBroken)
	default:
		*salvages++
		r.send(n, p, route, 0)
	}
}

// onError follows RFC 4728, 8.3.5.
func (r *Router) onError(n kernel.Node, p *kernel.Packet) {
	r.forgetReportedLinks(n, p)
	if p.Dst != n {
		r.relay(n, r.net.Copy(n, p))
	}
}

// forgetReportedLinks acts on the dead links that a packet reports, however it came to node n.
func (r *Router) forgetReportedLinks(n kernel.Node, p *kernel.Packet) {
	links := r.wire.Links(p)
	if len(links) == 0 {
		return
	}
	for _, dead := range links {
		r.forget(n, dead)
	}
	last := len(links) - 1
	// Quirk: in ns-2 the address that marks a link as mere news is also node 0's.
	if tell := links[last].Tell; tell != n && (n != 0 || tell != kernel.Broadcast || !r.net.Quirks()) {
		return
	}
	self := &r.nodes[n]
	self.news, self.newsUntil = links[last], r.net.Now()+r.params.ErrorHold
	self.news.Tell = kernel.Broadcast
	r.passOn(n, p, links[:last])
}

// passOn sends the errors that were nested in one for node n. To those who overhear, it is the same
// packet.
func (r *Router) passOn(n kernel.Node, p *kernel.Packet, links []sourceroute.Link) {
	for last := len(links) - 1; last >= 0; last-- {
		if links[last].Tell != n {
			rest := r.wire.NewError(n, links[:last], links[last])
			*r.fields.Of(rest) = *r.fields.Of(p)
			r.keepOldHeader(rest, p.Size-kernel.IPHeader)
			r.search.send(n, rest)
			return
		}
	}
}

func (r *Router) forget(n kernel.Node, dead sourceroute.Link) {
	r.cache.Cut(n, dead.From, dead.To)
	if r.own.Len(n) > 0 {
		r.endFlows(n, dead)
	}
}
