package dsr

import (
	"math/bits"

	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// overheard remembers which nodes have overheard which packets. It is a hash table by the packet's number,
// in which a new packet overwrites an old one. That seldom happens while the old one still travels, and
// then a node merely hears it twice.
type overheard struct {
	// A packet has one place for each group of 32 nodes, side by side. The upper half of a place is the
	// packet's number. The lower half has a bit for each node of the group that has heard it.
	places []uint64
	groups int
}

const placeBits, groupSize = 12, 32

// newOverheard builds an empty memory.
func newOverheard(nodes int) overheard {
	groups := max((nodes+groupSize-1)/groupSize, 2)
	return overheard{places: memory.Make[uint64](groups << placeBits), groups: groups}
}

// reset empties the memory.
func (o *overheard) reset() { clear(o.places) }

// first returns those of the nodes that hear a packet for the first time, and remembers that they have.
// A packet is not new to its source.
func (o *overheard) first(nodes []kernel.Node, packet uint32, source kernel.Node) []kernel.Node {
	places, kept := o.places[int(packet*0x9e3779b1>>(32-placeBits))*o.groups:], 0
	if o.groups == 2 {
		return firstOfFew((*[2]uint64)(places), nodes, packet, source)
	}
	for _, n := range nodes {
		if n != source {
			nodes[kept] = n
			if hear(&places[uint32(n)/groupSize], packet, 1<<(uint32(n)%groupSize)) != 0 {
				kept++
			}
		}
	}
	return nodes[:kept]
}

// firstOfFew is a faster version of first, for a network of up to 64 nodes.
func firstOfFew(places *[2]uint64, nodes []kernel.Node, packet uint32, source kernel.Node) []kernel.Node {
	set := uint64(filterOf(nodes)) &^ (1 << (source & 63))
	set = uint64(hear(&places[0], packet, uint32(set))) | uint64(hear(&places[1], packet, uint32(set>>32)))<<32
	nodes = nodes[:bits.OnesCount64(set)]
	for i := range nodes {
		nodes[i], set = kernel.Node(bits.TrailingZeros64(set)), set&(set-1)
	}
	return nodes
}

// hear notes that some nodes of a group hear a packet, and returns those to whom it is new. Both are sets of bits.
func hear(place *uint64, packet, nodes uint32) uint32 {
	old := *place
	before := old
	if uint32(old>>32) != packet {
		before = uint64(packet) << 32
	}
	after := before | uint64(nodes)
	if nodes == 0 {
		after = old
	}
	*place = after
	return nodes &^ uint32(before)
}
