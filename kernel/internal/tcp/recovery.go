package tcp

import "time"

func (s *Sender) onDuplicate() {
	s.duplicates++
	switch {
	case s.duplicates < lossSignal: // limited transmit (RFC 3042)
		if s.next <= s.acked+min(int(s.congestion)+s.duplicates, s.config.Window) && s.hasNext() {
			s.transmit(s.next)
			s.next++
		}
	case s.duplicates > lossSignal:
		if s.recovering {
			s.inflation++
		}
	case s.acked > s.recover || s.acked == 0: // else they may stem from segments that were sent twice
		s.retransmitFast()
	}
}

func (s *Sender) retransmitFast() {
	half := s.halve()
	s.recover = s.top
	s.timer.abandon()
	s.timer.restart(s.now)
	if s.config.Variant == Tahoe {
		s.congestion, s.next = 1, s.acked+1
		return
	}
	s.congestion, s.inflation, s.recovering = max(half, 1), lossSignal, true
	s.resendFirst()
}

// resendFirst sends the lowest segment that is not acknowledged, if there is one.
func (s *Sender) resendFirst() {
	if s.acked < s.top {
		s.transmit(s.acked + 1)
	}
}

// halve sets the threshold to half the window in use, and returns that half.
func (s *Sender) halve() float64 {
	half := min(s.congestion+float64(s.inflation), float64(s.config.Window)) / 2
	s.threshold = max(2, int(half))
	return half
}

// onPartial takes an ACK that shows a further loss in the same window. This is the impatient variant of
// RFC 6582: only the first restarts the timer.
func (s *Sender) onPartial(ack int) {
	if covered := ack - s.acked; s.inflation > covered {
		s.inflation -= covered - 1
	} else {
		s.congestion, s.inflation = max(s.congestion-float64(covered-s.inflation), 1), 1
	}
	s.acked, s.next = ack, max(s.next, ack+1)
	s.timer.skip(ack)
	if !s.hadPartial {
		s.hadPartial = true
		s.timer.restart(s.now)
	}
	s.resendFirst()
}

// Expire handles the end of the timer, and reports whether a segment was overdue. If none was, the
// connection has been idle, and will start slowly.
func (s *Sender) Expire(now time.Duration) (overdue bool) {
	s.now, s.recover, s.inflation, s.recovering = now, s.top, 0, false
	if s.config.Variant != Tahoe {
		s.duplicates = 0
	}
	if s.acked == s.top {
		s.congestion, s.timer.deadline = 1, Never
		return false
	}
	s.halve()
	s.congestion, s.next = 1, s.acked+1
	s.synWasResent = s.synWasResent || s.acked < 0
	s.timer.abandon()
	s.timer.backOff()
	s.timer.restart(now)
	s.fill(Endless)
	return true
}
