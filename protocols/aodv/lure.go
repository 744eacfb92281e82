package aodv

import (
	"math"

	"manetsweep/kernel"
)

// This file is attack.lure. The attacker answers every request at once, as if the destination were its
// neighbour, and with a sequence number that no honest reply has. It does not pass the request on.

// liesTo reports whether node n answers a request with a lie. Attackers do not lie to each other.
func (r *Router) liesTo(n kernel.Node, request *kernel.Packet) bool {
	return r.net.Lures(n) && request.Dst != n && !r.net.Lures(request.Src)
}

// firstForged is above every sequence number that a node reaches by itself.
const firstForged = 1 << 30

// forge returns the sequence number of a lie. A destination catches up with the numbers that requests ask
// for, so each lie has a higher one than the last. All attackers give one request the same number.
//
// The attacker gives up its own route, which may soon lead back to it. If it spares some data, it
// searches for a route that is fresher than its lie.
func (r *Router) forge(n kernel.Node, key Key, request *kernel.Packet, wanted uint32) uint32 {
	forged := max(firstForged+64*uint32(request.Flood), nextEven(wanted))
	rt := r.entry(n, key)
	rt.sequence = max(rt.sequence, forged)
	rt.invalidate()
	r.anyLie = true
	return forged
}

func (r *plainSearch) lie(n kernel.Node, request *kernel.Packet) {
	if r.seen.Once(n, request.Src, request.Flood) {
		back := r.learnWayBack(n, request)
		forged := r.forge(n, Key(request.Dst), request, r.fields.Of(request).dstSequence)
		r.answer(n, request, back, Route{Hops: 1, Sequence: forged}, r.params.ActiveRouteTimeout)
	}
}

// lie also claims the best score that there is.
func (r *scoredSearch[S]) lie(n kernel.Node, request *kernel.Packet) {
	if r.seen.Once(n, request.Src, request.Flood) {
		asked := r.fields.Of(request)
		reply := r.draftReply(n, request, score{math.Inf(1), math.Inf(1)})
		reply.Src, reply.Hops = request.Dst, 1
		r.fields.Of(reply).sequence = r.forge(n, asked.key, request, asked.sequence)
		r.retrace(n, reply, 0)
	}
}

// askBeyondLies has a request that node n sends ask for a sequence number above any forged one that the node
// has believed. Without it, the node would refuse the destination's replies for ever.
func (r *scoredSearch[S]) askBeyondLies(n kernel.Node, request *kernel.Packet) {
	if !r.anyLie {
		return
	}
	asked := r.fields.Of(request)
	if rt := r.routes.Get(n, asked.key); rt != nil {
		asked.sequence = max(asked.sequence, rt.sequence)
	}
	if best := r.offers.Get(n, asked.key); best != nil {
		asked.sequence = max(asked.sequence, best.sequence)
	}
}
