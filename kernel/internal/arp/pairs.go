package arp

import (
	"math/bits"

	"manetsweep/internal/memory"
	"manetsweep/kernel/internal/link"
)

// pairs is a set of neighbours for each node. Every unicast asks it, so the first 256 neighbours have
// a bit each. The rest are in one hash table, until a bit for every pair would take no more memory.
type pairs struct {
	nodes, width int      // width: how many neighbours have bits
	bits         []uint64 // a row for each node
	slots        []uint64 // 0 is empty; at most half are not
	used         int
}

func newPairs(nodes int) pairs {
	const width = 256
	return pairs{nodes: nodes, width: width, bits: make([]uint64, nodes*width/64), slots: make([]uint64, 1<<bits.Len(uint(nodes)))}
}

func (s *pairs) reset() {
	clear(s.bits)
	clear(s.slots)
	s.used = 0
}

func keyOf(n, neighbour link.Node) uint64 { return uint64(n)<<32 | uint64(neighbour) }

// slot returns where a key is, or belongs.
func (s *pairs) slot(key uint64) *uint64 {
	mask := uint64(len(s.slots) - 1)
	for i := key * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i++ {
		if slot := &s.slots[i&mask]; *slot == key || *slot == 0 {
			return slot
		}
	}
}

func (s *pairs) word(n, neighbour link.Node) *uint64 {
	return &s.bits[uint(int(n)*s.width+int(neighbour))/64]
}

func (s *pairs) has(n, neighbour link.Node) bool {
	if uint(neighbour) < uint(s.width) {
		return *s.word(n, neighbour)>>(neighbour&63)&1 != 0
	}
	return *s.slot(keyOf(n, neighbour)) != 0
}

// add takes a pair that is not in the set.
func (s *pairs) add(n, neighbour link.Node) {
	if int(neighbour) < s.width {
		*s.word(n, neighbour) |= 1 << (neighbour & 63)
		return
	}
	*s.slot(keyOf(n, neighbour)) = keyOf(n, neighbour)
	s.used++
	if 2*s.used > len(s.slots) {
		s.grow()
	}
}

// grow doubles the hash table, or moves its pairs to bits.
func (s *pairs) grow() {
	old, words := *s, (s.nodes+63)/64
	s.used = 0
	if 2*len(old.slots) < s.nodes*words {
		s.slots = memory.Make[uint64](2 * len(old.slots))
	} else {
		s.width, s.bits, s.slots = 64*words, memory.Make[uint64](s.nodes*words), nil
		for n := range s.nodes {
			copy(s.bits[n*words:], old.bits[n*old.width/64:][:old.width/64])
		}
	}
	for _, key := range old.slots {
		if key != 0 {
			s.add(link.Node(key>>32), link.Node(uint32(key)))
		}
	}
}
