package ns2

import "manetsweep/kernel/internal/link"

// Leave implements [link.Layer]. An exchange that is under way ends at its next step.
func (l *Layer) Leave(n link.Node) {
	l.SwitchOff(n)
	s := &l.stations[n]
	if s.packet != nil && s.engaged != forever {
		l.abandon(n, s)
	}
	if l.arp != nil {
		l.arp.Leave(n)
	}
}

// Enter implements [link.Layer].
func (l *Layer) Enter(n link.Node) {
	s := &l.stations[n]
	s.dead = s.packet != nil
}

// abandon frees the MAC of a node that has left, when no step of its exchange is pending any more.
func (l *Layer) abandon(n link.Node, s *station) {
	if !s.packet.Lost { // its battery is empty, and it keeps the packet to the end
		return
	}
	l.pass(s.packet, down, 0) // to be released behind any loan of it that is still on its way up
	s.packet, s.engaged, s.window, s.shortTries, s.longTries = nil, 0, minWindow, 0, 0
	l.serveNext(n, s)
}
