package ns2

import (
	"time"

	"manetsweep/kernel/internal/link"
)

// linkDelay is how long a packet takes between the protocol and the MAC, either way.
const linkDelay = 25 * time.Microsecond

// A transit is a packet on its way through a node's link layer. As all take equally long, they
// wait in one line for the whole network, and each instant's share of it needs only one step.
type transit struct {
	at     time.Duration
	packet *link.Packet
	way    way
	count  int32 // of a broadcast's receivers
}

type way uint8

const (
	down way = iota
	up
	upToAll // a broadcast, which is free afterwards
)

type transitLine struct {
	waiting   fifo[transit]
	receivers fifo[link.Node] // of the broadcasts that wait
	last      time.Duration   // when the newest is due
}

func (line *transitLine) reset() {
	line.waiting.reset()
	line.receivers.reset()
	line.last = 0
}

// A fifo is a queue in one slice.
type fifo[T any] struct {
	items []T
	first int
}

func (f *fifo[T]) reset() { f.items, f.first = f.items[:0], 0 }

// compact gives the room of the items that have left to new ones.
func (f *fifo[T]) compact() {
	if f.first == len(f.items) {
		f.reset()
	} else if f.first > 1024 && 2*f.first > len(f.items) {
		f.items, f.first = f.items[:copy(f.items, f.items[f.first:])], 0
	}
}

func (l *Layer) pass(p *link.Packet, w way, count int) {
	line, at := &l.line, l.Now+linkDelay
	// The record is filled in place: to copy it, the CPU would have to wait for the stores that built it.
	line.waiting.items = append(line.waiting.items, transit{})
	t := &line.waiting.items[len(line.waiting.items)-1]
	t.at, t.packet, t.way, t.count = at, p, w, int32(count)
	if at != line.last {
		line.last = at
		l.Schedule(at, handOver, 0)
	}
}

func (l *Layer) handOver() {
	waiting := &l.line.waiting
	for ; waiting.first < len(waiting.items) && waiting.items[waiting.first].at == l.Now; waiting.first++ {
		switch t := &waiting.items[waiting.first]; t.way {
		case down:
			l.resolve(t.packet)
		case up:
			l.Host.Receive(t.packet.To, t.packet)
		case upToAll:
			line, count := &l.line.receivers, int(t.count)
			l.Host.ReceiveAll(line.items[line.first:][:count], t.packet)
			line.first += count
			line.compact()
		}
	}
	waiting.compact()
}

// resolve queues a packet, or holds it until its next hop's address is known.
func (l *Layer) resolve(p *link.Packet) {
	switch {
	case p.Lost:
		l.Host.Release(p)
	case p.To == link.Broadcast || l.arp == nil || l.arp.Knows(p.From, p.To):
		l.enqueue(p)
	default:
		l.arp.Ask(p)
	}
}

func (l *Layer) enqueue(p *link.Packet) {
	if s := &l.stations[p.From]; s.packet == nil && !s.dead {
		l.serve(p.From, s, p)
	} else {
		l.Enqueue(p)
	}
}

// receive takes a unicast from the MAC. The sender keeps the packet at least until the ACK has
// ended, so it can be lent on without a copy.
func (l *Layer) receive(p *link.Packet) {
	if p.Class == link.ARP {
		l.arp.Receive(p.To, p)
		return
	}
	l.Crossed(p, 1)
	l.pass(p, up, 0)
}

// receiveAll takes a broadcast from the MACs that decoded it, and frees it afterwards.
func (l *Layer) receiveAll(receivers []link.Node, p *link.Packet) {
	if p.Class == link.ARP || len(receivers) == 0 {
		for _, n := range receivers {
			l.arp.Receive(n, p)
		}
		l.Host.Release(p)
		return
	}
	l.Crossed(p, len(receivers))
	l.line.receivers.items = append(l.line.receivers.items, receivers...)
	l.pass(p, upToAll, len(receivers))
}
