package scenario

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// maxWaypoints limits the moves in one file.
const maxWaypoints = 50_000_000

// ReadMovement reads a file in ns-2's format or in BonnMotion's own, which it tells apart by their
// content. Errors and warnings name the file, and the line where there is one.
func ReadMovement(path string) (movement *Movement, warnings []string, err error) {
	return readFile(path, parseMovement)
}

func parseMovement(l *lines) (*Movement, error) {
	parse, header := parseNS2Movement, l.leadingComments()
	if l.beginsWithNumber() {
		parse = parseBonnMotion
	}
	m, err := parse(l, header)
	if err != nil {
		return nil, err
	}
	if len(m.Tracks) == 0 {
		return nil, l.errorAt(0, "places no node; expected ns-2 movement (`$node_(0) set X_ 5`) or BonnMotion's (`time x y ...`)")
	}
	m.surveyed, m.bounds = true, boundsOf(m.Tracks, maxDuration)
	if err := checkSpan(m.bounds); err != nil {
		return nil, l.errorAt(0, "%v", err)
	}
	return m, nil
}

// leadingComments returns the first few kilobytes of comment, and stops before the first line that
// is none.
func (l *lines) leadingComments() string {
	const enough = 4096
	var header strings.Builder
	for l.next() {
		if !l.isComment() {
			l.unread()
			break
		}
		if l.text != "" && header.Len()+len(l.text) < enough {
			header.WriteString(l.text + "\n")
		}
	}
	return header.String()
}

func (l *lines) beginsWithNumber() bool {
	return l.text != "" && strings.ContainsAny(l.text[:1], "0123456789.+-")
}

var setdestField = regexp.MustCompile(`max x\s*[:=]\s*([\d.]+),?\s*max y\s*[:=]\s*([\d.]+)`)

// declaredField returns the field in the header that setdest writes, or zero.
func declaredField(header string) (field point) {
	if found := setdestField.FindStringSubmatch(header); found != nil {
		field.x, _ = strconv.ParseFloat(found[1], 64)
		field.y, _ = strconv.ParseFloat(found[2], 64)
	}
	return field
}

func coordinate(text string) (float64, error) {
	value, err := number("coordinate", text)
	return value, cmp.Or(err, checkCoordinate(value))
}

// checkCoordinate admits map coordinates, yet keeps a micrometre's precision.
func checkCoordinate(value float64) error {
	const limit = 1e9
	if math.Abs(value) > limit {
		return fmt.Errorf("the coordinate %g is beyond the limit of %g m", value, limit)
	}
	return nil
}

// extended returns a track that goes on with leg, which replaces a last leg of the same start.
func extended(track []Leg, leg Leg) []Leg {
	if leg.Start > maxDuration {
		return track
	}
	if last := len(track) - 1; last >= 0 && track[last].Start == leg.Start {
		track = track[:last]
	}
	if last := len(track) - 1; last >= 0 && leg.VX == 0 && leg.VY == 0 && track[last] == resting(track[last].Start, point{leg.X, leg.Y}) {
		return track // it rests there already
	}
	return append(track, leg)
}
