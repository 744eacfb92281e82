package toolkit

import (
	"iter"
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/search"
)

// A Buffer keeps each node's packets that wait for a route, under keys of the protocol's choosing:
// their destination, say, or their flow.
//
// While a node has packets waiting, the buffer polls the protocol, which is when searches are
// retried. An empty buffer costs no events.
type Buffer[K comparable] struct {
	net    *kernel.Net
	params search.BufferParams
	queues []queue   // by node
	cells  []cell[K] // of all queues; the first is not used, so that 0 can mean none
	free   int32     // the first of a list of unused cells
	keys   []K       // what Keys returns

	timer    kernel.Timer
	nextPoll func(kernel.Node) time.Duration
	poll     func(kernel.Node, K)
}

// A queue is one node's packets, oldest first.
type queue struct {
	head, tail int32
	size       int
	polling    bool
}

type cell[K any] struct {
	packet  *kernel.Packet
	expires time.Duration
	key     K
	next    int32
}

// NewBuffer builds a buffer. NextPoll gives the time of a node's next poll; a poll calls poll once
// for each key under which packets wait there.
func NewBuffer[K comparable](net *kernel.Net, params search.BufferParams, nextPoll func(n kernel.Node) time.Duration, poll func(n kernel.Node, key K)) *Buffer[K] {
	b := &Buffer[K]{net: net, params: params, queues: make([]queue, net.Nodes()), nextPoll: nextPoll, poll: poll}
	b.timer = net.NewTimer(b.onPoll)
	net.OnLeave(b.empty)
	return b
}

// NewQuietBuffer builds a buffer that does not poll, for a protocol that has timers of its own.
func NewQuietBuffer[K comparable](net *kernel.Net, params search.BufferParams) *Buffer[K] {
	b := NewBuffer(net, params, nil, func(kernel.Node, K) {})
	b.nextPoll = func(n kernel.Node) time.Duration { return b.cells[b.queues[n].head].expires }
	return b
}

// Every returns a nextPoll for [NewBuffer], under which all nodes poll at the multiples of a period.
func Every(net *kernel.Net, period time.Duration) func(kernel.Node) time.Duration {
	return func(kernel.Node) time.Duration { return NextMultiple(net.Now(), period) }
}

// NextMultiple returns the first multiple of period after t. A protocol that ns-2 has sweep its
// tables periodically uses it to find, when it reads an entry, whether a sweep has removed it.
func NextMultiple(t, period time.Duration) time.Duration { return t - t%period + period }

// Reset empties the buffer. The protocol's Reset must call it.
func (b *Buffer[K]) Reset() {
	clear(b.queues)
	b.cells, b.free = append(b.cells[:0], cell[K]{}), 0
}

// empty lets go of the packets of a node that has left, which the kernel has counted.
func (b *Buffer[K]) empty(n kernel.Node) {
	for l := &b.queues[n]; l.head != 0; {
		b.net.Drop(b.remove(l, 0), kernel.NoRoute)
	}
}

// Add takes a packet, and drops the node's oldest if there is no room.
func (b *Buffer[K]) Add(n kernel.Node, key K, p *kernel.Packet) {
	l := b.expire(n)
	if l.size == b.params.BufferSize {
		b.net.Drop(b.remove(l, 0), kernel.BufferFull)
	}
	i := b.free
	if i == 0 {
		i, b.cells = int32(len(b.cells)), append(b.cells, cell[K]{})
	}
	b.free = b.cells[i].next
	b.cells[i] = cell[K]{packet: p, expires: b.net.Now() + b.params.BufferTimeout, key: key}
	*b.link(l, l.tail), l.tail = i, i
	l.size++
	b.keepPolling(n)
}

// link returns what points to the cell after before, or to the first if before is 0.
func (b *Buffer[K]) link(l *queue, before int32) *int32 {
	if before == 0 {
		return &l.head
	}
	return &b.cells[before].next
}

func (b *Buffer[K]) remove(l *queue, before int32) *kernel.Packet {
	link := b.link(l, before)
	i := *link
	c := &b.cells[i]
	*link = c.next
	if c.next == 0 {
		l.tail = before
	}
	l.size--
	c.next, b.free = b.free, i
	return c.packet
}

func (b *Buffer[K]) expire(n kernel.Node) *queue {
	l := &b.queues[n]
	for l.head != 0 && b.cells[l.head].expires <= b.net.Now() {
		b.net.Drop(b.remove(l, 0), kernel.TimedOut)
	}
	return l
}

// find returns the cell before the oldest with a key.
func (b *Buffer[K]) find(n kernel.Node, key K) (before int32, found bool) {
	for i := b.expire(n).head; i != 0; before, i = i, b.cells[i].next {
		if b.cells[i].key == key {
			return before, true
		}
	}
	return 0, false
}

// Len returns how many packets wait at a node.
func (b *Buffer[K]) Len(n kernel.Node) int { return b.queues[n].size }

// Holds reports whether a packet waits under a key.
func (b *Buffer[K]) Holds(n kernel.Node, key K) bool {
	_, found := b.find(n, key)
	return found
}

// TakeOne gives back the oldest packet under a key, or nil.
func (b *Buffer[K]) TakeOne(n kernel.Node, key K) *kernel.Packet {
	if before, found := b.find(n, key); found {
		return b.remove(&b.queues[n], before)
	}
	return nil
}

// Take gives back the packets under a key, oldest first. The loop must not add them again.
func (b *Buffer[K]) Take(n kernel.Node, key K) iter.Seq[*kernel.Packet] {
	return func(yield func(*kernel.Packet) bool) {
		for b.queues[n].size > 0 {
			p := b.TakeOne(n, key)
			if p == nil || !yield(p) {
				return
			}
		}
	}
}

// Drop loses the packets under a key.
func (b *Buffer[K]) Drop(n kernel.Node, key K, cause kernel.Cause) {
	for p := range b.Take(n, key) {
		b.net.Drop(p, cause)
	}
}

func (b *Buffer[K]) keepPolling(n kernel.Node) {
	if l := &b.queues[n]; l.size > 0 && !l.polling {
		l.polling = true
		b.timer.At(n, b.nextPoll(n), 0)
	}
}

// Keys lists the keys under which packets wait at a node, the oldest packet's first. The list is
// valid until the next call or poll.
func (b *Buffer[K]) Keys(n kernel.Node) []K {
	b.keys = b.keys[:0]
	for i := b.expire(n).head; i != 0; i = b.cells[i].next {
		if key := b.cells[i].key; !slices.Contains(b.keys, key) {
			b.keys = append(b.keys, key)
		}
	}
	return b.keys
}

func (b *Buffer[K]) onPoll(n kernel.Node, _ int64) {
	for _, key := range b.Keys(n) {
		b.poll(n, key)
	}
	b.queues[n].polling = false
	b.keepPolling(n)
}

// Count returns how many packets wait under a key.
func (b *Buffer[K]) Count(n kernel.Node, key K) (count int) {
	for i := b.expire(n).head; i != 0; i = b.cells[i].next {
		if b.cells[i].key == key {
			count++
		}
	}
	return count
}
