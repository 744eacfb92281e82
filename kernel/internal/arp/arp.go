// Package arp finds neighbours' addresses. Before a node can send to one neighbour, it must broadcast a
// request for that neighbour's address, and hold the packet until the reply comes.
//
// There are three models. A [Resolver] is ns-2's, a [Cache] is ns-3's, and a [Patient] is the default of
// the 802.11 standards. A Resolver and a Patient learn from any ARP packet, and never forget an address.
package arp

import (
	"time"

	"manetsweep/kernel/internal/link"
)

const (
	packetBytes = 28
	delay       = 5 * time.Microsecond
	requests    = 3
)

// A book holds the addresses that nodes know, and the packets that wait for others.
type book struct {
	shared  *link.Shared
	known   pairs
	waiting []link.List // by node
}

func newBook(shared *link.Shared) book {
	nodes := len(shared.Off)
	return book{shared: shared, known: newPairs(nodes), waiting: make([]link.List, nodes)}
}

// A Resolver is ns-2's ARP at every node: one packet waits for each unknown neighbour, and only a
// further packet repeats the request.
type Resolver struct {
	book
	toQueue link.Timer
}

// New returns a resolver that gives enqueue its own packets, and those that have waited.
func New(shared *link.Shared, enqueue func(*link.Packet)) *Resolver {
	return &Resolver{book: newBook(shared), toQueue: shared.Host.NewTimer(enqueue)}
}

// Reset forgets all.
func (r *book) Reset() {
	r.known.reset()
	clear(r.waiting)
}

// Leave releases the packets that wait at a node. It keeps the addresses.
func (r *book) Leave(n link.Node) { releaseAll(&r.waiting[n], r.shared.Host) }

func releaseAll(packets *link.List, host link.Host) {
	for packets.Len() > 0 {
		host.Release(packets.PopFront())
	}
}

// Knows reports whether node n has a neighbour's address.
func (r *book) Knows(n, neighbour link.Node) bool { return r.known.has(n, neighbour) }

// Ask holds a packet until the address of its next hop is known.
func (r *Resolver) Ask(p *link.Packet) {
	n, host := p.From, r.shared.Host
	if r.shared.Off[n] {
		return
	}
	switch older := r.waiting[n].TakeFor(p.To); {
	case older == nil:
		p.Asked = 1
	case older.Asked == requests:
		host.Fail(older)
		host.Fail(p)
		return
	default:
		p.Asked = older.Asked + 1
		host.Lose(older, link.Unresolved)
	}
	r.waiting[n].PushBack(p)
	r.toQueue(host.NewARP(n, link.Broadcast, p.To, packetBytes), delay)
}

// Receive is lent a request or a reply that node n has decoded.
func (r *Resolver) Receive(n link.Node, p *link.Packet) {
	if !r.known.has(n, p.From) {
		r.known.add(n, p.From)
		if held := r.waiting[n].TakeFor(p.From); held != nil {
			r.toQueue(held, delay)
		}
	}
	if p.To == link.Broadcast && p.Target == n {
		r.toQueue(r.shared.Host.NewARP(n, p.From, p.From, packetBytes), delay)
	}
}
