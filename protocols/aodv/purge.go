package aodv

import (
	"cmp"
	"slices"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// forgetDeadRoutes is an [ondemand.Purge]. No pointer to an entry may be in use.
func (r *plainSearch) forgetDeadRoutes() {
	r.purge.Begin(func(n kernel.Node) uint32 { return r.sequence[n] + 2 })
	r.purge.Heed(r.request, func(p *kernel.Packet) uint32 { return r.fields.Of(p).srcSequence })
	for n := range kernel.Node(len(r.sequence)) {
		r.seniority.open(n)
		for key, rt := range r.routes.All(n) {
			r.seniority.rank(key)
			r.age(rt)
			if r.purge.Takes(kernel.Node(key), rt.sequence, rt.state == down && rt.search.Deadline == 0) {
				r.routes.Delete(n, key)
			}
		}
	}
}

// bySeniority sorts some of node n's keys by when it first had each, as its table would if it forgot none.
func (r *Router) bySeniority(n kernel.Node, keys []Key) {
	if r.seniority.pages.Len(n) == 0 || len(keys) <= ondemand.MaxErrorEntries { // within one error, order is of no account
		return
	}
	r.seniority.open(n)
	for key := range r.routes.All(n) {
		r.seniority.rank(key)
	}
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Compare(r.seniority.rank(a), r.seniority.rank(b)) })
}

// seniority lists the destinations that each node has had, in order and in two bytes each. The order decides
// how a long list of losses is split among errors, so it outlasts the routes.
type seniority struct {
	pages *kernel.Table[int, page]

	// Of the node that is open.
	node  kernel.Node
	count uint16
	ranks []uint16 // by destination, from 1
}

// A page has destinations plus 1, and then zeros.
type page [112]uint16

func (s *seniority) open(n kernel.Node) {
	s.node, s.count = n, 0
	clear(s.ranks)
	for _, p := range s.pages.All(n) {
		for _, listed := range p {
			if listed > 0 {
				s.count++
				s.ranks[listed-1] = s.count
			}
		}
	}
}

// rank returns a destination's place in the list, to which it adds it if need be.
func (s *seniority) rank(key Key) uint16 {
	if s.ranks[key] == 0 {
		p, _ := s.pages.Ensure(s.node, int(s.count)/len(page{}))
		p[int(s.count)%len(p)] = uint16(key) + 1
		s.count++
		s.ranks[key] = s.count
	}
	return s.ranks[key]
}
