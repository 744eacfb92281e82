package pathcache

import (
	"bytes"
	"iter"
	"unsafe"

	"manetsweep/kernel"
)

// The scans of a shelf, for any CPU. scan_amd64.s has each for AVX2, with the same results.

// matchPortable returns node n's slots whose paths start with some hops, and those whose paths are
// the start of them, as an empty one is. The latter include the slots that the shelf does not use.
func (s *shelves) matchPortable(n kernel.Node, hops []kernel.Node) (covering, covered uint64) {
	rows := s.hops(n)
	for slot, length := range s.lengths(n) {
		if length > 0 && rows[0][slot] != uint8(hops[0]) {
			continue
		}
		shared := 0
		for shared < min(int(length), len(hops)) && s.hop(rows, slot, shared) == hops[shared] {
			shared++
		}
		if shared == len(hops) {
			covering |= 1 << slot
		}
		if shared == int(length) {
			covered |= 1 << slot
		}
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
	for slot, i := range s.visits(n, node) {
		through, before[slot] = through|1<<slot, uint8(i)
		if nearest == 0 || before[lowest(nearest)] == uint8(i) {
			nearest |= 1 << slot
		}
	}
	return through, nearest
}

// cutPortable ends node n's paths where they would cross a link.
func (s *shelves) cutPortable(n, from, to kernel.Node) {
	for slot, i := range s.visits(n, to) {
		if i == 0 && from == n || i > 0 && s.hop(s.hops(n), slot, i-1) == from {
			s.lengths(n)[slot] = uint8(i)
		}
	}
}

// visits yields the slot and the hop wherever node n's paths visit a node, the earliest hops first.
func (s *shelves) visits(n, node kernel.Node) iter.Seq2[int, int] {
	return func(yield func(slot, i int) bool) {
		lengths, rows := s.lengths(n), s.hops(n)
		low := unsafe.Slice(&rows[0][0], int(s.states[n].depth)*MaxSlots)
		for at := 0; ; at++ {
			skipped := bytes.IndexByte(low[at:], uint8(node))
			if skipped < 0 {
				return
			}
			at += skipped
			if slot, i := at%MaxSlots, at/MaxSlots; i < int(lengths[slot]) && s.hop(rows, slot, i) == node && !yield(slot, i) {
				return
			}
		}
	}
}
