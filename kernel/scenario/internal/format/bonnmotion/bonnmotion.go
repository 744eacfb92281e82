// Package bonnmotion reads BonnMotion's own movement files, and the .params files beside them.
package bonnmotion

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/format/positions"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

// Format has a line for each node, with the time and place of every arrival.
var Format = format.Format[*track.Movement]{Name: "BonnMotion's own format", Example: "time x y ...", Matches: matches, Read: read, Companions: companions}

func matches(l *lines.Reader) bool {
	start, _, _ := strings.Cut(l.Text[:min(len(l.Text), 200)], "#")
	fields := strings.Fields(start)
	return len(fields) >= 3 && strings.Trim(strings.Join(fields[:3], ""), "0123456789.,+-eE") == ""
}

// Marked3D reports whether a file begins as BonnMotion's do in three dimensions.
func Marked3D(l *lines.Reader) bool { return strings.HasPrefix(strings.ToUpper(l.Header), "#3D\n") }

type file struct {
	*lines.Reader
	group     int // the numbers in an arrival
	shape     shape
	fours     bool // every line so far could be 3D, and nothing says whether it is
	waypoints int
	begins    float64 // the earliest time of any line
	tooLate   lines.Tally
}

func read(l *lines.Reader) (*track.Movement, error) {
	params, err := readParams(l)
	if err != nil {
		return nil, err
	}
	f := file{Reader: l, group: 3}
	if params.spatial || Marked3D(l) {
		f.group = 4
	}
	marked, firstLine := params.found || f.group == 4, l.Number
	f.fours = !marked
	tracks, err := f.tracks()
	switch settle := "put the line J=2D in " + paramsPath(l.Path); {
	case err != nil:
		return nil, err
	case f.shape.isTable() && (!marked || params.nodes > 0 && params.nodes < len(tracks)):
		return nil, l.ErrorAt(firstLine, "%s; if each line is a node of BonnMotion's, %s", positions.NeedsColumns(l), settle)
	case f.fours:
		return nil, l.ErrorAt(firstLine, "every line could be 2D (time x y) or 3D (time x y z); if it is 3D, begin the file with the line #3D, or else %s", settle)
	case params.nodes > 0 && params.nodes != len(tracks):
		l.WarnAt(0, "has %d nodes, but its .params file says %d", len(tracks), params.nodes)
	}
	l.WarnOf(&f.tooLate, "node", track.TooLate)
	return &track.Movement{Tracks: tracks, Field: params.field, Companions: companions(l), Begins: limit.FromSeconds(min(f.begins, limit.Duration.Seconds()))}, nil
}

func (f *file) tracks() (tracks [][]track.Leg, err error) {
	var values []float64
	var legs []track.Leg
	for f.Next() {
		if f.IsComment() {
			continue
		}
		if values, err = appendNumbers(values[:0], f.Text); err != nil {
			return nil, f.ErrorAt(f.Number, "%v", err)
		}
		f.shape.add(values)
		f.fours = f.fours && fitsFours(values)
		f.waypoints += len(values) / f.group
		if f.waypoints > limit.Moves || len(tracks) == limit.Nodes {
			return nil, f.refuse(fmt.Errorf("the file has more than the limit of %d nodes or %d moves", limit.Nodes, limit.Moves))
		}
		if legs, err = appendArrivals(legs[:0], values, f.group); err != nil {
			return nil, f.refuse(err)
		}
		if values[len(values)-f.group] > limit.Duration.Seconds() {
			f.tooLate.Add(len(tracks))
		}
		if tracks == nil || values[0] < f.begins {
			f.begins = values[0]
		}
		tracks = append(tracks, slices.Clone(legs))
	}
	return tracks, nil
}

// refuse adds to the fault of the current line what else the file may be.
func (f *file) refuse(err error) error {
	var ahead shape
	for _, line := range f.Ahead() {
		values, _ := appendNumbers(nil, line)
		ahead.add(values)
	}
	const ifSpatial = "the numbers come in fours: if each line is a node in 3D, begin the file with the line #3D"
	switch table := ahead.couldBeTable() && !f.shape.ragged; {
	case table && f.fours:
		return f.ErrorAt(f.Number, "%s; %s", positions.NeedsColumns(f.Reader), ifSpatial)
	case table && (ahead.isTable() || f.shape.isTable() || ahead.width%f.group != 0):
		return f.ErrorAt(f.Number, "%s; in BonnMotion's format, %v", positions.NeedsColumns(f.Reader), err)
	case f.fours:
		return f.ErrorAt(f.Number, "%v; %s", err, ifSpatial)
	}
	return f.ErrorAt(f.Number, "%v", err)
}

func appendNumbers(values []float64, line string) ([]float64, error) {
	line, _, _ = strings.Cut(line, "#")
	for text := range strings.FieldsSeq(line) {
		value, err := lines.Number("value", text)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// fitsFours reports whether a line could also hold four numbers for each arrival.
func fitsFours(values []float64) bool {
	for i := 4; i < len(values); i += 4 {
		if values[i] <= values[i-4] {
			return false
		}
	}
	return len(values)%4 == 0
}

// appendArrivals appends the track through a line's points. The node waits at the first and last.
func appendArrivals(legs []track.Leg, values []float64, group int) ([]track.Leg, error) {
	if len(values)%group != 0 {
		return nil, fmt.Errorf("%d numbers do not make %s", len(values), [...]string{3: "triples of time, x and y", 4: "fours of time, x, y and z"}[group])
	}
	then, from := 0.0, pointOf(values[:group])
	legs = append(legs, track.Resting(0, from))
	for arrival := range slices.Chunk(values, group) {
		now, to := arrival[0], pointOf(arrival)
		if err := cmp.Or(track.CheckCoordinate(to.X), track.CheckCoordinate(to.Y), track.CheckCoordinate(to.Z)); err != nil {
			return nil, err
		}
		switch {
		case now < then:
			return nil, fmt.Errorf("time goes back from %g to %g s", then, now)
		case now == then && to != from:
			return nil, fmt.Errorf("the node is at two places at %g s", now)
		case limit.FromSeconds(now) > limit.FromSeconds(then):
			start, span := limit.FromSeconds(then), now-then
			if end := limit.FromSeconds(now); end != limit.Never {
				span = (end - start).Seconds() // as rounded, so that the leg ends at its point
			}
			legs = track.Extended(legs, track.Joining(start, from, to, span))
		}
		then, from = now, to
	}
	return track.Extended(legs, track.Resting(limit.FromSeconds(then), from)), nil
}

func pointOf(arrival []float64) track.Point {
	at := track.Point{X: arrival[1], Y: arrival[2]}
	if len(arrival) == 4 {
		at.Z = arrival[3]
	}
	return at
}
