package olsr

import (
	"fmt"

	"manetsweep/kernel"
)

// Hooks are the decisions that a variant may make in OLSR's place. One that is nil leaves OLSR's.
// Name the fields when you write them, as there may be more.
//
// Each hook is called for the node n that acts, and must use only what n could know.
type Hooks struct {
	// Willingness gives the willingness to relay that a node puts in a HELLO, from [WillNever] to
	// [WillAlways]. OLSR's is [WillDefault]. Neighbours prefer willing nodes as MPRs.
	Willingness func(n kernel.Node) int

	// ChooseMPRs is called for each HELLO that a node makes. It is lent the symmetric neighbours, oldest
	// first, with OLSR's choice in their field MPR, which it may change.
	ChooseMPRs func(n kernel.Node, neighbours []Neighbour)

	// LinkCost makes routes take the least sum of costs, in place of the fewest hops. It is called for
	// each HELLO that a node hears, and is lent the packet. It returns the cost of sending to that
	// neighbour, which is above 0, or infinite for a link that no route may use. Measured is any number
	// that the variant wants kept with the link, and reported to its other end.
	//
	// Both travel in single precision, and are counted: 8 bytes for each link in a HELLO, and 4, for the
	// cost alone, in a TC.
	LinkCost func(n kernel.Node, link Link, hello *kernel.Packet) (cost, measured float64)

	// FillHello is called as a packet with a HELLO leaves. It may write the variant's own
	// [kernel.Header], such as the node's motion, and add its bytes to Size.
	FillHello func(n kernel.Node, hello *kernel.Packet)
}

// Degrees of willingness (18.8).
const (
	WillNever   = 0 // the node is never an MPR, and no route passes it as a neighbour
	WillDefault = 3
	WillAlways  = 7 // the node is an MPR of all its neighbours
)

// A Link is what a node knows of a link as a HELLO comes over it.
type Link struct {
	Neighbour kernel.Node
	// New is true if the node had no such link. Missed and Measured are then 0.
	New bool
	// Missed counts the neighbour's HELLOs that were lost since the last one that came.
	Missed int
	// Measured is what LinkCost last measured at this end. Reported is what it measured at the other,
	// or 0 if the HELLO does not list the link.
	Measured, Reported float64
}

// A Neighbour is a candidate for MPR.
type Neighbour struct {
	Node        kernel.Node
	Willingness int
	// Cost is that of the link to it: 1, unless there is a LinkCost.
	Cost float64
	// Covers lists its links to the nodes that are two hops away, and no nearer.
	Covers []Cover
	MPR    bool
}

// A Cover is a neighbour's link to a further node.
type Cover struct {
	Node kernel.Node
	Cost float64
}

func (r *Router) willingness(n kernel.Node) uint8 {
	if r.net.Lures(n) {
		return WillAlways
	}
	if r.hooks.Willingness == nil {
		return WillDefault
	}
	willingness := r.hooks.Willingness(n)
	if willingness < WillNever || willingness > WillAlways {
		panic(fmt.Sprintf("olsr.Hooks.Willingness gave %d, which is not from %d to %d", willingness, WillNever, WillAlways))
	}
	return uint8(willingness)
}

// rate asks for the cost of a link, which has yet to take note of the HELLO.
func (r *Router) rate(n kernel.Node, l *link, hello *message, reported float32, p *kernel.Packet) {
	known := Link{Neighbour: l.neighbour, New: l.helloNumber == 0, Measured: float64(l.measured), Reported: float64(reported)}
	if !known.New {
		known.Missed = max(hello.number-l.helloNumber-1, 0)
	}
	cost, measured := r.hooks.LinkCost(n, known, p)
	if !(cost > 0) {
		panic(fmt.Sprintf("olsr.Hooks.LinkCost gave the cost %g, which is not above 0", cost))
	}
	l.cost, l.measured = float32(cost), float32(measured)
}

// reviewMPRs lets a variant change the choice among the candidates.
func (r *Router) reviewMPRs(n kernel.Node, candidates []candidate) {
	s := &r.scratch
	s.neighbours, s.covers = s.neighbours[:0], s.covers[:0]
	for _, c := range candidates {
		first := len(s.covers)
		if c.reach != nil {
			for _, a := range c.hello.adverts {
				if a.role != notNeighbour && !s.near.Has(a.node) {
					s.covers = append(s.covers, Cover{a.node, float64(a.cost)})
				}
			}
		}
		covers := s.covers[first:len(s.covers):len(s.covers)]
		s.neighbours = append(s.neighbours, Neighbour{c.neighbour, int(c.willingness), float64(c.cost), covers, c.mpr})
	}
	r.hooks.ChooseMPRs(n, s.neighbours)
	for _, neighbour := range s.neighbours { // which it may have sorted
		r.links.Get(n, neighbour.Node).mpr = neighbour.MPR
	}
}
