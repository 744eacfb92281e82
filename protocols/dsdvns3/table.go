package dsdvns3

import (
	"time"

	"manetsweep/kernel"
)

// A route is one node's way to a destination.
type route struct {
	stamp    time.Duration // when it was last confirmed
	settling time.Duration
	sequence uint32 // even if the route is good, and odd if it is broken
	nextHop  kernel.Node
	hops     int32
}

func isBroken(sequence uint32) bool { return sequence%2 == 1 }

// A pendingRoute is yet to be advertised.
type pendingRoute struct {
	route
	held     bool
	holdEnds time.Duration
}

// store writes a route into node n's table.
func (r *router) store(n, dst kernel.Node, rt route) {
	stored, _ := r.routes.Ensure(n, dst)
	*stored = rt
	r.nodes[n].oldest = min(r.nodes[n].oldest, rt.stamp)
}

// makePending makes a route pending and not held, unless another is pending for its destination.
func (r *router) makePending(n, dst kernel.Node, rt route) *pendingRoute {
	pending, added := r.pending.Ensure(n, dst)
	if added {
		pending.route = rt
		r.ready.Ensure(n, dst)
	}
	return pending
}

// withdraw ends a pending route that is not held.
func (r *router) withdraw(n, dst kernel.Node) {
	r.pending.Delete(n, dst)
	r.ready.Delete(n, dst)
}

// settle moves a pending route that is not held into the table, if it is good and the table still has a
// route to its destination. It returns the route.
func (r *router) settle(n, dst kernel.Node) route {
	rt := r.pending.Get(n, dst).route
	r.withdraw(n, dst)
	if !isBroken(rt.sequence) && r.routes.Get(n, dst) != nil {
		r.store(n, dst, rt)
	}
	return rt
}

// deleteBroken deletes a route from the table, and makes its loss pending.
func (r *router) deleteBroken(n, dst kernel.Node) {
	rt := *r.routes.Get(n, dst)
	rt.sequence++
	r.routes.Delete(n, dst)
	r.makePending(n, dst, rt)
}

// findOld lists the routes that a purge deletes, as adverts of their loss: those that are too old, and those
// of another length whose next hop's route is. Quirk: until then, a next hop that has gone stays in use.
func (r *router) findOld(n kernel.Node) []advert {
	now, self := r.net.Now(), &r.nodes[n]
	limit := now - time.Duration(r.params.Holdtimes)*r.params.Period
	r.purged = r.purged[:0]
	if self.oldest >= limit {
		return nil
	}
	self.oldest = now
	for dst, rt := range r.routes.All(n) {
		first := r.routes.Get(n, rt.nextHop)
		if rt.stamp < limit || first != nil && first.stamp < limit && first.hops != rt.hops {
			r.purged = append(r.purged, advert{dst, rt.sequence + 1, rt.hops + 1})
		} else {
			self.oldest = min(self.oldest, rt.stamp)
		}
	}
	return r.purged
}

// purge deletes old routes, and has their loss advertised. A node does so whenever it sends a packet of its own.
func (r *router) purge(n kernel.Node) {
	old := r.findOld(n)
	for _, lost := range old {
		r.deleteBroken(n, lost.dst)
	}
	if len(old) > 0 {
		r.scheduleTrigger(n)
	}
}
