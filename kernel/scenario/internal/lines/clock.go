package lines

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
)

// ErrUnit ends the error about a time that is too large.
var ErrUnit = errors.New("is it in another unit?")

// FromClock converts a time on a file's clock, in seconds.
func FromClock(seconds float64) (time.Duration, error) {
	switch {
	case seconds < 0:
		return 0, fmt.Errorf("the time %g is negative", seconds)
	case seconds > limit.Clock:
		return 0, fmt.Errorf("the time %g is beyond the limit of %g s; %w", seconds, limit.Clock, ErrUnit)
	case seconds > limit.Duration.Seconds(): // a float64 this large is too coarse for nanoseconds
		return time.Duration(math.Round(seconds*1e6)) * time.Microsecond, nil
	}
	return limit.FromSeconds(seconds), nil
}

var timeOfDay = regexp.MustCompile(`^(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d):([0-5]\d(?:\.\d+)?)$`)

// Clock reads a time as seconds, as [d:]hh:mm:ss, or as a date of ISO 8601, which gives Unix time.
func Clock(text string) (time.Duration, error) {
	if !strings.Contains(text, ":") {
		seconds, err := Number("time", text)
		if err != nil {
			return 0, err
		}
		return FromClock(seconds)
	}
	if parts := timeOfDay.FindStringSubmatch(text); parts != nil {
		var seconds float64
		for i, unit := range [...]float64{86400, 3600, 60, 1} {
			count, _ := strconv.ParseFloat(parts[i+1], 64) // no days are 0
			seconds += float64(count * unit)
		}
		return FromClock(seconds)
	}
	written := withT.Replace(text)
	for _, layout := range dateLayouts {
		if date, err := time.Parse(layout, written); err == nil {
			whole, err := FromClock(float64(date.Unix()))
			return whole + time.Duration(date.Nanosecond()), err
		}
	}
	return 0, fmt.Errorf("the time %s is not in seconds, hh:mm:ss or YYYY-MM-DD hh:mm:ss", Excerpt(text))
}

// withT brings the usual spellings of a date with its time to that of ISO 8601.
var withT = strings.NewReplacer(" UTC", "Z", " GMT", "Z", " Z", "Z", " +", "+", " -", "-", " ", "T", "/", "-", ",", ".")

var dateLayouts = func() (layouts []string) {
	for _, clock := range [...]string{"15:04:05", "15:04"} {
		for _, zone := range [...]string{"", "Z07:00", "Z0700", "Z07"} {
			layouts = append(layouts, "2006-1-2T"+clock+zone)
		}
	}
	return append(layouts, "2.1.2006T15:04:05", "2006-1-2T3:04:05TPM")
}()

// Date returns the Unix time at which a day begins. It refuses 01/02/2024, which can be read in two ways.
func Date(text string) (time.Duration, error) {
	for _, layout := range [...]string{"2006-1-2", "2006/1/2", "20060102", "2.1.2006"} {
		if date, err := time.Parse(layout, strings.TrimSuffix(text, " 00:00:00")); err == nil {
			return FromClock(float64(date.Unix()))
		}
	}
	return 0, fmt.Errorf("the date %s is not written as YYYY-MM-DD, which a log needs if it passes midnight or has several files", Excerpt(text))
}
