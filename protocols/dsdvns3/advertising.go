package dsdvns3

import (
	"cmp"
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
)

// An advert is one route in an update. Its hops include the link to the node that reads it.
type advert struct {
	dst      kernel.Node
	sequence uint32
	hops     int32
}

// appendTo adds an advert to an update, which has the destinations in its Path and the rest in its List.
func (a advert) appendTo(p *kernel.Packet) {
	p.Path, p.List = append(p.Path, a.dst), append(p.List, int64(a.sequence)<<32|int64(a.hops))
	p.Size += advertSize
}

func advertAt(p *kernel.Packet, i int) advert {
	return advert{p.Path[i], uint32(p.List[i] >> 32), int32(p.List[i])}
}

// newPeriodicUpdates declares the full updates. Quirk: all nodes start within a millisecond, and stay nearly in step.
func (r *router) newPeriodicUpdates() *toolkit.Hellos {
	updates := toolkit.NewHellos(r.net, r.params.Period, r.sendPeriodic)
	updates.First = func(n kernel.Node) time.Duration { return r.draw(n, 1000, time.Microsecond) }
	updates.Gap = func(n kernel.Node) time.Duration { return r.params.Period + r.draw(n, 1000, 25*time.Microsecond) }
	return updates
}

// sendPeriodic advertises the whole table, the routes that have just grown too old, and a new sequence number.
func (r *router) sendPeriodic(n kernel.Node) {
	old := r.findOld(n)
	for _, lost := range old {
		r.routes.Delete(n, lost.dst)
	}
	for dst := range r.ready.All(n) {
		r.settle(n, dst)
	}
	r.adverts = r.adverts[:0]
	for dst, rt := range r.routes.All(n) {
		r.adverts = append(r.adverts, advert{dst, rt.sequence, rt.hops + 1})
	}
	r.nodes[n].sequence += 2
	r.sendUpdate(n, old, r.adverts)
}

// sendTriggered advertises the pending routes that are not held, if there are any. Quirk: there is no least
// gap between updates, so each new sequence number floods the network at once.
func (r *router) sendTriggered(n kernel.Node) {
	if r.ready.Len(n) == 0 {
		return
	}
	r.adverts = r.adverts[:0]
	for dst := range r.ready.All(n) {
		rt := r.settle(n, dst)
		r.adverts = append(r.adverts, advert{dst, rt.sequence, rt.hops + 1})
	}
	if !r.net.Selfish(n) {
		r.sendUpdate(n, nil, r.adverts)
	}
}

// sendUpdate broadcasts adverts in the order in which ns-3 reads them: the purged routes, the node itself,
// and then the rest from the highest address down.
func (r *router) sendUpdate(n kernel.Node, purged, rest []advert) {
	if r.net.Selfish(n) {
		purged, rest = nil, nil
	}
	p := r.update.New(n, kernel.Broadcast, updateSize)
	appendDescending(p, purged)
	advert{n, r.nodes[n].sequence, 1}.appendTo(p)
	appendDescending(p, rest)
	r.purge(n)
	r.releaseWaiting(n)
	r.fragments.Send(n, kernel.Broadcast, p)
}

func appendDescending(p *kernel.Packet, adverts []advert) {
	slices.SortFunc(adverts, func(a, b advert) int { return cmp.Compare(b.dst, a.dst) })
	for _, a := range adverts {
		a.appendTo(p)
	}
}

// scheduleTrigger has node n try a triggered update within a millisecond.
//
// Most tries find nothing to send, and need no timer. So their times are only listed, and get timers once
// a route is ready. That is exact, because whatever makes a route ready either calls this or sends the route.
func (r *router) scheduleTrigger(n kernel.Node) {
	now, self := r.net.Now(), &r.nodes[n]
	toCome := self.triggers[:0]
	for _, at := range self.triggers {
		if at >= now {
			toCome = append(toCome, at)
		}
	}
	self.triggers = append(toCome, now+r.draw(n, 1000, time.Microsecond))
	r.setTriggers(n)
}

func (r *router) setTriggers(n kernel.Node) {
	if r.ready.Len(n) == 0 {
		return
	}
	self := &r.nodes[n]
	for _, at := range self.triggers {
		if at >= r.net.Now() {
			r.triggerDue.At(n, at, 0)
		}
	}
	self.triggers = self.triggers[:0]
}
