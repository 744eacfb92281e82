package kernel

import "iter"

// A queue is a node's interface queue: routing packets go before data and ARP.
type queue struct {
	routing, rest packetList
}

type packetList struct {
	head, tail *Packet
	size       int32
}

func (l *packetList) pushBack(p *Packet) {
	if p.next = nil; l.head == nil {
		l.head = p
	} else {
		l.tail.next = p
	}
	l.tail = p
	l.size++
}

func (l *packetList) pushFront(p *Packet) {
	if l.head == nil {
		l.tail = p
	}
	p.next, l.head = l.head, p
	l.size++
}

// link returns what points to the packet after before, or to the first if that is nil.
func (l *packetList) link(before *Packet) **Packet {
	if before == nil {
		return &l.head
	}
	return &before.next
}

// remove takes out the packet after before.
func (l *packetList) remove(before *Packet) *Packet {
	link := l.link(before)
	p := *link
	if *link = p.next; p.next == nil {
		l.tail = before
	}
	l.size--
	return p
}

func (l *packetList) popBack() *Packet {
	var before *Packet
	for p := l.head; p != l.tail; p = p.next {
		before = p
	}
	return l.remove(before)
}

// UseSeparateQueues makes routing packets wait in a first-in, first-out queue of their own, which
// is served first, as ns-2's DSR has it. Otherwise they go to the head of the one queue, the newest
// first, and push its last packet out if it is full.
func (net *Net) UseSeparateQueues() {
	net.mustBeBuilding("UseSeparateQueues")
	net.separateQueues = true
}

// QueueLength returns how many packets wait in node n's interface queue.
func (net *Net) QueueLength(n Node) int { return int(net.stations[n].queued) }

// QueueCapacity returns how many data packets can wait in an interface queue.
func (net *Net) QueueCapacity() int {
	if net.separateQueues {
		return net.config.MAC.Queue
	}
	return net.config.MAC.Queue - 1
}

func (net *Net) enqueue(n Node, p *Packet) {
	s := &net.stations[n]
	if s.packet == nil && !s.dead {
		net.serve(n, p)
		return
	}
	q := &net.queues[n]
	list := &q.rest
	if !p.IsData() && p.kind != net.arp.message {
		list = &q.routing
	}
	length := net.QueueLength(n)
	if net.separateQueues {
		length = int(list.size)
	}
	full := length >= net.QueueCapacity()
	switch {
	case list == &q.routing && !net.separateQueues:
		list.pushFront(p)
		if q.rest.size > 0 {
			list = &q.rest
		}
		if full {
			net.lose(list.popBack(), queueFull)
		}
	case full:
		net.lose(p, queueFull)
	default:
		list.pushBack(p)
	}
	s.queued = q.routing.size + q.rest.size
}

// serveNext gives the MAC, which has finished with a packet, the next.
func (net *Net) serveNext(n Node, s *station) {
	if s.queued == 0 || s.dead {
		return
	}
	list := &net.queues[n].routing
	if list.head == nil {
		list = &net.queues[n].rest
	}
	s.queued--
	net.serve(n, list.remove(nil))
}

// Unqueue takes back, one by one, the packets that wait in node n's interface queue for one
// neighbour. The protocol then owns them.
func (net *Net) Unqueue(n, neighbour Node) iter.Seq[*Packet] {
	return func(yield func(*Packet) bool) {
		s, q := &net.stations[n], &net.queues[n]
		for _, list := range [...]*packetList{&q.routing, &q.rest} {
			for before, found := net.findQueued(list, nil, neighbour); found; before, found = net.findQueued(list, before, neighbour) {
				s.queued--
				left := s.queued
				if !yield(list.remove(before).takeBack()) {
					return
				}
				if s.queued != left { // the loop has taken others back, and perhaps the one before
					before = nil
				}
			}
		}
	}
}

// findQueued returns the packet before the next for a neighbour. It looks after a packet, or from the
// start if that is nil.
func (net *Net) findQueued(list *packetList, after *Packet, neighbour Node) (before *Packet, found bool) {
	for before, p := after, *list.link(after); p != nil; before, p = p, p.next {
		if p.To == neighbour && p.kind != net.arp.message {
			return before, true
		}
	}
	return nil, false
}
