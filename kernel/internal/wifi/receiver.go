package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

const (
	// detection is how long a receiver listens to a preamble before it decides to hold the frame.
	detection = 4 * time.Microsecond

	// Each radio starts with room for this many signals.
	fewSignals = 6

	never time.Duration = 1 << 60
)

// A signal is a frame as one radio hears it.
type signal struct {
	start, end time.Duration
	power      int64
	key        uint32 // seeds the draws that decide whether it is decoded
	from       link.Node
	reserve    int32 // for how many nanoseconds after its end it sets the NAV
	kind       link.FrameKind
	role       role
}

// A role is what a frame is to a node that decodes it.
type role uint8

const (
	bystander role = iota // the frame only sets the node's NAV
	shared                // the node also gets the packet, which is a broadcast or is overheard
	addressed
)

// A receiver is one node's radio, with all that the radio changes in its MAC. It is up to date only
// after [Layer.update].
//
// A free radio listens to each new signal for a short detection window. It may then hold that signal, which
// means that it tries to decode it. Signals that arrive meanwhile are only interference.
type receiver struct {
	log  *log // of its group
	next int  // the number of the first row there that it has not read
	lane uint8

	// The signals are in order of arrival. Two indexes say how far the replay has come:
	//
	//	signals[:open]         have arrived, and their detection windows are over
	//	signals[open:arrived]  are within their detection windows
	//	signals[arrived:]      have not been replayed yet
	signals       []signal
	sum           int64         // of the powers of all the signals
	lastStart     time.Duration // no signal starts after this
	kept          int32         // how many signals the last pruning left
	open, arrived int32
	held          int32         // the index of the held frame
	holdUntil     time.Duration // the end of the held frame, or 0 if there is none

	// mayBeSensed is an upper bound on the power that could keep the medium busy beyond busyUntil. It covers
	// the signals that have arrived, and were still on the air at the last event.
	mayBeSensed int64

	deafUntil time.Duration // the end of its last own frame or hold; what arrives before that opens no window
	lastPower int64         // of the last frame decoded
	deadline  time.Duration // the end of the time-out for a CTS or an ACK, or 0

	medium
	deadlineMoved bool // a header came in time, and moved the deadline to its frame's end
	headerRead    bool // the held frame's header has been read

	inbox signal // the last frame decoded that was addressed to the node
}

// dropSignals empties a radio's list, with the frame that it may hold.
func (r *receiver) dropSignals() {
	r.holdUntil = 0
	r.signals, r.sum, r.mayBeSensed, r.lastStart, r.kept, r.open, r.arrived = r.signals[:0], 0, 0, 0, 0, 0, 0
}

// needsPruning reports whether the list of signals has about doubled since it was last pruned. Pruning so
// seldom lets most weak frames be added without a look at the list.
func (r *receiver) needsPruning() bool { return len(r.signals) >= fewSignals+int(r.kept)*2 }

// fitsLast reports whether a new signal belongs at the end of the list, and there is room for it.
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

// add inserts a signal in order of arrival. The caller may fill in its other fields.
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

// catchUp replays a radio's signals, up to and including some time.
func (l *Layer) catchUp(n link.Node, r *receiver, now time.Duration) {
	// If all the signals together are too weak to be held or sensed, a replay would change nothing.
	if r.sum >= l.significant {
		l.replay(n, r, now)
	}
	r.prune(now)
}

// prune drops the signals that have ended. It keeps those that overlap the held frame, whose errors are yet
// to be drawn.
func (r *receiver) prune(now time.Duration) {
	if r.holdUntil != 0 {
		now = r.signals[r.held].start
	}
	signals, kept := r.signals, 0
	for i := range signals {
		if s := &signals[i]; s.end <= now {
			r.sum -= s.power
			if kept < int(r.arrived) {
				r.shiftPlaces(int32(kept))
			}
			continue
		}
		if kept < i {
			signals[kept] = signals[i]
		}
		kept++
	}
	r.signals, r.kept, r.mayBeSensed = r.signals[:kept], int32(kept), min(r.mayBeSensed, r.sum)
}

// shiftPlaces corrects the radio's indexes into its signals, when one that had arrived is removed.
func (r *receiver) shiftPlaces(place int32) {
	r.arrived--
	if place < r.open {
		r.open--
	}
	if place < r.held {
		r.held--
	}
}

// replay takes a radio's events in order of time, up to and including now. The next event is either the
// arrival of a signal, or the one that is due: the end of a detection window, of the held frame's header, or
// of its payload. At one instant, an arrival comes last.
func (l *Layer) replay(n link.Node, r *receiver, now time.Duration) {
	for {
		if r.holdUntil == 0 && r.open == r.arrived {
			l.skipWeak(r, now)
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
			// Signals that arrive during a held frame open no window. Carrier sense can wait until that frame ends.
			for last := min(due-1, now); int(r.arrived) < len(r.signals) && r.signals[r.arrived].start <= last; {
				r.arrive()
			}
			r.open = r.arrived
		case arrival < due:
			r.arrive()
			if arrival < r.deafUntil {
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
	r.mayBeSensed += r.signals[r.arrived].power
	r.arrived++
}

// skipWeak takes a free radio past the arrivals that are too weak to be held or sensed. It stops at one whose
// detection window is still open when the next signal arrives, since the two may add up.
func (l *Layer) skipWeak(r *receiver, now time.Duration) {
	signals, at, mayBeSensed := r.signals, int(r.arrived), r.mayBeSensed
	for ; at < len(signals); at++ {
		s, next := &signals[at], now
		if at+1 < len(signals) {
			next = min(next, signals[at+1].start-1)
		}
		if mayBeSensed+s.power >= l.significant || s.start+detection > next {
			break
		}
		mayBeSensed += s.power
	}
	r.open, r.arrived, r.mayBeSensed = int32(at), int32(at), mayBeSensed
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

// endHeader draws whether the held frame's header is read. If not, the radio is free at once.
func (l *Layer) endHeader(n link.Node, r *receiver, at time.Duration) {
	s := &r.signals[r.held]
	f := &l.formats[s.kind]
	r.headerRead = survives(n, s, header, r.hazard(s, &f.Header, s.start+f.Preamble, at))
	if r.headerRead {
		r.readHeader(s, at)
	} else {
		l.freeReceiver(r, at)
	}
}

// readHeader tells the MAC that a frame has begun. That cancels an EIFS. If the node awaits a CTS or an ACK,
// it goes on waiting until this frame has ended.
func (r *receiver) readHeader(s *signal, at time.Duration) {
	const grace = 400 * time.Nanosecond
	r.confirmNAV(at)
	r.afterError = 0
	if at <= r.deadline {
		r.deadline, r.deadlineMoved = max(r.deadline, s.end+grace), true
	}
}

// confirmNAV is told when a header was read. The NAV that an RTS has set lasts its full length only if some
// frame follows the RTS soon enough.
func (r *receiver) confirmNAV(at time.Duration) {
	if at <= r.nav {
		r.nav = r.fullNAV
	}
	r.fullNAV = r.nav
}

// endPayload draws whether the held frame is decoded. If not, an EIFS follows.
func (l *Layer) endPayload(n link.Node, r *receiver) {
	s := &r.signals[r.held]
	f := &l.formats[s.kind]
	if survives(n, s, payload, r.hazard(s, &f.Payload, s.start+f.Lead, s.end)) {
		l.decode(n, r, s)
	} else {
		r.afterError = s.end + l.eifs - l.difs
	}
	l.freeReceiver(r, s.end)
}

// freeReceiver ends the hold on a frame. Other frames on the air may keep the medium busy.
func (l *Layer) freeReceiver(r *receiver, at time.Duration) {
	r.holdUntil, r.deafUntil, r.busyUntil = 0, at, max(r.busyUntil, at)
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
		a.decoded = append(a.decoded, n)
	}
	l.reserve(r, s, s.end)
}

// reserve extends the NAV for another node's frame, from its end.
func (l *Layer) reserve(r *receiver, s *signal, end time.Duration) {
	if until := end + time.Duration(s.reserve); until > r.nav {
		r.nav, r.fullNAV = until, until
		if s.kind == link.RTSFrame {
			r.nav = min(until, end+l.rtsNAVTimeout)
		}
	}
}

// startSending drops the held frame and closes every window. What is on the air is then sensed only by its energy.
func (l *Layer) startSending(n link.Node, end time.Duration) {
	r := &l.receivers[n]
	l.update(n, r)
	l.freeze(r, l.Now)
	l.dropHeld(r)
	for int(r.arrived) < len(r.signals) && r.signals[r.arrived].start <= l.Now {
		r.arrive()
	}
	r.open, r.afterError = r.arrived, 0
	r.deafUntil, r.busyUntil = end, max(r.busyUntil, end)
	l.stations[n].sending += time.Duration(r.log.occupancy.Add(r.lane, l.logs.inEpoch(l.Now), l.logs.inEpoch(end)))
	// The rule makes this test at the end of the node's frame. Making it now gives the same result, because each
	// frame that arrives meanwhile is tested against carrier sense, which is the lower level.
	l.senseAt(r, l.Now, l.energy)
}

// dropHeld gives up the held frame, if any. The replay had put off carrier sense for the signals that arrived
// during that frame, so it is done here.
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
// A cheap upper bound on that sum usually shows that there is nothing to do.
func (l *Layer) senseAt(r *receiver, at time.Duration, level int64) {
	bound := r.mayBeSensed
	for i := int(r.arrived); i < len(r.signals) && r.signals[i].start <= at; i++ { // they come at this very instant
		bound += r.signals[i].power
	}
	if min(bound, r.sum) >= level {
		l.senseExactly(r, at, level)
	}
}

// senseExactly goes from one signal's end to the next, until those that remain sum to less than the level.
func (l *Layer) senseExactly(r *receiver, at time.Duration, level int64) {
	begun := r.signals[:r.arrived]
	for len(begun) < len(r.signals) && r.signals[len(begun)].start <= at {
		begun = r.signals[:len(begun)+1]
	}
	until := max(at, r.busyUntil)
	for {
		sum, next := sumAfter(begun, until)
		if sum < level {
			r.mayBeSensed = sum
			break
		}
		until = next
	}
	if until > max(at, r.busyUntil) {
		l.freeze(r, at)
		r.busyUntil = until
	}
}

// sumAfter returns the summed power of the signals that end after some time, and the first of their ends.
// It uses a mask in place of a branch, which the CPU could not predict.
func sumAfter(signals []signal, at time.Duration) (sum int64, next time.Duration) {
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
