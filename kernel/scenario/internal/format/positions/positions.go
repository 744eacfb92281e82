// Package positions reads tables of where each node is at each time, in metres or in degrees.
//
// Such tables come from many programs, and no two name their columns alike. The reader knows the usual names
// (columns.go), or takes them from mobility.columns (layout.go). Where a guess could give a wrong scenario, it
// refuses the table and shows the line to add to the grid.
package positions

import (
	"cmp"
	"fmt"
	"strconv"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/table"
	"manetsweep/kernel/scenario/internal/track"
)

// Format is a table with a header, or one whose columns the grid names.
var Format = format.Format[*track.Movement]{Name: "a table of positions", Example: "time,id,x,y", Matches: matches, Read: read}

func matches(l *lines.Reader) bool {
	t := table.Find(l, columns)
	return t != nil && (t.Has(id) || !t.InComment()) || isGeoLife(l) // "# time x y" may well explain BonnMotion's lines
}

func read(l *lines.Reader) (*track.Movement, error) {
	if isGeoLife(l) && l.Columns == "" {
		return nil, l.ErrorAt(0, "is GeoLife's log of one node; give it and the others as mobility.node_files")
	}
	log, err := ReadLog(l, false)
	if err != nil {
		return nil, err
	}
	if log == nil {
		return nil, l.ErrorAt(0, "lists no position")
	}
	log.Renumber()
	return log.Movement(), nil
}

// A reader collects the rows of a table.
type reader struct {
	*layout
	times timeReader
	set   *samples.Set

	// The column id may only number the rows. Until one of its values comes again, spare collects the same
	// rows under the next best column, whose place among the cells is spareID.
	spare   *samples.Set
	spareID int

	signs signs
	names names

	ids          map[string]bool // the first few, in the log of one node
	idRepeats    bool
	unpositioned lines.Tally
}

// ReadLog reads a table, and returns nil if it has no position. With oneNode, all its rows are of the same node.
func ReadLog(l *lines.Reader, oneNode bool) (*samples.Log, error) {
	t, err := layoutOf(l, oneNode)
	if err != nil {
		return nil, err
	}
	r := reader{layout: &t, times: timeReader{layout: &t}, set: samples.New(l), spareID: t.SecondBest(id), ids: map[string]bool{}}
	r.signs, r.names = newSigns(&t), newNames(&t)
	if r.spareID >= 0 && t.timed() && !oneNode {
		r.spare = samples.New(l)
	}
	if err := t.Rows(r.addRow); err != nil {
		return nil, err
	}
	if r.set.Count == 0 {
		return nil, nil
	}
	if err := cmp.Or(r.checkNodes(), r.checkMidnight()); err != nil {
		return nil, err
	}
	if r.times.datesDiffer && r.set.Last < limit.Duration {
		l.WarnAt(0, "the dates in %s differ, but are not read, as the time is a plain number; that is wrong if it starts anew each day", lines.Excerpt(t.Name(t.date)))
	}
	if !r.times.dated && !r.times.dateIsClock {
		t.Forget(t.date)
	}
	if r.names.give(r.set) {
		t.Move(id, r.names.place)
	}
	if !r.times.known() && !t.Chosen() && (t.Called(id, idsOfLogs...) || t.Called(id, callNumbers...)) {
		t.Forget(id)
		r.set.Unname()
	}
	r.warnOfOwnClock()
	l.WarnOf(&r.unpositioned, "line", "a row with no position is left out")
	log := &samples.Log{Set: r.set, Degrees: t.degrees, Dated: r.times.dated, AboveSea: t.up == altitude, Columns: t.described()}
	return log, r.set.Close()
}

func (r *reader) addRow() error {
	sample, positioned, err := r.position()
	if err != nil {
		return err
	}
	if !positioned {
		r.unpositioned.Add(r.Number)
		return nil
	}
	if sample.Time, err = r.times.read(); err != nil {
		return err
	}
	if r.nodeForEachRow() && r.set.Count == limit.Nodes && !r.switchToSpare() {
		return fmt.Errorf("the file has more than the limit of %d nodes, as each row so far is a node of its own; mobility.columns says which columns are the id and the time", limit.Nodes)
	}
	name, err := r.node()
	if err != nil {
		return err
	}
	r.names.note(r.Table, name)
	if r.nodeForEachRow() {
		r.signs.note(r.Table, name, sample.Time)
	}
	if r.spare != nil && (r.set.Has(name) || r.spare.Add(roster.Plain(r.CellAt(r.spareID)), sample) != nil) {
		r.spare = nil
	}
	return r.set.Add(name, sample)
}

// node returns the id of the current row's node.
func (r *reader) node() (string, error) {
	name := roster.Plain(r.ID(id))
	switch {
	case r.oneNode:
		return "0", r.checkOneNode(name)
	case !r.Has(id):
		return strconv.Itoa(r.set.Count), nil
	case !r.set.Has(name) && likeTotal.MatchString(name):
		return "", fmt.Errorf("the row %s seems to sum up the others; remove it", lines.Excerpt(name))
	case r.set.Has(name) && !r.times.known():
		return "", fmt.Errorf("%s has a second row, but the header %s has no column time. %s", lines.Excerpt(name), r.Names(), r.advice(r.positionEntries()))
	}
	return name, nil
}

// checkOneNode accepts a column of ids that has one value throughout, or that numbers the rows.
func (r *reader) checkOneNode(name string) error {
	const enough = 10_000
	r.idRepeats = r.idRepeats || r.ids[name]
	if len(r.ids) < enough && name != "" {
		r.ids[name] = true
	}
	if r.idRepeats && len(r.ids) > 1 {
		return fmt.Errorf("the column %s names several nodes; give such a table as mobility.file, or if it is of one node, leave id out of mobility.columns", lines.Excerpt(r.Name(id)))
	}
	return nil
}

// position reads the current row's position. Loggers leave it empty while they have no fix.
func (r *reader) position() (sample samples.Sample, positioned bool, err error) {
	if r.Lacks(r.east) && r.Lacks(r.north) {
		return sample, false, nil
	}
	at := &sample.At
	var errX, errY, errZ error
	switch r.east {
	case latLon:
		at.Y, at.X, errX = r.Pair(latLon)
	case lonLat, xy:
		at.X, at.Y, errX = r.Pair(r.east)
	default:
		at.X, errX = r.Value(r.east, "coordinate")
		at.Y, errY = r.Value(r.north, "coordinate")
	}
	sample.NoHeight = r.Has(r.up) && r.Lacks(r.up)
	if r.Has(r.up) && !sample.NoHeight {
		at.Z, errZ = r.Value(r.up, "height")
	}
	switch err := cmp.Or(errX, errY, errZ); {
	case err != nil:
		return sample, false, err
	case !r.degrees || (track.Box{Low: *at, High: *at}).OnGlobe():
		return sample, true, nil
	case at.Y == 91 && (at.X == 181 || at.X == 0): // a ship's AIS says so when it has no fix
		return sample, false, nil
	}
	return sample, false, fmt.Errorf("latitude %g and longitude %g are not on the globe; they must be in degrees. "+
		"For units of 1e-7 degrees, as autopilots log them, write lat_e7 and lon_e7 in mobility.columns, and mind the units of the time and the height", at.Y, at.X)
}

func (r *reader) nodeForEachRow() bool { return r.set.Count == len(r.set.IDs) }

// switchToSpare takes the next best column for the id, if its values come again.
func (r *reader) switchToSpare() bool {
	if r.spare == nil || r.spare.Count == len(r.spare.IDs) || r.set.First == r.set.Last {
		return false
	}
	counter := r.Name(id)
	r.Move(id, r.spareID)
	r.set, r.spare = r.spare, nil
	r.WarnAt(0, "%s has another value in each row, so %s names the nodes; mobility.columns can say otherwise", lines.Excerpt(counter), lines.Excerpt(r.Name(id)))
	return true
}

// warnOfOwnClock is for the log of one node whose time may count from its own start, as a drone's does.
func (r *reader) warnOfOwnClock() {
	calendar := r.Other(likeCalendar)
	if r.oneNode && !r.Chosen() && !r.times.dated && calendar != "" && r.set.Last < limit.Duration {
		r.WarnAt(0, "the files are taken to share the clock in %s; if each counts from its own start, name %s as the time in mobility.columns",
			lines.Excerpt(cmp.Or(r.Name(clock), r.Name(frame))), lines.Excerpt(calendar))
	}
}

func (r *reader) checkMidnight() error {
	if line := r.set.BackByMostOfADay(); line > 0 && r.times.timeOfDay {
		return r.ErrorAt(line, "the time goes back by most of a day; if the log passes midnight, add a column date with YYYY-MM-DD, or let the hours go on past 24")
	}
	return nil
}
