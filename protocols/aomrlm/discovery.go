package aomrlm

import (
	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
)

func (r *router) energy(n kernel.Node) float32 { return float32(r.net.Energy(n)) }

func (r *router) asking(n kernel.Node, p *kernel.Packet) {
	p.Size += requestExtra
	r.addEnergy(n, r.fields.Of(p))
}

// addEnergy puts node n on a request's path (equation 1).
func (r *router) addEnergy(n kernel.Node, request *fields) {
	request.sender = r.energy(n)
	request.sum += request.sender
	request.nodes++
}

// onRequest is Algorithm 1. Every neighbour that advertises a shorter way back is a candidate for
// the replies. A relay never answers, as the energies must be fresh (4.2).
func (r *router) onRequest(n kernel.Node, p *kernel.Packet) {
	c := r.LearnWayBack(n, p, r.params.Candidates, false)
	if c.Path != nil {
		if c.Path.Energy = r.fields.Of(p).sender; p.From != p.Src {
			c.Path.Cost = ungraded
		}
	}
	switch {
	case c.Back == nil:
	case p.Dst == n:
		r.collect(n, p)
	case c.First && p.TTL > 1:
		r.relay(n, p, c.Back)
	}
}

// relay sends a request along the node's own paths to the target, or else to everyone (4.2).
func (r *router) relay(n kernel.Node, p *kernel.Packet, back *multipath.Route) {
	onward := r.OnwardRequest(n, p, back)
	r.addEnergy(n, r.fields.Of(onward))
	directed := false
	if rt := r.FreshRoute(n, p); rt != nil && r.params.DirectedRequests {
		for _, path := range rt.Paths() {
			if path.Next != p.From && path.Next != p.Src {
				r.net.SendAfter(n, path.Next, r.net.Copy(n, onward), r.net.Jitter(n, r.params.Jitter))
				directed = true
			}
		}
	}
	if directed {
		r.net.Drop(onward, kernel.NoRoute)
	} else {
		r.Rebroadcast(n, onward)
	}
}
