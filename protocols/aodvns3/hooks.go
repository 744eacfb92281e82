package aodvns3

import (
	"manetsweep/kernel"
	"manetsweep/protocols/aodv"
)

// KeyOf returns the key of a data packet's route, which is its destination.
func (r *Router) KeyOf(p *kernel.Packet) aodv.Key { return aodv.Key(p.Dst) }

// Route returns node n's route for a key, and whether that can carry data. If the node has none with a next
// hop, it is the zero Route. During a search, its Hops are the TTL of the latest request.
func (r *Router) Route(n kernel.Node, key aodv.Key) (route aodv.Route, ok bool) {
	if rt := r.routes.get(n, kernel.Node(key)); rt != nil && rt.nextHop != nobody {
		return rt.public(), rt.state == valid
	}
	return aodv.Route{}, false
}

// Invalidate has node n give up its route for a key, if it has one. It tells nobody: the next packet causes
// a search at a source, and a route error at a relay.
func (r *Router) Invalidate(n kernel.Node, key aodv.Key) {
	if rt := r.routes.getValid(n, kernel.Node(key)); rt != nil {
		rt.invalidate(r.net.Now())
	}
}

// Discover has node n search for a route, unless it is searching already. A route that it has is out of use
// meanwhile, and the search repeats its requests by itself.
func (r *Router) Discover(n kernel.Node, key aodv.Key) { r.discover(n, kernel.Node(key)) }

// DropWaiting drops the packets that wait at node n for a route.
func (r *Router) DropWaiting(n kernel.Node, key aodv.Key) {
	r.buffer.Drop(n, kernel.Node(key), kernel.NoRoute)
}

func (rt *route) public() aodv.Route {
	return aodv.Route{NextHop: rt.nextHop, Hops: int(rt.hops), Sequence: rt.sequence}
}

func (r *Router) believes(n kernel.Node, reply *kernel.Packet, offered *route) bool {
	return r.hooks.AcceptReply == nil || r.hooks.AcceptReply(n, reply, offered.public())
}

func (r *Router) fillRequest(n kernel.Node, request *kernel.Packet) {
	if r.hooks.FillRequest != nil {
		r.hooks.FillRequest(n, request)
	}
}

func (r *Router) fillReply(n kernel.Node, reply, request *kernel.Packet) {
	if r.hooks.FillReply != nil {
		r.hooks.FillReply(n, reply, request)
	}
}

// relay rebroadcasts node n's own copy of a request.
func (r *Router) relay(n kernel.Node, request *kernel.Packet) {
	r.fillRequest(n, request)
	if r.hooks.Relay != nil {
		r.hooks.Relay(n, request)
	} else {
		r.Rebroadcast(n, request)
	}
}
