package toolkit

import (
	"time"

	"manetsweep/kernel"
)

// Floods is each node's memory of the floods that have reached it. A node keeps a note V on each: the
// best copy so far, say. Use struct{} if there is nothing to note. The memory needs no Reset.
//
// A note is kept for a given time, and then until the next multiple of that time, as a periodic sweep
// would keep it. But a copy of a flood can wait in a queue for longer. The two constructors differ in
// what they make of such a late copy.
type Floods[V any] struct {
	net    *kernel.Net
	memory time.Duration
	notes  *kernel.Table[kernel.Flood, sighting[V]]
	past   *kernel.Table[kernel.Node, kernel.Flood] // by origin, the last flood forgotten; nil if forgetful
	bits   *floodBits                               // takes the place of both if forgetful and V is struct{}
	empty  V
}

type sighting[V any] struct {
	forgotten time.Duration
	origin    kernel.Node
	note      V
}

// NewFloods declares a memory that never takes a late copy for a new flood. An origin's floods have
// rising numbers, so a node only has to know the last one of each origin that it has forgotten.
func NewFloods[V any](net *kernel.Net, memory time.Duration) *Floods[V] {
	return &Floods[V]{
		net: net, memory: memory,
		notes: kernel.NewTable[kernel.Flood, sighting[V]](net),
		past:  kernel.NewTable[kernel.Node, kernel.Flood](net),
	}
}

// NewForgetfulFloods declares a memory that takes a late copy for a new flood, as ns-2's AODV does. In a
// congested network, one flood may then go round many times. This memory ignores origins.
func NewForgetfulFloods[V any](net *kernel.Net, memory time.Duration) *Floods[V] {
	f := &Floods[V]{net: net, memory: memory}
	if _, noNotes := any(&f.empty).(*struct{}); noNotes {
		f.bits = newFloodBits(net, memory)
	} else {
		f.notes = kernel.NewTable[kernel.Flood, sighting[V]](net)
	}
	return f
}

// Visit remembers that a flood has reached node n, and reports whether this is its first copy. It
// returns the node's note, which is zero at the first copy, and nil at a late one.
func (f *Floods[V]) Visit(n, origin kernel.Node, flood kernel.Flood) (note *V, first bool) {
	if f.bits != nil {
		first, _ = f.bits.visit(n, flood)
		return &f.empty, first
	}
	if known := f.recall(n, flood); known != nil {
		return &known.note, false
	}
	f.forgetOld(n)
	if f.past != nil {
		if last := f.past.Get(n, origin); last != nil && flood <= *last {
			return nil, false
		}
	}
	added, _ := f.notes.Ensure(n, flood)
	added.forgotten, added.origin = NextMultiple(f.net.Now()+f.memory, f.memory), origin
	return &added.note, true
}

// Once is Visit for a node that ignores every copy but the first. It is faster, because the kernel
// may then not hand over the other copies at all.
func (f *Floods[V]) Once(n, origin kernel.Node, flood kernel.Flood) (first bool) {
	var forgotten time.Duration
	if f.bits != nil {
		first, forgotten = f.bits.visit(n, flood)
	} else {
		_, first = f.Visit(n, origin, flood)
		if !first {
			return false
		}
		forgotten = f.recall(n, flood).forgotten
	}
	f.net.MuteFlood(n, flood, forgotten)
	return first
}

// Note returns node n's note on a flood, or nil if it has none. It changes nothing.
func (f *Floods[V]) Note(n kernel.Node, flood kernel.Flood) *V {
	if f.bits != nil {
		if f.bits.knows(n, flood) {
			return &f.empty
		}
	} else if known := f.recall(n, flood); known != nil {
		return &known.note
	}
	return nil
}

func (f *Floods[V]) recall(n kernel.Node, flood kernel.Flood) *sighting[V] {
	if known := f.notes.Get(n, flood); known != nil && known.forgotten > f.net.Now() {
		return known
	}
	return nil
}

func (f *Floods[V]) forgetOld(n kernel.Node) {
	for flood, old := range f.notes.All(n) {
		if old.forgotten > f.net.Now() {
			return
		}
		if f.past != nil {
			last, _ := f.past.Ensure(n, old.origin)
			*last = max(*last, flood)
		}
		f.notes.Delete(n, flood)
	}
}
