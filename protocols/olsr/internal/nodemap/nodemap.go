// Package nodemap maps nodes to small values. It is for entries that every node has for every other,
// which outgrow the CPU's cache in a [kernel.Table]: here a look-up reads one place, and there is no order.
package nodemap

import (
	"math/bits"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/slab"
)

// A Map is a hash table with linear probing. The zero Map is empty. A pointer to a value is valid until
// the map next changes.
type Map[V any] struct {
	slots  []slot[V] // unless direct, a power of two and never all used
	used   int32
	direct bool // each node has the slot of its number
}

type slot[V any] struct {
	value V
	key   kernel.Node // the node plus 1, or 0 if unused
}

// A Store is the memory of some maps. After its Reset they must be zeroed.
type Store[V any] struct {
	slab.Slab[slot[V]]
	Nodes int // in the network
}

const leastSlots = 16

// find returns the slot that has a key, or else the one that would get it.
func (m *Map[V]) find(key kernel.Node) *slot[V] {
	if m.direct {
		return &m.slots[key-1]
	}
	i, _ := bits.Mul32(uint32(key)*0x9e3779b9, uint32(len(m.slots)))
	for m.slots[i].key != key && m.slots[i].key != 0 {
		i = (i + 1) & uint32(len(m.slots)-1)
	}
	return &m.slots[i]
}

// Get returns a node's value, or nil.
func (m *Map[V]) Get(n kernel.Node) *V {
	if m.used > 0 {
		if s := m.find(n + 1); s.key != 0 {
			return &s.value
		}
	}
	return nil
}

// Ensure returns a node's value, which it adds as a zero value if need be.
func (m *Map[V]) Ensure(store *Store[V], n kernel.Node) *V {
	if value := m.Get(n); value != nil {
		return value
	}
	m.used++
	if !m.direct && 4*int(m.used) > 3*len(m.slots) {
		m.rehash(store)
	}
	s := m.find(n + 1)
	s.key = n + 1
	return &s.value
}

// DeleteFunc removes the entries that doomed is true of, and frees the memory that they took.
func (m *Map[V]) DeleteFunc(store *Store[V], doomed func(kernel.Node, *V) bool) {
	before := m.used
	for i := range m.slots {
		if s := &m.slots[i]; s.key != 0 && doomed(s.key-1, &s.value) {
			*s = slot[V]{}
			m.used--
		}
	}
	if m.used == 0 {
		store.Free(&m.slots)
		m.direct = false
	} else if m.used < before && (!m.direct || 8*int(m.used) < len(m.slots)) {
		m.rehash(store)
	}
}

func (m *Map[V]) rehash(store *Store[V]) {
	old := m.slots
	size := max(leastSlots, 1<<bits.Len(uint(4*m.used/3)))
	m.direct = 2*size >= store.Nodes
	if m.direct {
		size = store.Nodes
	}
	m.slots = store.Take(size)
	clear(m.slots)
	for _, s := range old {
		if s.key != 0 {
			*m.find(s.key) = s
		}
	}
	store.Free(&old)
}
