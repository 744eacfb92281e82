package toolkit

import (
	"time"

	"manetsweep/kernel"
)

// floodBits is a forgetful memory of floods that keeps no notes. It takes one bit for each node and
// flood, so that it stays in the CPU's cache even in a large network.
type floodBits struct {
	net    *kernel.Net
	memory time.Duration
	floods *kernel.Table[kernel.Flood, groupBits] // what the table calls a node is here a group of 64 nodes
}

// groupBits says which nodes of a group remember a flood. Each will forget it at the next sweep or at
// the one after. So two sets of nodes are enough: one for sweeps with even numbers, and one for odd.
type groupBits [2]struct {
	nodes     uint64
	forgotten time.Duration
}

func newFloodBits(net *kernel.Net, memory time.Duration) *floodBits {
	floods := kernel.NewTable[kernel.Flood, groupBits](net)
	floods.KeepDeparted() // a group outlives the node that has its number
	return &floodBits{net: net, memory: memory, floods: floods}
}

func (b *floodBits) knows(n kernel.Node, flood kernel.Flood) bool {
	if sets := b.floods.Get(n/64, flood); sets != nil {
		for _, set := range sets {
			if set.nodes&(1<<(n&63)) != 0 && set.forgotten > b.net.Now() {
				return true
			}
		}
	}
	return false
}

// visit remembers a flood at node n. It reports whether it was new, and when it will be forgotten.
func (b *floodBits) visit(n kernel.Node, flood kernel.Flood) (first bool, forgotten time.Duration) {
	now, group, bit := b.net.Now(), n/64, uint64(1)<<(n&63)
	sets := b.floods.Get(group, flood)
	if sets == nil {
		for old, sets := range b.floods.All(group) {
			if max(sets[0].forgotten, sets[1].forgotten) > now {
				break
			}
			b.floods.Delete(group, old)
		}
		sets, _ = b.floods.Ensure(group, flood)
	}
	for _, set := range sets {
		if set.nodes&bit != 0 && set.forgotten > now {
			return false, set.forgotten
		}
	}
	forgotten = NextMultiple(now+b.memory, b.memory)
	set := &sets[forgotten/b.memory&1]
	if set.forgotten != forgotten {
		set.nodes, set.forgotten = 0, forgotten
	}
	set.nodes |= bit
	return true, forgotten
}
