package sourceroute

import "manetsweep/kernel"

// Overheard remembers which nodes have overheard which packets, each until another packet falls on
// its place. That is seldom within a packet's life, and only lets a node hear it twice.
//
// The places of one packet lie side by side, a bit for each node, as they are visited together.
type Overheard struct {
	// A place has a packet's number in its upper half, and in its lower those of a group of nodes that
	// have heard it.
	places []uint64
	groups int
}

const placeBits, groupSize = 12, 32

// NewOverheard builds an empty memory.
func NewOverheard(nodes int) Overheard {
	groups := (nodes + groupSize - 1) / groupSize
	return Overheard{places: make([]uint64, groups<<placeBits), groups: groups}
}

// Reset empties the memory.
func (o *Overheard) Reset() { clear(o.places) }

// First keeps those of some nodes to which the packet with a number is new, and remembers it for all.
// A packet is not new to its source.
func (o *Overheard) First(nodes []kernel.Node, packet uint32, source kernel.Node) []kernel.Node {
	places, unheard, kept := o.places[int(packet*0x9e3779b1>>(32-placeBits))*o.groups:], uint64(packet)<<32, 0
	for _, n := range nodes {
		if n == source {
			continue
		}
		place := &places[uint32(n)/groupSize]
		before := *place
		if uint32(before>>32) != packet {
			before = unheard
		}
		after := before | 1<<(uint32(n)%groupSize)
		if *place, nodes[kept] = after, n; after != before {
			kept++
		}
	}
	return nodes[:kept]
}
