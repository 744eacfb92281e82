package gpsr

import (
	"fmt"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/location"
)

// Hooks are the decisions that a variant may make in GPSR's place. One that is nil leaves GPSR's.
// Name the fields when you write them, as there may be more.
//
// Note is what the variant keeps of each neighbour, such as its velocity, or struct{} for nothing.
// Each hook is called for the node n that acts, and must use only what n could know. A packet is
// lent and read-only, unless the hook's comment says otherwise.
type Hooks[Note any] struct {
	// FillBeacon is called for each packet that gives a node's position to its neighbours. That is a
	// beacon, or data, which stands in for a beacon under the key piggyback. It may write the variant's
	// own [kernel.Header], and add its bytes to Size.
	FillBeacon func(n kernel.Node, p *kernel.Packet)

	// HearBeacon is called when a node hears such a packet, and may change its note of the sender.
	// A note starts as a zero value, and is forgotten with the neighbour.
	HearBeacon func(n kernel.Node, p *kernel.Packet, note *Note)

	// NextHop chooses where data goes in greedy mode. It returns one of the neighbours, or [DeadEnd].
	// It is not asked in perimeter mode. A packet that it sends in circles is dropped as [kernel.Looped].
	NextHop func(n kernel.Node, p *kernel.Packet, choice *Choice[Note]) kernel.Node
}

// DeadEnd says that no neighbour will do. The packet goes into perimeter mode, until it is nearer to
// its destination than this node is.
const DeadEnd kernel.Node = -1

// A Choice is what a node knows when it chooses a next hop. It is lent for the call, and the hook may
// sort or overwrite the list.
type Choice[Note any] struct {
	// Here is the node's own position. Target is the destination's, as the packet gives it.
	Here, Target location.Position
	// Neighbours lists all that the node has not forgotten, oldest first.
	Neighbours []Neighbour[Note]
	// Greedy is GPSR's own choice: the destination, the neighbour that is nearest to it, or [DeadEnd].
	Greedy kernel.Node
}

// A Neighbour is a node as it was last heard.
type Neighbour[Note any] struct {
	Node     kernel.Node
	Position location.Position
	// Heard is the time at which it was last heard.
	Heard time.Duration
	Note  *Note
}

func (r *Router[Note]) fillBeacon(n kernel.Node, p *kernel.Packet) {
	if r.hooks.FillBeacon != nil {
		r.hooks.FillBeacon(n, p)
	}
}

// nextHop makes the choice of greedy mode, at the node whose view is v.
func (r *Router[Note]) nextHop(v *view, p *kernel.Packet, target position) kernel.Node {
	greedy := p.Dst
	if !v.has(p.Dst) {
		greedy = v.nearest(target)
	}
	if r.hooks.NextHop == nil {
		return greedy
	}
	r.choice.Here, r.choice.Target, r.choice.Greedy = v.self.at, target, greedy
	next := r.hooks.NextHop(v.self.node, p, &r.choice)
	if next != DeadEnd && !v.has(next) {
		panic(fmt.Sprintf("gpsr.Hooks.NextHop gave node %d, which is no neighbour of node %d", next, v.self.node))
	}
	return next
}
