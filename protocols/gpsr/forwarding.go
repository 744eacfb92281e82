package gpsr

import (
	"manetsweep/kernel"
	"manetsweep/protocols/location"
)

// Originate writes the destination's position into the packet. No relay changes it.
func (r *Router[Note]) Originate(n kernel.Node, p *kernel.Packet) {
	target, found := location.Lookup(r.net, p.Dst)
	if !found {
		r.net.Drop(p, kernel.NoRoute)
		return
	}
	r.header.Of(p).target, p.Overhearable = rounded(target), r.params.Piggyback || r.anyLures()
	// The TTL counts the greedy choices. With true positions each is made nearer to the target than the
	// last, and so by another node. The spare ones are for hops that fail.
	const spare = 32
	p.TTL = r.net.NodesPresent() + spare
	r.route(n, p)
}

// Forward reads the last hop's position, and passes the packet on.
func (r *Router[Note]) Forward(n kernel.Node, p *kernel.Packet) {
	r.hear(n, p)
	r.eavesdrop(n, p)
	r.route(n, p)
}

// LinkFailed forgets the neighbour, and finds other ways for all that was meant for it.
func (r *Router[Note]) LinkFailed(n kernel.Node, p *kernel.Packet) {
	lost := p.To
	r.neighbours.Delete(n, lost)
	r.reroute(n, p)
	for queued := range r.net.Unqueue(n, lost) {
		r.reroute(n, queued)
	}
}

// reroute ends any walk, whose face has just changed.
func (r *Router[Note]) reroute(n kernel.Node, p *kernel.Packet) {
	r.header.Of(p).walking = false
	r.route(n, p)
}

func (r *Router[Note]) route(n kernel.Node, p *kernel.Packet) {
	v, h := r.look(n), r.header.Of(p)
	if h.walking && v.self.at.SquaredDistance(h.target) < h.walk.deadEnd.SquaredDistance(h.target) {
		h.walking = false
	}
	if !h.walking {
		p.TTL--
	}
	if p.TTL < 0 || r.params.MaxHops > 0 && p.Hops >= r.params.MaxHops {
		r.net.Drop(p, kernel.Looped)
		return
	}
	next, cause := r.choose(v, h, p)
	if next == nobody {
		r.net.Drop(p, cause)
		return
	}
	h.sender = r.advertised(n, v.self.at)
	p.Size = kernel.IPHeader + r.headerSize(h) + p.Payload()
	r.fillBeacon(n, p)
	if r.params.Piggyback {
		r.beacons.Postpone(n)
	}
	r.net.Send(n, next, p)
}

// choose returns the next hop, or nobody and the reason.
func (r *Router[Note]) choose(v *view, h *header, p *kernel.Packet) (kernel.Node, kernel.Cause) {
	if h.walking && v.has(p.Dst) {
		return p.Dst, 0
	}
	if h.walking {
		return h.walk.step(v, h.sender, h.target)
	}
	next := r.nextHop(v, p, h.target)
	if next != DeadEnd || r.params.Perimeter == "none" {
		return next, kernel.NoRoute
	}
	h.walking, h.walk = true, walk{deadEnd: v.self.at}
	return h.walk.step(v, h.target, h.target)
}
