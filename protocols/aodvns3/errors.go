package aodvns3

import (
	"slices"

	"manetsweep/kernel"
)

// mostInError is how many destinations one error can list (5.3).
const mostInError = 255

// breakLink reports the route to a neighbour and all routes through it, in whatever state (6.11 (i)). The
// packets that are queued for the neighbour are still tried.
func (r *Router) breakLink(n, neighbour kernel.Node) {
	rt := r.routes.get(n, neighbour)
	if rt == nil {
		return
	}
	r.lost = r.routes.through(n, neighbour, r.lost[:0])
	if rt.nextHop != neighbour {
		r.lost = append(r.lost, neighbour)
	}
	r.lose(n, r.lost)
}

// onError follows 6.11 (iii), but ignores the sequence numbers.
func (r *Router) onError(n kernel.Node, p *kernel.Packet) {
	toSender := r.receive(n, p)
	if toSender == nil {
		return
	}
	r.lost = r.lost[:0]
	for _, dst := range p.Path {
		if rt := r.routes.get(n, dst); rt != nil && rt.nextHop == toSender.dst {
			r.lost = append(r.lost, dst)
		}
	}
	r.lose(n, r.lost)
}

// lose tells the precursors of some routes, and then makes the valid ones invalid. A route that a variant is
// repairing is left out.
func (r *Router) lose(n kernel.Node, destinations []kernel.Node) {
	if r.hooks.Repair != nil {
		destinations = slices.DeleteFunc(destinations, func(dst kernel.Node) bool { return r.routes.get(n, dst).inRepair() })
	}
	for some := range slices.Chunk(destinations, mostInError) {
		r.tellPrecursors(n, some)
	}
	for _, dst := range destinations {
		if rt := r.routes.getValid(n, dst); rt != nil {
			rt.invalidate(r.net.Now())
		}
	}
}

// tellPrecursors sends one error: by unicast if the routes have one precursor, and by broadcast if more.
// Quirk: only the unicasts count towards the rate limit.
func (r *Router) tellPrecursors(n kernel.Node, destinations []kernel.Node) {
	to, reachable := nobody, false
	for _, dst := range destinations {
		for precursor := range r.routes.precursorsOf(n, r.routes.get(n, dst)) {
			if to == nobody {
				to = precursor
			} else if to != precursor {
				to = kernel.Broadcast
			}
			reachable = reachable || r.routes.getValid(n, precursor) != nil
		}
	}
	if !reachable || r.net.Selfish(n) || r.errorsUsedUp(n) {
		return
	}
	p := r.newError(n, to, destinations...)
	if to == kernel.Broadcast {
		r.net.SendAfter(n, to, p, r.jitter(n))
		return
	}
	r.nodes[n].errors.add(r.net.Now())
	r.delayed.add(n, p, r.jitter(n))
}

// reportNoRoute answers a packet that a relay could not pass on (6.11 (ii)).
func (r *Router) reportNoRoute(n, src, dst kernel.Node) {
	if r.errorsUsedUp(n) {
		return
	}
	if back := r.routes.getValid(n, src); back != nil {
		r.sendOwn(n, r.newError(n, back.nextHop, dst))
	} else {
		r.net.Send(n, kernel.Broadcast, r.newError(n, kernel.Broadcast, dst))
	}
}

func (r *Router) errorsUsedUp(n kernel.Node) bool {
	return r.nodes[n].errors.used(r.net.Now()) >= r.params.RERRRateLimit
}

func (r *Router) newError(n, to kernel.Node, destinations ...kernel.Node) *kernel.Packet {
	p := r.routeError.New(n, to, errorSize+errorEntrySize*len(destinations))
	p.Path = append(p.Path, destinations...)
	r.address(n, to, p, 1)
	return p
}
