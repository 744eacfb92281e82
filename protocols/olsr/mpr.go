package olsr

import (
	"cmp"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
)

// A candidate is a neighbour that might relay, with the nodes that it reaches.
type candidate struct {
	*link
	reach nodeset.Packed
}

// chooseMPRs brings node n's links up to date, and marks its MPRs among them (8.3.1).
func (r *Router) chooseMPRs(n kernel.Node) {
	s, candidates := &r.scratch, r.mprCandidates(n)
	// The set twice gathers the nodes that are neighbours, or that two candidates reach. A candidate that
	// reaches any other node is the only way there, and must be an MPR.
	copy(s.twice, s.near)
	clear(s.reached)
	for _, c := range candidates {
		s.reached.Tally(c.reach, s.twice)
	}
	copy(s.covered, s.near)
	for _, c := range candidates {
		if c.willingness == WillAlways || c.reach.Outside(s.twice) > 0 {
			r.choose(c)
		}
	}
	for best := r.bestCandidate(candidates); best != nil; best = r.bestCandidate(candidates) {
		r.choose(*best)
	}
	if r.hooks.ChooseMPRs != nil {
		r.reviewMPRs(n, candidates)
	}
}

// mprCandidates lists the symmetric neighbours, and puts them and the node in the set near.
func (r *Router) mprCandidates(n kernel.Node) []candidate {
	s := &r.scratch
	clear(s.near)
	s.near.Add(n)
	s.candidates = s.candidates[:0]
	for l := range r.allLinks(n) {
		l.mpr = false
		if l.symmetric {
			s.near.Add(l.neighbour)
			s.candidates = append(s.candidates, candidate{link: l})
		}
	}
	at := r.asOf(r.nodes[n].mprsAsOf)
	for i, c := range s.candidates {
		if c.willingness != WillNever {
			s.candidates[i].reach = c.twoHops(at)
		}
	}
	return s.candidates
}

func (r *Router) choose(c candidate) {
	c.mpr = true
	r.scratch.covered.AddAll(c.reach)
}

// bestCandidate returns, of those that would cover any more, the most willing, then the one that
// covers most, then the one of the highest degree, then the oldest.
func (r *Router) bestCandidate(candidates []candidate) (best *candidate) {
	s, most := &r.scratch, 0
	for i := range candidates {
		c := &candidates[i]
		gain := c.reach.Outside(s.covered)
		if gain == 0 {
			continue
		}
		order := 1
		if best != nil {
			order = cmp.Or(int(c.willingness)-int(best.willingness), gain-most)
		}
		if order == 0 && !r.quirks.noDegree {
			order = c.reach.Outside(s.near) - best.reach.Outside(s.near)
		}
		if order > 0 {
			best, most = c, gain
		}
	}
	return best
}
