// Package table writes tables for people to read: on a terminal, in Markdown and in LaTeX. Cells are
// plain text, and each writer escapes what its language would take for markup.
package table

import (
	"bufio"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"manetsweep/internal/fit"
)

// A Table makes its rows on demand, so that a long one need not be held. Rows may be read again.
type Table struct {
	Caption string
	Columns []Column
	Rows    iter.Seq[[]string]
	Keys    int // the leading columns, which name a row

	// Narrow, if any, says what matters in less room. A terminal gets it if this table does not fit.
	Narrow *Table
}

// A Column has a heading. Numeric columns are set flush right, and their cells hold nothing but
// what this package's number formats give.
type Column struct {
	Heading string
	Numeric bool
}

var bracketed = regexp.MustCompile(`^(.*\w) (\([^()]*\))$`)

// split takes off what a heading has in brackets, such as a unit. Set below, it keeps a table narrow.
func (c Column) split() (name, below string) {
	name = Printable(c.Heading)
	if found := bracketed.FindStringSubmatch(name); found != nil {
		return found[1], found[2]
	}
	return name, ""
}

// Printable replaces what could steer a terminal, end a line or break XML.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// A syntax is how one language spells a row.
type syntax struct {
	open, between, close string
	text, number         func(string) string
}

// A layout is a table in one syntax, with its columns padded to line up.
type layout struct {
	syntax
	columns  []Column
	headings []string
	widths   []int
}

func (t Table) layOut(s syntax) layout {
	l := layout{syntax: s, columns: t.Columns}
	for _, column := range t.Columns {
		heading := s.text(column.Heading)
		l.headings = append(l.headings, heading)
		l.widths = append(l.widths, fit.Cells(heading))
	}
	for row := range t.Rows {
		for i, cell := range l.escape(row) {
			l.widths[i] = max(l.widths[i], fit.Cells(cell))
		}
	}
	return l
}

func (l layout) escape(row []string) []string {
	cells := make([]string, len(row))
	for i, cell := range row {
		if l.columns[i].Numeric {
			cells[i] = l.number(cell)
		} else {
			cells[i] = l.text(cell)
		}
	}
	return cells
}

func (l layout) writeLine(w *bufio.Writer, cells []string) {
	padded := make([]string, len(cells))
	for i, cell := range cells {
		if gap := strings.Repeat(" ", max(0, l.widths[i]-fit.Cells(cell))); l.columns[i].Numeric {
			padded[i] = gap + cell
		} else {
			padded[i] = cell + gap
		}
	}
	fmt.Fprint(w, strings.TrimRight(l.open+strings.Join(padded, l.between)+l.close, " ")+"\n")
}

func (l layout) writeRows(w *bufio.Writer, rows iter.Seq[[]string]) {
	for row := range rows {
		l.writeLine(w, l.escape(row))
	}
}

// WriteText writes the table for a terminal of the given width. Like the other writers, it leaves
// errors to w.Flush.
func (t Table) WriteText(w *bufio.Writer, width int) {
	fitted := fit.Table{Keys: t.Keys, Ruled: true}
	for _, column := range t.Columns {
		name, below := column.split()
		fitted.Columns = append(fitted.Columns, fit.Column{Heading: strings.TrimSuffix(name+"\n"+below, "\n"), Numeric: column.Numeric})
	}
	fitted.Rows = func(yield func([]string) bool) {
		plain := layout{syntax: syntax{text: Printable, number: Printable}, columns: t.Columns}
		for row := range t.Rows {
			if !yield(plain.escape(row)) {
				return
			}
		}
	}
	if t.Narrow != nil && !fitted.Fits(width) {
		t.Narrow.WriteText(w, width)
		return
	}
	fmt.Fprint(w, strings.Join(fit.Wrap(Printable(t.Caption), width), "\n")+"\n\n")
	fitted.Write(w, width)
}

// Head returns the table cut to its first rows, with a caption that says so.
func (t Table) Head(most int) Table {
	var kept [][]string
	var total int
	for row := range t.Rows {
		total++
		if total <= most {
			kept = append(kept, row)
		}
	}
	t.Rows = slices.Values(kept)
	if t.Narrow != nil {
		t.Narrow = new(t.Narrow.Head(most))
	}
	if total > most {
		t.Caption += fmt.Sprintf(" The first %d of %s.", most, Count(total, "row"))
	}
	return t
}
