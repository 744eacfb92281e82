package positions

import (
	"cmp"
	"fmt"
	"strings"

	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
)

// A layout is a table with the columns that give its positions.
type layout struct {
	*table.Table
	east, north, up int // east and north are the same where one cell holds both
	date            int // one of date, dayFirst and monthFirst
	degrees         bool
	oneNode         bool // the file is the log of one node
}

// layoutOf finds the columns, and moves to the first row.
func layoutOf(l *lines.Reader, oneNode bool) (t layout, err error) {
	t.oneNode = oneNode
	if t.Table, err = findTable(l); err != nil {
		return t, err
	}
	if err := t.Begin(); err != nil {
		return t, err
	}
	t.chooseHeight()
	if err := t.choosePosition(); err != nil {
		return t, err
	}
	if err := t.chooseTime(); err != nil {
		return t, err
	}
	return t, t.CheckNames(harmless)
}

func findTable(l *lines.Reader) (*table.Table, error) {
	list := l.Columns
	if isGeoLife(l) {
		l.SkipLines(geoLifeTitle)
		list = cmp.Or(list, geoLifeColumns)
	}
	if list != "" {
		t, err := table.Named(l, columns, list)
		if err != nil {
			return nil, l.ErrorAt(0, "for mobility.columns, %v", err)
		}
		return t, nil
	}
	if t := table.Find(l, columns); t != nil {
		return t, nil
	}
	return nil, l.ErrorAt(l.Number, "%s", NeedsColumns(l))
}

// GeoLife's files have six lines of title, and no header. Their heights are often missing, and are not read.
const (
	geoLifeTitle   = 6
	geoLifeColumns = "lat=1, lon=2, date=6, time=7"
)

func isGeoLife(l *lines.Reader) bool { return strings.EqualFold(l.Text, "Geolife trajectory") }

func (t *layout) choosePosition() error {
	for _, pair := range [...][2]int{{x, y}, {longitude, latitude}, {latLon, latLon}, {lonLat, lonLat}, {xy, xy}} {
		if !t.Has(pair[0]) || !t.Has(pair[1]) {
			continue
		}
		t.east, t.north, t.degrees = pair[0], pair[1], pair[0] != x && pair[0] != xy
		for _, other := range [...]int{x, y, longitude, latitude, latLon, lonLat, xy} {
			if other == t.east || other == t.north || !t.Has(other) {
				continue
			}
			if t.Chosen() {
				return t.ErrorAt(0, "mobility.columns gives the position twice; it needs either x and y, or lat and lon")
			}
			t.Forget(other)
		}
		return nil
	}
	if point := t.Other(likePoint); table.IsPair(t.FirstValue(point)) {
		cell, order := t.FirstValue(point), "lon_lat="
		if !strings.ContainsAny(cell, "Pp[") { // POINT (...) and GeoJSON have the longitude first, but people write it last
			order = "lat_lon="
		}
		return t.refuse(fmt.Sprintf("needs the columns x and y, or lat and lon. %s holds both, as in %s, so %s",
			lines.Excerpt(point), lines.Excerpt(cell), bothInOneCell), t.withHeight(order+point)...)
	}
	if t.Has(latitude) || t.Has(longitude) {
		return t.refuse("needs the columns lat and lon", t.withHeight(t.entry(latitude), t.entry(longitude))...)
	}
	return t.refuse("needs the columns x and y, or lat and lon", t.withHeight(t.entry(x), t.entry(y))...)
}

const bothInOneCell = "call it lon_lat, or lat_lon if it has the latitude first, or x_y if it is in metres"

func (t *layout) chooseHeight() {
	t.up = altitude
	switch {
	case t.Has(z):
		t.up = z
		t.Forget(altitude)
	case !t.Chosen() && t.Other(likeWidth) != "" && t.Called(altitude, "height", "heightm", "heightft"):
		t.Forget(altitude) // width and height are the size of a vehicle, or of its box in a video
	}
}

func (t *layout) chooseTime() error {
	if t.Has(clock) {
		t.Forget(frame)
	}
	t.date = date
	for _, ordered := range [...]int{dayFirst, monthFirst} {
		if t.Has(ordered) {
			t.date = ordered
		}
	}
	position := t.positionEntries()
	switch timed := t.timed(); {
	case timed && !t.Has(id) && !t.oneNode && (t.Has(clock) || t.Has(frame)):
		return t.refuse("needs a column id, which says whose position a row gives. If the file is the log of one node, give it and the others as mobility.node_files", position...)
	case timed:
	case t.oneNode && len(t.Ahead()) > 2:
		return t.refuse(needsTime, position...)
	case t.TimeUnit != 0:
		return t.refuse("needs a column time, for mobility.time_unit", position...)
	}
	return nil
}

const needsTime = "needs a column time; without it, each row would be a node at rest"

func (t *layout) timed() bool { return t.Has(clock) || t.Has(frame) || t.Has(t.date) }

func (t *layout) positionEntries() []string {
	entries := []string{t.entry(t.east)}
	if t.north != t.east {
		entries = append(entries, t.entry(t.north))
	}
	return t.withHeight(entries...)
}

func (t *layout) withHeight(entries ...string) []string {
	if t.Has(t.up) {
		entries = append(entries, t.entry(t.up))
	}
	return entries
}

// entry writes a column as mobility.columns would give it, with ? if it has not been found.
func (t *layout) entry(column int) string {
	return columns[column].Label + "=" + cmp.Or(t.Name(column), "?")
}

// refuse says what the table lacks. It lists the columns, and shows the line that would name them.
func (t *layout) refuse(fault string, position ...string) error {
	if t.Chosen() {
		return t.ErrorAt(0, "mobility.columns %s. The table's columns are %s. %s", fault, t.Names(), t.advice(position))
	}
	return t.Errorf("the header %s %s. %s", t.Names(), fault, t.advice(position))
}

// advice shows mobility.columns with the columns that were found, and with some entries for the position.
func (t *layout) advice(position []string) string {
	var entries []string
	switch {
	case t.oneNode:
	case t.Called(id, "id") && t.SecondBest(id) >= 0: // it may only number the rows
		entries = append(entries, "id=?")
	default:
		entries = append(entries, t.entry(id))
	}
	if t.Has(frame) && !t.Has(clock) {
		entries = append(entries, t.entry(frame))
	} else {
		entries = append(entries, t.entry(clock))
	}
	if t.Has(date) && t.Has(clock) {
		entries = append(entries, t.entry(date))
	}
	return howToName(strings.Join(append(entries, position...), ", "))
}

func howToName(entries string) string {
	return fmt.Sprintf("Say which column is which with a line such as mobility.columns = %q, where each ? is a column's name or its number from 1; "+
		"a unit may follow on the left, as in time_ms or x_ft", entries)
}

// described lists the columns that were read.
func (t *layout) described() string {
	var entries []string
	for column := range columns {
		if t.Has(column) {
			entries = append(entries, t.entry(column)+t.Unit(column))
		}
	}
	return strings.Join(entries, ", ")
}
