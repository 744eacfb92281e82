package dsdvns3

import (
	"time"

	"manetsweep/kernel"
)

func (r *router) onUpdate(n kernel.Node, p *kernel.Packet) {
	whole := r.fragments.Complete(n, p)
	if !whole {
		return
	}
	r.heard.Ensure(n, p.From)
	for i, dst := range p.Path {
		if dst != n { // a node ignores even the news that the route to it is broken
			r.learn(n, p.From, advertAt(p, i))
		}
	}
	if r.params.RouteAggregation && r.pending.Len(n) > 0 {
		r.triggerDue.After(n, r.params.RouteAggregationTime, 0)
		r.setTriggers(n)
	} else {
		r.scheduleTrigger(n)
	}
}

// learn compares an advert with the pending route to its destination, or else with the table's.
func (r *router) learn(n, sender kernel.Node, a advert) {
	rt := r.routes.Get(n, a.dst)
	if rt == nil {
		r.learnNew(n, sender, a)
		return
	}
	latest, pending := rt, r.pending.Get(n, a.dst)
	if pending != nil {
		latest = &pending.route
	}
	switch {
	case isBroken(a.sequence) && sender == latest.nextHop:
		r.believeBreak(n, a, rt)
	case isBroken(a.sequence):
		r.cancel(n, a.dst, pending)
	case a.sequence > latest.sequence || a.sequence == latest.sequence && a.hops < latest.hops:
		r.take(n, sender, a, rt)
	default:
		if a.sequence == latest.sequence && sender == latest.nextHop && (pending == nil || !pending.held) {
			latest.stamp = r.net.Now()
			*rt = *latest
		}
		r.cancel(n, a.dst, pending)
	}
}

// learnNew takes any good route, however old, to a destination that is not in the table.
func (r *router) learnNew(n, sender kernel.Node, a advert) {
	if isBroken(a.sequence) {
		return
	}
	rt := route{stamp: r.net.Now(), settling: r.params.SettlingTime, sequence: a.sequence, nextHop: sender, hops: a.hops}
	r.store(n, a.dst, rt)
	r.makePending(n, a.dst, rt)
}

// cancel is for an advert that brings no news. Quirk: it ends a pending route that is not held, and with it
// the triggered update that an earlier advert has earned.
func (r *router) cancel(n, dst kernel.Node, pending *pendingRoute) {
	if pending != nil && !pending.held {
		r.withdraw(n, dst)
	}
}

// take believes a fresher or shorter route. Data uses its next hop at once. If its length has changed, it is
// held before it is advertised, in case a better one follows.
func (r *router) take(n, sender kernel.Node, a advert, rt *route) {
	now, pending := r.net.Now(), r.makePending(n, a.dst, *rt)
	pending.held = a.hops != pending.hops
	pending.sequence, pending.hops, pending.nextHop, pending.stamp = a.sequence, a.hops, sender, now
	if !pending.held {
		rt.nextHop = sender
		r.ready.Ensure(n, a.dst)
		return
	}
	pending.settling = r.nextSettlingTime(rt)
	pending.holdEnds = now + pending.settling
	*rt = pending.route
	r.ready.Delete(n, a.dst)
	r.holdOver.At(n, pending.holdEnds, int64(a.dst))
}

// nextSettlingTime is a running mean. Quirk: it takes in the age of the old route, which for a new sequence
// number is about a whole period. The paper has the time from a number's first route to its best.
func (r *router) nextSettlingTime(old *route) time.Duration {
	if !r.params.WST || old.settling == 0 {
		return old.settling
	}
	weight, age := r.params.WeightedFactor, r.net.Now()-old.stamp
	return time.Duration(float64(weight*float64(old.settling)) + float64((1-weight)*float64(age)))
}

func (r *router) onHoldOver(n kernel.Node, arg int64) {
	dst := kernel.Node(arg)
	if pending := r.pending.Get(n, dst); pending != nil && pending.held && pending.holdEnds == r.net.Now() {
		pending.held = false
		r.ready.Ensure(n, dst)
		r.sendTriggered(n)
	}
}

// believeBreak deletes a route whose next hop says that it is broken, and the routes through its destination.
// Quirk: that is believed however old its sequence number is.
func (r *router) believeBreak(n kernel.Node, a advert, rt *route) {
	r.makePending(n, a.dst, *rt).sequence = a.sequence
	r.routes.Delete(n, a.dst)
	if r.heard.Get(n, a.dst) == nil {
		return
	}
	for dst, other := range r.routes.All(n) {
		if other.nextHop == a.dst {
			r.deleteBroken(n, dst)
		}
	}
}
