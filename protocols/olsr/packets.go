package olsr

import (
	"time"

	"manetsweep/kernel"
)

// Sizes in bytes (3.3, 6.1 and 9.1).
const (
	udpHeader     = 8
	packetHeader  = kernel.IPHeader + udpHeader + 4
	messageHeader = 12 + 4 // with the first word of a HELLO or a TC
	blockHeader   = 4
	addressSize   = 4
	numberSize    = 4
)

const ns3PacketMessages = 64

// A packet that has waited for longestWait in the link layer is ignored, so that its messages can be freed.
const longestWait = 30 * time.Second

// An item is one copy of a message, in an outbox or in a packet's List: the message's id, and a TTL.
type item int64

func newItem(m *message, ttl int) item { return item(m.id<<8 | ttl) }

func (i item) ttl() int { return int(i & 0xff) }

func (r *Router) messageOf(i item) *message { return r.messages.all[i>>8] }

// A header says when a packet was given to the link layer.
type header struct{ sent time.Duration }

// post sends a node's own message at once, as its period had the jitter, with any that wait (3.5).
func (r *Router) post(n kernel.Node, m *message, ttl int) {
	if r.quirks.inPhase {
		r.postLater(n, m, ttl)
		return
	}
	r.addToOutbox(n, m, ttl)
	r.flush(n)
}

// postLater holds a message for a random time, or until others leave (3.5).
func (r *Router) postLater(n kernel.Node, m *message, ttl int) {
	if self := &r.nodes[n]; len(self.outbox) == 0 {
		delay := r.net.Jitter(n, r.maxJitter)
		self.sendsAt = r.net.Now() + delay
		r.packetDue.After(n, delay, 0)
	}
	r.addToOutbox(n, m, ttl)
}

func (r *Router) addToOutbox(n kernel.Node, m *message, ttl int) {
	r.keep(m)
	r.nodes[n].outbox = r.items.Append(r.nodes[n].outbox, newItem(m, ttl))
}

func (r *Router) onPacketDue(n kernel.Node, _ int64) {
	if r.net.Now() >= r.nodes[n].sendsAt { // or else the messages that it was set for have left
		r.flush(n)
	}
}

// flush sends a node's outbox in as few packets as keep its order.
func (r *Router) flush(n kernel.Node) {
	self := &r.nodes[n]
	for left := self.outbox; len(left) > 0; {
		count, size := 0, packetHeader
		for ; count < len(left) && r.fits(count, size+r.messageOf(left[count]).size); count++ {
			size += r.messageOf(left[count]).size
		}
		r.sendPacket(n, left[:count], size)
		left = left[count:]
	}
	self.outbox = self.outbox[:0]
}

// fits reports whether a packet with some messages takes another, which would bring it to some size.
func (r *Router) fits(messages, size int) bool {
	if r.quirks.packByCount {
		return messages < ns3PacketMessages
	}
	return messages == 0 || size <= kernel.MTU
}

func (r *Router) sendPacket(n kernel.Node, items []item, size int) {
	kind := r.kindOf(items)
	p := kind.New(n, kernel.Broadcast, size)
	for _, i := range items {
		p.List = append(p.List, int64(i))
	}
	if r.hooks.FillHello != nil && kind != r.withTCs {
		r.hooks.FillHello(n, p)
	}
	r.header.Of(p).sent = r.net.Now()
	r.fragments.Send(n, kernel.Broadcast, p)
}

func (r *Router) kindOf(items []item) *kernel.Message {
	hellos := 0
	for _, i := range items {
		if r.messageOf(i).isHello() {
			hellos++
		}
	}
	switch hellos {
	case 0:
		return r.withTCs
	case len(items):
		return r.withHello
	}
	return r.withBoth
}

// onPacket follows 3.4.
func (r *Router) onPacket(n kernel.Node, p *kernel.Packet) {
	now := r.net.Now()
	if now-r.header.Of(p).sent > longestWait {
		return
	}
	whole := r.fragments.Complete(n, p)
	if !whole {
		return
	}
	r.nodes[n].routesAsOf = now
	for _, i := range p.List {
		if m := r.messageOf(item(i)); m.isHello() {
			r.onHello(n, m, p)
		} else if !m.heardBy.Has(n) {
			r.onTC(n, m, p.From, item(i).ttl())
		}
	}
}
