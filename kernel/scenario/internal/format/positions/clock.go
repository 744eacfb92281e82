package positions

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
)

// A timeReader reads the time of each row. That may be a number in some unit, a frame of a video, a time of
// day with or without a column of dates, or a date with its time.
type timeReader struct {
	*layout
	started   bool
	firstCell string // of the frames or the dates, while they cannot be read but are all the same
	timeOfDay bool   // some row has a time of day with no date
	dated     bool   // some row has a date in a column of its own

	firstDate   string // beside a time that is a plain number
	datesDiffer bool
	spreadsheet bool // the time counts days, as a spreadsheet's dates do

	dateIsClock bool // the table has no time, but its dates hold the time of day too
}

// known reports whether the rows have a time.
func (r *timeReader) known() bool { return r.Has(clock) || r.Has(frame) || r.dateIsClock }

func (r *timeReader) read() (at time.Duration, err error) {
	switch {
	case r.Has(clock):
		at, err = r.readClock()
	case r.Has(frame):
		at, err = r.readFrame()
	case strings.Contains(r.Cell(r.date), ":"):
		at, err = lines.Clock(r.dateText())
		r.dateIsClock = true
	}
	r.started = true
	if err != nil && r.date == date && (yearLast.MatchString(r.Cell(clock)) || yearLast.MatchString(r.Cell(date))) {
		err = fmt.Errorf("%w. In mobility.columns, call its column date_dmy if the day comes first, or date_mdy if the month does", err)
	}
	return at, err
}

var yearLast = regexp.MustCompile(`^(\d\d?)[/.-](\d\d?)[/.-](\d{4})\b`)

// dateText returns the row's date, with the year first if the grid has said in which order it is written.
func (r *timeReader) dateText() string {
	switch r.date {
	case dayFirst:
		return yearLast.ReplaceAllString(r.Cell(r.date), "$3-$2-$1")
	case monthFirst:
		return yearLast.ReplaceAllString(r.Cell(r.date), "$3-$1-$2")
	}
	return r.Cell(date)
}

func (r *timeReader) readClock() (time.Duration, error) {
	text := r.Cell(clock)
	if !strings.Contains(text, ":") {
		return r.readNumber()
	}
	if r.TimeUnit != 0 {
		return 0, fmt.Errorf("the time %s is no plain number, so mobility.time_unit cannot apply to it", lines.Excerpt(text))
	}
	at, err := r.Time(clock)
	switch {
	case err != nil || at > limit.Duration: // it has its own date
		return at, err
	case !r.Has(r.date):
		r.timeOfDay = true
		return at, nil
	}
	midnight, err := r.readDate()
	return midnight + at, err
}

// readDate returns the Unix time at which the row's day begins. A date such as 01/02/2024 can be read in two
// ways, which does no harm as long as the whole table has the same one.
func (r *timeReader) readDate() (time.Duration, error) {
	text := r.dateText()
	midnight, err := lines.Date(text)
	if !r.started {
		r.firstCell, r.dated = text, err == nil
	}
	if !r.dated && text == r.firstCell && !r.oneNode {
		r.timeOfDay = true
		return 0, nil
	}
	if !r.dated && err == nil {
		_, err = lines.Date(r.firstCell)
	}
	return midnight, err
}

func (r *timeReader) readNumber() (time.Duration, error) {
	if !r.started {
		r.chooseUnit()
		r.firstDate = r.Cell(r.date)
	}
	r.datesDiffer = r.datesDiffer || r.Cell(r.date) != r.firstDate
	if r.spreadsheet {
		return r.readSpreadsheetDate()
	}
	at, err := r.Time(clock)
	if errors.Is(err, lines.ErrUnit) {
		err = fmt.Errorf("%w Give the seconds in each unit, as in mobility.time_unit = 1e-6", err)
	}
	return at, err
}

// A spreadsheet stores a date as the days since the end of 1899.
const (
	secondsInDay = 86400
	daysTo1970   = 25569
)

// readSpreadsheetDate returns Unix time, in whole milliseconds like the spreadsheet's own.
func (r *timeReader) readSpreadsheetDate() (time.Duration, error) {
	seconds, err := r.Value(clock, "time")
	if err != nil {
		return 0, err
	}
	at, err := lines.FromClock(seconds - daysTo1970*secondsInDay)
	return at.Round(time.Millisecond), err
}

// chooseUnit looks at the first row. Unix time in a small unit is far beyond every date if it is taken
// for seconds, so its size tells the unit.
func (r *timeReader) chooseUnit() {
	if r.TimeUnit != 0 {
		r.SetUnit(clock, r.TimeUnit)
		seconds, _ := r.Value(clock, "time") // the caller meets any error again
		r.spreadsheet = r.TimeUnit == secondsInDay && seconds >= daysTo1970*secondsInDay
		return
	}
	value, err := r.Value(clock, "time")
	if err != nil || r.HasUnit(clock) {
		return
	}
	const year1980 = 3e8
	for name, unit := range map[string]float64{"milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9} {
		if value*unit >= year1980 && value*unit <= limit.Clock {
			r.SetUnit(clock, unit)
			r.WarnAt(r.Number, "the time %s is read as Unix time in %s; mobility.time_unit = %g would say so", r.Cell(clock), name, unit)
		}
	}
}

var frameRate = regexp.MustCompile(`(?i)(?:frame[ _]?rate|\bfps)\s*[:=]?\s*(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?)\s*fps\b`)

func (r *timeReader) readFrame() (time.Duration, error) {
	if !r.started {
		r.firstCell = r.Cell(frame)
		r.SetUnit(frame, r.frameLength())
	}
	switch {
	case r.HasUnit(frame):
		return r.Time(frame)
	case r.Cell(frame) == r.firstCell: // a single frame only places the nodes
		return 0, nil
	}
	return 0, fmt.Errorf("the column %s counts frames or steps; add the seconds that each lasts, such as mobility.time_unit = 0.04 for 25 frames a second",
		lines.Excerpt(r.Name(frame)))
}

// frameLength returns the seconds in a frame, from the grid or from a comment above the rows, or else 0.
func (r *timeReader) frameLength() float64 {
	found := frameRate.FindStringSubmatch(r.Header)
	if r.TimeUnit != 0 || found == nil {
		return r.TimeUnit
	}
	rate, _ := strconv.ParseFloat(found[1]+found[2], 64)
	if rate == 0 {
		return 0
	}
	return 1 / rate
}
