package wifi

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
)

const (
	maxWindow  = 1023
	shortLimit = 7 // attempts at an RTS, or at a frame sent without one
	longLimit  = 4 // attempts at a frame after a CTS
)

// A station is one node's MAC.
type station struct {
	packet   *link.Packet // the first in line, or the unicast under way
	audience *audience    // of its frame on the air
	wakeAt   time.Duration
	owed     response

	// For how long it has sent. Then for how long it had sent or sensed frames, and up to when, before the epoch
	// of the logs.
	sending, active, activeUntil time.Duration

	airTime               time.Duration // of the packet's frame
	window                int32
	shortTries, longTries int32
	phase                 phase
	long                  bool // the packet needs RTS and CTS
	taken                 bool // the peer has the packet
	answered              bool // the peer has begun its answer to the latest frame

	muted      uint32 // a flood that the node ignores
	mutedUntil time.Duration

	backoff, keys random.Stream
}

// A phase is what a station is doing. From broadcasting on, an attempt is under way.
type phase uint8

const (
	resting phase = iota
	contending
	broadcasting
	awaitingCTS
	cleared // a CTS has come, and its data follows after SIFS
	awaitingACK
)

// A response is the CTS or ACK that a node owes.
type response struct {
	at, reserve time.Duration
	to          link.Node
	kind        link.FrameKind
}

func (l *Layer) answerTime(kind link.FrameKind) time.Duration {
	if kind == link.CTSFrame {
		return l.cts
	}
	return l.ack
}

// beginAttempt sends the first frame for the first packet.
func (l *Layer) beginAttempt(n link.Node, s *station) {
	l.dropOld(n, s)
	p := s.packet
	if p == nil {
		l.endAttempt(n, s)
		return
	}
	size := int(p.Size) + wrapping
	if p.Class == link.Data && !p.Segment {
		size += udpHeader
	}
	if p.To == link.Broadcast {
		s.phase = broadcasting
		l.advance(n, s)
		l.transmit(n, link.Broadcast, link.BroadcastFrame, l.formats[link.BroadcastFrame].AirTime(size), 0, p)
		return
	}
	s.long, s.airTime = size > l.config.RTSThreshold, l.formats[link.DataFrame].AirTime(size)
	if s.long {
		s.phase = awaitingCTS
		l.sendAndAwait(n, s, link.RTSFrame, l.rts, 3*l.sifs+l.cts+s.airTime+l.ack)
	} else {
		l.sendData(n, s)
	}
}

func (l *Layer) sendData(n link.Node, s *station) {
	s.phase = awaitingACK
	l.sendAndAwait(n, s, link.DataFrame, s.airTime, l.sifs+l.ack)
}

// sendAndAwait sends an RTS or data, and waits for the CTS or ACK, which is the next [link.FrameKind].
func (l *Layer) sendAndAwait(n link.Node, s *station, kind link.FrameKind, length, reserve time.Duration) {
	end, reached := l.transmit(n, s.packet.To, kind, length, reserve, s.packet)
	r := &l.receivers[n]
	// Over many kilometres, the usual time-out could pass before the frame has ended at its addressee. The sender
	// must keep the packet until then.
	r.deadline = max(end+l.sifs+l.slot+l.formats[kind+1].Lead, reached+l.sifs)
	r.deadlineMoved, s.answered = false, false
	l.wakeAt(n, s, r.deadline)
}

// endUnicast takes the end of a unicast at its addressee.
func (l *Layer) endUnicast(n link.Node, strongEnough bool) {
	r, s := &l.receivers[n], &l.stations[n]
	l.update(n, r)
	frame := &r.inbox
	if frame.end != l.Now {
		if strongEnough && !l.Off[n] {
			l.Tally.Collisions++
		}
		return
	}
	frame.end = 0
	switch frame.kind {
	case link.RTSFrame:
		if r.nav <= l.Now {
			l.oweAnswer(n, s, response{l.Now + l.sifs, time.Duration(frame.reserve) - l.sifs - l.cts, frame.from, link.CTSFrame})
		}
	case link.DataFrame:
		l.oweAnswer(n, s, response{l.Now + l.sifs, 0, frame.from, link.ACKFrame})
		l.receive(n, &l.stations[frame.from])
	case link.CTSFrame:
		if s.phase == awaitingCTS && s.answered {
			s.phase, s.shortTries, s.wakeAt, r.deadline = cleared, 0, never, 0
			l.Schedule(l.Now+l.sifs, respond, n)
		}
	case link.ACKFrame:
		if s.phase == awaitingACK && s.answered {
			tries, _ := s.tries()
			*tries, s.window, s.wakeAt, r.deadline = 0, l.minWindow, never, 0
			l.Host.Acknowledged(s.packet)
			l.advance(n, s)
			l.endAttempt(n, s)
		}
	}
}

func (l *Layer) oweAnswer(n link.Node, s *station, answer response) {
	s.owed = answer
	l.Schedule(answer.at, respond, n)
}

// receive hands up a sender's packet. A repeat, after a lost ACK, is discarded.
func (l *Layer) receive(n link.Node, sender *station) {
	if sender.taken {
		return
	}
	sender.taken = true
	if sender.packet.Class == link.ARP {
		l.arp.Receive(n, sender.packet)
		return
	}
	if l.cache != nil {
		l.cache.Refresh(sender.packet, n)
	}
	l.Crossed(sender.packet, 1)
	l.Host.Receive(n, sender.packet)
}

// respond sends a CTS, an ACK, or the data that a CTS has cleared, whatever the state of the medium.
func (l *Layer) respond(n link.Node) {
	switch s := &l.stations[n]; {
	case s.phase != cleared:
		if owed := s.owed; owed.at == l.Now {
			caller := &l.stations[owed.to]
			caller.answered = true
			l.transmit(n, owed.to, owed.kind, l.answerTime(owed.kind), owed.reserve, caller.packet)
		}
	case l.Off[n] || s.packet.Lost:
		l.timeOut(n, &l.receivers[n], s)
	default:
		l.sendData(n, s)
	}
}

// tries returns the count that a missing ACK adds to, and its limit. Counts belong to the node, not the packet.
func (s *station) tries() (count *int32, limit int32) {
	if s.long {
		return &s.longTries, longLimit
	}
	return &s.shortTries, shortLimit
}

// timeOut ends an attempt whose answer has not come.
func (l *Layer) timeOut(n link.Node, r *receiver, s *station) {
	r.deadline = 0
	if !r.deadlineMoved {
		r.busyUntil = max(r.busyUntil, l.Now)
	}
	count, limit := s.tries()
	if s.phase == awaitingCTS {
		count, limit = &s.shortTries, shortLimit
		if l.config.Quirks {
			limit = 1 << 30 // ns-3 repeats an RTS until its packet is too old
		}
	}
	*count++
	s.packet.Retries++
	switch {
	case s.packet.Lost:
		l.Host.Release(s.packet)
		l.startAfresh(s)
		l.advance(n, s)
	case l.Off[n]: // the packet stays with the dead
		return
	case *count < limit:
		s.window = min(2*s.window+1, maxWindow)
	default:
		*count, s.window = 0, l.minWindow
		l.GiveUp(s.packet) // before the next is taken, so that the protocol can have that back too
		l.advance(n, s)
	}
	l.endAttempt(n, s)
}

// endAttempt draws a backoff, which runs even if no packet waits.
func (l *Layer) endAttempt(n link.Node, s *station) {
	r := &l.receivers[n]
	l.update(n, r)
	s.phase = resting
	if l.Off[n] {
		return
	}
	l.dropOld(n, s)
	l.backOff(r, s)
	if s.packet != nil {
		l.contend(n, r, s)
	}
}
