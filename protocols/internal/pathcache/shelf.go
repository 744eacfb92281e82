// Package pathcache stores the source routes that nodes know. Every path starts at the node that
// owns it, and gives a route to each node along it. Paths are passed in as their hops, without
// the owner; routes come back with it.
package pathcache

import (
	"math/bits"

	"manetsweep/kernel"
)

// MaxSlots is the most paths on a shelf: a set of slots is the bits of one word.
const MaxSlots = 64

const (
	maxBuckets   = 256
	startBuckets = 64
	lengths      = 64 // a path has fewer hops
)

// A shelf is one node's numbered slots for paths. Its index lets every operation look only at the
// slots that can matter.
type shelf struct {
	used, all uint64
	// visits has, for each bucket of nodes, the slots whose paths lead through any of them. In a
	// network of up to maxBuckets nodes each has its own.
	visits []uint64
	hops   []uint16 // stride for each slot
	stride int
	length [MaxSlots]uint8
	// The slots by the bucket of their first hop, and by their length, unless that is 0.
	starting [startBuckets]uint64
	ofLength [lengths]uint64
}

func newShelves(nodes, slots, maxHops int) []shelf {
	buckets := min(1<<bits.Len(uint(nodes-1)), maxBuckets)
	visits, hops := make([]uint64, nodes*buckets), make([]uint16, nodes*slots*maxHops)
	shelves := make([]shelf, nodes)
	for n := range shelves {
		shelves[n] = shelf{
			all:    1<<slots - 1,
			visits: visits[n*buckets:][:buckets],
			hops:   hops[n*slots*maxHops:][:slots*maxHops],
			stride: maxHops,
		}
	}
	return shelves
}

func (s *shelf) reset() {
	if s.used != 0 {
		*s = shelf{all: s.all, visits: s.visits, hops: s.hops, stride: s.stride}
		clear(s.visits)
	}
}

func lowest(slots uint64) int { return bits.TrailingZeros64(slots) & (MaxSlots - 1) }

func (s *shelf) path(slot int) []uint16 { return s.hops[slot*s.stride:][:s.length[slot]] }

// through returns the slots whose paths may lead through a node.
func (s *shelf) through(node kernel.Node) uint64 { return s.visits[int(node)&(len(s.visits)-1)] }

// alike returns the slots whose paths may be the start of some hops, or start with them. It seldom
// includes another: that would have to visit the same buckets in another order.
func (s *shelf) alike(hops []kernel.Node) uint64 {
	slots, visits := s.starting[hops[0]&(startBuckets-1)], s.visits
	var ended uint64
	for i := 1; i < len(hops); i++ {
		ended |= s.ofLength[i&(lengths-1)]
		slots &= visits[int(hops[i])&(len(visits)-1)] | ended
	}
	return slots
}

// distance returns the hops to a node along a slot's path, or 0 if it is not on it.
func (s *shelf) distance(slot int, node kernel.Node) int {
	for i, hop := range s.path(slot) {
		if hop == uint16(node) {
			return i + 1
		}
	}
	return 0
}

// shared returns how many hops at the start a slot's path has in common with another.
func (s *shelf) shared(slot int, hops []kernel.Node) int {
	path := s.path(slot)
	for i, hop := range path {
		if i == len(hops) || hop != uint16(hops[i]) {
			return i
		}
	}
	return len(path)
}

// extend adds at least one hop to the path in a slot, which may be empty.
func (s *shelf) extend(slot int, hops []kernel.Node) {
	room, visits, bit := s.hops[slot*s.stride+int(s.length[slot]):][:len(hops)], s.visits, uint64(1)<<slot
	for i, hop := range hops {
		room[i] = uint16(hop)
		visits[int(hop)&(len(visits)-1)] |= bit
	}
	if s.length[slot] == 0 {
		s.used |= bit
		s.starting[hops[0]&(startBuckets-1)] |= bit
	}
	s.setLength(slot, int(s.length[slot])+len(hops))
}

func (s *shelf) setLength(slot, hops int) {
	s.ofLength[s.length[slot]&(lengths-1)] &^= 1 << slot
	s.ofLength[hops&(lengths-1)] |= 1 << slot
	s.length[slot] = uint8(hops)
}

// truncate keeps only the first hops of the path in a slot.
func (s *shelf) truncate(slot, hops int) {
	path, visits, bit := s.path(slot), s.visits, uint64(1)<<slot
	for _, hop := range path[hops:] {
		visits[int(hop)&(len(visits)-1)] &^= bit
	}
	if len(visits) == maxBuckets {
		for _, hop := range path[:hops] { // it may share a bucket with one that went
			visits[int(hop)&(len(visits)-1)] |= bit
		}
	}
	if s.setLength(slot, hops); hops == 0 {
		s.used &^= bit
		s.starting[path[0]&(startBuckets-1)] &^= bit
	}
}

// crossing returns the slots whose paths may cross a link.
func (s *shelf) crossing(owner, from, to kernel.Node) uint64 {
	if from == owner {
		return s.starting[to&(startBuckets-1)]
	}
	return s.through(from) & s.through(to)
}

// cut ends every path where it would cross a link.
func (s *shelf) cut(owner, from, to kernel.Node) {
	for slots := s.crossing(owner, from, to); slots != 0; slots &= slots - 1 {
		slot, before := lowest(slots), uint16(owner)
		for i, hop := range s.path(slot) {
			if hop == uint16(to) {
				if before == uint16(from) {
					s.truncate(slot, i)
				}
				break
			}
			before = hop
		}
	}
}

// appendRoute appends the owner and the first hops of a slot's path.
func (s *shelf) appendRoute(route []kernel.Node, owner kernel.Node, slot, hops int) []kernel.Node {
	route = append(route, owner)
	for _, hop := range s.path(slot)[:hops] {
		route = append(route, kernel.Node(hop))
	}
	return route
}
