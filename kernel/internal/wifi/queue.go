package wifi

import "manetsweep/kernel/internal/link"

// enqueue puts a packet at the end of its sender's line: the station's packet, and then the shared queue.
func (l *Layer) enqueue(p *link.Packet) {
	n := p.From
	s := &l.stations[n]
	l.dropOld(n, s)
	p.Queued = l.Now
	if s.packet != nil {
		l.Enqueue(p)
		return
	}
	s.packet, s.taken = p, false
	if s.phase <= contending {
		l.requestAccess(n, s)
	}
}

// advance makes the next packet, if there is one, the first in line.
func (l *Layer) advance(n link.Node, s *station) {
	s.packet, s.taken = nil, false
	if l.Queues.Len(n) > 0 {
		s.packet = l.Queues.Pop(n)
	}
}

// dropOld loses the packets that have waited too long, but for one whose attempt is under way.
func (l *Layer) dropOld(n link.Node, s *station) {
	bornBy := l.Now - l.config.QueueLifetime
	if s.packet == nil || s.packet.Queued > bornBy {
		return
	}
	for l.Queues.Len(n) > 0 && l.Queues.First(n).Queued <= bornBy {
		l.Host.Lose(l.Queues.Pop(n), link.TooOld)
	}
	if s.phase > broadcasting {
		return
	}
	l.Host.Lose(s.packet, link.TooOld)
	if !l.config.Quirks { // ns-3 leaves the window and the counts to the next packet
		l.startAfresh(s)
	}
	l.advance(n, s)
}

// startAfresh forgets the first packet, and the attempts at it.
func (l *Layer) startAfresh(s *station) {
	s.packet, s.window, s.shortTries, s.longTries = nil, l.minWindow, 0, 0
}
