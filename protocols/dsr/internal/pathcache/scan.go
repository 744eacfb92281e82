package pathcache

import (
	"encoding/binary"
	"slices"

	"manetsweep/kernel"
)

// The scans of a shelf, for any CPU. The assembly has each for AVX2 and for NEON, with the same results.
// There is none for AVX-512, which would gain under 5%.

// A word has the bytes of eight slots of a row. Comparing words gives 1 or 0 in each byte.
type word uint64

const ones word = 0x0101_0101_0101_0101

func (r *row) word(first int) word { return word(binary.LittleEndian.Uint64(r[first&(MaxSlots-8):])) }

// repeated has the low byte of a number in every place.
func repeated(node kernel.Node) word { return word(uint8(node)) * ones }

func (w word) zero() word { return ^(w&(0x7f*ones) + 0x7f*ones | w) >> 7 & ones }

// atLeast is for bytes below 128.
func (w word) atLeast(other word) word { return (w | 0x80*ones - other) >> 7 & ones }

// slots turns a comparison into a set.
func (w word) slots(first int) uint64 { return uint64(w) * 0x0102_0408_1020_4080 >> 56 << (first & 63) }

// holding returns the slots of the shelf that have a node's low byte in a row.
func (s *shelves) holding(r *row, node kernel.Node) (slots uint64) {
	sought := repeated(node)
	for first := 0; first < s.slots; first += 8 {
		slots |= (r.word(first) ^ sought).zero().slots(first)
	}
	return slots
}

// matchPortable returns node n's slots whose paths start with some hops, and those whose paths are
// the start of them, as an empty one is. The latter may include slots that the shelf does not use.
func (s *shelves) matchPortable(n kernel.Node, hops []kernel.Node) (covering, covered uint64) {
	rows, lengths := s.hops(n), s.lengths(n)
	for first := 0; first < s.slots; first += 8 {
		length, same, shared := lengths.word(first), ones, word(0)
		for i, node := range hops {
			differs := rows[i].word(first) ^ repeated(node)
			if s.high > 0 {
				differs |= rows[i+s.high].word(first) ^ repeated(node>>8)
			}
			same &= differs.zero()
			shared += same
		}
		covering |= (same & length.atLeast(shared)).slots(first)
		covered |= shared.atLeast(length).slots(first)
	}
	return covering, covered
}

// addPortable stores a path at some nodes: in the first slot that is empty, holds the start of it or
// already covers it. Failing that, the slots take turns to give way.
func (s *shelves) addPortable(nodes, hops []kernel.Node) {
	for _, n := range nodes {
		covering, covered := s.matchPortable(n, hops)
		switch fitting := (covering | covered) & s.all; {
		case fitting == 0:
			victim := &s.states[n].victim
			s.put(n, int(*victim), hops)
			*victim = (*victim + 1) % uint8(s.slots)
		case covering&(1<<lowest(fitting)) == 0:
			s.put(n, lowest(fitting), hops)
		}
	}
}

// locatePortable returns node n's slots whose paths lead through a node, and those of them that get
// there in the fewest hops. For each, it notes how many hops come before the node's.
func (s *shelves) locatePortable(n, node kernel.Node, before *row) (through, nearest uint64) {
	rows, lengths := s.hops(n), s.lengths(n)
	for i := range int(s.states[n].depth) {
		for slots := s.holding(&rows[i], node); slots != 0; slots &= slots - 1 {
			if slot := lowest(slots); i < int(lengths[slot]) && s.hop(rows, slot, i) == node {
				through, before[slot] = through|1<<slot, uint8(i)
				if nearest == 0 || before[lowest(nearest)] == uint8(i) {
					nearest |= 1 << slot
				}
			}
		}
	}
	return through, nearest
}

// cutPortable ends node n's paths where they would cross a link.
func (s *shelves) cutPortable(n, from, to kernel.Node) {
	rows, lengths, depth, changed := s.hops(n), s.lengths(n), &s.states[n].depth, false
	for i := range int(*depth) {
		for slots := s.holding(&rows[i], to); slots != 0; slots &= slots - 1 {
			slot, previous := lowest(slots), n
			if i > 0 {
				previous = s.hop(rows, slot, i-1)
			}
			if previous == from && i < int(lengths[slot]) && s.hop(rows, slot, i) == to {
				lengths[slot], changed = uint8(i), true
			}
		}
	}
	if changed {
		*depth = slices.Max(lengths[:])
	}
}
