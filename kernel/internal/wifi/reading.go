package wifi

import (
	"time"

	"manetsweep/kernel/internal/link"
)

// update brings a radio up to this instant.
func (l *Layer) update(n link.Node, r *receiver) {
	g := r.log
	g.attentive |= r.bit() // the caller may give it a backoff
	if r.next < g.end() {
		l.read(n, r)
	}
	if len(r.signals) > 0 {
		l.catchUp(n, r, l.Now)
	}
}

func (l *Layer) updateLanes(g *log, lanes uint64) {
	for ; lanes != 0; lanes &= lanes - 1 {
		n := g.nodes[lowest(lanes)]
		l.update(n, &l.receivers[n])
	}
}

// bit returns the radio's lane as a set.
func (r *receiver) bit() uint64 { return 1 << (r.lane & 63) }

// isIdle reports whether the radio has neither a backoff nor a time-out running. Only through those can a stale
// frame have a lasting effect.
func (r *receiver) isIdle() bool { return r.slots == 0 && r.deadline == 0 }

// read takes the rows that a radio has not read. Its signals are then either all the frames on the air there,
// or none if those are not significant.
func (l *Layer) read(n link.Node, r *receiver) {
	g, lane := r.log, r.bit()
	rows, i := g.rows, max(r.next-g.dropped, 0)
	if r.slots > 0 && i < len(rows) && rows[i].isStale(l.Now) {
		l.endBackoffEarly(r)
	}
	r.next = g.end()
	for mayPass := true; i < len(rows); {
		if mayPass && r.isIdle() {
			i, mayPass = l.pass(n, r, i), false
			continue
		}
		w := rows[i]
		if len(r.signals) > 0 && w.calm&lane != 0 {
			if r.sum >= l.significant {
				l.replay(n, r, w.frame.start)
			}
			r.dropSignals()
		}
		if w.loud&lane == 0 {
			i++
		} else {
			i = l.take(n, r, i)
		}
	}
}

// endBackoffEarly ends a radio's backoff if the silences between the rows that it has not read were surely long
// enough for all its slots. It then need not read them to count slots.
func (l *Layer) endBackoffEarly(r *receiver) {
	g, lane := r.log, r.bit()
	i := max(r.next-g.dropped, 0)
	left := time.Duration(r.slots) * l.slot
	quiet := max(l.countsFrom(r), r.fullNAV+l.difs) // when the silence begins, at the latest
	if len(r.signals) > 0 && i < len(g.rows) {
		quiet = max(quiet, g.rows[i].before.stale)
	} else if len(r.signals) > 0 {
		quiet = max(quiet, g.stale)
	}
	for ; i < len(g.rows) && left > 0; i++ {
		if w := g.rows[i]; w.loud&lane != 0 {
			left -= max(w.frame.start-quiet-l.slot, 0) // only whole slots count
			quiet = max(quiet, w.quiet)
		}
	}
	if left <= max(l.Now-quiet, 0) {
		r.slots = 0
	}
}

// pass takes an idle radio past the rows that cannot matter to it, from some place on. It returns the place at
// which the radio must go on. Since what a radio holds depends on what it held before, that is a calm row. The
// rows before that one cannot matter in two cases: they are stale, or that frame is decoded and outlasts their NAVs.
func (l *Layer) pass(n link.Node, r *receiver, from int) int {
	g, lane := r.log, r.bit()
	if g.stale <= l.Now {
		r.dropSignals()
		return len(g.rows)
	}
	for i := len(g.rows) - 1; i >= from; i-- {
		w := g.rows[i]
		if w.calm&lane == 0 {
			continue
		}
		if w.Strong&lane != 0 && w.before.reserved < w.frame.end {
			next := l.settle(n, r, i)
			if next > i {
				r.dropSignals()
				return next
			}
		}
		if w.before.stale <= l.Now {
			r.dropSignals()
			return i
		}
	}
	return from
}

// take gives a radio the row at some place, which is loud there. It returns the place of the next row to read.
func (l *Layer) take(n link.Node, r *receiver, i int) int {
	g := r.log
	w := g.rows[i]
	if r.needsPruning() {
		l.catchUp(n, r, w.frame.start)
	}
	if len(r.signals) == 0 {
		next := l.settle(n, r, i)
		if next > i {
			return next
		}
		r.recall(g.rows[w.first-g.dropped:i], w.frame.start)
	}
	start, end := w.times(r.lane)
	s := r.add(start, end, w.power(r.lane))
	s.key, s.from, s.reserve, s.kind, s.role = w.frame.key, w.frame.from, w.frame.reserve, w.frame.kind, w.takeRole(r)
	if s.role == shared {
		a := l.stations[s.from].audience
		a.hearers = append(a.hearers, n)
	}
	return i + 1
}

// takeRole returns what the frame is to a radio that reads it.
func (w *row) takeRole(r *receiver) role {
	switch {
	case w.addressee&r.bit() != 0:
		return addressed
	case w.audience&r.bit() != 0:
		w.audience &^= r.bit()
		return shared
	}
	return bystander
}

// recall gives a radio that has no signals those of some rows that are still on the air at a time. It had passed
// them over as not significant, so they are only powers to it.
func (r *receiver) recall(rows []*row, at time.Duration) {
	for _, w := range rows {
		if start, end := w.times(r.lane); w.power(r.lane) > 0 && end > at {
			r.add(start, end, w.power(r.lane))
		}
	}
}

// settle is a short cut for the commonest replay, at a radio that has no signals: the frame of the row at some
// place has ended, and nothing has disturbed it. The frames that overlap it must not be significant even together,
// and it must be sure to be decoded against all of them at once. If so, settle applies its whole effect, and returns
// the place of the first row that was sent after its end. Otherwise it changes nothing, and returns the same place.
func (l *Layer) settle(n link.Node, r *receiver, i int) int {
	g, lane := r.log, r.lane
	w := g.rows[i]
	f, power := &l.formats[w.frame.kind], w.power(lane)
	start, end := w.times(lane)
	if power < f.sure || end > l.Now || start < r.deafUntil {
		return i
	}
	others, next := int64(0), w.first-g.dropped
	for ; next < len(g.rows) && g.rows[next].frame.start < end; next++ {
		if next == i {
			continue
		}
		other := g.rows[next]
		otherStart, otherEnd := other.times(lane)
		if otherEnd > w.frame.start {
			others += other.power(lane)
		}
		// If a weak frame's window ends just as this one arrives, the radio senses this one then.
		if others >= l.significant || otherStart+detection == start {
			return i
		}
	}
	if others > 0 && sinr(power, others) < f.sureSINR {
		return i
	}
	s := w.frame
	s.start, s.end, s.power, s.role = start, end, power, w.takeRole(r)
	l.freeze(r, start+detection)
	r.readHeader(&s, start+f.Lead)
	r.deafUntil, r.busyUntil = end, max(r.busyUntil, end)
	l.decode(n, r, &s)
	return next
}
