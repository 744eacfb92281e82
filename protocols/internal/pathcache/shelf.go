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

// A shelf is one node's numbered slots for paths. Its index lets every operation look only at the
// slots that can matter.
type shelf struct {
	used, all uint64
	paths     []octet // stride for each slot
	stride    int
	victim    int
	length    [MaxSlots]uint8

	// The slots by their length, unless that is 0; by the last six bits of their first hop; and by the
	// last byte of each node that they visit.
	ofLength [maxHops + 1]uint64
	starting [64]uint64
	visits   [256]uint64
}

func newShelves(nodes, slots, hops int) []shelf {
	stride := octets(hops)
	shelves, paths := make([]shelf, nodes), make([]octet, nodes*slots*stride)
	for n := range shelves {
		shelves[n] = shelf{all: 1<<slots - 1, paths: paths[n*slots*stride:][:slots*stride], stride: stride}
	}
	return shelves
}

func (s *shelf) reset() {
	if s.used != 0 || s.victim != 0 {
		*s = shelf{all: s.all, paths: s.paths, stride: s.stride}
	}
}

func lowest(slots uint64) int { return bits.TrailingZeros64(slots) & (MaxSlots - 1) }

// octet returns the octet that holds one hop of a slot's path.
func (s *shelf) octet(slot, hop int) *octet { return &s.paths[slot*s.stride+hop>>3] }

func (s *shelf) hop(slot, i int) kernel.Node { return s.octet(slot, i).hop(i) }

func (s *shelf) hops(slot int) int { return int(s.length[slot&(MaxSlots-1)]) }

// through returns the slots whose paths may lead through a node.
func (s *shelf) through(node kernel.Node) uint64 { return s.visits[uint8(node)] }

// alike returns the slots whose paths may be the start of some hops, or start with them. It seldom
// includes another: that would have to visit the same nodes in another order.
func (s *shelf) alike(hops []kernel.Node) uint64 {
	slots := s.starting[hops[0]&63]
	var ended uint64
	for i := 1; i < len(hops); i++ {
		ended |= s.ofLength[i&maxHops]
		slots &= s.through(hops[i]) | ended
	}
	return slots
}

// distance returns the hops to a node along a slot's path, or 0 if it is not on it.
func (s *shelf) distance(slot int, node kernel.Node) int {
	sought := repeated(node)
	for i := 0; i < s.hops(slot); i += 8 {
		o := s.octet(slot, i)
		if lane := firstLane(zeroLanes(o[0]^sought), zeroLanes(o[1]^sought)); lane < 8 {
			return i + lane + 1
		}
	}
	return 0
}

// agrees reports whether one of a slot's path and another is the start of the other.
func (s *shelf) agrees(slot int, path *Path) bool {
	last := min(s.hops(slot), len(path.hops)) - 1
	for i := 8; i <= last; i += 8 {
		if *s.octet(slot, i-8) != path.octets[i>>3-1] {
			return false
		}
	}
	a, b, shared := s.octet(slot, last), &path.octets[last>>3&7], &upTo[last&7]
	return (a[0]^b[0])&shared[0]|(a[1]^b[1])&shared[1] == 0
}

// put stores a path in a slot that is empty, or holds the start of it.
func (s *shelf) put(slot int, path *Path) {
	for i := 0; i < len(path.hops); i += 8 {
		o := s.octet(slot, i)
		*o = path.octets[i>>3&7]
		s.mark(o, 1<<(slot&63))
	}
	s.used |= 1 << (slot & 63)
	s.starting[path.hops[0]&63] |= 1 << (slot & 63)
	s.setLength(slot, len(path.hops))
}

// remove empties a slot that has a path.
func (s *shelf) remove(slot int) {
	s.unmarkAll(slot)
	s.used &^= 1 << (slot & 63)
	s.starting[s.hop(slot, 0)&63] &^= 1 << (slot & 63)
	s.setLength(slot, 0)
}

// shorten keeps only the first hops of the path in a slot, and at least one.
func (s *shelf) shorten(slot, hops int) {
	s.unmarkAll(slot) // a node that stays may share its last byte with one that goes
	s.octet(slot, hops-1).endAt(hops - 1)
	for i := 0; i < hops; i += 8 {
		s.mark(s.octet(slot, i), 1<<(slot&63))
	}
	s.setLength(slot, hops)
}

func (s *shelf) setLength(slot, hops int) {
	s.ofLength[s.hops(slot)&maxHops] &^= 1 << (slot & 63)
	s.ofLength[hops&maxHops] |= 1 << (slot & 63)
	s.length[slot&63] = uint8(hops)
}

func (s *shelf) mark(o *octet, bit uint64) {
	for _, word := range o {
		s.visits[uint8(word)] |= bit
		s.visits[uint8(word>>16)] |= bit
		s.visits[uint8(word>>32)] |= bit
		s.visits[uint8(word>>48)] |= bit
	}
}

func (s *shelf) unmarkAll(slot int) {
	others := ^(uint64(1) << (slot & 63))
	for i := 0; i < s.hops(slot); i += 8 {
		for _, word := range s.octet(slot, i) {
			s.visits[uint8(word)] &= others
			s.visits[uint8(word>>16)] &= others
			s.visits[uint8(word>>32)] &= others
			s.visits[uint8(word>>48)] &= others
		}
	}
}

// crossing returns the slots whose paths may cross a link.
func (s *shelf) crossing(owner, from, to kernel.Node) uint64 {
	if from == owner {
		return s.starting[to&63]
	}
	return s.through(from) & s.through(to)
}

// cut ends the paths in some slots where they would cross a link.
func (s *shelf) cut(slots uint64, owner, from, to kernel.Node) {
	for ; slots != 0; slots &= slots - 1 {
		slot := lowest(slots)
		switch hops := s.distance(slot, to); {
		case hops == 1 && from == owner:
			s.remove(slot)
		case hops > 1 && s.hop(slot, hops-2) == from:
			s.shorten(slot, hops-1)
		}
	}
}

// appendRoute appends the owner and the first hops of a slot's path.
func (s *shelf) appendRoute(route []kernel.Node, owner kernel.Node, slot, hops int) []kernel.Node {
	route = append(route, owner)
	for i := range hops {
		route = append(route, s.hop(slot, i))
	}
	return route
}
