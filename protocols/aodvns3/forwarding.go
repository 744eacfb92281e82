package aodvns3

import "manetsweep/kernel"

// initialTTL is that of data, and of ICMP.
const initialTTL = 64

// Originate sends a new packet, or keeps it and searches.
func (r *Router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = initialTTL
	r.sendOwn(n, p)
}

// ends returns the addresses in the IP header of data, or of a unicast message.
func (r *Router) ends(p *kernel.Packet) (src, dst kernel.Node) {
	if p.IsData() {
		return p.Src, p.Dst
	}
	f := r.fields.Of(p)
	return f.sender, f.addressee
}

// sendOwn routes a packet that node n has made. With no route it comes back at the same instant, but only
// when the node has finished what it is doing, as through ns-3's loopback device.
func (r *Router) sendOwn(n kernel.Node, p *kernel.Packet) {
	_, dst := r.ends(p)
	rt := r.routes.getValid(n, dst)
	if rt == nil {
		r.loopback.add(n, p, 0)
		return
	}
	r.refresh(rt)
	r.refresh(r.routes.get(n, rt.nextHop))
	r.net.Send(n, rt.nextHop, p)
}

// waitForRoute buffers a packet, and begins a search unless one is under way.
func (r *Router) waitForRoute(n kernel.Node, p *kernel.Packet) {
	_, dst := r.ends(p)
	r.buffer.Add(n, dst, p)
	r.discover(n, dst)
}

// release sends all the packets that wait for a route, at once. That refreshes nothing.
func (r *Router) release(n kernel.Node, rt *route) {
	for p := range r.buffer.Take(n, rt.dst) {
		r.net.Send(n, rt.nextHop, p)
	}
}

// refresh prolongs a route that is in use, if it is valid. It may be nil.
func (r *Router) refresh(rt *route) {
	if rt != nil && rt.state == valid {
		rt.keepUntil(r.net.Now() + r.params.ActiveRouteTimeout)
	}
}

// Forward passes a packet on, or reports that there is no route.
func (r *Router) Forward(n kernel.Node, p *kernel.Packet) {
	src, dst := r.ends(p)
	if src == n {
		r.net.Drop(p, kernel.Looped)
		return
	}
	rt := r.routes.get(n, dst)
	usable := rt != nil && rt.state == valid
	switch {
	case usable:
		r.keepPathAlive(n, rt, src)
	case rt != nil && rt.inRepair(), p.IsData() && r.net.Lures(n): // no other relay ever keeps a packet
	default:
		r.net.Drop(p, kernel.NoRoute)
		r.reportNoRoute(n, src, dst)
		return
	}
	p.TTL--
	switch {
	case p.TTL <= 0:
		r.timeExceeded(n, src, p)
	case usable:
		r.net.Send(n, rt.nextHop, p)
	default:
		r.waitForRoute(n, p)
	}
}

// keepPathAlive refreshes a relay's routes to both ends of a packet's path, and the neighbours on them (6.2).
// The way back is that of the table, whoever sent the frame.
func (r *Router) keepPathAlive(n kernel.Node, onward *route, src kernel.Node) {
	back := r.routes.get(n, src)
	hasWayBack := back != nil && back.nextHop != nobody
	r.refresh(onward)
	r.refresh(r.routes.get(n, onward.nextHop))
	if hasWayBack {
		r.refresh(back)
		r.refresh(r.routes.get(n, back.nextHop))
	}
	r.note(n, onward.nextHop, r.params.ActiveRouteTimeout)
	if hasWayBack {
		r.note(n, back.nextHop, r.params.ActiveRouteTimeout)
	}
}

// timeExceeded drops a packet whose TTL has run out, and has ICMP tell its source. The source ignores that,
// but the message uses routes, and may cause a search.
func (r *Router) timeExceeded(n, src kernel.Node, p *kernel.Packet) {
	wasICMP := p.Is(r.icmp)
	r.net.Drop(p, kernel.Looped)
	if !wasICMP {
		r.sendMessage(n, src, r.icmp.New(n, src, icmpSize), initialTTL)
	}
}

func (r *Router) onICMP(n kernel.Node, p *kernel.Packet) { r.deliver(n, p) }

// Arrived refreshes the way back from a data packet's destination.
func (r *Router) Arrived(n kernel.Node, p *kernel.Packet) { r.keepWayBack(n, p.Src) }

// keepWayBack is told of each unicast that has reached its addressee. A list of protocols hands such packets
// over by itself, so AODV in a list never sees them.
func (r *Router) keepWayBack(n, src kernel.Node) {
	if r.params.InList {
		return
	}
	if back := r.routes.getValid(n, src); back != nil {
		r.refresh(back)
		r.refresh(r.routes.get(n, back.nextHop))
		r.note(n, back.nextHop, r.params.ActiveRouteTimeout)
	}
}
