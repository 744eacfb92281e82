package wifi

import (
	"time"

	"manetsweep/kernel/internal/wifi/propagation"
)

// A log is trimmed when it has about doubled, and has gained at least this many rows.
const fewRows = 32

// trim drops the rows of a log that no radio needs. An idle radio needs none before the calm row at which
// [Layer.pass] would stop. A radio that is not idle, or whose calm row is far back, reads the log first.
func (l *Layer) trim(g *log) {
	needed := len(g.rows) // the place of the oldest row that a radio may still read
	for needed > 0 && !g.rows[needed-1].isStale(l.Now) {
		needed--
	}
	count := needed
	if needed < len(g.rows) {
		neverCalm := g.seated &^ g.rows[needed].calm
		for oldest := max(needed-fewRows, 0); neverCalm != 0 && needed > oldest; {
			needed--
			neverCalm &^= g.rows[needed].calm
		}
		l.updateLanes(g, neverCalm)
		count = max(g.rows[needed].first-g.dropped, 0) // the frames that were on the air then stay too
	}
	for lanes := g.attentive; lanes != 0; lanes &= lanes - 1 {
		n := g.nodes[lowest(lanes)]
		r := &l.receivers[n]
		if r.next > g.dropped+needed {
			continue
		}
		l.endBackoffEarly(r)
		if !r.isIdle() {
			l.update(n, r)
		} else if r.deafUntil <= l.Now { // one that is sending may be about to set its time-out
			g.attentive &^= r.bit()
		}
	}
	l.logs.drop(g, count)
}

func (l *Layer) resetLogs() {
	l.logs.epoch, l.logs.unknownUntil = 0, 0
	l.seat(0)
}

// renewLogs starts the logs of a new epoch. Every radio first takes all the frames on the air as signals.
func (l *Layer) renewLogs() {
	ls := &l.logs
	var over, stale time.Duration
	for i := range ls.groups {
		g := &ls.groups[i]
		over, stale = max(over, g.over), max(stale, g.stale)
		l.unseat(g)
	}
	ls.epoch, ls.unknownUntil = l.EpochStart, over+detection
	l.seat(stale)
}

// unseat takes the radios out of a log, with all that they need of it.
func (l *Layer) unseat(g *log) {
	for lanes := g.seated; lanes != 0; lanes &= lanes - 1 {
		n := g.nodes[lowest(lanes)]
		r := &l.receivers[n]
		l.update(n, r)
		if len(r.signals) == 0 {
			r.recall(g.rows[g.first-g.dropped:], l.Now)
		}
		s := &l.stations[n]
		_, s.active, s.activeUntil = l.Activity(n)
		r.log, r.next = &l.logs.none, 0
	}
}

// seat empties the logs, and gives each radio the lane that it has in the field. What the radios have heard so
// far is stale from some time on.
func (l *Layer) seat(stale time.Duration) {
	for i := range l.logs.groups {
		g := &l.logs.groups[i]
		l.logs.drop(g, len(g.rows))
		*g = log{rows: g.rows, trimAt: fewRows, lasting: lasting{reserved: stale, stale: stale}}
	}
	for i, n := range l.Field.Seated() {
		g, r := &l.logs.groups[i/propagation.GroupSize], &l.receivers[n]
		r.log, r.next, r.lane = g, 0, uint8(i%propagation.GroupSize)
		g.nodes[r.lane], g.occupancy.Until[r.lane] = n, l.logs.inEpoch(l.stations[n].activeUntil)
		g.seated |= r.bit()
		g.attentive = g.seated
	}
}
