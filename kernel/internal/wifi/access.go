package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

// medium is what decides when a node may begin an attempt.
type medium struct {
	busyUntil time.Duration // because of its own frames and time-outs, and the frames that it has sensed
	// The NAV ends at nav. An RTS sets only a short one, which is extended to fullNAV if a frame follows.
	nav, fullNAV time.Duration
	afterError   time.Duration // after a frame with errors: when the EIFS ends, less DIFS; otherwise 0

	// The backoff has so many slots left, which count from slotsFrom at the earliest.
	slotsFrom time.Duration
	slots     int32
}

// countsFrom returns when slots start to count, as far as is known.
func (l *Layer) countsFrom(r *receiver) time.Duration {
	return max(r.slotsFrom, max(r.busyUntil, r.nav, r.afterError, r.holdUntil)+l.difs)
}

// freeze takes the whole idle slots up to some time off the backoff. It must precede whatever makes the medium busy.
func (l *Layer) freeze(r *receiver, at time.Duration) {
	if r.slots > 0 {
		l.countDown(r, at)
	}
}

func (l *Layer) countDown(r *receiver, at time.Duration) {
	from := l.countsFrom(r)
	if idle := at - from; idle >= l.slot {
		passed := r.slots
		if idle < time.Duration(passed)*l.slot {
			passed = int32(idle) / int32(l.slot)
		}
		r.slots, r.slotsFrom = r.slots-passed, from+time.Duration(passed)*l.slot
	}
}

func (l *Layer) backOff(r *receiver, s *station) {
	r.slots, r.slotsFrom = int32(s.backoff.Below(int64(s.window)+1)), l.Now
}

// requestAccess readies a node for a packet that has found it with nothing to do. Unless a backoff is still
// running, it draws one if the medium is busy, and otherwise waits only for DIFS.
func (l *Layer) requestAccess(n link.Node, s *station) {
	r := &l.receivers[n]
	l.update(n, r)
	l.freeze(r, l.Now)
	switch {
	case r.slots > 0:
	case max(r.busyUntil, r.nav, r.holdUntil) > l.Now:
		l.backOff(r, s)
	default:
		r.slotsFrom = l.Now + l.difs
	}
	l.contend(n, r, s)
}

// contend schedules a wake for the earliest time at which a node's backoff could end. Frames that come
// meanwhile can only put that off, so they need not wake the node. If it wakes too early, it contends again.
func (l *Layer) contend(n link.Node, r *receiver, s *station) {
	// The next header may cancel an EIFS, and an unanswered RTS may clear the NAV.
	free := max(r.busyUntil, min(r.afterError, l.Now), min(r.nav, l.Now+l.rtsNAVTimeout))
	if s.owed.at > l.Now { // it will drop any frame that it holds
		free = max(free, s.owed.at+l.answerTime(s.owed.kind))
	} else if r.holdUntil != 0 {
		if held := &r.signals[r.held]; r.headerRead || held.power >= l.sense {
			free = max(free, held.end)
		} else {
			free = max(free, held.start+l.formats[held.kind].Lead)
		}
	}
	at := max(r.slotsFrom, free+l.difs) + time.Duration(r.slots)*l.slot
	s.phase = contending
	l.wakeAt(n, s, at)
}

func (l *Layer) wakeAt(n link.Node, s *station, at time.Duration) {
	s.wakeAt = at
	l.Schedule(at, wake, n)
}

// wake looks whether a node's backoff or time-out has run out.
func (l *Layer) wake(n link.Node) {
	r, s := &l.receivers[n], &l.stations[n]
	if s.wakeAt != l.Now {
		return
	}
	s.wakeAt = never
	l.update(n, r)
	switch {
	case s.phase != contending && r.deadline > l.Now:
		l.wakeAt(n, s, r.deadline)
	case s.phase != contending:
		l.timeOut(n, r, s)
	case l.Off[n]:
	case l.countsFrom(r)+time.Duration(r.slots)*l.slot > l.Now:
		l.contend(n, r, s)
	default:
		r.slots = 0
		l.beginAttempt(n, s)
	}
}
