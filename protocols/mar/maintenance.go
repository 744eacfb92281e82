package mar

import (
	"slices"
	"time"

	"manetsweep/kernel"
)

// This file is the last part of Algorithm 2: what follows a sudden break.

// A repair is a relay's search for the rest of a route, and then the detour that it found.
type repair struct {
	searching bool
	deadline  time.Duration
	at        int // the relay's place on the route
	route         // the broken one while it is searching
}

// LinkFailed deals alike with the packet and with all that are queued for the same neighbour.
func (r *router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	neighbour := p.To
	r.forgetLink(n, n, neighbour)
	r.told = r.told[:0]
	r.handleBreak(n, p)
	for queued := range r.net.Unqueue(n, neighbour) {
		r.handleBreak(n, queued)
	}
}

// handleBreak decides about a packet whose next hop is gone (lines 1 to 5).
func (r *router) handleBreak(n kernel.Node, p *kernel.Packet) {
	behind, ahead := p.Hops, len(p.Path)-1-p.Hops
	switch {
	case !p.IsData():
		r.net.Drop(p, kernel.LinkBroken)
	case behind == 0:
		r.Originate(n, p)
	case ahead < behind && r.params.LocalRepair:
		r.divert(n, p, r.beginRepair(n, p, ahead))
	default:
		if !slices.Contains(r.told, p.Src) {
			r.told = append(r.told, p.Src)
			r.reportBreak(p.Path, behind)
		}
		r.net.Drop(p, kernel.LinkBroken)
	}
}

// beginRepair searches for a packet's destination, no further than it was (line 2), unless its
// route has a repair already. The request starts with the route so far, so the detour cannot loop.
func (r *router) beginRepair(n kernel.Node, p *kernel.Packet, ahead int) *repair {
	number := r.fields.Of(p).route
	if begun := r.repairs.Get(n, number); begun != nil {
		return begun
	}
	for old, repair := range r.repairs.All(n) {
		if !repair.searching && !r.inUse(repair.used) {
			r.repairs.Delete(n, old)
		}
	}
	repair, _ := r.repairs.Ensure(n, number)
	repair.set(number, p.Path)
	repair.searching, repair.at = true, p.Hops
	repair.deadline = r.net.Now() + r.params.ReplyWait + 2*time.Duration(ahead)*r.params.HopTime
	r.repairOver.At(n, repair.deadline, int64(number))
	r.net.CountDiscovery()
	r.ask(p.Path[:p.Hops+1], p.Dst, ahead, number)
	return repair
}

// divert takes data whose route is broken at node n.
func (r *router) divert(n kernel.Node, p *kernel.Packet, repair *repair) {
	if repair.searching {
		r.buffer.Add(n, awaited{repair: repair.number}, p)
	} else {
		r.sendOn(n, p, &repair.route, 0)
	}
}

// finishRepair ends a repair with the route in a reply. The detour is kept for the data that the source
// sends before it hears of it.
func (r *router) finishRepair(n kernel.Node, p *kernel.Packet) {
	reply := r.fields.Of(p)
	if repair := r.repairs.Get(n, reply.replaces); repair != nil && repair.searching {
		repair.set(reply.route, p.Path)
		repair.searching, repair.used = false, r.net.Now()
		r.release(n, awaited{repair: reply.replaces}, &repair.route)
	}
}

// endRepair gives up a repair that has found nothing, and leaves the search to the source.
func (r *router) endRepair(n kernel.Node, arg int64) {
	number := routeNumber(arg)
	if repair := r.repairs.Get(n, number); repair != nil && repair.searching && repair.deadline == r.net.Now() {
		r.buffer.Drop(n, awaited{repair: number}, kernel.NoRoute)
		r.reportBreak(repair.path(), repair.at)
		r.repairs.Delete(n, number)
	}
}

// reportBreak has the relay at one place on a path tell the source that its next link is gone
// (line 4). The error's Path is the way back, with the lost neighbour in its List.
func (r *router) reportBreak(path []kernel.Node, at int) {
	p := r.routeError.New(path[at], path[0], errorSize+addressSize*(at+1))
	p.Path, p.List = append(p.Path, path[:at+1]...), append(p.List, int64(path[at+1]))
	r.net.Send(path[at], path[at-1], p)
}

// onError follows lines 6 to 13.
func (r *router) onError(n kernel.Node, p *kernel.Packet) {
	r.forgetLink(n, p.Src, kernel.Node(p.List[0]))
	if n != p.Dst {
		r.net.Send(n, p.Path[place(p)-1], r.net.Copy(n, p))
	}
}

// forgetLink deletes node n's routes over a link, and searches anew for those that were in use.
func (r *router) forgetLink(n, a, b kernel.Node) {
	for number, repair := range r.repairs.All(n) {
		if !repair.searching && repair.crosses(a, b) {
			r.repairs.Delete(n, number)
		}
	}
	for dst, rt := range r.routes.All(n) {
		if rt.crosses(a, b) {
			rt.forget()
			if r.inUse(rt.used) {
				r.discover(n, dst, rt)
			}
		}
	}
}
