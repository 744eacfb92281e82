package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

const (
	// detection is how long a receiver listens to a preamble before it decides to hold the frame.
	detection = 4 * time.Microsecond

	// A radio has room for so many signals from the start.
	fewSignals = 6

	never time.Duration = 1 << 60
)

// A signal is a frame as one radio hears it.
type signal struct {
	start, end time.Duration
	power      int64
	key        uint32 // of its draws
	from       link.Node
	reserve    int32 // nanoseconds
	kind       link.FrameKind
	role       role
}

// A role is what a frame is to a node that decodes it.
type role uint8

const (
	foreign role = iota // it only sets the NAV
	shared              // it also joins the sender's audience
	addressed
)

// A receiver is one node's radio, with all that the radio changes in its MAC. It is up to date only
// after [Layer.update]. A frame reads nearly all of it, so it is one record.
type receiver struct {
	// signals are in the order of their arrival. Those before arrived have arrived, and of these, those
	// from open on are within their detection windows.
	signals       []signal
	sum           int64         // of their powers
	lastStart     time.Duration // no earlier than any of theirs
	kept          int32         // how many the last pruning left
	open, arrived int32
	held          int32         // the held frame's place among them
	holdUntil     time.Duration // its end, or 0

	strongUntil time.Duration // when the last signal that alone is notable ends
	// unsensed is no less than the sum of those that have arrived, and outlast both the last event and busyUntil.
	unsensed int64

	sendUntil           time.Duration
	offAt               time.Duration // when it was last switched off
	lastPower           int64         // of the last frame decoded
	active, activeUntil time.Duration
	deadline            time.Duration // the end of the time-out for a CTS or an ACK, or 0

	medium
	putOff     bool // a header has put the deadline off
	headerRead bool // that of the held frame

	inbox signal // the last frame decoded that was addressed to the node
}

// cover adds to the active time the part of a frame that earlier ones do not cover, and returns it.
func (r *receiver) cover(start, end time.Duration) time.Duration {
	added := max(end-max(r.activeUntil, start), 0)
	r.active, r.activeUntil = r.active+added, max(r.activeUntil, end)
	return added
}

// dropSignals empties the list of a radio that holds no frame.
func (r *receiver) dropSignals() {
	r.signals, r.sum, r.unsensed, r.lastStart, r.kept, r.open, r.arrived = r.signals[:0], 0, 0, 0, 0, 0, 0
}

// crowded reports whether it is time to prune. Doing that seldom keeps a weak frame from reading the list.
func (r *receiver) crowded() bool { return len(r.signals) >= fewSignals+int(r.kept)*2 }

func (r *receiver) fitsLast(start time.Duration) bool {
	return len(r.signals) < cap(r.signals) && start >= r.lastStart
}

// addLast is add for a signal that fits last.
func (r *receiver) addLast(start, end time.Duration, power int64) *signal {
	at := len(r.signals)
	r.signals, r.sum, r.lastStart = r.signals[:at+1], r.sum+power, start
	s := &r.signals[at]
	s.start, s.end, s.power = start, end, power
	return s
}

// add makes a signal, in its place among the others, of which the caller may fill in the rest.
func (r *receiver) add(start, end time.Duration, power int64) *signal {
	if r.fitsLast(start) {
		return r.addLast(start, end, power)
	}
	at := len(r.signals)
	r.signals, r.sum, r.lastStart = append(r.signals, signal{}), r.sum+power, max(r.lastStart, start)
	for ; at > 0 && r.signals[at-1].start > start; at-- { // it overtakes one from further away
		r.signals[at] = r.signals[at-1]
	}
	r.signals[at] = signal{start: start, end: end, power: power}
	return &r.signals[at]
}

// catchUp replays a radio's signals, up to and including this instant.
func (l *Layer) catchUp(n link.Node, r *receiver) {
	if len(r.signals) > 0 {
		l.catchUpTo(n, r, l.Now)
	}
}

func (l *Layer) catchUpTo(n link.Node, r *receiver, now time.Duration) {
	// Signals that sum to less are neither held nor make the medium busy, whenever they are replayed.
	if r.sum >= l.notable && !l.takePlain(n, r, now) {
		l.replay(n, r, now)
	}
	r.prune(now)
}

// takePlain is a replay's short cut, for a signal that is over and needs no draw, even against all others
// at once. Those must be too weak to do anything, then or later.
func (l *Layer) takePlain(n link.Node, r *receiver, now time.Duration) bool {
	if r.arrived > 0 || r.strongUntil > now {
		return false
	}
	s := &r.signals[0]
	for i := 1; i < len(r.signals); i++ {
		if r.signals[i].power > s.power {
			s = &r.signals[i]
		}
	}
	others := r.sum - s.power
	if s.power < l.detect || others >= l.notable || s.start < r.sendUntil {
		return false
	}
	f := &l.formats[s.kind]
	if sinr(s.power, others) < f.sureSINR {
		return false
	}
	for i := 0; i < len(r.signals) && others > 0; i++ {
		// A window that ends as it arrives would sense it. One that would last beyond now, it closes.
		if w := &r.signals[i]; w.start+detection == s.start || w.start < s.end && w.start+detection > now {
			return false
		}
	}
	l.freeze(r, s.start+detection)
	r.readHeader(s, s.start+f.Lead)
	r.busyUntil = max(r.busyUntil, s.end)
	l.decode(n, r, s)
	return true
}

// prune drops the signals that nothing to come depends on.
func (r *receiver) prune(now time.Duration) {
	if r.holdUntil != 0 {
		now = r.signals[r.held].start
	}
	signals, kept := r.signals, 0
	for i := range signals {
		if s := &signals[i]; s.end <= now {
			r.sum -= s.power
			if kept < int(r.arrived) {
				r.vacate(int32(kept))
			}
			continue
		}
		if kept < i {
			signals[kept] = signals[i]
		}
		kept++
	}
	r.signals, r.kept, r.unsensed = r.signals[:kept], int32(kept), min(r.unsensed, r.sum)
}

// vacate notes that the signals after one that had arrived move up.
func (r *receiver) vacate(place int32) {
	r.arrived--
	if place < r.open {
		r.open--
	}
	if place < r.held {
		r.held--
	}
}

// replay takes a radio's events in order. At one instant, an arrival comes last.
func (l *Layer) replay(n link.Node, r *receiver, now time.Duration) {
	for {
		if r.holdUntil == 0 && r.open == r.arrived {
			l.passWeak(r, now)
		}
		arrival := never
		if int(r.arrived) < len(r.signals) {
			arrival = r.signals[r.arrived].start
		}
		due := never
		if r.holdUntil != 0 {
			due = r.holdUntil
			if !r.headerRead {
				held := &r.signals[r.held]
				due = held.start + l.formats[held.kind].Lead
			}
		} else if r.open < r.arrived {
			due = r.signals[r.open].start + detection
		}

		switch {
		case min(due, arrival) > now:
			return
		case arrival < due && r.holdUntil != 0:
			// The medium is busy as it is, and will be tested when the frame is let go.
			for last := min(due-1, now); int(r.arrived) < len(r.signals) && r.signals[r.arrived].start <= last; {
				r.arrive()
			}
			r.open = r.arrived
		case arrival < due:
			r.arrive()
			if arrival < r.sendUntil {
				r.open = r.arrived
				l.senseAt(r, arrival, l.sense)
			}
		case r.holdUntil == 0:
			l.endWindow(r, due)
		case !r.headerRead:
			l.endHeader(n, r, due)
		default:
			l.endPayload(n, r)
		}
	}
}

func (r *receiver) arrive() {
	r.unsensed += r.signals[r.arrived].power
	r.arrived++
}

// passWeak takes a free radio past the arrivals that can neither be held nor make the medium busy. Should
// one's window end after the next frame has come, it leaves that to the replay.
func (l *Layer) passWeak(r *receiver, now time.Duration) {
	signals, at, unsensed := r.signals, int(r.arrived), r.unsensed
	for ; at < len(signals); at++ {
		s, next := &signals[at], now
		if at+1 < len(signals) {
			next = min(next, signals[at+1].start-1)
		}
		if unsensed+s.power >= l.notable || s.start+detection > next {
			break
		}
		unsensed += s.power
	}
	r.open, r.arrived, r.unsensed = int32(at), int32(at), unsensed
}

// endWindow decides whether to hold the oldest frame whose window is open.
func (l *Layer) endWindow(r *receiver, at time.Duration) {
	s := &r.signals[r.open]
	r.open++
	for i := r.open; i < r.arrived; i++ {
		if r.signals[i].power > s.power {
			return
		}
	}
	if s.power < l.detect || sinr(s.power, r.powerAt(at)-s.power) < l.detectSINR {
		l.senseAt(r, at, l.sense)
		return
	}
	l.freeze(r, at)
	r.held, r.holdUntil, r.headerRead, r.open = r.open-1, s.end, false, r.arrived
}

func (l *Layer) endHeader(n link.Node, r *receiver, at time.Duration) {
	s := &r.signals[r.held]
	f := &l.formats[s.kind]
	r.headerRead = survives(n, s, header, r.hazard(s, &f.Header, s.start+f.Preamble, at))
	if r.headerRead {
		r.readHeader(s, at)
	} else {
		l.letGo(r, at)
	}
}

// readHeader tells the MAC that a frame has begun.
func (r *receiver) readHeader(s *signal, at time.Duration) {
	const grace = 400 * time.Nanosecond
	r.confirmNAV(at)
	r.afterError = 0
	if at <= r.deadline {
		r.deadline, r.putOff = max(r.deadline, s.end+grace), true
	}
}

// confirmNAV keeps the NAV of an RTS, if a header that is read at some time is soon enough.
func (r *receiver) confirmNAV(at time.Duration) {
	if at <= r.nav {
		r.nav = r.fullNAV
	}
	r.fullNAV = r.nav
}

func (l *Layer) endPayload(n link.Node, r *receiver) {
	s := &r.signals[r.held]
	f := &l.formats[s.kind]
	if survives(n, s, payload, r.hazard(s, &f.Payload, s.start+f.Lead, s.end)) {
		l.decode(n, r, s)
	} else {
		r.afterError = s.end + l.eifs - l.difs
	}
	l.letGo(r, s.end)
}

// letGo frees the receiver.
func (l *Layer) letGo(r *receiver, at time.Duration) {
	r.holdUntil, r.busyUntil = 0, max(r.busyUntil, at)
	l.senseAt(r, at, l.sense)
}

// decode takes a frame that has come through.
func (l *Layer) decode(n link.Node, r *receiver, s *signal) {
	r.lastPower = s.power
	switch s.role {
	case addressed:
		r.inbox = *s
		return
	case shared:
		a := l.stations[s.from].audience
		a.given = append(a.given, n)
	}
	l.reserve(r, s, s.end)
}

// reserve extends the NAV for another node's frame, from its end.
func (l *Layer) reserve(r *receiver, s *signal, end time.Duration) {
	if until := end + time.Duration(s.reserve); until > r.nav {
		r.nav, r.fullNAV = until, until
		if s.kind == link.RTSFrame {
			r.nav = min(until, end+l.navPatience)
		}
	}
}

// startSending drops the held frame and closes every window. What is on the air is then sensed only by its energy.
func (l *Layer) startSending(n link.Node, end time.Duration) {
	r := &l.receivers[n]
	l.catchUp(n, r)
	l.freeze(r, l.Now)
	l.dropHeld(r)
	for int(r.arrived) < len(r.signals) && r.signals[r.arrived].start <= l.Now {
		r.arrive()
	}
	r.open, r.afterError = r.arrived, 0
	r.sendUntil, r.busyUntil = end, max(r.busyUntil, end)
	l.stations[n].sending += r.cover(l.Now, end)
	// To test now is to test at the end, since a frame that arrives meanwhile has a stricter test of its own.
	l.senseAt(r, l.Now, l.energy)
}

// dropHeld gives up the held frame, if any, and makes the test that the last arrival during it was owed.
func (l *Layer) dropHeld(r *receiver) {
	if r.holdUntil == 0 {
		return
	}
	if last := r.signals[r.arrived-1].start; last >= r.signals[r.held].start+detection {
		l.senseAt(r, last, l.sense)
	}
	r.holdUntil = 0
}

// senseAt marks the medium busy until the frames that are on the air at some time sum to less than a level.
func (l *Layer) senseAt(r *receiver, at time.Duration, level int64) {
	bound := r.unsensed
	for i := int(r.arrived); i < len(r.signals) && r.signals[i].start <= at; i++ { // they come at this very instant
		bound += r.signals[i].power
	}
	if min(bound, r.sum) >= level {
		l.senseExactly(r, at, level)
	}
}

func (l *Layer) senseExactly(r *receiver, at time.Duration, level int64) {
	begun := r.signals[:r.arrived]
	for len(begun) < len(r.signals) && r.signals[len(begun)].start <= at {
		begun = r.signals[:len(begun)+1]
	}
	until := max(at, r.busyUntil)
	for {
		sum, next := outlasting(begun, until)
		if sum < level {
			r.unsensed = sum
			break
		}
		until = next
	}
	if until > max(at, r.busyUntil) {
		l.freeze(r, at)
		r.busyUntil = until
	}
}

// outlasting returns the sum of the signals that end after some time, and the first of their ends. It has no branches.
func outlasting(signals []signal, at time.Duration) (sum int64, next time.Duration) {
	soonest := uint64(never)
	for i := range signals {
		left := int64(signals[i].end - at - 1) // as an unsigned number, it is huge if the signal has ended
		sum, soonest = sum+signals[i].power&^(left>>63), min(soonest, uint64(left))
	}
	return sum, at + 1 + time.Duration(soonest)
}

// powerAt returns the sum of the frames that are on the air at some time.
func (r *receiver) powerAt(at time.Duration) (sum int64) {
	for i := range r.signals {
		if s := &r.signals[i]; s.start <= at && at < s.end {
			sum += s.power
		}
	}
	return sum
}
