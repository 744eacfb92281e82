package olsr

import "manetsweep/kernel"

// This file is attack.lure. The attacker's HELLOs and TCs list every other node as its symmetric
// neighbour, and its willingness is the highest. So its neighbours need no other MPR, and to every node
// any destination seems to be one hop beyond the attacker.

// claimAllLinks returns the links that an attacker lists. A false one has the cost of one hop.
func (r *Router) claimAllLinks(n kernel.Node) []advert {
	adverts := r.scratch.adverts[:0]
	for other := range kernel.Node(len(r.nodes)) {
		if other == n {
			continue
		}
		claim := advert{node: other, state: symmetricLink, role: symmetricNeighbour, cost: 1, measured: 1}
		if l := r.link(n, other); l != nil && l.symmetric {
			claim.role, claim.measured = l.role(), l.measured
			claim.cost = min(claim.cost, l.cost)
		}
		adverts = append(adverts, claim)
	}
	r.scratch.adverts = adverts
	return adverts
}
