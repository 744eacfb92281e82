package gpsr

import "manetsweep/kernel"

// Under attack.lure a node gives a false position (Leinmüller and others, "Influence of Falsified Position
// Data on Geographic Ad-Hoc Routing"). It listens to all data in range, and claims to be at the target of the
// latest packet, where no neighbour can seem nearer. It tells the truth until it has heard one.

// A claim is a false position.
type claim struct {
	at   position
	made bool
}

// resetClaims leaves r.claims empty unless some node lures.
func (r *Router[Note]) resetClaims() {
	r.claims = r.claims[:0]
	for n := range kernel.Node(r.net.Nodes()) {
		if r.net.Lures(n) {
			r.claims = append(r.claims, make([]claim, r.net.Nodes())...)
			return
		}
	}
}

func (r *Router[Note]) anyLures() bool { return len(r.claims) > 0 }

// eavesdrop lets a node that lures learn where a data packet is going.
func (r *Router[Note]) eavesdrop(n kernel.Node, p *kernel.Packet) {
	if r.anyLures() && r.net.Lures(n) {
		r.claims[n] = claim{r.header.Of(p).target, true}
	}
}

// advertised returns the position that a node gives as its own.
func (r *Router[Note]) advertised(n kernel.Node, own position) position {
	if r.anyLures() && r.claims[n].made {
		return r.claims[n].at
	}
	return own
}
