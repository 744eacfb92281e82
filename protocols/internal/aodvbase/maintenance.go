package aodvbase

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// LinkFailed acts only on data: a lost reply is left to the search's retry.
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !p.IsData() {
		r.Net.Drop(p, kernel.LinkBroken)
		return
	}
	key := r.KeyOf(p)
	if rt := r.Entry(n, key); r.LocalRepair && rt.State != Down && p.Hops > int(rt.Hops) {
		r.repair(n, key, rt, p)
		return
	}
	neighbour := p.To
	r.Net.Drop(p, kernel.LinkBroken)
	r.dropQueued(n, neighbour)
	r.loseNeighbour(n, neighbour)
}

func (r *Router) dropQueued(n, neighbour kernel.Node) {
	for p := range r.Net.Unqueue(n, neighbour) {
		r.Net.Drop(p, kernel.LinkBroken)
	}
}

// loseNeighbour takes down and reports every route through a neighbour (6.11 (i)).
func (r *Router) loseNeighbour(n, neighbour kernel.Node) {
	r.Sequence[n] += 2
	var report *kernel.Packet
	for key, rt := range r.routes.All(n) {
		if rt.NextHop != neighbour {
			continue
		}
		if r.age(rt); rt.State != Down {
			rt.Invalidate()
			report = r.listLoss(n, report, key, rt)
		}
	}
	r.sendError(n, report, 0)
}

// listLoss adds a route to an error, which it makes if report is nil.
func (r *Router) listLoss(n kernel.Node, report *kernel.Packet, key Key, rt *Route) *kernel.Packet {
	report = ondemand.ListLoss(r.Net, r.routeError, n, report, kernel.Node(key), rt.Sequence)
	if r.ByFlow {
		report.Size += flowErrorExtra
	}
	return report
}

func (r *Router) sendError(n kernel.Node, report *kernel.Packet, delay time.Duration) {
	if report != nil {
		r.Net.SendAfter(n, kernel.Broadcast, report, delay)
	}
}

// onError follows 6.11 (iii).
func (r *Router) onError(n kernel.Node, p *kernel.Packet) {
	var report *kernel.Packet
	for i := range p.Path {
		key, sequence := Key(p.Path[i]), uint32(p.List[i])
		rt := r.Lookup(n, key)
		if rt == nil || rt.NextHop != p.From || rt.State == Down || rt.Sequence > sequence {
			continue
		}
		rt.Sequence = sequence
		rt.takeDown()
		r.dropQueued(n, p.From)
		if rt.Relayed {
			rt.Relayed = false
			report = r.listLoss(n, report, key, rt)
		}
	}
	if report != nil {
		r.sendError(n, report, r.Net.Jitter(n, r.Jitter))
	}
}
