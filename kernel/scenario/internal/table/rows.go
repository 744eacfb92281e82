package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/lines"
)

// Rows calls read at each row below the header, and blames its errors on the line. It passes over
// empty rows, comments and repeats of the header.
func (t *Table) Rows(read func() error) error {
	for t.Next() {
		if t.IsComment() && !spreadsheetError.MatchString(t.Text) || t.Text == t.header {
			continue
		}
		err := t.split(t.Raw)
		switch {
		case err != nil:
		case len(t.cells) == 0:
			continue
		case len(t.cells) > len(t.names):
			err = fmt.Errorf("the row has %d values, but the header has %d; is there a comma in a number?", len(t.cells), len(t.names))
		case len(t.cells) < len(t.names) && t.separator == ' ':
			err = fmt.Errorf("the row has %d values, but the header has %d", len(t.cells), len(t.names))
		default:
			err = read()
		}
		if err != nil {
			return t.Errorf("%v", err)
		}
	}
	if !t.decimalPoint && (t.separator == ';' || t.separator == '\t') {
		t.WarnOf(&t.grouped, "line", "the point in a number such as 1.234 is read as decimal, though it could group thousands")
	}
	return nil
}

var spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A)`)

// split finds a row's cells, up to the last that is not empty.
func (t *Table) split(line string) error {
	const mostCells = 10_000
	t.cells = t.cells[:0]
	for rest := line; rest != "" && len(t.cells) < mostCells; {
		var cell string
		for rest != "" && (rest[0] == ' ' || rest[0] == '\t' && t.separator != '\t') {
			rest = rest[1:]
		}
		if strings.HasPrefix(rest, `"`) {
			var after string
			var closed bool
			cell, rest, closed = unquote(rest)
			after, rest = t.cut(rest)
			if !closed || strings.TrimSpace(after) != "" {
				return fmt.Errorf("%s has a misplaced quote", lines.Excerpt(strings.TrimSpace(line)))
			}
		} else {
			cell, rest = t.cut(rest)
		}
		t.cells = append(t.cells, strings.TrimSpace(cell))
	}
	for len(t.cells) > 0 && t.cells[len(t.cells)-1] == "" {
		t.cells = t.cells[:len(t.cells)-1]
	}
	return nil
}

func (t *Table) cut(text string) (cell, rest string) {
	for i := range len(text) {
		if text[i] == t.separator || text[i] == '\t' && t.separator == ' ' {
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// unquote takes off the cell in quotes that text begins with, in which "" is a quote.
func unquote(text string) (cell, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		i++
		if i == len(text) || text[i] != '"' {
			return strings.ReplaceAll(text[1:i-1], `""`, `"`), text[i:], true
		}
	}
	return "", "", false
}

// Cell returns a column's text in the current row, or "".
func (t *Table) Cell(column int) string { return t.CellAt(t.places[column]) }

// CellAt returns the text at a place in the current row, or "".
func (t *Table) CellAt(place int) string {
	if place >= 0 && place < len(t.cells) {
		return t.cells[place]
	}
	return ""
}

// Lacks reports whether a column is empty in the current row, or has one of the words for a missing value.
func (t *Table) Lacks(column int) bool {
	return lines.OneOf(t.Cell(column), "", "nan", "na", "n/a", "null", "none", "POINT EMPTY")
}

var pairCell = regexp.MustCompile(`^(?i:point)? *[(\[]? *([+-]?\d[\d.eE+-]*)(?: *[,;] *| +)([+-]?\d[\d.eE+-]*) *[)\]]?$`)

// IsPair reports whether a cell holds two coordinates.
func IsPair(cell string) bool { return pairCell.MatchString(cell) }

// Pair reads the two numbers in a cell such as POINT (8.5 47.3), and applies the column's unit.
func (t *Table) Pair(column int) (first, second float64, err error) {
	found := pairCell.FindStringSubmatch(t.Cell(column))
	if found == nil {
		return 0, 0, fmt.Errorf("%s is not a pair of coordinates, such as POINT (8.5 47.3)", lines.Excerpt(t.Cell(column)))
	}
	first, errFirst := lines.Number("coordinate", found[1])
	second, errSecond := lines.Number("coordinate", found[2])
	factor := cmp.Or(t.factors[column], 1)
	return first * factor, second * factor, cmp.Or(errFirst, errSecond)
}

var (
	withComma = regexp.MustCompile(`^[+-]?\d*,\d+([eE][+-]?\d+)?$`)
	thousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
)

// provesComma reports whether a text is a number whose comma cannot group thousands.
func provesComma(text string) bool {
	return withComma.MatchString(text) && !thousands.MatchString(text)
}

func (t *Table) provesDecimalComma(row string) bool {
	if t.split(row) == nil {
		for column := range t.places {
			if provesComma(t.Cell(column)) {
				return true
			}
		}
	}
	return false
}

// withPoint turns a number's decimal comma into a point, if its table has such commas.
func withPoint(what, text string, decimalComma bool) (string, error) {
	switch {
	case !decimalComma:
	case strings.Contains(text, "."):
		return "", fmt.Errorf("the %s %s has a point, but others have a decimal comma; write them all alike", what, lines.Excerpt(text))
	case strings.Count(text, ",") == 1:
		return strings.Replace(text, ",", ".", 1), nil
	}
	return text, nil
}

// Value reads a column's number in the current row, and applies its unit; what names it in an error.
func (t *Table) Value(column int, what string) (float64, error) {
	text := t.Cell(column)
	if text == "" {
		return 0, fmt.Errorf("the row %s has no %s", lines.Excerpt(t.Text), what)
	}
	t.noteMarks(text)
	text, err := withPoint(what, text, t.decimalComma)
	if err != nil {
		return 0, err
	}
	value, err := lines.Number(what, text)
	return value * cmp.Or(t.factors[column], 1), err
}

// noteMarks learns from a number how the table writes decimals.
func (t *Table) noteMarks(text string) {
	switch {
	case t.decimalPoint || t.decimalComma:
	case !strings.Contains(text, "."):
		t.decimalComma = strings.Contains(text, ",") && t.grouped.Count == 0 && provesComma(text)
	case thousands.MatchString(strings.Replace(text, ".", ",", 1)):
		t.grouped.Add(t.Number)
	default:
		t.decimalPoint = true
	}
}

// Time reads a column's time in the current row.
func (t *Table) Time(column int) (time.Duration, error) {
	if text := t.Cell(column); strings.Contains(text, ":") {
		return lines.Clock(text)
	}
	seconds, err := t.Value(column, "time")
	if err != nil {
		return 0, err
	}
	return lines.FromClock(seconds)
}

// ID returns a column's id in the current row. A spreadsheet may have written a whole number as 3,0.
func (t *Table) ID(column int) string {
	text := t.Cell(column)
	if whole, zeros, found := strings.Cut(text, ","); found && provesComma(text) && strings.Trim(zeros, "0") == "" {
		return whole
	}
	return text
}

// The units of times and of lengths.
var (
	Seconds = map[string]float64{
		"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "min": 60, "minutes": 60, "hours": 3600,
		"ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "millisecond": 1e-3, "milliseconds": 1e-3,
		"us": 1e-6, "µs": 1e-6, "usec": 1e-6, "microsecond": 1e-6, "microseconds": 1e-6, "ns": 1e-9, "nanoseconds": 1e-9,
	}
	Metres = map[string]float64{"m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "feet": 0.3048}
)
