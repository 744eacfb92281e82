package fit

import (
	"bufio"
	"iter"
	"slices"
	"strconv"
	"strings"
)

const (
	gap       = 2  // between columns
	leastText = 24 // the narrowest that a column of text is wrapped to
)

// A Table is made to fit by the mildest means that will do: wrapping its headings, wrapping its long
// texts, or setting its columns in several blocks, one below the other.
type Table struct {
	Columns []Column
	Rows    iter.Seq[[]string] // is read several times

	// Keys is the number of leading columns that name a row. Each block repeats them or, if they
	// leave no room, the row's number.
	Keys int

	Ruled bool // a line stands below the headings
}

// A Column of numbers is set flush right, and its cells are never wrapped.
type Column struct {
	Heading string // may have several lines
	Numeric bool
}

// A span is the widths that a column may have.
type span struct {
	whole int // nothing is wrapped
	cells int // only the heading is
	least int
}

// Write writes the table in the given width. It leaves errors to w.Flush.
func (t Table) Write(w *bufio.Writer, width int) {
	spans := t.spans()
	blocks := split(spans, t.Keys, width, func(s span) int { return s.least })
	if t.Keys > 1 && slices.ContainsFunc(blocks, func(block []int) bool { return total(widths(spans, block, width)) > width }) {
		t.numbered().Write(w, width)
		return
	}
	if plain := split(spans, t.Keys, width, func(s span) int { return s.whole }); len(plain) == len(blocks) {
		blocks = plain
	}
	for i, block := range blocks {
		if i > 0 {
			_ = w.WriteByte('\n')
		}
		t.writeBlock(w, block, widths(spans, block, width))
	}
}

// Fits reports that the table needs only one block.
func (t Table) Fits(width int) bool {
	return len(split(t.spans(), t.Keys, width, func(s span) int { return s.least })) == 1
}

func (t Table) spans() []span {
	spans := make([]span, len(t.Columns))
	for row := range t.Rows {
		for i, cell := range row {
			spans[i].cells = max(spans[i].cells, Cells(cell))
		}
	}
	for i, column := range t.Columns {
		s := &spans[i]
		s.cells = max(s.cells, narrowest(column.Heading), 1)
		s.whole, s.least = s.cells, s.cells
		for line := range strings.SplitSeq(column.Heading, "\n") {
			s.whole = max(s.whole, Cells(line))
		}
		if !column.Numeric {
			s.least = min(s.cells, leastText)
		}
	}
	return spans
}

// split deals the columns into blocks. Each has the keys, and at least one more column.
func split(spans []span, keys, width int, need func(span) int) (blocks [][]int) {
	var leading []int
	for key := range keys {
		leading, width = append(leading, key), width-need(spans[key])-gap
	}
	block, left := slices.Clone(leading), width
	for column := keys; column < len(spans); column++ {
		if need(spans[column]) > left && len(block) > keys {
			blocks, block, left = append(blocks, block), slices.Clone(leading), width
		}
		block, left = append(block, column), left-need(spans[column])-gap
	}
	return append(blocks, block)
}

// widths narrows a block until it fits, if it can: first the headings, and then the widest texts.
func widths(spans []span, block []int, width int) []int {
	given := make([]int, len(block))
	for i, column := range block {
		given[i] = spans[column].whole
	}
	for _, floor := range []func(span) int{func(s span) int { return s.cells }, func(s span) int { return s.least }} {
		for total(given) > width {
			loosest, slack := 0, 0
			for i, column := range block {
				if spare := given[i] - floor(spans[column]); spare > slack {
					loosest, slack = i, spare
				}
			}
			if slack == 0 {
				break
			}
			if s := spans[block[loosest]]; given[loosest] > s.cells {
				given[loosest] = s.cells // a heading that must be wrapped frees all that it can
			} else {
				given[loosest]--
			}
		}
	}
	return given
}

func total(widths []int) int {
	sum := -gap
	for _, width := range widths {
		sum += width + gap
	}
	return sum
}

// numbered puts the row's number in the place of the keys, which become ordinary columns.
func (t Table) numbered() Table {
	rows := t.Rows
	t.Columns, t.Keys = append([]Column{{Heading: "row", Numeric: true}}, t.Columns...), 1
	t.Rows = func(yield func([]string) bool) {
		n := 0
		for row := range rows {
			n++
			if !yield(append([]string{strconv.Itoa(n)}, row...)) {
				return
			}
		}
	}
	return t
}

func (t Table) writeBlock(w *bufio.Writer, block, widths []int) {
	headings, rules := make([]string, len(t.Columns)), make([]string, len(t.Columns))
	for i, column := range block {
		headings[column], rules[column] = t.Columns[column].Heading, strings.Repeat("-", widths[i])
	}
	t.writeRow(w, block, widths, headings)
	if t.Ruled {
		t.writeRow(w, block, widths, rules)
	}
	for row := range t.Rows {
		t.writeRow(w, block, widths, row)
	}
}

func (t Table) writeRow(w *bufio.Writer, block, widths []int, row []string) {
	wrapped, height := make([][]string, len(block)), 0
	for i, column := range block {
		wrapped[i] = Wrap(row[column], widths[i])
		height = max(height, len(wrapped[i]))
	}
	padded := make([]string, len(block))
	for line := range height {
		for i, column := range block {
			var text string
			if line < len(wrapped[i]) {
				text = wrapped[i][line]
			}
			if space := strings.Repeat(" ", max(0, widths[i]-Cells(text))); t.Columns[column].Numeric {
				padded[i] = space + text
			} else {
				padded[i] = text + space
			}
		}
		_, _ = w.WriteString(strings.TrimRight(strings.Join(padded, strings.Repeat(" ", gap)), " ") + "\n")
	}
}
