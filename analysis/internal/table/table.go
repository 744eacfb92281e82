// Package table writes tables for people to read: on a terminal, in Markdown and in LaTeX. Cells are
// plain text, and each writer escapes what its language would take for markup.
package table

import (
	"bufio"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// A Table makes its rows on demand, so that a long one need not be held. Rows may be read twice.
type Table struct {
	Caption string
	Columns []Column
	Rows    iter.Seq[[]string]
}

// A Column has a heading. Numeric columns are set flush right, and their cells hold nothing but
// what this package's number formats give.
type Column struct {
	Heading string
	Numeric bool
}

// split takes off what a heading has in brackets, such as a unit. Set below, it keeps a table narrow.
func (c Column) split() (name, below string) {
	name, rest, found := strings.Cut(Printable(c.Heading), " (")
	if found {
		below = "(" + rest
	}
	return name, below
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
		l.widths = append(l.widths, width(heading))
	}
	for row := range t.Rows {
		for i, cell := range l.escape(row) {
			l.widths[i] = max(l.widths[i], width(cell))
		}
	}
	return l
}

// width counts terminal cells, and spares ordinary text the search for grapheme clusters.
func width(text string) (cells int) {
	for _, r := range text {
		if r >= 0x300 { // the first combining mark
			return uniseg.StringWidth(text)
		}
		cells++
	}
	return cells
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
		if gap := strings.Repeat(" ", max(0, l.widths[i]-width(cell))); l.columns[i].Numeric {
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

// WriteText writes the table for a terminal. Like the other writers, it leaves errors to w.Flush.
func (t Table) WriteText(w *bufio.Writer) {
	t.Columns = slices.Clone(t.Columns)
	below := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		t.Columns[i].Heading, below[i] = column.split()
	}
	l := t.layOut(syntax{between: "  ", text: Printable, number: Printable})
	for i, text := range below {
		l.widths[i] = max(l.widths[i], width(text))
	}
	fmt.Fprint(w, Printable(t.Caption)+"\n\n")
	l.writeLine(w, l.headings)
	if strings.Join(below, "") != "" {
		l.writeLine(w, below)
	}
	rules := make([]string, len(l.widths))
	for i, cells := range l.widths {
		rules[i] = strings.Repeat("-", cells)
	}
	l.writeLine(w, rules)
	l.writeRows(w, t.Rows)
}

// Head returns the table cut to its first rows, with a caption that says so.
func (t Table) Head(most int) Table {
	var kept [][]string
	var total int
	for row := range t.Rows {
		if total++; total <= most {
			kept = append(kept, row)
		}
	}
	t.Rows = slices.Values(kept)
	if total > most {
		t.Caption += fmt.Sprintf(" The first %d of %s.", most, Count(total, "row"))
	}
	return t
}
