package olsr

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
)

// quirks are the ways in which ns-3.37 departs from the RFC. The key ns3_quirks sets them all.
type quirks struct {
	inPhase       bool // all nodes make messages at the same instants, and delay them with those they relay
	packByCount   bool // a packet takes 64 messages, whatever their size
	blockPerLink  bool // a HELLO does not group links by their code
	lateLoss      bool // a HELLO never brings forward the next look at its link
	staleTables   bool // a tuple's expiry changes neither MPRs nor routes until they are next computed
	noDegree      bool // the degree settles no tie between MPRs
	noEmptyTC     bool // a node that has lost its selectors does not withdraw them
	looseANSN     bool // the ANSN rises with each new link, but not when a lost link takes a selector with it
	newestTwoHop  bool // a route takes the newest 2-hop tuple, even that of a link that is not symmetric
	dropReturning bool // a source drops its own packet if it comes back
}

func quirksOf(net *kernel.Net) quirks {
	on := net.NS3Quirks()
	return quirks{on, on, on, on, on, on, on, on, on, on}
}

// asOf returns the time against which a node's tuples count as expired. By the RFC that is now. ns-3 does not
// recompute when a tuple expires, so there it is the time of the last computation.
func (r *Router) asOf(computed time.Duration) time.Duration {
	if r.quirks.staleTables {
		return computed
	}
	return r.net.Now()
}

// A batch is some 2-hop tuples of a link, with when they were learnt.
type batch struct {
	nodes  nodeset.Word
	learnt stamp
}

// dateTwoHops notes which 2-hop tuples of a link are new, as a HELLO is about to replace them.
func (r *Router) dateTwoHops(n kernel.Node, l *link, listed nodeset.Packed) {
	before := l.twoHops(r.net.Now())
	if len(l.batches)+len(listed) > cap(l.batches) { // room is made from the tuples that have gone
		kept := l.batches[:0]
		for _, b := range l.batches {
			b.nodes, _ = b.nodes.Split(before)
			if !b.nodes.Empty() {
				kept = append(kept, b)
			}
		}
		l.batches = kept
	}
	for _, nodes := range listed {
		if _, fresh := nodes.Split(before); !fresh.Empty() {
			l.batches = r.batches.Append(l.batches, batch{fresh, r.nodes[n].clock})
		}
	}
}

// learnt returns when the node learnt that a link's neighbour reaches a target.
func (l *link) learnt(target kernel.Node) stamp {
	for _, b := range slices.Backward(l.batches) {
		if b.nodes.Has(target) {
			return b.learnt
		}
	}
	return never
}

// newestGateway returns the next hop to a node that is not a neighbour, by the 2-hop tuples learnt
// before some time. ns-3 goes through them in order, and each overwrites its target's route with the
// next hop of its neighbour, if that has a route by then.
func (s *search) newestGateway(target kernel.Node, before stamp) kernel.Node {
	next, newest := nowhere, stamp(0)
	for _, c := range s.gateways {
		if !c.reach.Has(target) {
			continue
		}
		learnt, via := c.learnt(target), c.neighbour
		if learnt < newest || learnt >= before {
			continue
		}
		if !c.symmetric {
			via = s.newestGateway(c.neighbour, learnt)
		}
		if via != nowhere {
			next, newest = via, learnt
		}
	}
	return next
}

// reachPastOneWayLinks adds to those found the nodes that [search.newestGateway] finds through links
// that are not symmetric.
func (s *search) reachPastOneWayLinks() {
	for _, c := range s.gateways {
		if c.symmetric {
			continue
		}
		for node := range c.reach.All() {
			if !s.found.Has(node) && s.newestGateway(node, never) != nowhere {
				s.found.Add(node)
			}
		}
	}
}
