package aomdv

import "manetsweep/kernel"

// This file is attack.lure. The attacker answers every request at once, as if the destination were its
// neighbour, and with a sequence number that no honest reply has. It does not pass the request on.

// liesTo reports whether node n answers a request with a lie. Attackers do not lie to each other.
func (r *Router) liesTo(n kernel.Node, request *kernel.Packet) bool {
	return r.net.Lures(n) && request.Dst != n && !r.net.Lures(request.Src)
}

// firstForged is above every sequence number that a node reaches by itself.
const firstForged = 1 << 30

// lie answers the first copy of a request. It calls no hook, so a variant's header stays zero.
func (r *Router) lie(n kernel.Node, request *kernel.Packet) {
	_, _, first := r.learnWayBack(n, request)
	if !first {
		return
	}
	// A destination catches up with the numbers that requests ask for, so each lie has a higher one than
	// the last. All attackers give one request the same number.
	wanted := r.fields.Of(request).wanted
	forged := max(firstForged+64*uint32(request.Flood), wanted+2-wanted%2)

	// The attacker gives up its own paths, which may soon lead back to it. If it spares some data, it
	// searches for a route that is fresher than its lie.
	rt := r.entry(n, request.Dst)
	for rt.up() {
		rt.remove(0)
	}
	rt.sequence = max(rt.sequence, forged+1)

	reply := r.newReply(n, request.Src, request.Flood)
	reply.Src, reply.Hops = request.Dst, 1
	*r.fields.Of(reply) = fields{sequence: forged, lastHop: n, lifetime: r.params.ActiveRouteTimeout}
	r.net.Send(n, request.From, reply)
}
