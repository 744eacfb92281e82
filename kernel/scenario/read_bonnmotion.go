package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"manetsweep/internal/textfile"
)

// Companions lists the other files that reading a movement file uses: the .params file beside one
// in BonnMotion's own format. A copy of the file needs them beside it, under the same stem.
func Companions(path string) []string {
	params, err := textfile.Find(paramsPath(path))
	if err != nil {
		return nil
	}
	native, _, _ := readFile(path, func(l *lines) (bool, error) {
		l.leadingComments()
		return l.beginsWithNumber(), nil
	})
	if !native {
		return nil
	}
	return []string{params}
}

// paramsPath turns a.movements.gz or a.movements into a.params.
func paramsPath(path string) string {
	if extension := filepath.Ext(path); oneOf(extension, ".gz") {
		path = strings.TrimSuffix(path, extension)
	}
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".params"
}

// bonnParams is what a .params file says about its movement.
type bonnParams struct {
	found bool
	field point
	nodes int
}

func readParams(movementPath string) (bonnParams, error) {
	path, err := textfile.Find(paramsPath(movementPath))
	if errors.Is(err, fs.ErrNotExist) {
		return bonnParams{}, nil
	} else if err != nil {
		return bonnParams{}, err
	}
	params, _, err := readFile(path, parseParams)
	return params, err
}

func parseParams(l *lines) (bonnParams, error) {
	params := bonnParams{found: true}
	var flat bool
	var depthLine int
	for l.next() {
		key, text, _ := strings.Cut(l.text, "=")
		key, text = strings.TrimSpace(key), strings.TrimSpace(text)
		value, _ := strconv.ParseFloat(text, 64) // sizes are only hints
		switch key = strings.ToLower(key); {
		case key == "model" && oneOf(text, "DisasterArea"):
			return params, l.errorAt(l.number, "DisasterArea movement switches nodes on and off, which is not supported")
		case key == "j" && oneOf(text, "3D"):
			return params, l.errorAt(l.number, "3D movement is not supported")
		case key == "j":
			flat = true
		case key == "z" && value > 0:
			depthLine = l.number
		case key == "x":
			params.field.x = value
		case key == "y":
			params.field.y = value
		case key == "nn" && value > 0 && value <= math.MaxInt32:
			params.nodes = int(value)
		}
	}
	if depthLine > 0 && !flat {
		return params, l.errorAt(depthLine, "the field has a depth; 3D movement is not supported")
	}
	return params, nil
}

// parseBonnMotion reads one node from each line, as the time, x and y of every arrival.
func parseBonnMotion(l *lines, header string) (*Movement, error) {
	params, err := readParams(l.path)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.ToUpper(header), "#3D\n") {
		return nil, l.errorAt(1, "3D movement is not supported")
	}
	m := &Movement{field: params.field}
	var values []float64
	var track []Leg
	var waypoints int
	var tooLate tally
	firstLine, ambiguous := l.number, !params.found
	for l.next() {
		if l.isComment() {
			continue
		}
		if values, err = appendNumbers(values[:0], l.text); err != nil {
			return nil, l.errorAt(l.number, "%v", err)
		}
		if waypoints += len(values) / 3; waypoints > maxWaypoints || len(m.Tracks) == maxNodes {
			return nil, l.errorAt(l.number, "the file has more than the limit of %d nodes or %d moves", maxNodes, maxWaypoints)
		}
		ambiguous = ambiguous && fitsFours(values)
		if track, err = appendArrivals(track[:0], values); err != nil {
			if ambiguous {
				err = fmt.Errorf("%w; the numbers come in fours, as in 3D and DisasterArea movement, which are not supported", err)
			}
			return nil, l.errorAt(l.number, "%v", err)
		}
		if values[len(values)-3] > maxDuration.Seconds() {
			tooLate.add(len(m.Tracks))
		}
		m.Tracks = append(m.Tracks, slices.Clone(track))
	}
	if ambiguous {
		return nil, l.errorAt(firstLine, "every line could be 2D (time x y) or 3D (time x y z); if it is 2D, put the line J=2D in %s", paramsPath(l.path))
	}
	if params.nodes > 0 && params.nodes != len(m.Tracks) {
		l.warnAt(0, "has %d nodes, but its .params file says %d", len(m.Tracks), params.nodes)
	}
	l.warnOf(&tooLate, "node", tooLateWarning)
	return m, nil
}

func appendNumbers(values []float64, line string) ([]float64, error) {
	line, _, _ = strings.Cut(line, "#")
	for text := range strings.FieldsSeq(line) {
		value, err := number("value", text)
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
func appendArrivals(track []Leg, values []float64) ([]Leg, error) {
	if len(values)%3 != 0 {
		return nil, fmt.Errorf("%d numbers do not make triples of time, x and y", len(values))
	}
	then, from := 0.0, point{values[1], values[2]}
	track = append(track, resting(0, from))
	for triple := range slices.Chunk(values, 3) {
		now, to := triple[0], point{triple[1], triple[2]}
		if err := cmp.Or(checkCoordinate(to.x), checkCoordinate(to.y)); err != nil {
			return nil, err
		}
		switch {
		case now < then:
			return nil, fmt.Errorf("time goes back from %g to %g s", then, now)
		case now == then && to != from:
			return nil, fmt.Errorf("the node is at two places at %g s", now)
		case fromSeconds(now) > fromSeconds(then):
			leg := resting(fromSeconds(then), from)
			span := now - then
			if arrival := fromSeconds(now); arrival != never {
				span = (arrival - leg.Start).Seconds() // as rounded, so that the leg ends at its point
			}
			leg.VX, leg.VY = (to.x-from.x)/span, (to.y-from.y)/span
			track = extended(track, leg)
		}
		then, from = now, to
	}
	return extended(track, resting(fromSeconds(then), from)), nil
}
