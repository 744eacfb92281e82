package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	lineSample = 26 // long enough to show a dash on each side of the marker
	markSample = 7
	legendGap  = 3
	entryGap   = 8
)

// A legend stands above the panels, where it hides no data, in as many columns as fit.
type legend struct {
	entries []Line
	sample  vg.Length   // the length of a line's sample
	widths  []vg.Length // of the columns
	row     vg.Length
}

func newLegend(f *Figure, width vg.Length) legend {
	l := legend{sample: markSample, row: rowHeight + 1}
	for line := range f.lines {
		if line.Name != "" && !slices.ContainsFunc(l.entries, func(e Line) bool { return e.Name == line.Name && e.Style == line.Style }) {
			l.entries = append(l.entries, line)
		}
		if f.Categories == nil && line.Form != Scatter {
			l.sample = lineSample
		}
	}
	for i := range l.entries {
		name := &l.entries[i].Name
		*name = wrapInTwo(*name, tickStyle(), width-l.sample-legendGap)
		if strings.Contains(*name, "\n") {
			l.row = 2*rowHeight + 1
		}
	}
	for rows := 1; rows <= len(l.entries); rows++ {
		l.widths = make([]vg.Length, (len(l.entries)+rows-1)/rows)
		for i, entry := range l.entries {
			column := &l.widths[i%len(l.widths)]
			*column = max(*column, l.sample+legendGap+tickStyle().Width(entry.Name)+entryGap)
		}
		if l.width() <= width {
			break
		}
	}
	return l
}

func (l legend) width() (sum vg.Length) {
	for _, width := range l.widths {
		sum += width
	}
	return sum - entryGap
}

func (l legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return vg.Length((len(l.entries)+len(l.widths)-1)/len(l.widths))*l.row + legendGap
}

func (l legend) draw(c draw.Canvas) {
	name := tickStyle()
	name.YAlign = draw.YCenter
	var x vg.Length
	for i, entry := range l.entries {
		column := i % len(l.widths)
		if column == 0 {
			x = c.Center().X - l.width()/2
		}
		y := c.Max.Y - vg.Length(i/len(l.widths))*l.row - l.row/2
		if l.sample == lineSample && entry.Form != Scatter {
			c.StrokeLine2(entry.Style.line(), x, y, x+l.sample, y)
		}
		if entry.Form == Blocks {
			entry.Style.block(c, vg.Point{X: x, Y: y - markSample/2.}, vg.Point{X: x + markSample, Y: y + markSample/2.})
		} else {
			entry.Style.mark(c, vg.Point{X: x + l.sample/2, Y: y}, 1)
		}
		c.FillText(name, vg.Point{X: x + l.sample + legendGap, Y: y + 1}, entry.Name)
		x += l.widths[column]
	}
}
