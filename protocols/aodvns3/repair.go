package aodvns3

import "manetsweep/kernel"

// LinkFailed loses a packet that the next hop did not take. ns-3 has no local repair, but a variant may ask
// for one with the hook Repair (6.12). The node then makes one request, and keeps the route's packets meanwhile.
func (r *Router) LinkFailed(n kernel.Node, p *kernel.Packet) {
	if r.hooks.Repair == nil || !p.IsData() {
		r.net.Drop(p, kernel.LinkBroken)
		return
	}
	rt := r.routes.get(n, p.Dst)
	switch {
	case rt != nil && rt.inRepair():
		r.buffer.Add(n, p.Dst, p)
	case rt != nil && rt.state == valid && rt.nextHop == p.To && r.hooks.Repair(n, p, rt.public()):
		r.buffer.Add(n, p.Dst, p)
		r.ask(n, p.Dst)
		rt.repairing = rt.state == searching // unless the rate limit has put the request off
	default:
		r.net.Drop(p, kernel.LinkBroken)
	}
}

func (rt *route) inRepair() bool { return rt.state == searching && rt.repairing }

// abandonRepair reports the loss that a repair had held back.
func (r *Router) abandonRepair(n kernel.Node, rt *route) {
	r.tellPrecursors(n, []kernel.Node{rt.dst})
	r.giveUp(n, rt)
}
