package aomrlm

import (
	"manetsweep/kernel"
	"manetsweep/protocols/aomdv"
)

func (r *router) energy(n kernel.Node) float32 { return float32(r.net.Energy(n)) }

func (r *router) extendRequest(n kernel.Node, p *kernel.Packet, _ *aomdv.Path) {
	r.addEnergy(n, r.fields.Of(p))
}

// addEnergy puts node n on a request's path (equation 1).
func (r *router) addEnergy(n kernel.Node, request *fields) {
	request.sender = r.energy(n)
	request.sum += request.sender
	request.nodes++
}

// noteNeighbour is Algorithm 1. Every neighbour that advertises a shorter way back is a candidate for
// the replies, and the path's Note is its energy.
func (r *router) noteNeighbour(_ kernel.Node, p *kernel.Packet, back *aomdv.Path) {
	back.Note = r.fields.Of(p).sender
	if p.From != p.Src {
		back.Cost = float32(ungraded)
	}
}

// relay sends a request along the node's own paths to the target, or else to everyone (4.2).
func (r *router) relay(n kernel.Node, p *kernel.Packet, known []aomdv.Path) {
	directed := false
	for _, path := range known {
		if r.params.DirectedRequests && path.Next != p.From && path.Next != p.Src {
			r.net.SendAfter(n, path.Next, r.net.Copy(n, p), r.net.Jitter(n, r.params.Jitter))
			directed = true
		}
	}
	if directed {
		r.net.Drop(p, kernel.NoRoute)
	} else {
		r.net.SendAfter(n, kernel.Broadcast, p, r.net.Jitter(n, r.params.Jitter))
	}
}
