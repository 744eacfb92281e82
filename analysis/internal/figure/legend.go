package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow    = 12
	legendSample = 22 // the length of a line's sample
	legendGap    = 4
)

// A legend stands above the panels, where it hides no data, in as many columns as fit.
type legend struct {
	entries     []Line
	columns     int
	columnWidth vg.Length
	joined      bool
}

func newLegend(f *Figure, width vg.Length) legend {
	l := legend{joined: f.Categories == nil}
	seen := map[string]bool{"": true}
	for _, panel := range f.Panels {
		for _, line := range panel.Lines {
			if seen[line.Name] {
				continue
			}
			seen[line.Name] = true
			line.Name = shorten(line.Name, tickStyle(), width-legendSample-legendGap)
			l.entries = append(l.entries, line)
			l.columnWidth = max(l.columnWidth, legendSample+tickStyle().Width(line.Name)+3*legendGap)
		}
	}
	if len(l.entries) > 0 {
		l.columns = min(max(1, int(width/l.columnWidth)), len(l.entries))
	}
	return l
}

func (l legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return vg.Length((len(l.entries)+l.columns-1)/l.columns*legendRow + 2*legendGap)
}

func (l legend) draw(c draw.Canvas) {
	name := tickStyle()
	name.YAlign = draw.YCenter
	left := max(c.Min.X, c.Center().X-vg.Length(l.columns)*l.columnWidth/2)
	for i, entry := range l.entries {
		x := left + vg.Length(i%l.columns)*l.columnWidth
		y := c.Max.Y - vg.Length(i/l.columns*legendRow) - legendRow/2
		look := style(entry.Style)
		if l.joined {
			c.StrokeLine2(look.line(), x, y, x+legendSample, y)
		}
		look.mark(c, vg.Point{X: x + legendSample/2, Y: y})
		c.FillText(name, vg.Point{X: x + legendSample + legendGap, Y: y + 1}, entry.Name)
	}
}
