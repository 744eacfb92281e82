package ns2

import (
	"time"

	"manetsweep/internal/random"
	"manetsweep/kernel/internal/link"
	"manetsweep/kernel/internal/ns2/radio"
)

// 802.11's distributed coordination function. Package radio does carrier sense and counts backoffs
// down; this file runs the exchanges. An exchange (RTS, CTS, data, ACK) is one chain of steps, which all
// belong to the node that began it. Each step knows whether its frame got through. So no time-out is set in
// advance and then cancelled: it is dealt with only once it is certain to expire.

const (
	// A reply may be this late, for the way there and back.
	propagationAllowance = 4 * time.Microsecond
	// The EIFS leaves room for an ACK at 1 Mb/s, whatever the basic rate is (802.11-1999, 9.2.10).
	eifs = radio.SIFS + link.Preamble + 8*ackBytes*time.Microsecond + radio.DIFS

	rtsBytes, ctsBytes, ackBytes = 20, 14, 14
	preambleBytes                = 24

	forever time.Duration = 1 << 60

	minWindow, maxWindow = 31, 1023
	shortLimit           = 7 // attempts at an RTS, or at a frame sent without one
	longLimit            = 4 // attempts at a frame after a CTS
)

// timing holds the air times that follow from the bit rates.
type timing struct {
	dataByte, basicByte float64 // nanoseconds
	rts, cts, ack       time.Duration
}

func newTiming(mac Config) timing {
	t := timing{dataByte: 8e9 / mac.DataRate, basicByte: 8e9 / mac.BasicRate}
	t.rts, t.cts, t.ack = link.AirTime(rtsBytes, t.basicByte), link.AirTime(ctsBytes, t.basicByte), link.AirTime(ackBytes, t.basicByte)
	return t
}

// A station is one node's MAC. An exchange reads nearly all of it, so unlike the radios' it is one
// record, of one cache line.
type station struct {
	packet  *link.Packet  // the one being sent
	airTime time.Duration // of its frame
	engaged time.Duration // until when it is busy with an exchange, and answers no other
	frame   radio.Frame   // the latest of the exchange that it began
	peer    link.Node

	window                 int32
	shortTries, longTries  uint8
	useRTS, cleared, taken bool // cleared: a CTS came; taken: the peer has the packet
	dead                   bool // also if it is absent, or has returned while its last exchange is still under way

	backoff random.Stream
	_       [8]byte
}

// serve gives a packet to an idle MAC. It always waits for a backoff, or for the rest of one.
func (l *Layer) serve(n link.Node, s *station, p *link.Packet) {
	s.packet, s.peer, s.taken = p, p.To, false
	size := int(p.Size) + link.MACHeader
	if p.To == link.Broadcast {
		s.useRTS, s.airTime = false, link.AirTime(size, l.timing.basicByte)
	} else {
		s.useRTS = size+preambleBytes >= l.rtsThreshold
		s.airTime = link.AirTime(size, l.timing.dataByte)
	}
	if !l.channel.BackingOff(n, l.Now) {
		l.backOff(n, s, l.Now)
	}
	l.channel.Contend(n)
}

func (l *Layer) backOff(n link.Node, s *station, from time.Duration) {
	l.channel.BackOff(n, from, int32(s.backoff.Below(int64(s.window))))
}

// transmit puts one frame of n's exchange on the air, and returns its end. Others must leave the
// medium free for reserve after that, and the sender does not contend for wait.
func (l *Layer) transmit(n, sender, addressee link.Node, length, reserve, wait time.Duration, ending link.Step) time.Duration {
	end := l.Now + length
	l.Tally.Frames++
	l.stations[n].frame = l.channel.Transmit(sender, addressee, l.Now, end, end+reserve, end+wait)
	if end >= l.WatchFrom {
		l.Host.Watch(link.Frame{Kind: link.FrameKind(ending), Sender: sender, Addressee: addressee, End: end, Packet: l.stations[n].packet})
	}
	return end
}

// accessAll begins the exchanges of the nodes whose backoffs have just expired.
func (l *Layer) accessAll(nodes []link.Node) {
	for i, n := range nodes {
		s := &l.stations[n]
		if s.dead { // an earlier frame of this instant has emptied its battery
			continue
		}
		end, ending := l.access(n, s)
		if ending != endRTS || i < len(nodes)-1 {
			l.Schedule(end, ending, n)
		} else if l.runsNext(end, endRTS, n) {
			l.endRTS(n)
		}
	}
}

// access sends the first frame of an exchange.
func (l *Layer) access(n link.Node, s *station) (end time.Duration, ending link.Step) {
	length, reserve, t := s.airTime, time.Duration(0), &l.timing
	switch {
	case s.useRTS:
		length, reserve, ending = t.rts, 3*radio.SIFS+t.cts+s.airTime+t.ack, endRTS
	case s.peer == link.Broadcast:
		ending = endBroadcast
	default:
		reserve, ending = radio.SIFS+t.ack, endData
	}
	s.engaged, s.cleared = forever, false
	return l.transmit(n, n, s.peer, length, reserve, 0, ending), ending
}

// accepts reports whether the latest frame of an exchange, which ends now, reached its addressee.
func (l *Layer) accepts(s *station, sender, addressee link.Node) bool {
	if l.channel.Intact(addressee, s.frame) {
		return true
	}
	if l.Field.InRange(sender, addressee, l.Now) {
		l.Tally.Collisions++
	}
	return false
}

func (l *Layer) endRTS(n link.Node) {
	s := &l.stations[n]
	if l.accepts(s, n, s.peer) && l.stations[s.peer].engaged <= l.Now {
		l.stations[s.peer].engaged = l.Now + radio.SIFS
		if l.runsNext(l.Now+radio.SIFS, checkCTS, n) {
			l.checkCTS(n)
		}
	} else {
		l.fail(n, l.Now+radio.SIFS+l.timing.cts+propagationAllowance)
	}
}

// checkCTS and checkData sense the medium before any frame of their instant starts, as a frame
// takes a moment to arrive.
func (l *Layer) checkCTS(n link.Node) {
	switch peer := l.stations[n].peer; {
	case !l.channel.Idle(peer, l.Now):
		l.fail(n, l.Now+l.timing.cts+propagationAllowance)
	case l.moreSteps():
		l.Schedule(l.Now, startCTS, n)
	default:
		l.startCTS(n)
	}
}

func (l *Layer) startCTS(n link.Node) {
	s, t := &l.stations[n], &l.timing
	peer := &l.stations[s.peer]
	if peer.dead {
		l.fail(n, l.Now+t.cts+propagationAllowance)
		return
	}
	wait := radio.SIFS + s.airTime + propagationAllowance
	end := l.transmit(n, s.peer, n, t.cts, 2*radio.SIFS+s.airTime+t.ack, wait, endCTS)
	peer.engaged = end + wait
	if l.runsNext(end, endCTS, n) {
		l.endCTS(n)
	}
}

func (l *Layer) endCTS(n link.Node) {
	if s := &l.stations[n]; l.accepts(s, s.peer, n) {
		s.cleared, s.shortTries = true, 0
		if l.runsNext(l.Now+radio.SIFS, checkData, n) {
			l.checkData(n)
		}
	} else {
		l.fail(n, l.Now+propagationAllowance)
	}
}

func (l *Layer) checkData(n link.Node) {
	switch s := &l.stations[n]; {
	case s.dead:
		l.abandon(n, s)
	case !l.channel.Idle(n, l.Now):
		l.retry(n, s, l.Now) // this does not count as an attempt
	case l.moreSteps():
		l.Schedule(l.Now, startData, n)
	default:
		l.startData(n)
	}
}

func (l *Layer) startData(n link.Node) {
	s := &l.stations[n]
	if s.dead {
		l.abandon(n, s)
	} else if l.runsNext(l.transmit(n, n, s.peer, s.airTime, radio.SIFS+l.timing.ack, 0, endData), endData, n) {
		l.endData(n)
	}
}

func (l *Layer) endData(n link.Node) {
	s := &l.stations[n]
	if s.packet.Overhear {
		l.Host.Overhear(l.channel.Bystanders(n, s.peer, s.frame, l.Now-s.airTime), s.packet)
	}
	peer := &l.stations[s.peer]
	if !l.accepts(s, n, s.peer) || !s.cleared && peer.engaged > l.Now {
		l.fail(n, l.Now+radio.SIFS+l.timing.ack+propagationAllowance)
		return
	}
	peer.engaged = l.Now + radio.SIFS + l.timing.ack
	if !s.taken { // a repeat, after a lost ACK, is acknowledged and discarded
		s.taken = true
		l.receive(s.packet)
	}
	if l.runsNext(l.Now+radio.SIFS, startACK, n) {
		l.startACK(n)
	}
}

// startACK answers whatever the state of the medium.
func (l *Layer) startACK(n link.Node) {
	if peer := l.stations[n].peer; l.stations[peer].dead {
		l.fail(n, l.Now+l.timing.ack+propagationAllowance)
	} else {
		l.Schedule(l.transmit(n, peer, n, l.timing.ack, 0, 0, endACK), endACK, n)
	}
}

func (l *Layer) endACK(n link.Node) {
	s := &l.stations[n]
	if !l.accepts(s, s.peer, n) {
		l.fail(n, l.Now+propagationAllowance)
		return
	}
	s.shortTries, s.longTries = 0, 0
	l.Host.Acknowledged(s.packet)
	l.succeed(n, s)
}

func (l *Layer) endBroadcast(n link.Node) {
	s := &l.stations[n]
	p := s.packet
	l.receiveAll(l.channel.Receivers(n, s.frame, l.Now-s.airTime, p.Flood), p)
	l.succeed(n, s)
}

// succeed ends an exchange with a backoff, which runs even if no packet waits.
func (l *Layer) succeed(n link.Node, s *station) {
	s.packet, s.engaged, s.window = nil, 0, minWindow
	l.backOff(n, s, l.Now)
	l.serveNext(n, s)
}

// serveNext gives the MAC, which has finished with a packet, the next.
func (l *Layer) serveNext(n link.Node, s *station) {
	s.dead = s.dead && l.Off[n]
	if l.Queues.Len(n) > 0 && !s.dead {
		l.serve(n, s, l.Queues.Pop(n))
	}
}

// attempts returns the count that a missing CTS or ACK adds to, and its limit.
func (s *station) attempts() (count *uint8, limit uint8) {
	if s.cleared {
		return &s.longTries, longLimit
	}
	return &s.shortTries, shortLimit
}

// fail notes that the CTS or ACK for which node n waits until a deadline will not come. Nothing can
// change its MAC before then, so a retry is set up at once; only giving up is a step.
func (l *Layer) fail(n link.Node, deadline time.Duration) {
	s := &l.stations[n]
	count, limit := s.attempts()
	*count++
	s.packet.Retries++
	switch {
	case s.dead:
		l.abandon(n, s)
	case *count < limit:
		l.retry(n, s, deadline)
		s.engaged = deadline + 1 // a frame that ends at the deadline still finds it waiting
	default:
		*count = 0
		l.Schedule(deadline, timeOut, n)
	}
}

// timeOut ends an exchange whose last attempt has failed.
func (l *Layer) timeOut(n link.Node) {
	s := &l.stations[n]
	if s.dead {
		l.abandon(n, s)
		return
	}
	p := s.packet
	s.packet, s.engaged, s.window = nil, 0, minWindow
	l.GiveUp(p)
	l.serveNext(n, s)
}

// retry contends again, from some time on, with a doubled window.
func (l *Layer) retry(n link.Node, s *station, from time.Duration) {
	s.engaged, s.window = 0, min(2*s.window+1, maxWindow)
	l.backOff(n, s, from)
	l.channel.Contend(n)
}
