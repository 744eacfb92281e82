package aodv

import (
	"time"

	"manetsweep/kernel"
)

// maxErrorEntries is how many routes one error lists; more take another.
const maxErrorEntries = 100

// LinkFailed acts only on data: a lost reply is left to the search's retry.
func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if !p.IsData() {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	rt := r.entry(n, p.Dst)
	if r.params.LocalRepair && rt.state != down && p.Hops > int(rt.hops) {
		r.repair(n, rt, p)
		return
	}
	neighbour := p.To
	r.net.Drop(p, kernel.LinkBroken)
	r.dropQueued(n, neighbour)
	r.loseNeighbour(n, neighbour)
}

func (r *router) dropQueued(n, neighbour kernel.Node) {
	for p := range r.net.Unqueue(n, neighbour) {
		r.net.Drop(p, kernel.LinkBroken)
	}
}

// loseNeighbour takes down and reports every route through a neighbour (RFC 3561, 6.11 (i)).
func (r *router) loseNeighbour(n, neighbour kernel.Node) {
	r.sequence[n] += 2
	var report *kernel.Packet
	for dst, rt := range r.routes.All(n) {
		if rt.nextHop != neighbour {
			continue
		}
		if r.age(rt); rt.state != down {
			rt.sequence++
			rt.takeDown()
			report = r.listLoss(n, report, dst, rt)
		}
	}
	r.sendError(n, report, 0)
}

// listLoss adds a route to an error, which it makes if report is nil.
func (r *router) listLoss(n kernel.Node, report *kernel.Packet, dst kernel.Node, rt *route) *kernel.Packet {
	if report == nil || len(report.Path) == maxErrorEntries {
		r.sendError(n, report, 0)
		report = r.routeError.New(n, kernel.Broadcast, errorSize)
	}
	report.Path, report.List = append(report.Path, dst), append(report.List, int64(rt.sequence))
	report.Size += errorEntrySize
	return report
}

func (r *router) sendError(n kernel.Node, report *kernel.Packet, delay time.Duration) {
	if report != nil {
		r.net.SendAfter(n, kernel.Broadcast, report, delay)
	}
}

// onError follows RFC 3561, 6.11 (iii).
func (r *router) onError(n kernel.Node, p *kernel.Packet) {
	var report *kernel.Packet
	for i, dst := range p.Path {
		rt, sequence := r.lookup(n, dst), uint32(p.List[i])
		if rt == nil || rt.nextHop != p.From || rt.state == down || rt.sequence > sequence {
			continue
		}
		rt.sequence = sequence
		rt.takeDown()
		r.dropQueued(n, p.From)
		if rt.relayed {
			rt.relayed = false
			report = r.listLoss(n, report, dst, rt)
		}
	}
	if report != nil {
		r.sendError(n, report, r.net.Jitter(n, r.params.Jitter))
	}
}

// repair keeps a packet and searches for its destination from here (RFC 3561, 6.12).
func (r *router) repair(n kernel.Node, rt *route, p *kernel.Packet) {
	dst := p.Dst
	r.buffer.Add(n, dst, p)
	if rt.state == inRepair {
		return
	}
	rt.state = inRepair
	r.discover(n, dst, rt)
	if r.net.Quirks() {
		// Quirk: ns-2 takes the deadline for a delay, so a repair begun at t lasts until about 2t.
		r.repairOver.After(n, rt.search.Deadline, int64(dst))
	} else {
		r.repairOver.At(n, rt.search.Deadline, int64(dst))
	}
}

// endRepair gives up a repair that has found nothing.
func (r *router) endRepair(n kernel.Node, arg int64) {
	dst := kernel.Node(arg)
	rt := r.entry(n, dst)
	switch {
	case rt.state != inRepair:
	case r.net.Quirks():
		rt.takeDown() // the next data packet causes the error
	case r.net.Now() >= rt.search.Deadline: // or else this is the timer of an earlier repair
		rt.sequence++
		rt.takeDown()
		rt.search.Found(int(rt.hops))
		r.buffer.Drop(n, dst, kernel.NoRoute)
		r.sendError(n, r.listLoss(n, nil, dst, rt), 0)
	}
}
