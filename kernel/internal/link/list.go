package link

// A List is a sequence of packets, linked through their Next fields.
type List struct {
	head, tail *Packet
	size       int32
}

// Len returns how many packets there are.
func (l *List) Len() int { return int(l.size) }

// PushBack adds a packet at the end.
func (l *List) PushBack(p *Packet) {
	p.Next = nil
	if l.head == nil {
		l.head = p
	} else {
		l.tail.Next = p
	}
	l.tail = p
	l.size++
}

func (l *List) pushFront(p *Packet) {
	if l.head == nil {
		l.tail = p
	}
	p.Next, l.head = l.head, p
	l.size++
}

// link returns what points to the packet after before, or to the first if that is nil.
func (l *List) link(before *Packet) **Packet {
	if before == nil {
		return &l.head
	}
	return &before.Next
}

// remove takes out the packet after before.
func (l *List) remove(before *Packet) *Packet {
	link := l.link(before)
	p := *link
	*link = p.Next
	if p.Next == nil {
		l.tail = before
	}
	l.size--
	return p
}

func (l *List) popBack() *Packet {
	var before *Packet
	for p := l.head; p != l.tail; p = p.Next {
		before = p
	}
	return l.remove(before)
}

// PopFront removes the first packet, or returns nil.
func (l *List) PopFront() *Packet {
	if l.head == nil {
		return nil
	}
	return l.remove(nil)
}

// find returns the packet before the next that is for a neighbour and is not ARP's. It looks after a
// packet, or from the start if that is nil.
func (l *List) find(after *Packet, neighbour Node) (before *Packet, found bool) {
	for before, p := after, *l.link(after); p != nil; before, p = p, p.Next {
		if p.To == neighbour && p.Class != ARP {
			return before, true
		}
	}
	return nil, false
}

// HasFor reports whether [List.TakeFor] would find a packet.
func (l *List) HasFor(neighbour Node) bool {
	_, found := l.find(nil, neighbour)
	return found
}

// TakeFor removes the first packet that is for a neighbour and is not ARP's, or returns nil.
func (l *List) TakeFor(neighbour Node) *Packet {
	if before, found := l.find(nil, neighbour); found {
		return l.remove(before)
	}
	return nil
}
