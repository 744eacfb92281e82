// Package table reads tables whose header names their columns, as programs and spreadsheets write
// them: between commas, semicolons, tabs, bars or spaces, and perhaps below a title.
package table

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"manetsweep/kernel/scenario/internal/lines"
)

// A Column is one that a reader looks for. Headers are compared by their letters and digits alone, in
// any case, so that node_id, NodeID and "Node Id" are one.
type Column struct {
	Label string             // what mobility.columns calls it
	Names []string           // the best first
	Units map[string]float64 // those that may follow a name, each with its factor
}

// fit returns how well a header names the column, 0 being best, and the factor of its unit, or 0 if it
// has none.
func (c Column) fit(header string) (rank int, factor float64, ok bool) {
	for rank, name := range c.Names {
		if unit, ok := strings.CutPrefix(header, name); ok && unit == "" {
			return rank, 0, true
		} else if ok && c.Units[unit] != 0 {
			return rank, c.Units[unit], true
		}
	}
	return 0, 0, false
}

func bare(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// A Table is a file whose columns have been found. In its methods, a column is an index into the list that
// the reader looked for, and a place is a position among a row's cells.
type Table struct {
	*lines.Reader

	columns   []Column
	header    string // the line, or the comment above the first row
	inComment bool
	separator byte
	names     []string
	found     int
	places    []int     // of each column among the cells, or -1
	factors   []float64 // of each column's unit, or 0 if it has none
	chosen    bool      // a user has said which column is which
	numbered  []int     // the columns that the user has chosen by their numbers
	firstRow  string    // of a table with no header

	decimalComma, decimalPoint bool        // a number was seen that can only be read that way
	grouped                    lines.Tally // the lines with a number such as 1.234, whose point could group thousands
	cells                      []string
}

// Find looks for the header among a file's first lines: the one that names most of the columns, and at
// least two. It returns nil if there is none, and does not move the reader.
func Find(l *lines.Reader, columns []Column) (best *Table) {
	var below []string
	for t, rows := range possibleHeaders(l, columns) {
		if t.found >= 2 && (best == nil || t.found > best.found || t.found == best.found && t.header != best.header) {
			best, below = t, rows
		}
	}
	if best != nil {
		best.decimalComma = slices.ContainsFunc(below, best.provesDecimalComma)
	}
	return best
}

const longestLine = 1 << 16 // of a header, in bytes

// possibleHeaders tries each of a file's first lines as the header, with each separator. It gives the table
// that this would make, and the lines below the header.
func possibleHeaders(l *lines.Reader, columns []Column) iter.Seq2[*Table, []string] {
	return func(yield func(*Table, []string) bool) {
		ahead := l.Ahead()
		for i, line := range slices.Concat([]string{l.Caption}, ahead) {
			if len(ahead) == 0 || len(line) > longestLine {
				return
			}
			if !strings.ContainsFunc(line, unicode.IsLetter) {
				continue
			}
			for _, separator := range []byte(",;\t| ") {
				t := &Table{Reader: l, columns: columns, header: line, inComment: i == 0, separator: separator}
				t.name(line)
				// A comment or a sentence may hold the names too, but then the rows do not line up with it.
				possible := !t.inComment && separator != ' ' || i < len(ahead) && t.linesUp(ahead[i])
				if possible && !yield(t, ahead[i:]) {
					return
				}
			}
		}
	}
}

func (t *Table) linesUp(row string) bool {
	if t.split(row) != nil || !strings.ContainsAny(row, "0123456789") {
		return false
	}
	endsEmpty := t.separator != ' ' && strings.Count(row, string(t.separator)) == len(t.names)-1
	return len(t.cells) == len(t.names) || endsEmpty
}

// In a header between spaces, "x (m)" is one name, and so is MobiSim's "Direction Angle".
var secondWord = regexp.MustCompile(`(?i) +([(\[])|(direction) +(angle)`)

// name finds the columns in a header.
func (t *Table) name(header string) {
	columns := t.columns
	header = strings.TrimLeft(header, "#%")
	if t.separator == ' ' {
		header = secondWord.ReplaceAllString(header, "$1$2$3")
	}
	t.found, t.places, t.factors = 0, slices.Repeat([]int{-1}, len(columns)), make([]float64, len(columns))
	if t.split(header) != nil {
		return
	}
	t.names = slices.Clone(t.cells)
	ranks := make([]int, len(columns))
	for place, name := range t.names {
		name = bare(name)
		for i, column := range columns {
			if rank, factor, ok := column.fit(name); ok && (t.places[i] < 0 || rank < ranks[i]) {
				if t.places[i] < 0 {
					t.found++
				}
				t.places[i], t.factors[i], ranks[i] = place, factor, rank
			}
		}
	}
}

// Has reports whether the table has a column.
func (t *Table) Has(column int) bool { return t.places[column] >= 0 }

// Chosen reports whether a user has said which column is which.
func (t *Table) Chosen() bool { return t.chosen }

// Name returns a column's name in the header, or else its number from 1. It is "" if the table lacks the column.
func (t *Table) Name(column int) string {
	switch place := t.places[column]; {
	case place < 0:
		return ""
	case t.names[place] == "" || strings.Contains(t.names[place], ","):
		return strconv.Itoa(place + 1)
	}
	return t.names[t.places[column]]
}

// Called reports whether a column's name in the header is one of some, given in lower-case letters and digits.
func (t *Table) Called(column int, names ...string) bool {
	return slices.Contains(names, bare(t.Name(column)))
}

// Other returns a column that is not read, and whose name in lower-case letters and digits matches, or "".
func (t *Table) Other(pattern *regexp.Regexp) string {
	for place, name := range t.names {
		if name != "" && !slices.Contains(t.places, place) && pattern.MatchString(bare(name)) {
			return name
		}
	}
	return ""
}

// PlaceOf returns the place of a name in the header, or -1.
func (t *Table) PlaceOf(name string) int {
	if name == "" {
		return -1
	}
	return slices.Index(t.names, name)
}

// FirstValue returns the first cell below a name in the header that is not empty, or "". It looks only at the
// file's first lines.
func (t *Table) FirstValue(name string) string {
	rows, place := t.Ahead(), t.PlaceOf(name)
	row := Table{separator: t.separator}
	for _, line := range rows[slices.Index(rows, t.header)+1:] {
		if row.split(line) == nil && row.CellAt(place) != "" {
			return row.CellAt(place)
		}
	}
	return ""
}

// SecondBest returns the place of the header that would give a column if its own were not there, or -1.
func (t *Table) SecondBest(column int) (second int) {
	second, bestRank := -1, 0
	for place, name := range t.names {
		rank, _, fits := t.columns[column].fit(bare(name))
		if fits && !t.chosen && place != t.places[column] && (second < 0 || rank < bestRank) {
			second, bestRank = place, rank
		}
	}
	return second
}

// Move takes a column from another place among the cells.
func (t *Table) Move(column, place int) { t.places[column] = place }

// HasUnit reports whether a column's unit is known.
func (t *Table) HasUnit(column int) bool { return t.factors[column] != 0 }

// SetUnit sets the factor by which a column's numbers are multiplied.
func (t *Table) SetUnit(column int, factor float64) { t.factors[column] = factor }

// Unit tells a user of that factor, unless it is 1.
func (t *Table) Unit(column int) string {
	if factor := t.factors[column]; factor != 0 && factor != 1 {
		return fmt.Sprintf(" (times %.6g)", factor)
	}
	return ""
}

// Forget treats some columns as if the table lacked them.
func (t *Table) Forget(columns ...int) {
	for _, column := range columns {
		t.places[column] = -1
	}
}

// InComment reports whether the header is the last of the comments above the rows, as NumPy writes it.
func (t *Table) InComment() bool { return t.inComment }

// Begin moves to the header.
func (t *Table) Begin() error {
	if !t.HasHeader() {
		t.skipTitle()
		return nil
	}
	for !t.inComment && t.Next() && t.Text != t.header {
		if t.split(t.Text) == nil && len(t.cells) == len(t.names) && !t.IsComment() && t.hasOnlyNumbers() {
			return t.Errorf("this row stands above the header")
		}
	}
	if !t.inComment {
		t.countEmptyNames()
	}
	return nil
}

// countEmptyNames makes room for the empty cells that a header between tabs may begin with, as that of pandas
// does. They were trimmed off the line in which the header was found.
func (t *Table) countEmptyNames() {
	if t.separator != '\t' {
		return
	}
	empty := strings.Count(t.Raw[:len(t.Raw)-len(strings.TrimLeft(t.Raw, " \t"))], "\t")
	t.names = append(make([]string, empty), t.names...)
	for column, place := range t.places {
		if place >= 0 && !slices.Contains(t.numbered, column) {
			t.places[column] += empty
		}
	}
}

func (t *Table) hasOnlyNumbers() bool {
	return strings.Trim(strings.Join(t.cells, ""), "0123456789.,+-eE") == ""
}

// CheckNames warns of the columns that are not read, unless harmless matches their names in lower-case
// letters and digits.
func (t *Table) CheckNames(harmless *regexp.Regexp) error {
	if t.chosen {
		return nil
	}
	var unread []string
	for place, name := range t.names {
		if name == "" || slices.Contains(t.places, place) {
			continue
		}
		if slices.ContainsFunc(t.places, func(read int) bool { return read >= 0 && bare(t.names[read]) == bare(name) }) {
			return t.Errorf("the column %s is there twice", lines.Excerpt(name))
		}
		if !harmless.MatchString(bare(name)) {
			unread = append(unread, name)
		}
	}
	if unread != nil {
		t.WarnAt(t.Number, "these columns are not read: %s", lines.Excerpt(strings.Join(unread, ", ")))
	}
	return nil
}

// Errorf blames the current line.
func (t *Table) Errorf(format string, args ...any) error { return t.ErrorAt(t.Number, format, args...) }

// Names lists the columns for a message: the header, or else the numbered cells of the first row.
func (t *Table) Names() string {
	const shown = 700
	if t.HasHeader() {
		return lines.Quote(strings.Join(t.names, ", "), shown)
	}
	row := Table{separator: t.separator}
	_ = row.split(t.firstRow) // it was split before
	for i, cell := range row.cells {
		row.cells[i] = fmt.Sprintf("%d: %s", i+1, cell)
	}
	return lines.Quote(strings.Join(row.cells, ", "), shown)
}
