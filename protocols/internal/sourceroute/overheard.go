package sourceroute

import "manetsweep/kernel"

// Overheard remembers which nodes have overheard which packets, each until another packet falls on
// its place. That is seldom within a packet's life, and only lets a node hear it twice.
//
// The places of one packet lie side by side, a bit for each node, as they are visited together.
type Overheard struct {
	places []listeners
	groups int
}

// listeners are those of a group of nodes that have heard one packet.
type listeners struct{ packet, nodes uint32 }

const placeBits, groupSize = 12, 32

// NewOverheard builds an empty memory.
func NewOverheard(nodes int) Overheard {
	groups := (nodes + groupSize - 1) / groupSize
	return Overheard{places: make([]listeners, groups<<placeBits), groups: groups}
}

// Reset empties the memory.
func (o *Overheard) Reset() { clear(o.places) }

// First reports whether the packet with some number is new to node n, and remembers it.
func (o *Overheard) First(n kernel.Node, packet uint32) bool {
	place := &o.places[int(packet*0x9e3779b1>>(32-placeBits))*o.groups+int(uint32(n)/groupSize)]
	before, bit := place.nodes, uint32(1)<<(uint32(n)%groupSize)
	if place.packet != packet {
		before = 0
	}
	*place = listeners{packet, before | bit}
	return before&bit == 0
}
