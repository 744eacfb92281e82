package pathcache

import (
	"math/bits"

	"manetsweep/kernel"
)

// Paths are short, and of every length, so a loop over their hops would end where the CPU does not
// expect it. They are packed in octets instead, which are compared a word at a time. Most need one.

// An octet is eight hops of 16 bits. The last octet of a path is filled up with its last hop, which
// changes neither the nodes that the path visits nor where it first meets each.
type octet [2]uint64

const (
	maxHops  = 63
	eachLane = 0x0001_0001_0001_0001
)

func octets(hops int) int { return (hops + 7) >> 3 }

func repeated(node kernel.Node) uint64 { return uint64(uint16(node)) * eachLane }

// firstLane returns the first of eight lanes that has a bit set, or 8.
func firstLane(low, high uint64) int {
	inLow := bits.TrailingZeros64(low)
	return (inLow + bits.TrailingZeros64(high)&-(inLow>>6)) >> 4
}

// zeroLanes sets a bit in the first lane that is zero, and in none before it.
func zeroLanes(word uint64) uint64 { return (word - eachLane) &^ word & (eachLane << 15) }

func (o *octet) hop(i int) kernel.Node { return kernel.Node(uint16(o[i>>2&1] >> (i & 3 * 16))) }

// endAt makes a hop the last.
func (o *octet) endAt(i int) {
	last, kept := repeated(o.hop(i)), uint(i&7+1)*16
	low, high := ^uint64(0)<<kept, ^uint64(0)<<(max(kept, 64)-64)
	o[0], o[1] = o[0]&^low|last&low, o[1]&^high|last&high
}

// A Path is some hops, packed for a cache.
type Path struct {
	hops   []kernel.Node
	octets [(maxHops + 7) / 8]octet
}

// set packs hops, and keeps a reference to them.
func (p *Path) set(hops []kernel.Node) *Path {
	p.hops = hops
	last := len(hops) - 1
	four := func(i int) uint64 {
		return uint64(hops[min(i, last)]) | uint64(hops[min(i+1, last)])<<16 | uint64(hops[min(i+2, last)])<<32 | uint64(hops[min(i+3, last)])<<48
	}
	for i := range octets(len(hops)) {
		p.octets[i] = octet{four(8 * i), four(8*i + 4)}
	}
	return p
}
