package olsr

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
)

const (
	nowhere kernel.Node = -1
	never   stamp       = math.MaxUint32
)

// A knownRoute holds until something that it depends on changes, or one of its limits comes.
type knownRoute struct {
	next  kernel.Node
	clock stamp
	near  bool // it depends on no TC
	limits
}

type limits struct {
	firstLoss   time.Duration // no link is lost before then
	firstExpiry time.Duration // of the tuples that were read
}

// A search finds one entry of the routing table (10).
type search struct {
	node kernel.Node
	at   time.Duration // when tuples are judged
	limits

	gateways []candidate // the node's links, with their 2-hop tuples
	found    nodeset.Set // the nodes at the latest distance
	tcs      []source    // of the nodes found, the nearer first
	levels   []int       // where in tcs each distance from 2 on begins

	costs    []float64 // by node, for those reached
	frontier []path
}

// A source is a TC whose links a search may use.
type source struct {
	*message
	learnt stamp
}

// NextHop returns the neighbour through which node n reaches dst, if it has a route.
func (r *Router) NextHop(n, dst kernel.Node) (next kernel.Node, ok bool) {
	if r.hooks.LinkCost == nil { // or else a way round may be cheaper than the link
		if l := r.link(n, dst); l != nil && l.symmetric {
			return dst, true
		}
	}
	known, _ := r.routes.Ensure(n, dst)
	self := &r.nodes[n]
	changed := self.clock
	if known.near {
		changed = self.linksChanged
	}
	if known.clock < changed || known.firstLoss <= r.net.Now() || known.firstExpiry <= r.asOf(self.routesAsOf) {
		s := r.beginSearch(n)
		if r.hooks.LinkCost != nil {
			known.next = r.cheapest(s, dst)
		} else {
			known.next = r.shortest(s, dst)
			known.near = len(s.levels) == 1
		}
		known.clock, known.limits = self.clock, s.limits
	}
	return known.next, known.next != nowhere
}

// beginSearch reads the node's links.
func (r *Router) beginSearch(n kernel.Node) *search {
	s := &r.scratch.search
	s.node, s.limits, s.gateways, s.tcs = n, limits{kernel.Forever, kernel.Forever}, s.gateways[:0], s.tcs[:0]
	for l := range r.allLinks(n) {
		s.gateways, s.firstLoss = append(s.gateways, candidate{link: l}), min(s.firstLoss, max(l.due, l.symmetricUntil))
	}
	s.at = r.asOf(r.nodes[n].routesAsOf)
	for i, c := range s.gateways {
		s.firstExpiry = min(s.firstExpiry, c.selectorUntil) // selectors settle ties
		if c.willingness != WillNever && s.holds(c.twoHopUntil) {
			s.gateways[i].reach = c.hello.reach
		}
	}
	clear(r.scratch.reached)
	r.scratch.reached.Add(n)
	return s
}

// holds reports whether a tuple is valid, and if so notes that the route depends on it.
func (s *search) holds(until time.Duration) bool {
	if until <= s.at {
		return false
	}
	s.firstExpiry = min(s.firstExpiry, until)
	return true
}

// readTCs appends to the search's list what the node has from one originator.
func (r *Router) readTCs(s *search, originator kernel.Node) {
	t := r.nodes[s.node].topology.Get(originator)
	if t == nil || !s.holds(t.until) {
		return
	}
	s.tcs = append(s.tcs, source{t.tc, t.learnt})
	if t.lingers {
		for _, earlier := range *r.lingering.Get(s.node, originator) {
			if s.holds(earlier.until) {
				s.tcs = append(s.tcs, source{earlier.tc, t.learnt})
			}
		}
	}
}

// shortest returns the next hop of a path of fewest hops to a node that is no neighbour. It spreads one hop
// at a time until it meets dst, and settles ties only on the way back, where the oldest topology tuple wins.
func (r *Router) shortest(s *search, dst kernel.Node) kernel.Node {
	reached := r.scratch.reached
	clear(s.found)
	for _, c := range s.gateways {
		if c.symmetric {
			reached.Add(c.neighbour)
			s.found.AddAll(c.reach)
		}
	}
	if r.quirks.newestTwoHop {
		s.reachPastOneWayLinks()
	}
	for s.levels = append(s.levels[:0], 0); !s.found.Has(dst); r.spread(s) {
		if !reached.Absorb(s.found) {
			return nowhere
		}
	}
	for level := len(s.levels) - 1; level > 0; level-- {
		dst = oldestTo(dst, s.tcs[s.levels[level-1]:s.levels[level]])
	}
	if r.quirks.newestTwoHop {
		return s.newestGateway(dst, never)
	}
	return s.bestGateway(dst)
}

// spread replaces the nodes found with those that they lead to.
func (r *Router) spread(s *search) {
	first := len(s.tcs)
	for node := range s.found.All() {
		r.readTCs(s, node)
	}
	s.levels = append(s.levels, len(s.tcs))
	clear(s.found)
	for _, tc := range s.tcs[first:] {
		s.found.AddAll(tc.reach)
	}
}

// oldestTo returns the originator of the oldest tuple that leads to a node.
func oldestTo(node kernel.Node, tcs []source) kernel.Node {
	last, oldest := nowhere, never
	for _, tc := range tcs {
		if tc.learnt < oldest && tc.reach.Has(node) {
			last, oldest = tc.originator, tc.learnt
		}
	}
	return last
}

// bestGateway returns, of the neighbours that reach a node, the most willing, then an MPR selector
// (10, step 3.2), then the oldest.
func (s *search) bestGateway(target kernel.Node) kernel.Node {
	next, best := nowhere, 0
	for _, c := range s.gateways {
		merit := 2 * int(c.willingness)
		if c.isSelector() {
			merit++
		}
		if merit > best && c.symmetric && c.reach.Has(target) {
			next, best = c.neighbour, merit
		}
	}
	return next
}
