package wifi

import (
	"time"

	"manetsweep/kernel/internal/wifi/propagation"
)

const (
	allLanes = ^uint64(0)

	// rounding covers the error of a sum of powers in single precision.
	rounding = 0.999
)

// A row is one frame in the log of one group of radios. Its sets have a bit for each lane.
//
// A power is significant if it could be held or sensed. A frame is strong at a radio if it is significant alone.
// A row is stale once neither its frame nor an earlier one can keep any radio from counting slots.
type row struct {
	// In a loud lane the frame is heard, and the frames on the air may be significant with it. Elsewhere it changes
	// nothing by arriving. In a calm lane the frames on the air are not significant without it. So the radio holds
	// none and senses none, and needs nothing older than those to go on from here.
	loud, calm uint64

	// The lanes of the frame's sender and addressee, if they are in this group, and of those who may get its
	// packet besides. A radio leaves the last set when it reads the row.
	sender, addressee, audience uint64

	frame  signal        // as at its sender
	over   time.Duration // when it has ended at every lane
	quiet  time.Duration // when its NAV or EIFS, and the DIFS after that, have passed at every radio
	before lasting       // of the frames before it

	log   *log
	first int // the number of the oldest row that may be on the air when this begins

	propagation.Arrivals

	nextFree *row
}

// lasting says how long the effects of some frames last at most, at any radio.
type lasting struct {
	reserved time.Duration // the end of their NAVs
	stale    time.Duration // when they are all quiet
}

func (w *row) isStale(now time.Duration) bool { return max(w.before.stale, w.quiet) <= now }

func (w *row) power(lane uint8) int64 { return int64(w.Power[lane%propagation.GroupSize]) }

// times returns when the frame starts and ends at a lane that hears it.
func (w *row) times(lane uint8) (start, end time.Duration) {
	travel := time.Duration(w.Travel[lane%propagation.GroupSize])
	return w.frame.start + travel, w.frame.end + travel
}

// A log lists the recent frames that have reached a group of radios, in the order in which they were sent.
// Rows are numbered from 0, and keep their numbers when older ones are dropped.
type log struct {
	rows    []*row
	dropped int // how many rows came before those
	first   int // the number of the oldest row that may be on the air
	trimAt  int // a length

	over    time.Duration // when all its frames have ended
	lasting               // of all its frames

	// The lanes whose radios may have a backoff or a time-out. The others are idle.
	attentive uint64
	seated    uint64 // the lanes that have a node
	nodes     [propagation.GroupSize]int32

	occupancy propagation.Occupancy // in this epoch, by the radios' own frames and the strong ones
}

// end returns the number that the next row will have.
func (g *log) end() int { return g.dropped + len(g.rows) }

// forget makes a radio that is switched off lose the frames on the air. It must have read them.
func (g *log) forget(lane uint8) {
	for _, w := range g.rows[g.first-g.dropped:] {
		w.Power[lane] = 0
	}
}

// logs holds the log of each group.
type logs struct {
	groups []log
	none   log // of the nodes that have no lane; it stays empty

	// Nodes may change lanes between epochs, which voids the rows. So until the frames of the last epoch have
	// ended, no sum of powers is known.
	epoch, unknownUntil time.Duration

	free   *row
	latest []*row                  // room for the result of [Layer.record]
	summed []*propagation.Arrivals // room for a list of frames to add up
}

// inEpoch converts a time for an occupancy.
func (ls *logs) inEpoch(at time.Duration) int32 { return int32(max(at-ls.epoch, 0)) }

func (ls *logs) newRow() *row {
	w := ls.free
	if w == nil {
		return new(row)
	}
	ls.free = w.nextFree
	return w
}

func (ls *logs) freeRow(w *row) { w.nextFree, ls.free = ls.free, w }

// drop frees the oldest rows of a log.
func (ls *logs) drop(g *log, count int) {
	for _, w := range g.rows[:count] {
		ls.freeRow(w)
	}
	g.rows = g.rows[:copy(g.rows, g.rows[count:])]
	g.dropped += count
	g.first, g.trimAt = max(g.first, g.dropped), 2*len(g.rows)+fewRows
}

// record adds a frame that begins now to the logs of the groups that it reaches, and of its sender's.
// It returns the new rows, in a list that is valid until the next call.
func (l *Layer) record(frame *signal) []*row {
	ls, sender := &l.logs, &l.receivers[frame.from]
	rows, longest := ls.latest[:0], int32(0)
	for _, group := range l.medium.Begin(frame.from, l.Now, frame.key, l.formats[frame.kind].floor, float32(l.significant)) {
		g := &ls.groups[group]
		if len(g.rows) >= g.trimAt {
			l.trim(g)
		}
		w := ls.newRow()
		l.medium.Spread(group, &w.Arrivals)
		w.log, w.sender, w.addressee, w.audience = g, 0, 0, 0
		if g == sender.log {
			w.sender = sender.bit()
		} else if w.Heard == 0 {
			ls.freeRow(w)
			continue
		}
		rows, longest = append(rows, w), max(longest, w.Longest)
	}
	over := frame.end + time.Duration(longest)
	reserved := over + time.Duration(frame.reserve)
	quiet := max(reserved+l.difs, over+l.eifs)
	for _, w := range rows {
		g := w.log
		w.frame, w.over = *frame, frame.end+time.Duration(w.Longest)
		l.classify(w)
		w.quiet, w.before = quiet, g.lasting
		g.over, g.stale, g.reserved = max(g.over, w.over), max(g.stale, quiet), max(g.reserved, reserved)
		g.rows = append(g.rows, w)
		if w.Strong != 0 {
			l.medium.Occupy(&g.occupancy, &w.Arrivals, ls.inEpoch(frame.start), ls.inEpoch(frame.end))
		}
	}
	ls.latest = rows
	return rows
}

// classify finds the loud and the calm lanes of a row that is about to join its log.
func (l *Layer) classify(w *row) {
	g := w.log
	if g.over <= l.Now {
		g.first = g.end()
		w.loud, w.calm = w.Strong, allLanes
	} else {
		without, with := l.medium.AtLeast(float32(l.significant)*rounding, l.onAir(g), 1, &w.Arrivals)
		w.loud, w.calm = w.Heard&with, ^without
	}
	if l.Now < l.logs.unknownUntil {
		w.loud, w.calm = w.Heard, 0
	}
	w.first = g.first
}

// onAir lists the frames that may be on the air in a log that has some. A frame stays in the list for one more
// detection window, since holding it has closed the windows of those that came in its last moments.
func (l *Layer) onAir(g *log) []*propagation.Arrivals {
	past := l.Now - detection
	for g.rows[g.first-g.dropped].over <= past {
		g.first++
	}
	frames := l.logs.summed[:0]
	for _, w := range g.rows[g.first-g.dropped:] {
		if w.over > past {
			frames = append(frames, &w.Arrivals)
		}
	}
	l.logs.summed = frames
	return frames
}
