package arp

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
)

const (
	// A request is a broadcast, which no MAC repeats. So it gets as many tries as a unicast.
	patientRequests = 7
	patience        = 100 * time.Millisecond
	// Nodes that one broadcast has prompted would otherwise all ask at once.
	jitter = 10 * time.Millisecond
)

// A Patient is ARP for a radio that loses frames by chance. Addresses are learnt as by a [Resolver], but a
// timer repeats the request, and as many packets wait as the node's queue would hold.
type Patient struct {
	book
	enqueue func(*link.Packet)
	// A timer must carry a packet. This one carries a request that is never sent, and counts the tries in it.
	retry  link.Timer
	delays random.Stream
}

// NewPatient returns a resolver that gives enqueue its own packets, and those that have waited.
func NewPatient(shared *link.Shared, enqueue func(*link.Packet)) *Patient {
	r := &Patient{book: newBook(shared), enqueue: enqueue}
	r.retry = shared.Host.NewTimer(r.request)
	return r
}

// Reset forgets all.
func (r *Patient) Reset(seed int64, replication int) {
	r.book.Reset()
	r.delays = random.New(seed, replication, random.Addresses, 0)
}

// Ask holds a packet until the address of its next hop is known.
func (r *Patient) Ask(p *link.Packet) {
	waiting, host := &r.waiting[p.From], r.shared.Host
	if waiting.Len() > r.shared.Queues.Capacity() {
		host.Lose(p, link.Unresolved)
		return
	}
	if !waiting.HasFor(p.To) {
		search := host.NewARP(p.From, link.Broadcast, p.To, packetBytes)
		search.Asked = 0
		r.retry(search, r.delay())
	}
	waiting.PushBack(p)
}

func (r *Patient) delay() time.Duration { return time.Duration(r.delays.Below(int64(jitter))) }

// request asks once more, or ends a search.
func (r *Patient) request(search *link.Packet) {
	n, target, host := search.From, search.Target, r.shared.Host
	if search.Asked < patientRequests && !r.known.has(n, target) {
		search.Asked++
		r.enqueue(host.NewARP(n, link.Broadcast, target, packetBytes))
		r.retry(search, patience+r.delay())
		return
	}
	host.Release(search)
	for held := r.waiting[n].TakeFor(target); held != nil; held = r.waiting[n].TakeFor(target) {
		host.Fail(held)
	}
}

// Receive is lent a request or a reply that node n has decoded.
func (r *Patient) Receive(n link.Node, p *link.Packet) {
	if p.To == link.Broadcast && p.Target == n {
		r.enqueue(r.shared.Host.NewARP(n, p.From, p.From, packetBytes))
	}
	if r.known.has(n, p.From) {
		return
	}
	r.known.add(n, p.From)
	for held := r.waiting[n].TakeFor(p.From); held != nil; held = r.waiting[n].TakeFor(p.From) {
		r.enqueue(held)
	}
}
