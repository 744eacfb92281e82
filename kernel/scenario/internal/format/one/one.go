// Package one reads the external movement of the ONE simulator, as rows and as paths.
package one

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/format"
	"manetsweep/kernel/scenario/internal/format/bonnmotion"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/track"
)

// Format is a line of minima and maxima, and then rows `time id x y` or paths `id t,x,y t,x,y ...`.
var Format = format.Format[*track.Movement]{Name: "the ONE's external movement", Matches: matches, Read: read}

// A header has the ranges of the time and of each axis.
type header struct {
	low, high []float64
	paths     bool
}

func parseHeader(line string) (h header, ok bool) {
	const longest = 1000
	fields := strings.Fields(line[:min(len(line), longest)])
	h.paths = len(fields) == 7
	if h.paths {
		fields = fields[1:] // the highest id
	}
	if len(fields) != 6 && len(fields) != 8 {
		return h, false
	}
	for i := 0; i < len(fields); i += 2 {
		low, errLow := lines.Number("", fields[i])
		high, errHigh := lines.Number("", fields[i+1])
		if errLow != nil || errHigh != nil || low > high {
			return h, false
		}
		h.low, h.high = append(h.low, low), append(h.high, high)
	}
	return h, true
}

func matches(l *lines.Reader) bool {
	ahead := l.Ahead()
	h, ok := parseHeader(ahead[0])
	if !ok || bonnmotion.Marked3D(l) {
		return false
	}
	if h.paths {
		return len(ahead) == 1 || strings.Contains(ahead[1], ",") // a path may be too long to be seen
	}
	if len(ahead) == 1 {
		return false
	}
	// BonnMotion's 3D movement can also have a line of eight numbers and then one of four. Its .params file tells.
	row, _, _ := strings.Cut(ahead[1], "#")
	fields := strings.Fields(row)
	return len(fields) == 5 || len(fields) == 4 && (len(h.low) == 3 || bonnmotion.Format.Companions(l) == nil)
}

type file struct {
	header
	set     *samples.Set
	ignored roster.Roster
}

func read(l *lines.Reader) (*track.Movement, error) {
	l.Next()
	f := file{set: samples.New(l)}
	f.header, _ = parseHeader(l.Text)
	add := f.addRow
	if f.paths {
		add = f.addPath
	}
	for l.Next() {
		if l.IsComment() {
			continue
		}
		if err := add(l.Text); err != nil {
			return nil, l.ErrorAt(l.Number, "%v", err)
		}
	}
	if err := f.set.Close(); err != nil {
		return nil, err
	}
	if ignored := f.ignored.IDs; ignored != nil {
		l.WarnAt(0, "%d ids, such as %s, are not there at the first time, and are left out as in the ONE; "+
			"with the header `time id x y` in place of the first line, they enter and leave", len(ignored), lines.Excerpt(ignored[0]))
	}
	if f.paths {
		f.set.Renumber()
	}
	m := f.set.Movement(nil, false)
	m.ClockShift, _ = lines.FromClock(f.low[0]) // an activity file cannot have a time that this refuses
	m.Names, m.Field = f.set.Names(l), track.Point{X: f.high[1] - f.low[1], Y: f.high[2] - f.low[2]}
	presence, step := f.set.Logged()
	m.Ends += step
	if presence != nil {
		m.Lingering = l.ErrorAt(0, "some nodes have no positions for part of the time, but stay on as relays, as in the ONE; "+
			"mobility.activity_file would say when they are present").Error()
	}
	return m, nil
}

func (f *file) addRow(line string) error {
	fields := strings.Fields(line)
	if len(fields) != 4 && len(fields) != 5 {
		return fmt.Errorf("the row has %d values, where the ONE has time, id, x, y and perhaps z", len(fields))
	}
	id := roster.Plain(fields[1])
	fields[1] = fields[0]
	sample, err := f.sample(fields[1:])
	switch {
	case err != nil:
		return err
	case sample.Time < f.set.Last:
		return errors.New("time goes back; the ONE's rows are sorted by time")
	case sample.Time > f.set.First && !f.set.Has(id):
		_, _, err = f.ignored.Place(id)
		return err
	}
	return f.set.Add(id, sample)
}

func (f *file) addPath(line string) error {
	id, first := "", true
	for field := range strings.FieldsSeq(line) {
		if id == "" {
			id = roster.Plain(field)
			continue
		}
		values := strings.SplitN(field, ",", 4)
		if len(values) != 3 {
			return fmt.Errorf("%s is not a point time,x,y", lines.Excerpt(field))
		}
		sample, err := f.sample(values)
		if err != nil {
			return err
		}
		sample.Jump, first = first, false
		if err := f.set.Add(id, sample); err != nil {
			return err
		}
	}
	if first {
		return fmt.Errorf("the path of %s has no point", lines.Excerpt(id))
	}
	return nil
}

// sample reads a time and coordinates, and takes off the minima as the ONE does.
func (f *file) sample(texts []string) (sample samples.Sample, err error) {
	var values [4]float64
	for i, text := range texts {
		value, errValue := lines.Number("value", text)
		if values[i], err = value, cmp.Or(err, errValue); i < 3 {
			values[i] -= f.low[i]
		}
	}
	if err == nil && values[0] < 0 {
		err = fmt.Errorf("the time %s is before the first line's minimum of %g", texts[0], f.low[0])
	}
	var at time.Duration
	if err == nil {
		at, err = lines.FromClock(values[0])
	}
	return samples.Sample{Time: at, At: track.Point{X: values[1], Y: values[2], Z: values[3]}}, err
}
