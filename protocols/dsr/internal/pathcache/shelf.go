// Package pathcache stores the source routes that nodes know. Every path starts at the node that
// owns it, and gives a route to each node along it. Paths are passed in as their hops, without
// the owner; routes come back with it.
//
// DSR searches its cache for nearly every packet that a node hears, so the layout is made for speed. A node's
// paths stand side by side in a grid of bytes, called its shelf. Each path is a column, called a slot, and
// row i holds the i-th hop of every path. One vector instruction then compares a node with a whole row.
package pathcache

import (
	"math/bits"

	"manetsweep/internal/memory"
	"manetsweep/kernel"
)

// MaxSlots is the most paths on a shelf: a set of slots is the bits of one word.
const MaxSlots = 64

// A row has a byte for each slot of a shelf.
type row [MaxSlots]uint8

// Shelves are the grids of all nodes.
//
// A node's first row has the lengths; 0 is an empty slot. Then comes a row for each hop, with the low
// bytes of the nodes' numbers, and in a large network as many again with the high bytes. Whatever
// lies beyond a path's length has no meaning.
type shelves struct {
	rows   []row
	stride int // rows for each node
	high   int // rows from a low byte to its high byte, or 0 if all of those are 0
	slots  int
	all    uint64 // the set of the slots
	states []state
	vector bool // the scans are those of the assembly
}

type state struct {
	victim uint8 // the slot that is overwritten next, if none is free
	depth  uint8 // no path is longer
}

func newShelves(nodes, slots, hops int) shelves {
	s := shelves{stride: 1 + hops, slots: slots, all: 1<<slots - 1, states: make([]state, nodes), vector: hasVectors()}
	if nodes > 256 {
		s.stride, s.high = 1+2*hops, hops
	}
	s.rows = memory.Make[row](nodes * s.stride)
	return s
}

func (s *shelves) reset() {
	for n := range kernel.Node(len(s.states)) {
		if s.states[n].depth > 0 {
			*s.lengths(n) = row{}
		}
	}
	clear(s.states)
}

// lowest returns the first of a set of slots.
func lowest(slots uint64) int { return bits.TrailingZeros64(slots) % MaxSlots }

func (s *shelves) lengths(n kernel.Node) *row { return &s.rows[int(n)*s.stride] }

// hops returns node n's rows from that of the first hop on.
func (s *shelves) hops(n kernel.Node) []row { return s.rows[int(n)*s.stride:][1:s.stride] }

func (s *shelves) hop(rows []row, slot, i int) kernel.Node {
	node := kernel.Node(rows[i][slot%MaxSlots])
	if s.high > 0 {
		node |= kernel.Node(rows[i+s.high][slot%MaxSlots]) << 8
	}
	return node
}

func (s *shelves) put(n kernel.Node, slot int, hops []kernel.Node) {
	rows := s.hops(n)
	s.lengths(n)[slot], s.states[n].depth = uint8(len(hops)), max(s.states[n].depth, uint8(len(hops)))
	for i, node := range hops {
		rows[i+s.high][slot] = uint8(node >> 8) // if there are no high bytes, the low one takes its place
		rows[i][slot] = uint8(node)
	}
}

// appendRoute appends node n and the first hops of one of its paths.
func (s *shelves) appendRoute(route []kernel.Node, n kernel.Node, slot, hops int) []kernel.Node {
	route = append(route, n)
	for i, rows := 0, s.hops(n); i < hops; i++ {
		route = append(route, s.hop(rows, slot, i))
	}
	return route
}
