package aodvbase

import "manetsweep/kernel"

// repair keeps a packet and searches for its destination from here (6.12). As in ns-2, the route
// does not count as lost, so the request is a flood unless it has been lost before.
func (r *Router) repair(n kernel.Node, key Key, rt *Route, p *kernel.Packet) {
	r.Buffer.Add(n, key, p)
	rt.State = InRepair
	r.Discover(n, key, rt)
	if r.Net.Quirks() {
		// Quirk: ns-2 takes the deadline for a delay, so a repair begun at t lasts until about 2t.
		r.repairOver.After(n, rt.Search.Deadline, int64(key))
	} else {
		r.repairOver.At(n, rt.Search.Deadline, int64(key))
	}
}

// endRepair gives up a repair that has found nothing.
func (r *Router) endRepair(n kernel.Node, arg int64) {
	key := Key(arg)
	rt := r.Entry(n, key)
	switch {
	case rt.State != InRepair:
	case r.Net.Quirks():
		rt.takeDown() // the next data packet causes the error
	case r.Net.Now() >= rt.Search.Deadline: // or else this is the timer of an earlier repair
		rt.Invalidate()
		rt.Search.Found(int(rt.Hops))
		r.Buffer.Drop(n, key, kernel.NoRoute)
		r.sendError(n, r.listLoss(n, nil, key, rt), 0)
	}
}
