package dsdvns3

import (
	"slices"
	"time"

	"manetsweep/kernel"
)

// initialTTL is that of data, and of ICMP.
const initialTTL = 64

// Originate sends a node's own packet, or keeps it until there is a route.
func (r *router) Originate(n kernel.Node, p *kernel.Packet) {
	p.TTL = initialTTL
	r.purge(n)
	if r.routes.Get(n, p.Dst) != nil {
		r.releaseWaiting(n)
	}
	if first := r.firstLeg(n, p.Dst); first != nil {
		r.net.Send(n, first.nextHop, p)
	} else {
		r.keep(n, p)
	}
}

// firstLeg returns the route to the next hop towards a destination, or nil. Quirk: packets follow that
// route, which leads through a third node if the neighbour's latest advert came that way.
func (r *router) firstLeg(n, dst kernel.Node) *route {
	if rt := r.routes.Get(n, dst); rt != nil {
		return r.routes.Get(n, rt.nextHop)
	}
	return nil
}

// Forward passes a packet on. A relay with no route drops it, and tells nobody.
func (r *router) Forward(n kernel.Node, p *kernel.Packet) {
	first := r.firstLeg(n, p.Dst)
	p.TTL--
	switch {
	case p.Src == n:
		r.net.Drop(p, kernel.Looped)
	case first == nil:
		r.net.Drop(p, kernel.NoRoute)
	case p.TTL == 0:
		r.timeExceeded(n, p)
	default:
		r.net.Send(n, first.nextHop, p)
	}
}

// timeExceeded drops a packet whose TTL has run out, and has ICMP tell its source, which ignores that.
func (r *router) timeExceeded(n kernel.Node, p *kernel.Packet) {
	src, wasData := p.Src, p.IsData()
	r.net.Drop(p, kernel.Looped)
	if wasData {
		r.Originate(n, r.icmp.New(n, src, icmpSize))
	}
}

func (r *router) onICMP(n kernel.Node, p *kernel.Packet) {
	if p.Dst != n {
		r.Forward(n, r.net.Copy(n, p))
	}
}

// LinkFailed loses the packet, and changes no route.
func (r *router) LinkFailed(_ kernel.Node, p *kernel.Packet) { r.net.Drop(p, kernel.LinkBroken) }

// keep buffers a packet if there is room. The packets that wait already keep their places.
func (r *router) keep(n kernel.Node, p *kernel.Packet) {
	switch {
	case !r.params.Buffering:
		r.net.Drop(p, kernel.NoRoute)
	case r.buffer.Count(n, p.Dst) >= r.params.MaxQueuedPacketsPerDst || r.buffer.Len(n) >= r.params.MaxQueueLen:
		r.net.Drop(p, kernel.BufferFull)
	default:
		r.buffer.Add(n, p.Dst, p)
	}
}

// releaseWaiting starts to send the buffered packets that have a route. A new route does not cause this by
// itself: the node does it before it sends an update, or a packet whose destination is in its table.
func (r *router) releaseWaiting(n kernel.Node) {
	if r.buffer.Len(n) == 0 {
		return
	}
	waiting := r.buffer.Keys(n)
	slices.Sort(waiting)
	for _, dst := range waiting {
		if r.firstLeg(n, dst) != nil {
			r.releaseOne(n, dst, r.routes.Get(n, dst).nextHop)
		}
	}
}

// releaseOne sends the oldest packet for a destination by the route to a neighbour. The next follows within
// 100 ms by the same neighbour, and so on.
func (r *router) releaseOne(n, dst, neighbour kernel.Node) {
	p := r.buffer.TakeOne(n, dst)
	if p == nil {
		return
	}
	nextHop := neighbour
	if first := r.routes.Get(n, neighbour); first != nil {
		nextHop = first.nextHop
	}
	r.net.Send(n, nextHop, p)
	if r.buffer.Holds(n, dst) {
		r.releaseDue.After(n, r.draw(n, 100, time.Millisecond), int64(dst)<<32|int64(neighbour))
	}
}

func (r *router) onReleaseDue(n kernel.Node, arg int64) {
	r.releaseOne(n, kernel.Node(arg>>32), kernel.Node(int32(arg)))
}
