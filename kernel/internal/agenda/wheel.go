package agenda

import (
	"math/bits"
	"time"

	"manetsweep/internal/memory"
)

const (
	bucketShift = 19 // a bucket spans about half a millisecond
	buckets     = 64 * 64
)

// A Wheel orders events as a [Heap] does, but takes constant time for those of the next two seconds.
//
// It is a timing wheel. Time is cut into buckets, and a ring holds a short sorted list of events for each of
// the next 4,096. A bitmap says which lists are not empty. Later events wait in a heap until the ring reaches
// them. No event may be earlier than the last one popped.
type Wheel struct {
	next     time.Duration
	first    int64 // the number of the bucket of the last event popped; the ring starts there
	far      Heap  // events beyond the ring
	cells    []cell
	free     int32
	inserted int32  // the latest cell to go into the middle of a list, while it is there
	summary  uint64 // bit i: occupied[i] is not 0
	occupied [buckets / 64]uint64
	lists    [buckets]struct{ head, tail int32 }
}

type cell struct {
	at            time.Duration
	arg           int64
	handler, node int32
	next          int32 // 0 ends a list
}

// Reset empties the wheel and turns it back to time 0.
func (w *Wheel) Reset() {
	w.next, w.first, w.free, w.inserted, w.summary = Never, 0, 0, 0, 0
	w.far.Reset()
	w.cells = append(w.cells[:0], cell{})
	clear(w.occupied[:])
}

// Next returns the time of the first event.
func (w *Wheel) Next() time.Duration { return w.next }

// Size returns the most events that the ring has held at once, plus those beyond it.
func (w *Wheel) Size() int { return len(w.cells) - 1 + len(w.far.events) }

// Push adds an event.
func (w *Wheel) Push(at time.Duration, handler, node int32, arg int64) {
	w.next = min(w.next, at)
	if int64(at>>bucketShift)-w.first >= buckets {
		w.far.Push(Event{At: at, Arg: arg, Handler: handler, Node: node})
		return
	}
	i := w.free
	if i == 0 {
		i = int32(len(w.cells))
		if len(w.cells) == cap(w.cells) {
			w.cells = memory.Grow(w.cells, 1)
		}
		w.cells = append(w.cells, cell{})
	}
	c := &w.cells[i]
	w.free = c.next
	c.at, c.arg, c.handler, c.node, c.next = at, arg, handler, node, 0

	b := uint64(at>>bucketShift) % buckets
	list := &w.lists[b]
	switch {
	case w.occupied[b/64]&(1<<(b%64)) == 0:
		w.occupied[b/64] |= 1 << (b % 64)
		w.summary |= 1 << (b / 64)
		list.head, list.tail = i, i
	case w.cells[list.tail].at <= at:
		w.cells[list.tail].next, list.tail = i, i
	default:
		link := &list.head
		// When every node sets a timer for one instant, each goes straight after the last.
		if last := &w.cells[w.inserted]; w.inserted != 0 && last.at == at {
			link = &last.next
		}
		for w.cells[*link].at <= at {
			link = &w.cells[*link].next
		}
		c.next, *link, w.inserted = *link, i, i
	}
}

// Pop removes the first event and returns all of it but its time.
func (w *Wheel) Pop() (handler, node int32, arg int64) {
	w.first = int64(w.next >> bucketShift)
	// Far events join the ring as soon as it reaches them, so ahead of any pushed later.
	for int64(w.far.Next()>>bucketShift)-w.first < buckets {
		e := w.far.Pop()
		w.Push(e.At, e.Handler, e.Node, e.Arg)
	}
	b := uint64(w.first) % buckets
	i := w.lists[b].head
	c := &w.cells[i]
	if c.next != 0 {
		w.lists[b].head, w.next = c.next, w.cells[c.next].at
	} else {
		w.vacate(b)
	}
	if w.inserted == i {
		w.inserted = 0
	}
	c.next, w.free = w.free, i
	return c.handler, c.node, c.arg
}

// vacate marks the first bucket as empty, and finds the next event.
func (w *Wheel) vacate(b uint64) {
	word := b / 64
	w.occupied[word] &^= 1 << (b % 64)
	if w.occupied[word] == 0 {
		w.summary &^= 1 << word
	}
	if later := w.occupied[word] >> (b % 64); later != 0 {
		b += uint64(bits.TrailingZeros64(later))
	} else if w.summary != 0 {
		word = (word + 1 + uint64(bits.TrailingZeros64(bits.RotateLeft64(w.summary, -int(word+1))))) % 64
		b = word*64 + uint64(bits.TrailingZeros64(w.occupied[word]))
	} else {
		w.next = w.far.Next()
		return
	}
	w.next = w.cells[w.lists[b%buckets].head].at
}
