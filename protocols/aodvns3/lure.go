package aodvns3

import (
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// This file is attack.lure. The attacker answers every request at once, as if the destination were its
// neighbour, and with a sequence number that no honest reply has. It does not pass the request on. For the
// data that it spares, it searches for a true route.

// firstForged is above every sequence number that a node reaches by itself.
const firstForged = 1 << 30

// liesTo reports whether node n answers a request with a lie. Attackers do not lie to each other.
func (r *Router) liesTo(n kernel.Node, request *kernel.Packet) bool {
	return r.net.Lures(n) && !r.net.Lures(request.Src)
}

// lie sends a false reply. Floods have rising numbers, so each lie is fresher than the last.
func (r *Router) lie(n kernel.Node, request *kernel.Packet, back *route) {
	offer := aodv.Route{Hops: 1, Sequence: firstForged + uint32(request.Flood)}
	r.sendReply(n, r.newReply(n, request.Dst, back, offer, r.params.MyRouteTimeout), back, request)
}

// seesThrough reports whether node n knows a sequence number to be forged. Such a route may lead back to it.
func (r *Router) seesThrough(n kernel.Node, sequence uint32) bool {
	return sequence >= firstForged && r.net.Lures(n)
}
