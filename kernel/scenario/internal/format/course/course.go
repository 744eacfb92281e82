// Package course reads the log of course changes that ns-3's MobilityHelper writes.
package course

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/track"
)

// Format has lines such as `now=+2e+09ns node=3 pos=1:2:0 vel=5:0:0`.
var Format = format.Format[*track.Movement]{Name: "ns-3's log of course changes", Matches: matches, Read: read}

func matches(l *lines.Reader) bool { return strings.HasPrefix(strings.ToLower(l.Text), "now=") }

func read(l *lines.Reader) (*track.Movement, error) {
	m := &track.Movement{Begins: limit.Never, Unending: true}
	var moves int
	var late, unnamed lines.Tally
	for l.Next() {
		if l.IsComment() {
			continue
		}
		node, leg, err := parse(l.Text)
		moves++
		if moves > limit.Moves {
			err = fmt.Errorf("the file has more than the limit of %d moves", limit.Moves)
		}
		if err != nil {
			return nil, l.ErrorAt(l.Number, "%v", err)
		}
		for len(m.Tracks) <= node {
			m.Tracks = append(m.Tracks, nil)
		}
		legs := m.Tracks[node]
		if len(legs) == 0 {
			legs = append(legs, track.Resting(0, leg.From()))
			if leg.Start > m.Begins {
				late.Add(node)
			}
		}
		if before := legs[len(legs)-1].Start; leg.Start < before {
			return nil, l.ErrorAt(l.Number, "time goes back from %g to %g s; does the file hold more than one run?", before.Seconds(), leg.Start.Seconds())
		}
		m.Tracks[node], m.Begins = track.Extended(legs, leg), min(m.Begins, leg.Start)
	}
	for node, legs := range m.Tracks {
		if legs == nil {
			unnamed.Add(node)
		}
	}
	if unnamed.Count > 0 {
		leaveOutUnnamed(m)
	}
	l.WarnOf(&late, "node", "first logged later than the others, and so waiting there until then")
	l.WarnOf(&unnamed, "node", "never logged, and so absent; ns-3 logs a node only when its course changes")
	return m, nil
}

// leaveOutUnnamed keeps ns-3's numbers, though the log does not say where some nodes are.
func leaveOutUnnamed(m *track.Movement) {
	m.Presence = make([][]track.Stay, len(m.Tracks))
	anywhere := []track.Leg{track.Resting(0, m.Tracks[len(m.Tracks)-1][0].From())}
	for node, legs := range m.Tracks {
		if legs == nil {
			m.Tracks[node] = anywhere
		} else {
			m.Presence[node] = []track.Stay{{Stop: limit.Never}}
		}
	}
}

var errForm = errors.New("expected a line such as `now=+2e+09ns node=3 pos=1:2:0 vel=5:0:0`")

func parse(line string) (node int, leg track.Leg, err error) {
	fields := strings.Fields(strings.ToLower(line))
	if len(fields) != 4 {
		return 0, leg, errForm
	}
	for i, key := range [...]string{"now=", "node=", "pos=", "vel="} {
		var found bool
		fields[i], found = strings.CutPrefix(fields[i], key)
		if !found {
			return 0, leg, errForm
		}
	}
	now, errNow := parseTime(fields[0])
	node, errNode := lines.Whole("node", fields[1], 0, limit.Nodes-1)
	at, errAt := parseVector("coordinate", fields[2])
	velocity, errVelocity := parseVector("velocity", fields[3])
	leg = track.Resting(now, at)
	leg.VX, leg.VY, leg.VZ = velocity.X, velocity.Y, velocity.Z
	return node, leg, cmp.Or(errNow, errNode, errAt, errVelocity)
}

// ns-3 prints a time in the unit of its resolution.
var perSecond = map[string]float64{"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9, "ps": 1e12, "fs": 1e15}

func parseTime(text string) (time.Duration, error) {
	digits := strings.TrimRight(text, "smunpf")
	scale := perSecond[text[len(digits):]]
	if scale == 0 {
		return 0, fmt.Errorf("the time %s needs a unit, such as ns or s", lines.Excerpt(text))
	}
	value, err := lines.NonNegative("time", digits)
	at := limit.FromSeconds(value / scale)
	if at == limit.Never {
		err = fmt.Errorf("the time %s is beyond the limit of %g s", lines.Excerpt(text), limit.Duration.Seconds())
	}
	return at, err
}

func parseVector(what, text string) (track.Point, error) {
	parts := strings.SplitN(text, ":", 4)
	if len(parts) != 3 {
		return track.Point{}, errForm
	}
	var values [3]float64
	for i, part := range parts {
		var err error
		if values[i], err = lines.Number(what, part); err != nil {
			return track.Point{}, err
		} else if err = track.CheckCoordinate(values[i]); err != nil {
			return track.Point{}, err
		}
	}
	return track.Point{X: values[0], Y: values[1], Z: values[2]}, nil
}
