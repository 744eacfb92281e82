// Package table reads tables whose header names their columns, as programs and spreadsheets write
// them: between commas, semicolons, tabs, bars or spaces, and perhaps below a title.
package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"manetsweep/kernel/scenario/internal/lines"
)

// A Column is one that a reader looks for. Headers are compared by their letters and digits alone, in
// any case, so that node_id, NodeID and "Node Id" are one.
type Column struct {
	Names []string           // the best first
	Units map[string]float64 // those that may follow a name, each with its factor
}

// fit returns how well a header names the column, 0 being best, and the factor of its unit.
func (c Column) fit(header string) (rank int, factor float64, ok bool) {
	for rank, name := range c.Names {
		if unit, ok := strings.CutPrefix(header, name); ok && unit == "" {
			return rank, 1, true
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

// A Table is a file whose header has been found. Its columns go by their index among those that were
// looked for.
type Table struct {
	*lines.Reader

	columns   []Column
	header    string // the line, or the comment above the first row
	inComment bool
	separator byte
	names     []string
	found     int
	places    []int // of each column among the cells, or -1
	factors   []float64

	decimalComma, decimalPoint bool        // some number has proved it
	grouped                    lines.Tally // the lines whose points prove nothing
	cells                      []string
}

// Find looks for the header among a file's first lines: the one that names most of the columns, and at
// least two. It returns nil if there is none, and does not move the reader.
func Find(l *lines.Reader, columns []Column) (best *Table) {
	const longestLine = 1 << 16
	ahead := l.Ahead()
	if len(ahead) == 0 {
		return nil
	}
	var below []string
	for i, line := range slices.Concat([]string{l.Caption}, ahead) {
		if len(line) > longestLine {
			break
		}
		if !strings.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		for _, separator := range []byte(",;\t| ") {
			t := &Table{Reader: l, columns: columns, header: line, inComment: i == 0, separator: separator}
			t.name(line)
			if t.found < 2 || best != nil && (t.found < best.found || t.found == best.found && line == best.header) {
				continue
			}
			// A comment or a sentence may hold the names too, but then the rows do not line up with it.
			if !t.inComment && separator != ' ' || i < len(ahead) && t.linesUp(ahead[i]) {
				best, below = t, ahead[i:]
			}
		}
	}
	if best != nil {
		best.decimalComma = slices.ContainsFunc(below, best.provesDecimalComma)
	}
	return best
}

func (t *Table) linesUp(row string) bool {
	return t.split(row) == nil && len(t.cells) == len(t.names) && strings.ContainsAny(row, "0123456789")
}

// Between spaces, a unit in brackets and MobiSim's last column are no columns of their own.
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

// Forget makes as if the table lacked some columns.
func (t *Table) Forget(columns ...int) {
	for _, column := range columns {
		t.places[column] = -1
	}
}

// InComment reports whether the header is the last of the comments above the rows, as NumPy writes it.
func (t *Table) InComment() bool { return t.inComment }

// Begin moves to the header.
func (t *Table) Begin() error {
	for !t.inComment && t.Next() && t.Text != t.header {
		if t.split(t.Text) == nil && len(t.cells) == len(t.names) && !t.IsComment() && t.hasOnlyNumbers() {
			return t.Errorf("this row stands above the header")
		}
	}
	if !t.inComment {
		t.name(strings.TrimRight(t.Raw, "\n")) // with any empty cells that it begins with
	}
	return nil
}

func (t *Table) hasOnlyNumbers() bool {
	return strings.Trim(strings.Join(t.cells, ""), "0123456789.,+-eE") == ""
}

// CheckNames warns of the columns that are not read, unless harmless matches their names in lower-case
// letters and digits.
func (t *Table) CheckNames(harmless *regexp.Regexp) error {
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

// Names returns the header, for a message.
func (t *Table) Names() string { return lines.Excerpt(strings.Join(t.names, ", ")) }
