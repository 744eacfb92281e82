package aodv

import (
	"time"

	"manetsweep/kernel"
)

// LinkFailed repairs the route of a data packet, or reports every route through the neighbour as
// lost. A lost reply is left to the search's retry.
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !p.IsData() {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	key := r.KeyOf(p)
	if rt := r.entry(n, key); r.shouldRepair(n, rt, p) {
		r.repair(n, key, rt, p)
		return
	}
	neighbour := p.To
	r.net.Drop(p, kernel.LinkBroken)
	r.dropQueued(n, neighbour)
	r.loseNeighbour(n, neighbour)
}

func (r *Router) dropQueued(n, neighbour kernel.Node) {
	for p := range r.net.Unqueue(n, neighbour) {
		r.net.Drop(p, kernel.LinkBroken)
	}
}

// loseNeighbour takes down and reports every route through a neighbour (6.11 (i)).
func (r *Router) loseNeighbour(n, neighbour kernel.Node) {
	r.sequence[n] += 2
	r.lost = r.lost[:0]
	for key, rt := range r.routes.All(n) {
		if rt.nextHop != neighbour {
			continue
		}
		r.age(rt)
		if rt.state != down {
			rt.invalidate()
			r.lost = append(r.lost, key)
		}
	}
	r.sortAsLearnt(n, r.lost)
	var report *kernel.Packet
	for _, key := range r.lost {
		report = r.listLoss(n, report, key, r.routes.Get(n, key))
	}
	r.sendError(n, report, 0)
}

// listLoss adds a route to node n's error, which it makes if report is nil. A full error is sent first.
// An error has the routes' keys in its Path, and their sequence numbers in its List.
func (r *Router) listLoss(n kernel.Node, report *kernel.Packet, key Key, rt *entry) *kernel.Packet {
	if report != nil && len(report.Path) == maxErrorEntries {
		r.net.Send(n, kernel.Broadcast, report)
		report = nil
	}
	if report == nil {
		report = r.routeError.New(n, kernel.Broadcast, errorSize)
	}
	report.Path = append(report.Path, kernel.Node(key))
	report.List = append(report.List, int64(rt.sequence))
	report.Size += errorEntrySize
	if r.byFlow {
		report.Size += flowErrorExtra
	}
	return report
}

func (r *Router) sendError(n kernel.Node, report *kernel.Packet, delay time.Duration) {
	if report != nil {
		r.hellos.noteBroadcast(n)
		r.net.SendAfter(n, kernel.Broadcast, report, delay)
	}
}

// onError follows 6.11 (iii).
func (r *Router) onError(n kernel.Node, p *kernel.Packet) {
	var report *kernel.Packet
	for i := range p.Path {
		key, sequence := Key(p.Path[i]), uint32(p.List[i])
		rt := r.lookup(n, key)
		if rt == nil || rt.nextHop != p.From || rt.state == down || rt.sequence > sequence {
			continue
		}
		rt.sequence = sequence
		rt.takeDown()
		r.dropQueued(n, p.From)
		if r.precursors.take(n, key) {
			report = r.listLoss(n, report, key, rt)
		}
	}
	if report != nil {
		r.sendError(n, report, r.net.Jitter(n, r.params.Jitter))
	}
}
