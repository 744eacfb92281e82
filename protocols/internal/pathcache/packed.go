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
	last, keep := repeated(o.hop(i)), &upTo[i&7]
	o[0], o[1] = o[0]&keep[0]|last&^keep[0], o[1]&keep[1]|last&^keep[1]
}

// upTo has, for each lane, the bits of that one and of those before it.
var upTo = [8]octet{
	{1<<16 - 1, 0}, {1<<32 - 1, 0}, {1<<48 - 1, 0}, {1<<64 - 1, 0},
	{1<<64 - 1, 1<<16 - 1}, {1<<64 - 1, 1<<32 - 1}, {1<<64 - 1, 1<<48 - 1}, {1<<64 - 1, 1<<64 - 1},
}

// A Path is some hops, packed for a cache.
type Path struct {
	hops   []kernel.Node
	octets [(maxHops + 7) / 8]octet
}

// set packs at least one hop, and keeps a reference to the hops.
func (p *Path) set(hops []kernel.Node) *Path {
	p.hops = hops
	last := len(hops) - 1
	for i := 0; i <= last; i += 8 {
		var spare [8]kernel.Node
		eight := &spare
		if i+8 <= cap(hops) { // whatever lies beyond the last hop is overwritten below
			eight = (*[8]kernel.Node)(hops[i : i+8])
		} else {
			copy(spare[:], hops[i:])
		}
		p.octets[i>>3] = octet{word(eight[0], eight[1], eight[2], eight[3]), word(eight[4], eight[5], eight[6], eight[7])}
	}
	p.octets[last>>3].endAt(last)
	return p
}

func word(a, b, c, d kernel.Node) uint64 {
	return uint64(uint16(a)) | uint64(uint16(b))<<16 | uint64(uint16(c))<<32 | uint64(uint16(d))<<48
}
