package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"manetsweep/kernel/scenario/internal/lines"
)

// A user can say which column is which, in a list such as "id=Vehicle_ID, time_ms=3". That also serves
// for a table with no header.

// A choice is one entry of such a list.
type choice struct {
	column int     // among those that the reader looks for
	factor float64 // of the unit on the left, or 0 if there is none
	header string  // the right side
	number int     // the right side as a number from 1, or 0 if it is a name
}

func parseChoices(list string, columns []Column) (choices []choice, err error) {
	for entry := range strings.SplitSeq(list, ",") {
		left, right, _ := strings.Cut(entry, "=")
		c := choice{column: -1, header: strings.Trim(right, " \t\n\"'")}
		switch {
		case strings.TrimSpace(entry) == "":
			continue
		case c.header == "":
			return nil, fmt.Errorf("%s must be a pair such as x=Local_X or x=3, with commas between the pairs", lines.Excerpt(strings.TrimSpace(entry)))
		}
		var known []string
		for i, column := range columns {
			_, factor, fits := column.fit(bare(left))
			if fits && c.column < 0 {
				c.column, c.factor = i, factor
			}
			known = append(known, column.Label)
		}
		number, errNumber := strconv.Atoi(c.header)
		switch {
		case c.column < 0:
			return nil, fmt.Errorf("%s is not known on the left of =; the names are %s, and a unit may follow, as in time_ms or x_ft",
				lines.Excerpt(strings.TrimSpace(left)), strings.Join(known, ", "))
		case slices.ContainsFunc(choices, func(other choice) bool { return other.column == c.column }):
			return nil, fmt.Errorf("%s is given twice", columns[c.column].Label)
		case errNumber == nil && number < 1:
			return nil, fmt.Errorf("%s: columns are numbered from 1", lines.Excerpt(strings.TrimSpace(entry)))
		case errNumber == nil:
			c.number = number
		}
		choices = append(choices, c)
	}
	if choices == nil {
		return nil, fmt.Errorf("%s names no column", lines.Excerpt(list))
	}
	return choices, nil
}

// Named returns the table with the columns that a user's list chooses. It does not move the reader.
func Named(l *lines.Reader, columns []Column, list string) (*Table, error) {
	choices, err := parseChoices(list, columns)
	if err != nil {
		return nil, err
	}
	t := withNames(l, choices)
	if t == nil {
		t = Sketch(l)
	}
	if t == nil {
		return nil, fmt.Errorf("the file is no table: it begins with %s", lines.Excerpt(l.Text))
	}
	t.columns, t.chosen = columns, true
	t.places, t.factors = slices.Repeat([]int{-1}, len(columns)), make([]float64, len(columns))
	for _, c := range choices {
		place := t.placeOf(c)
		switch {
		case place < 0:
			return nil, fmt.Errorf("the table has no column %s; its columns are %s", lines.Excerpt(c.header), t.Names())
		case slices.Contains(t.places, place):
			return nil, fmt.Errorf("the column %s is chosen twice", lines.Excerpt(c.header))
		case c.number == 0 && slices.Contains(t.names[place+1:], t.names[place]):
			return nil, fmt.Errorf("the table has two columns %s; give the number of one", lines.Excerpt(c.header))
		case c.factor == 0:
			c.factor = columns[c.column].unitIn(t.names[place])
		}
		t.places[c.column], t.factors[c.column] = place, c.factor
		if c.number > 0 {
			t.numbered = append(t.numbered, c.column)
		}
	}
	t.decimalComma = slices.ContainsFunc(l.Ahead(), t.provesDecimalComma)
	return t, nil
}

// unitIn returns the factor of the unit that a header ends with, as "Local_X (ft)" does, or 0.
func (c Column) unitIn(header string) float64 {
	_, factor, fits := c.fit(bare(header))
	words := strings.FieldsFunc(header, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if fits || len(words) < 2 {
		return factor
	}
	return c.Units[bare(words[len(words)-1])]
}

// placeOf returns where a chosen column stands among the cells, or -1.
func (t *Table) placeOf(c choice) int {
	switch exact := slices.Index(t.names, c.header); {
	case c.number > len(t.names):
		return -1
	case c.number > 0:
		return c.number - 1
	case exact >= 0:
		return exact
	}
	return slices.IndexFunc(t.names, func(name string) bool { return name != "" && bare(name) == bare(c.header) })
}

// withNames finds the header that has all the names of the choices. It is nil if they are all numbers.
func withNames(l *lines.Reader, choices []choice) *Table {
	if !slices.ContainsFunc(choices, func(c choice) bool { return c.number == 0 }) {
		return nil
	}
	for t := range possibleHeaders(l, nil) {
		if !slices.ContainsFunc(choices, func(c choice) bool { return t.placeOf(c) < 0 }) {
			return t
		}
	}
	return nil
}

var numberCell = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)

// numbers counts the numbers among the current cells.
func (t *Table) numbers() (count int) {
	for _, cell := range t.cells {
		switch {
		case numberCell.MatchString(cell):
			count++
		case strings.HasSuffix(cell, ")") && pairCell.MatchString(cell):
			count += 2
		}
	}
	return count
}

// Sketch finds a table by its shape alone: most of the first lines have two numbers or more between one
// kind of separator. The line above the first such row is the header, if it is at least as wide. Sketch
// returns nil if there is no such table, and does not move the reader.
func Sketch(l *lines.Reader) *Table {
	ahead := l.Ahead()
	for _, separator := range []byte(";\t|, ") {
		t := &Table{Reader: l, separator: separator}
		widths, rows := make([]int, len(ahead)), 0 // 0 for a line that is no row
		for i, line := range ahead {
			if len(line) <= longestLine && t.split(line) == nil && t.numbers() >= 2 {
				widths[i] = len(t.cells)
				rows++
			}
		}
		if rows == 0 {
			continue
		}
		// A title may hold numbers too, so the later rows say how wide a row is.
		later := slices.DeleteFunc(slices.Clone(widths), func(width int) bool { return width == 0 })[rows/2:]
		narrowest, widest := slices.Min(later), slices.Max(later)
		first := slices.IndexFunc(widths, func(width int) bool { return width >= narrowest && width <= widest })
		if 2*rows < len(ahead)-first {
			continue
		}
		for first > 0 && widths[first-1] > 0 && widths[first-1] < narrowest && separator != ' ' { // rows that end with empty cells are narrower
			first--
		}
		t.header, t.inComment = l.Caption, first == 0
		if first > 0 {
			t.header = ahead[first-1]
		}
		t.name(t.header)
		if len(t.names) < widest || t.numbers() >= 2 || separator == ' ' && len(t.names) != widest {
			t.header, t.inComment, t.firstRow = "", false, ahead[first]
			t.names = make([]string, slices.Max(widths[first:]))
		}
		return t
	}
	return nil
}

// HasHeader is false for a table whose columns have only numbers.
func (t *Table) HasHeader() bool { return t.firstRow == "" }

// Width returns the number of columns.
func (t *Table) Width() int { return len(t.names) }

// Even reports whether the file's first lines all have that many cells.
func (t *Table) Even() bool {
	return !slices.ContainsFunc(t.Ahead(), func(line string) bool { return t.split(line) != nil || len(t.cells) != t.Width() })
}

// skipTitle moves to just before the first row of a table with no header.
func (t *Table) skipTitle() {
	var skipped lines.Tally
	for t.Next() && t.Text != t.firstRow {
		if !t.IsComment() && strings.ContainsAny(t.Text, "0123456789") {
			skipped.Add(t.Number)
		}
	}
	t.Unread()
	t.WarnOf(&skipped, "line", "taken for a title, and not read")
}
