package aomdv

import "manetsweep/kernel"

// LinkFailed is part of [kernel.Protocol]. It acts only on data: a lost reply is left to the other
// replies, or to the search's retry.
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	// Quirk: ns-2 goes on using the link until the neighbour's hellos are missed; for ever, if none
	// was heard.
	if !p.IsData() || r.net.Quirks() {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	neighbour := p.To
	r.breakLink(n, neighbour)
	r.salvage(n, p)
	r.salvageQueue(n, neighbour)
}

// breakLink removes every path through a neighbour, and reports the routes that have no other.
func (r *Router) breakLink(n, neighbour kernel.Node) {
	var report *kernel.Packet
	self := &r.nodes[n]
	for at := len(self.live) - 1; at >= 0; at-- {
		rt := self.live[at]
		r.age(rt)
		if i := rt.through(neighbour); i >= 0 {
			report = r.removeAndReport(n, rt, i, report)
		}
		if rt.count == 0 {
			self.unlist(at)
		}
	}
	if report != nil {
		r.net.Send(n, kernel.Broadcast, report)
	}
}

// onError removes the paths through a neighbour that has lost its routes.
func (r *Router) onError(n kernel.Node, p *kernel.Packet) {
	var report *kernel.Packet
	for entry, dst := range p.Path {
		rt, sequence := r.lookup(n, dst), uint32(p.List[entry])
		if rt == nil || rt.sequence > sequence {
			continue
		}
		if i := rt.through(p.From); i >= 0 {
			rt.lostUnder = max(rt.lostUnder, sequence)
			report = r.removeAndReport(n, rt, i, report)
		}
	}
	if report != nil {
		r.net.SendAfter(n, kernel.Broadcast, report, r.net.Jitter(n, r.params.Jitter))
	}
}

// removeAndReport removes a path, and lists the route if that was its last and others rely on it.
// Errors are broadcast, so who those others are does not matter.
func (r *Router) removeAndReport(n kernel.Node, rt *route, path int, report *kernel.Packet) *kernel.Packet {
	rt.remove(path)
	if rt.up() || !rt.relied {
		return report
	}
	rt.relied = false
	return r.listLoss(n, report, rt)
}

// listLoss adds a route to node n's error, which it makes if report is nil. A full error is sent first.
// An error has the routes' destinations in its Path, and their sequence numbers in its List.
func (r *Router) listLoss(n kernel.Node, report *kernel.Packet, rt *route) *kernel.Packet {
	if report != nil && len(report.Path) == maxErrorEntries {
		r.net.Send(n, kernel.Broadcast, report)
		report = nil
	}
	if report == nil {
		report = r.routeError.New(n, kernel.Broadcast, errorSize)
	}
	report.Path = append(report.Path, rt.dst)
	report.List = append(report.List, int64(rt.sequence))
	report.Size += errorEntrySize
	return report
}
