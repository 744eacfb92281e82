// Package positions reads tables of where each node is at each time, in metres or in degrees.
package positions

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/table"
	"manetsweep/kernel/scenario/internal/track"
)

// Format is a table with a header.
var Format = format.Format[*track.Movement]{Name: "a table with a header such as time,id,x,y or time,id,lat,lon", Matches: matches, Read: read}

// The columns.
const (
	clock = iota
	id
	x
	y
	z
	longitude
	latitude
	altitude
)

var (
	movers  = []string{"node", "vehicle", "veh", "uav", "drone", "car", "host", "agent", "device", "user", "ue", "taxi", "bus", "robot", "track"}
	degrees = map[string]float64{"deg": 1, "degrees": 1, "dd": 1}

	columns = []table.Column{
		clock: {Units: table.Seconds, Names: []string{
			"time", "simtime", "simulationtime", "t", "elapsed", "elapsedtime", "timestamp", "seconds", "sec", "datetime", "unixtime", "now",
		}},
		id:        {Names: slices.Concat(each(movers, "id"), []string{"id"}, movers, each(movers, "name"), []string{"name", "module", "nodeindex", "nodenumber"})},
		x:         {Units: table.Metres, Names: append(axis("x"), "east", "easting")},
		y:         {Units: table.Metres, Names: append(axis("y"), "north", "northing")},
		z:         {Units: table.Metres, Names: append(axis("z"), "up")},
		longitude: {Units: degrees, Names: []string{"longitude", "lon", "lng", "long", "gpslon"}},
		latitude:  {Units: degrees, Names: []string{"latitude", "lat", "gpslat"}},
		altitude:  {Units: table.Metres, Names: []string{"altitude", "alt", "elevation", "ele", "height", "gpsalt"}},
	}

	// These say nothing that the positions do not.
	harmless = regexp.MustCompile(`speed|^vel|^v[xyz]|angle|direction|heading|bearing|^(yaw|pitch|roll|phase|type|lane|edge|slope|runid|replication)$`)
)

func each(words []string, ending string) (joined []string) {
	for _, word := range words {
		joined = append(joined, word+ending)
	}
	return joined
}

func axis(name string) []string {
	return append(each([]string{"", "pos", "position", "coord", "loc", "location", "node", "vehicle"}, name),
		name+"pos", name+"position", name+"coord", name+"coordinate")
}

func matches(l *lines.Reader) bool {
	t := table.Find(l, columns)
	return t != nil && (t.Has(id) || !t.InComment()) // "# time x y" may well explain BonnMotion's lines
}

// A layout says which columns give the position.
type layout struct {
	*table.Table
	east, north, up int
}

func layoutOf(l *lines.Reader) (layout, error) {
	t := layout{table.Find(l, columns), x, y, z}
	if err := t.Begin(); err != nil {
		return t, err
	}
	switch {
	case t.Has(x) && t.Has(y):
		t.Forget(longitude, latitude)
	case t.Has(longitude) && t.Has(latitude):
		t.east, t.north = longitude, latitude
		t.Forget(x, y)
	default:
		return t, t.Errorf("the header %s needs the columns x and y, or lat and lon", t.Names())
	}
	if t.Has(z) {
		t.Forget(altitude)
	} else {
		t.up = altitude
	}
	if t.Has(clock) && !t.Has(id) {
		return t, t.Errorf("the header %s needs a column id, which says whose position a row gives", t.Names())
	}
	return t, t.CheckNames(harmless)
}

func read(l *lines.Reader) (*track.Movement, error) {
	t, err := layoutOf(l)
	if err != nil {
		return nil, err
	}
	set := samples.New(l)
	if err := t.Rows(func() error { return t.addRow(set) }); err != nil {
		return nil, err
	}
	if err := set.Close(); err != nil {
		return nil, err
	}
	set.Renumber()
	presence, step := set.Logged()
	m, err := set.Movement(presence, t.east == longitude)
	if err != nil {
		return nil, err
	}
	m.Names = set.Names(l)
	if step > 0 {
		m.Ends += step
	} else {
		m.Begins, m.Ends = 0, limit.Never // a placement holds at any time
	}
	warnOfPresence(l, set, presence)
	return m, nil
}

// warnOfPresence says what has been made of the rows, since a table has no word for entering and leaving.
func warnOfPresence(l *lines.Reader, set *samples.Set, presence [][]track.Stay) {
	var transient, fixtures lines.Tally
	for node, stays := range presence {
		if set.Transient(stays) {
			transient.Add(node)
		} else if set.IsFixture(node) {
			fixtures.Add(node)
		}
	}
	l.WarnOf(&transient, "node", "absent while the table has no rows for them; give a node rows at the first and last time to keep it")
	if transient.Count > 0 {
		l.WarnOf(&fixtures, "node", "listed only at the first time, and so present for good, like a ground station")
	}
}

func (t layout) addRow(set *samples.Set) error {
	var sample samples.Sample
	var errTime, errX, errY, errZ error
	name := roster.Plain(t.ID(id))
	switch {
	case t.Has(clock):
		sample.Time, errTime = t.Time(clock)
	case !t.Has(id):
		name = strconv.Itoa(set.Count)
	case set.Has(name):
		return fmt.Errorf("%s has a second row, but the header %s has no column time", lines.Excerpt(name), t.Names())
	}
	at := &sample.At
	at.X, errX = t.Value(t.east, "coordinate")
	at.Y, errY = t.Value(t.north, "coordinate")
	if t.Has(t.up) {
		at.Z, errZ = t.Value(t.up, "height")
	}
	if err := cmp.Or(errTime, errX, errY, errZ); err != nil {
		return err
	}
	if t.east == longitude && !(track.Box{Low: *at, High: *at}).OnGlobe() {
		return fmt.Errorf("latitude %g and longitude %g are not on the globe; they must be in degrees", at.Y, at.X)
	}
	return set.Add(name, sample)
}
