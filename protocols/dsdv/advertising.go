package dsdv

import (
	"slices"
	"time"

	"manetsweep/kernel"
)

// list adds a route to the update that is being made. Only a full update clears newMetric, so
// partial ones repeat a changed metric until then.
func (r *router) list(rt *route) {
	r.adverts = append(r.adverts, int64(newAdvert(rt.dst, rt.number, min(rt.metric+1, infinite))))
	rt.advertised, rt.news = rt.metric, rt.news&^newNumber
}

// broadcast sends the routes that have been listed, in as many packets as they need.
func (r *router) broadcast(n kernel.Node, kind *kernel.Message) {
	if r.net.Selfish(n) { // it keeps to itself what it has learnt from others
		r.adverts = slices.DeleteFunc(r.adverts, func(a int64) bool { return advert(a).dst() != n })
	}
	if r.net.Quirks() && len(r.adverts) >= countLimit { // then it matters that the lowest destinations come first
		slices.Sort(r.adverts)
	}
	for adverts := range slices.Chunk(r.adverts, (r.params.UpdateSize-kernel.IPHeader)/advertSize) {
		p := kind.New(n, kernel.Broadcast, kernel.IPHeader+advertSize*len(adverts))
		p.List = append(p.List, adverts...)
		r.net.SendAfter(n, kernel.Broadcast, p, r.net.Jitter(n, r.params.Jitter))
	}
	r.adverts, r.nodes[n].lastUpdate = r.adverts[:0], r.net.Now()
}

// sendFull advertises a new sequence number and every route that is not on hold, and starts a new period.
func (r *router) sendFull(n kernel.Node) {
	self, now := &r.nodes[n], r.net.Now()
	self.number += 2
	self.set(0, n, newAdvert(n, self.number, 0))
	self.holds[0] = now
	for row, hold := range self.holds {
		if rt := &self.routes[row]; hold <= now {
			r.list(rt)
			rt.news = 0
			if rt.broken() && !r.net.Quirks() {
				r.countRepeat(self.table, row)
			}
		}
	}
	r.broadcast(n, r.full)
	r.periodic.set(n, now+r.params.Period*3/4+r.net.Jitter(n, r.params.Period/4))
}

// countRepeat stops advertising a break after a while, or updates would list every node that has ever
// left. The row stays, since its number keeps older routes out.
func (r *router) countRepeat(t *table, row int) {
	rt := &t.routes[row]
	rt.repeats++
	if int(rt.repeats) >= r.params.BreakRepeats {
		t.holds[row], rt.repeats = never, 0
	}
}

// sendChanges sends a partial update, or a full one if much has changed. It reports whether anything had.
func (r *router) sendChanges(n kernel.Node) bool {
	t := r.nodes[n].table
	r.changes = t.changes(r.net.Now(), r.changes)
	if changes := len(r.changes); changes > 3 && 3*changes > len(t.routes) {
		r.sendFull(n)
	} else if changes > 0 {
		for _, row := range r.changes {
			r.list(&t.routes[row])
		}
		r.broadcast(n, r.partial)
	}
	return len(r.changes) > 0
}

// setTrigger moves a route's trigger. The node's one alarm is never later than the earliest of them.
func (r *router) setTrigger(n kernel.Node, row int, at time.Duration) {
	t := r.nodes[n].table
	if t.triggers[row] == never {
		t.pending = append(t.pending, int32(row))
	}
	t.triggers[row] = at
	r.trigger.advance(n, at)
}

// onTrigger sends an update for the triggers that are due. If the last update was too recent, it puts one
// trigger off until an update is allowed. That update will serve all earlier triggers, so they are cancelled.
func (r *router) onTrigger(n kernel.Node) {
	self, now := &r.nodes[n], r.net.Now()
	triggers, covered := self.triggers, now+1 // triggers before this time need no further update
	for _, row := range self.pending {
		if triggers[row] > now {
			continue
		}
		if allowed := self.lastUpdate + r.params.TriggerGap; now < allowed {
			triggers[row], covered = allowed, allowed
			break
		}
		if !r.sendChanges(n) {
			break
		}
	}
	earliest, pending, left := never, self.pending, 0
	for _, row := range pending { // written to compile without branches, as in changes
		at := triggers[row]
		if at < covered {
			at = never
		}
		triggers[row], pending[left], earliest = at, row, min(earliest, at)
		if at != never {
			left++
		}
	}
	self.pending = pending[:left]
	r.trigger.set(n, earliest)
}
