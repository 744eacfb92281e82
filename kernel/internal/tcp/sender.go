// Package tcp is one-way TCP as ns-2 has it: Tahoe, Reno and NewReno senders, and a sink with plain or
// delayed ACKs. It knows no network and no clock: the caller brings the packets and the time.
//
// All counts are of whole segments. Segment 0 is the SYN, and an ACK names the highest segment that has
// arrived in order. A sender never gives up.
package tcp

import (
	"math"
	"time"
)

// Never is the deadline of a timer that is not running.
const Never = time.Duration(math.MaxInt64)

// Endless is more segments than any sender sends.
const Endless = math.MaxInt32

// A Variant is a way to recover from a loss that duplicate ACKs reveal.
type Variant uint8

// The variants.
const (
	Tahoe   Variant = iota // starts slowly again
	Reno                   // fast recovery, until any new ACK (RFC 5681, 3.2)
	NewReno                // fast recovery, until all that was outstanding has arrived (RFC 6582)
)

// Config holds a sender's settings.
type Config struct {
	Variant        Variant
	Window         int // the most segments that may be outstanding
	Threshold      int // where the first slow start ends
	InitialWindow  int // the congestion window after the handshake
	MaxCongestion  int // a cap on the congestion window; 0 is none
	MinRTO, MaxRTO time.Duration
	// ForgetsLast is a bug of ns-2: after Stop, a time-out does not resend the highest segment.
	ForgetsLast bool
}

// A Network takes a sender's segments. It must not call the sender meanwhile.
type Network interface {
	Transmit(segment int, again bool)
}

// The duplicate ACK that starts a fast retransmit.
const lossSignal = 3

// A Sender is the end of a connection that has the data.
type Sender struct {
	config  Config
	network Network
	now     time.Duration

	acked, next, top int // the highest ACK, the segment to send, and the highest ever sent
	last             int // the highest that the application has offered
	forgotten        bool

	congestion float64 // the congestion window
	threshold  int
	inflation  int // what duplicate ACKs add to the window in recovery

	duplicates   int
	recover      int // top, at the latest loss
	recovering   bool
	hadPartial   bool // since the latest full ACK
	synWasResent bool

	timer timer
}

// Reset makes a sender that has nothing to send. Phase, in [0, 1), is that of its clock's ticks.
func (s *Sender) Reset(config Config, phase float64, network Network) {
	*s = Sender{config: config, network: network, acked: -1, top: -1, congestion: 1, threshold: config.Threshold}
	s.timer.reset(config.MinRTO, config.MaxRTO, phase)
}

// Offer adds segments to those that the application wants sent. [Sender.Send] sends them.
func (s *Sender) Offer(segments int) { s.OfferUpTo(s.last + min(segments, Endless-s.last)) }

// OfferUpTo lets the sender go on up to a segment.
func (s *Sender) OfferUpTo(segment int) { s.last, s.forgotten = max(s.last, segment), false }

// Stop withdraws the segments that were never sent.
func (s *Sender) Stop() { s.last, s.forgotten = max(s.top, 0), s.config.ForgetsLast }

// Send sends what the window allows.
func (s *Sender) Send(now time.Duration) {
	s.now = now
	s.fill(Endless)
}

// Deadline returns when [Sender.Expire] is due.
func (s *Sender) Deadline() time.Duration { return s.timer.deadline }

func (s *Sender) hasNext() bool { return s.next < s.last || s.next == s.last && !s.forgotten }

// fill sends up to some segments, as far as the window allows.
func (s *Sender) fill(most int) {
	edge := s.acked + min(int(s.congestion)+s.inflation, s.config.Window)
	for ; most > 0 && s.next <= edge && s.hasNext(); most-- {
		s.transmit(s.next)
		s.next++
	}
}

func (s *Sender) transmit(segment int) {
	if s.timer.deadline == Never || s.acked == s.top {
		s.timer.restart(s.now)
	}
	again := segment <= s.top
	if !again {
		s.top = segment
		s.timer.measure(segment, s.now)
	}
	s.network.Transmit(segment, again)
}

// Receive takes an ACK.
func (s *Sender) Receive(ack int, now time.Duration) {
	s.now = now
	switch {
	case ack == s.acked:
		s.onDuplicate()
	case ack < s.acked:
	case s.config.Variant == NewReno && s.recovering && ack < s.recover:
		s.onPartial(ack)
	default:
		s.onNew(ack)
	}
	switch {
	case s.config.Variant == Tahoe || s.duplicates == 0:
		s.fill(Endless)
	case s.duplicates < lossSignal:
	case s.config.Variant == NewReno:
		s.fill(2) // against a burst
	default:
		s.fill(Endless)
	}
}

func (s *Sender) onNew(ack int) {
	s.acked, s.next = ack, max(s.next, ack+1)
	s.duplicates, s.inflation, s.recovering, s.hadPartial = 0, 0, false, false
	s.timer.sample(ack, s.now)
	s.timer.restart(s.now)
	switch {
	case ack == 0 && s.synWasResent:
		s.congestion = 1
	case ack == 0:
		s.congestion = float64(s.config.InitialWindow)
	default:
		s.grow()
	}
}

// grow is slow start and congestion avoidance. An ACK counts as one, however much it covers.
func (s *Sender) grow() {
	if s.congestion < float64(s.threshold) {
		s.congestion++
	} else {
		s.congestion += 1 / s.congestion
	}
	if most := s.config.MaxCongestion; most > 0 && int(s.congestion) > most {
		s.congestion = float64(most)
	}
}
