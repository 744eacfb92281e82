package aodvns3

import (
	"math"

	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// lureMargin is how much fresher than any known route a black hole says that its own is.
const lureMargin = 1 << 16

// lure carries out attack.lure. The node answers a request at once, and claims that the destination is its
// neighbour, under a sequence number that no true reply can beat.
func (r *Router) lure(n kernel.Node, request *kernel.Packet, back *route) {
	sequence := min(r.fields.Of(request).dstSequence, math.MaxUint32-lureMargin) + lureMargin
	reply := r.newReply(n, request.Dst, back, aodv.Route{Hops: 1, Sequence: sequence}, r.params.MyRouteTimeout)
	r.sendReply(n, reply, back, request)
}
