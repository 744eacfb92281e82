package kernel

import (
	"time"

	"manetsweep/internal/random"
)

// A Cause is why a data packet was lost. Each has its drop_ column.
type Cause uint8

// The causes that a protocol can give.
const (
	// NoRoute: the node had no route, or gave up its search.
	NoRoute Cause = iota
	// LinkBroken: the next hop did not answer, or the packet was queued for one that did not.
	LinkBroken
	// BufferFull: newer packets pushed it out of a send buffer.
	BufferFull
	// TimedOut: it waited too long in a send buffer.
	TimedOut
	// Looped: its TTL ran out, or it came back to its source.
	Looped
	// Refused: admission control turned it away, so it counts as generated but not as sent. A packet
	// that its source has once sent cannot be refused, and counts under NoRoute.
	Refused

	queueFull
	unresolved
	nodeDead
	nodeAbsent
	tooOld
	attacked
	causes
)

// The digest gives each packet's fate a number: its Cause if it was lost, or this plus its hops if it arrived.
const deliveredFate = uint64(nodeDead) + 1

var causeNames = [causes]string{"no_route", "link", "buffer", "timeout", "loop", "refused", "queue", "arp", "node_dead", "node_absent", "queue_lifetime", "attack"}

// A journey is the record that all copies of one data packet share. There can be several copies: if a MAC's ACK
// is lost, both the sender and the receiver have the packet. The packet counts as delivered if any copy arrives.
// Otherwise it counts as lost once, with the cause of the last copy that was dropped.
type journey struct {
	born               time.Duration
	asked              time.Duration // of an answer: when its request was born
	flow, number       int32
	payload, copies    int32
	reached            int32 // the most hops that a copy has been received after
	cause              Cause
	counted, delivered bool
	admitted           bool // its source has handed it to the link layer
	writtenOff         bool // it is a dummy, for a packet that was counted as lost when its node left

	role    role
	again   bool  // TCP has sent this segment before
	segment int32 // TCP's number for it, or the one that it acknowledges

	sparedBy  Node // the last attacker that chose not to drop it, or Broadcast
	droppedAt Node // in a traced run: the last node to drop a copy, or Broadcast
}

// counters are the totals that start again at the end of the warm-up.
type counters struct {
	discoveries, headerBytes int64
}

type flowTally struct {
	routedTally
	generated, sent, delivered    int64
	bytes                         int64 // of payload that the destination lacked
	retransmissions, timeouts     int64
	firstGenerated, lastGenerated time.Duration
	lastDelivered, lastDelay      time.Duration
	delays, roundTrips            longSum
	answers                       int64
}

// A longSum adds up durations exactly, beyond the 292 years that one can hold.
type longSum struct{ high, low int64 }

func (s *longSum) add(d time.Duration) {
	s.high += int64(d) >> 24
	s.low += int64(d) & (1<<24 - 1)
}

func (s longSum) seconds() float64 { return (float64(float64(s.high)*(1<<24)) + float64(s.low)) / 1e9 }

// The ledger holds the fates of the data packets that were generated after the warm-up.
type ledger struct {
	reachable, delivered, hops int64
	lost                       [causes]int64
	delays, delayChanges       longSum
	roundTrips                 longSum
	// fates is a sum of hashes, so that it does not depend on the order of one instant's events.
	fates uint64
}

func (net *Net) countGenerated(s *source, reachable bool) {
	s.generated++
	if s.generated == 1 {
		s.firstGenerated = net.link.Now
	}
	s.lastGenerated = net.link.Now
	if reachable {
		net.ledger.reachable++
	}
}

func (net *Net) beginJourney(flow, payload int, counted bool) *journey {
	s, j := &net.sources[flow], net.journeys.take()
	j.born, j.flow, j.number, j.payload = net.link.Now, int32(flow), s.packets-1, int32(payload)
	j.copies, j.cause, j.counted, j.delivered, j.admitted = 1, LinkBroken, counted, false, false
	j.writtenOff, j.role, j.sparedBy, j.reached = false, datagram, Broadcast, 0
	if counted {
		s.sent++
	}
	return j
}

func (net *Net) recordFate(j *journey, fate uint64) {
	net.ledger.fates += random.Mix(random.Mix(uint64(j.flow)<<32|uint64(uint32(j.number))) + uint64(net.link.Now)<<12 + fate)
}

// arrive takes a data packet at its destination.
func (net *Net) arrive(n Node, p *Packet) {
	j := p.journey
	first := !j.delivered
	if first {
		j.delivered = true
		net.traceAt(n, "deliver", p)
		if j.counted {
			net.countDelivery(j, p.Hops)
		}
	}
	if net.arrivalWatcher != nil && p.Src != n {
		net.arrivalWatcher.Arrived(n, p)
	}
	switch {
	case j.role == datagram:
	case j.role >= tcpSegment:
		net.receiveTCP(j)
	case first && j.role == echoRequest:
		net.answer(p)
	case first:
		net.countAnswer(j)
	}
}

func (net *Net) countDelivery(j *journey, hops int) {
	l, s, delay := &net.ledger, &net.sources[j.flow], net.link.Now-j.born
	s.delivered++
	if s.delivered > 1 {
		l.delayChanges.add((delay - s.lastDelay).Abs())
	}
	s.lastDelivered, s.lastDelay = net.link.Now, delay
	s.delays.add(delay)
	l.delays.add(delay)
	l.delivered++
	if j.role != tcpSegment { // TCP counts the bytes that are new to its sink
		s.bytes += int64(j.payload)
	}
	l.hops += int64(hops)
	net.delays.Add(delay)
	net.recordFate(j, deliveredFate+uint64(hops))
	if net.fates.wanted {
		net.reportFate(j, hops, "")
	}
}

// lose drops one copy of a packet.
func (net *Net) lose(p *Packet, cause Cause) {
	if !p.hop.Lost {
		net.blame(p, cause)
	}
	net.release(p)
}

// blame notes why one copy of a packet is lost.
func (net *Net) blame(p *Packet, cause Cause) {
	switch {
	case net.awaitsAdmission(p):
		cause = Refused
	case net.link.Off[p.holder]:
		cause = net.whyOff(p.holder)
	case cause == Refused && p.IsData() && p.journey.admitted:
		cause = NoRoute
	}
	if p.IsData() {
		p.journey.cause = cause
	}
	if net.trace != nil {
		net.traceDrop(p, cause)
	}
}

func (net *Net) whyOff(n Node) Cause {
	if net.dead(n) {
		return nodeDead
	}
	return nodeAbsent
}

// release frees a packet.
func (net *Net) release(p *Packet) {
	p.state = free
	net.packets.give(p)
	if p.journey != nil {
		net.endCopy(p, p.journey)
	}
}

// endCopy settles the fate of data if p was its last copy.
func (net *Net) endCopy(p *Packet, j *journey) {
	j.copies--
	if j.copies > 0 {
		return
	}
	if net.trace != nil && !j.delivered && !j.writtenOff {
		net.traceLoss(p)
	}
	if j.counted && !j.delivered {
		net.ledger.lost[j.cause]++
		net.recordFate(j, uint64(j.cause))
		if j.cause == Refused {
			net.sources[j.flow].sent--
		} else if net.fates.wanted {
			net.reportFate(j, int(j.reached), causeNames[j.cause])
		}
	}
	net.journeys.give(j)
}

// closeLedger loses the data that dead nodes hold or that was never admitted, and counts the packets
// that are still under way.
func (net *Net) closeLedger() (inFlight int64) {
	for i := range net.packets.used {
		if p := net.packets.at(i); p.state != free && p.IsData() && (net.link.Off[p.holder] || net.awaitsAdmission(p)) {
			net.lose(p, nodeDead)
		}
	}
	for i := range net.journeys.used {
		if j := net.journeys.at(i); j.copies > 0 && j.counted && !j.delivered {
			inFlight++
			net.reportFate(j, int(j.reached), "")
		}
	}
	return inFlight
}
