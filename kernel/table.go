package kernel

import (
	"iter"
	"math/bits"
	"unsafe"

	"manetsweep/internal/memory"
)

// A Table gives every node a map from K to V: its routes, say, or its neighbours. Unlike a Go map
// it allocates nothing once warm, lists entries in a repeatable order, and takes memory only for
// the entries that exist. A pointer to a value stays valid until its entry is deleted. Tables are
// emptied before each replication, and a node's entries may be deleted once it has left for good.
type Table[K ~int | ~int32 | ~int64 | ~uint32, V any] struct {
	buckets []*entry[K, V]
	mask    uint64
	size    int
	lists   []entryList[K, V]
	entries pool[entry[K, V]]
	keep    bool // see KeepDeparted
	loaded  byte // keeps the compiler from dropping the reads of preload
}

// All nodes share one hash table, whose buckets are linked lists of entries. Each entry is also in a list of
// its node's entries, which gives them their order.
type entry[K, V any] struct {
	key          K
	node         Node
	chain        *entry[K, V] // the next entry in its bucket
	older, newer *entry[K, V] // its neighbours in its node's list
	value        V
}

type entryList[K, V any] struct {
	oldest, newest *entry[K, V]
	size           int
}

// anyTable is what the kernel does with every [Table].
type anyTable interface {
	reset()
	forget(n Node)
	preload(nodes []int32, key Node)
}

// NewTable declares a table.
func NewTable[K ~int | ~int32 | ~int64 | ~uint32, V any](net *Net) *Table[K, V] {
	net.mustBeBuilding("NewTable")
	t := &Table[K, V]{lists: make([]entryList[K, V], net.Nodes())}
	nodes := net.Nodes()
	if net.presence.stays != nil { // few of them may be present at a time
		nodes = min(nodes, smallNetwork)
	}
	t.rehash(1 << bits.Len(uint(8*nodes)))
	net.tables = append(net.tables, t)
	return t
}

func (t *Table[K, V]) reset() {
	if t.size > 0 {
		clear(t.buckets)
		clear(t.lists)
	}
	t.size = 0
	t.entries.reset()
}

// KeepDeparted keeps the entries of nodes that have left for good, which are otherwise deleted.
//
// Deprecated: only sweep itself needs this.
func (t *Table[K, V]) KeepDeparted() { t.keep = true }

func (t *Table[K, V]) forget(n Node) {
	if t.keep {
		return
	}
	for key := range t.All(n) {
		t.Delete(n, key)
	}
}

// bucket hashes the key, and then adds the node. So the buckets of all nodes for one key lie side by side
// in memory, which is fast because a flood or a flow asks many nodes for the same key.
func (t *Table[K, V]) bucket(n Node, key K) **entry[K, V] {
	return &t.buckets[(uint64(key)*0x9e3779b97f4a7c15>>36+uint64(n))&t.mask]
}

// preload brings some nodes' entries for a key into the CPU's cache, if the whole table does not fit there.
// The reads in this loop overlap in time, whereas a protocol's handlers would wait for them one by one.
// Floods do without it, as they would gain at most 6%, at 5,000 nodes.
func (t *Table[K, V]) preload(nodes []int32, key Node) {
	const cacheBytes, lineBytes = 1 << 21, 64
	size := int(unsafe.Sizeof(entry[K, V]{}))
	if t.size*size < cacheBytes {
		return
	}
	var sum byte
	for _, n := range nodes {
		if e := *t.bucket(Node(n), K(key)); e != nil {
			bytes := unsafe.Slice((*byte)(unsafe.Pointer(e)), size)
			sum += bytes[0] + bytes[min(lineBytes, size-1)] + bytes[size-1]
		}
	}
	t.loaded = sum
}

// Get returns node n's value for a key, or nil.
func (t *Table[K, V]) Get(n Node, key K) *V {
	for e := *t.bucket(n, key); e != nil; e = e.chain {
		if e.key == key && e.node == n {
			return &e.value
		}
	}
	return nil
}

// Ensure returns node n's value for a key, and whether it had to add it, as a zero value.
func (t *Table[K, V]) Ensure(n Node, key K) (value *V, added bool) {
	value = t.Get(n, key)
	if value != nil {
		return value, false
	}
	t.size++
	// Four buckets for each entry make searches short. A huge table has only one for each, to save memory.
	if t.size > len(t.buckets) || 4*t.size > len(t.buckets) && len(t.buckets) < 1<<21 {
		t.rehash(2 * len(t.buckets))
	}
	e, bucket, list := t.entries.take(), t.bucket(n, key), &t.lists[n]
	var zero V
	e.key, e.node, e.chain, e.value, e.older, e.newer = key, n, *bucket, zero, list.newest, nil
	if list.newest == nil {
		list.oldest = e
	} else {
		list.newest.newer = e
	}
	*bucket, list.newest = e, e
	list.size++
	return &e.value, true
}

func (t *Table[K, V]) rehash(buckets int) {
	t.buckets, t.mask = memory.Make[*entry[K, V]](buckets), uint64(buckets-1)
	for _, list := range t.lists {
		for e := list.oldest; e != nil; e = e.newer {
			bucket := t.bucket(e.node, e.key)
			e.chain, *bucket = *bucket, e
		}
	}
}

// Delete removes node n's entry for a key, if it has one.
func (t *Table[K, V]) Delete(n Node, key K) {
	link := t.bucket(n, key)
	for *link != nil && ((*link).key != key || (*link).node != n) {
		link = &(*link).chain
	}
	e, list := *link, &t.lists[n]
	if e == nil {
		return
	}
	*link = e.chain
	if e.older == nil {
		list.oldest = e.newer
	} else {
		e.older.newer = e.newer
	}
	if e.newer == nil {
		list.newest = e.older
	} else {
		e.newer.older = e.older
	}
	list.size--
	t.size--
	t.entries.give(e)
}

// Len returns how many entries node n has.
func (t *Table[K, V]) Len(n Node) int { return t.lists[n].size }

// All visits node n's entries, oldest first. The loop may delete the entry that it is at, but no
// other of that node's.
func (t *Table[K, V]) All(n Node) iter.Seq2[K, *V] {
	return func(yield func(K, *V) bool) {
		for e := t.lists[n].oldest; e != nil; {
			newer := e.newer
			if !yield(e.key, &e.value) {
				return
			}
			e = newer
		}
	}
}
