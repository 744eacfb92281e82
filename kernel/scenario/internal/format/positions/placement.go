package positions

import (
	"strconv"
	"time"

	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
)

// A table in which each row is a node may be a placement, such as a survey of access points with the time at
// which each was seen. It may also be a log whose column of ids or of times was mistaken. It is refused
// where the signs of a log are strong, and otherwise read as a placement, with a warning.

// signs collects those signs from the rows.
type signs struct {
	ids, times trend
	distinct   map[time.Duration]bool // the times

	unread      trend // of a column that is not read, but is called like a time
	unreadPlace int   // among the cells, or -1
}

func newSigns(t *layout) signs {
	return signs{distinct: map[time.Duration]bool{}, unreadPlace: t.PlaceOf(t.Other(likeTime))}
}

func (s *signs) note(row *table.Table, name string, at time.Duration) {
	s.ids.note(name)
	s.times.note(strconv.FormatInt(int64(at), 10))
	s.unread.note(row.CellAt(s.unreadPlace))
	s.distinct[at] = true
}

// A trend counts how often the cells of a column rise and fall from one row to the next.
type trend struct {
	last         string
	rises, falls int
}

// note compares numbers by their size, and other cells as text, which suits most dates.
func (t *trend) note(cell string) {
	before, errBefore := strconv.ParseFloat(t.last, 64)
	value, err := strconv.ParseFloat(cell, 64)
	rises := cell > t.last
	if errBefore == nil && err == nil {
		rises = value > before
	}
	switch {
	case t.last == "" || cell == t.last:
	case rises:
		t.rises++
	default:
		t.falls++
	}
	t.last = cell
}

func (t *trend) mostlyRises() bool { return t.rises > 3*t.falls }

// isClock asks for more than the few rises that chance gives in a short table.
func (t *trend) isClock(rows int) bool { return t.mostlyRises() && t.rises >= min(rows-1, 5) }

// checkNodes doubts a table in which each row is a node.
func (r *reader) checkNodes() error {
	const manyNodes = 1000
	if !r.times.known() && !r.Has(id) && !r.Chosen() && r.signs.unread.isClock(r.set.Count) {
		return r.refuse(needsTime, r.positionEntries()...)
	}
	if !r.nodeForEachRow() || r.set.Count < 3 || r.Chosen() && r.set.First == r.set.Last || r.switchToSpare() {
		return nil
	}
	if r.set.First != r.set.Last {
		return r.checkTimedPlacement()
	}
	unnamed := !r.Has(id) && (r.degrees || r.Other(anyName) != "" || r.set.Count > manyNodes)
	if !r.times.known() && (unnamed || r.Has(r.date) || r.Other(likeTime) != "") {
		r.WarnAt(0, "has no column time, so each row is a node at rest, %d in all; if the rows are a path, name the time in mobility.columns", r.set.Count)
	}
	return nil
}

// checkTimedPlacement is for such a table whose rows differ in their times.
func (r *reader) checkTimedPlacement() error {
	const (
		longPath = 100 // rows
		ifOne    = "If the file is the log of one node, give it and the others as mobility.node_files"
	)
	ofOne := r.set.Count > longPath && r.signs.times.mostlyRises()
	ofSeveral := 2*len(r.signs.distinct) <= r.set.Count && r.Other(anyName) != "" // the column that is not read may name them
	looksLikeALog := r.signs.ids.mostlyRises() && (ofOne || ofSeveral)
	if !r.Chosen() && !looksLikeALog {
		r.WarnAt(0, "each row has its own id, so it is a node at rest, %s in all, and the times play no part. %s; if another column names the nodes, say so in mobility.columns",
			lines.Count(r.set.Count, "node"), ifOne)
		return nil
	}
	r.Forget(id)
	return r.ErrorAt(0, "each row has its own id, so every node would be at rest. %s. "+
		"If the rows only place nodes, leave the time out of mobility.columns. The columns are %s. %s", ifOne, r.Names(), r.advice(r.positionEntries()))
}
