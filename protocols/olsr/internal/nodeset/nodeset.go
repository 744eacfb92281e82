// Package nodeset holds sets of nodes as bits, 64 nodes to a word.
package nodeset

import (
	"iter"
	"math/bits"

	"manetsweep/kernel"
)

// A Set has a bit for every node of the network. Sets that meet in one operation have one length.
type Set []uint64

// Words returns the length of a [Set].
func Words(nodes int) int { return (nodes + 63) / 64 }

// New returns an empty set.
func New(nodes int) Set { return make(Set, Words(nodes)) }

func bit(n kernel.Node) uint64 { return 1 << (n & 63) }

// Has reports whether a node is a member.
func (s Set) Has(n kernel.Node) bool { return s[n>>6]&bit(n) != 0 }

// Add makes a node a member.
func (s Set) Add(n kernel.Node) { s[n>>6] |= bit(n) }

// AddAll adds the members of p.
func (s Set) AddAll(p Packed) {
	for _, w := range p {
		s[w.index] |= w.bits
	}
}

// Tally adds the members of p, and puts those that were members already in again.
func (s Set) Tally(p Packed, again Set) {
	for _, w := range p {
		again[w.index] |= s[w.index] & w.bits
		s[w.index] |= w.bits
	}
}

// Absorb adds the members of fresh, leaves in it only those that were new, and reports whether any was.
func (s Set) Absorb(fresh Set) bool {
	var added uint64
	for i, members := range fresh {
		fresh[i], s[i], added = members&^s[i], s[i]|members, added|members&^s[i]
	}
	return added != 0
}

// All visits the members in order.
func (s Set) All() iter.Seq[kernel.Node] {
	return func(yield func(kernel.Node) bool) {
		for index, left := range s {
			for ; left != 0; left &= left - 1 {
				if !yield(kernel.Node(index<<6 + bits.TrailingZeros64(left))) {
					return
				}
			}
		}
	}
}

// Pack appends the set's members to p, which must be empty.
func (s Set) Pack(p Packed) Packed {
	for index, members := range s {
		if members != 0 {
			p = append(p, Word{members, int32(index)})
		}
	}
	return p
}

// A Packed set has only the words that have members, so its size does not depend on the network's.
type Packed []Word

// A Word is a part of a [Packed] set.
type Word struct {
	bits  uint64
	index int32
}

func (w Word) lowest(members uint64) kernel.Node {
	return kernel.Node(w.index<<6) + kernel.Node(bits.TrailingZeros64(members))
}

// Has reports whether a node is a member.
func (w Word) Has(n kernel.Node) bool { return w.index == int32(n>>6) && w.bits&bit(n) != 0 }

// Empty reports whether the word has no member.
func (w Word) Empty() bool { return w.bits == 0 }

// Split returns the word's members that p has too, and the others.
func (w Word) Split(p Packed) (inside, outside Word) {
	shared := w.bits & p.word(w.index)
	return Word{shared, w.index}, Word{w.bits ^ shared, w.index}
}

func (p Packed) word(index int32) uint64 {
	for _, w := range p {
		if w.index == index {
			return w.bits
		}
	}
	return 0
}

// Has reports whether a node is a member.
func (p Packed) Has(n kernel.Node) bool { return p.word(int32(n>>6))&bit(n) != 0 }

// Outside returns how many members s lacks.
func (p Packed) Outside(s Set) (count int) {
	for _, w := range p {
		count += bits.OnesCount64(w.bits &^ s[w.index])
	}
	return count
}

// All visits the members in order.
func (p Packed) All() iter.Seq[kernel.Node] {
	return func(yield func(kernel.Node) bool) {
		for _, w := range p {
			for left := w.bits; left != 0; left &= left - 1 {
				if !yield(w.lowest(left)) {
					return
				}
			}
		}
	}
}
