package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes in points.
const (
	margin             = 3
	labelGap           = 3
	panelGap           = 8
	tickRoom           = 18 // what a panel needs beside its data and the text of its ticks
	leastPanelWidth    = 105
	leastPanelHeight   = 45
	mostCategoryHeight = 640
)

// A sheet is a figure laid out. The panels share the labels of their axes.
type sheet struct {
	width, height        vg.Length
	legend               legend
	above, below, beside string // the labels, wrapped
	categories           scale  // their names stand once, beside the first column
	plots                []*plot.Plot
	titles               []string
	titleHeight          vg.Length
	columns, rows        int
	downwards            bool // the panels fill columns, not rows
}

// Fits reports that the figure's size leaves its panels room.
func (f *Figure) Fits() bool {
	s := f.arrange()
	return s.panelHeight() >= leastPanelHeight || f.Height == 0
}

func (f *Figure) arrange() sheet {
	s := sheet{width: vg.Length(f.Width)}
	if f.Width == 0 {
		s.width = PageWidth
		if len(f.Panels) == 1 {
			s.width = ColumnWidth
		}
	}
	x, y := f.scales()
	across, up := x, y
	if f.Categories != nil {
		s.categories = categoryScale(f.Categories, min(s.width*0.45, mostCategoryName))
		across, up = y, scale{min: x.min, max: x.max}
	}
	s.columns, s.downwards = f.columns(s.width-s.categories.widest(), up.widest())
	s.rows = (len(f.Panels) + s.columns - 1) / s.columns
	s.legend, s.above = newLegend(f, s.width-2*margin), wrap(f.Heading, labelStyle(), s.width-2*margin)

	// The label beside the panels narrows them, and their height bounds its lines. One pass settles both well enough.
	s.beside = wrap(up.label, labelStyle(), f.panelHeight(s.width/vg.Length(s.columns))*vg.Length(s.rows))
	s.below = wrap(across.label, labelStyle(), s.width-2*margin-room(s.beside))
	for _, panel := range f.Panels {
		s.titles = append(s.titles, wrap(panel.Title, tickStyle(), s.panelWidth()))
		s.titleHeight = max(s.titleHeight, room(s.titles[len(s.titles)-1]))
	}
	s.height = cmp.Or(vg.Length(f.Height), s.frame()+vg.Length(s.rows)*f.panelHeight(s.width/vg.Length(s.columns)))
	if f.Height > 0 {
		s.beside = wrap(up.label, labelStyle(), s.height-2*margin-s.legend.height())
	}
	across = across.fitted(s.panelWidth()-tickRoom-up.widest(), func(label string) vg.Length { return tickStyle().Width(label) + labelGap })
	up = up.fitted(s.panelHeight()-tickRoom, func(string) vg.Length { return rowHeight })
	for _, panel := range f.Panels {
		s.plots = append(s.plots, f.plot(panel, across, up))
	}
	return s
}

// columns keeps groups together, or else leaves as few places empty as it can. In a narrow figure, a few
// panels stand above each other.
func (f *Figure) columns(width, ticks vg.Length) (columns int, downwards bool) {
	panels, most := len(f.Panels), min(max(1, int(width/(leastPanelWidth+max(0, ticks-15)))), 3)
	switch grouped := f.Group > 1 && f.Group < panels && panels%f.Group == 0; {
	case panels <= 3 && f.Width > 0 && f.Width < 1.5*ColumnWidth:
		return 1, false
	case grouped && f.Group <= most:
		return f.Group, false
	case grouped && panels/f.Group <= most:
		return panels / f.Group, true
	}
	rows := (panels + most - 1) / most
	return (panels + rows - 1) / rows, false
}

// room is what a label takes, with its gap.
func room(label string) vg.Length {
	if label == "" {
		return 0
	}
	return labelStyle().Height(label) + labelGap
}

// frame is the height of all but the panels.
func (s sheet) frame() vg.Length {
	return 2*margin + s.legend.height() + room(s.above) + room(s.below) + vg.Length(s.rows)*(s.titleHeight+panelGap) - panelGap
}

// left is the width of what stands beside the panels.
func (s sheet) left() vg.Length {
	if s.categories.ticks != nil {
		return s.categories.widest() + labelGap
	}
	return room(s.beside)
}

func (s sheet) panelHeight() vg.Length { return (s.height - s.frame()) / vg.Length(s.rows) }

func (s sheet) panelWidth() vg.Length {
	return (s.width-2*margin-s.left()+panelGap)/vg.Length(s.columns) - panelGap
}

// panelHeight is the height that suits a panel of about the given width.
func (f *Figure) panelHeight(width vg.Length) vg.Length {
	switch {
	case f.Categories == nil && len(f.Panels) == 1:
		return min(0.6*width, 220)
	case f.Categories == nil:
		return min(max(0.45*width, 0.75*min(width, 150)), 160)
	}
	lines := 1
	if f.crowded() {
		lines = len(slices.MaxFunc(f.Panels, func(a, b Panel) int { return len(a.Lines) - len(b.Lines) }).Lines)
	}
	row := vg.Length(9 + 6*lines)
	if slices.ContainsFunc(f.Categories, func(name string) bool { return tickStyle().Width(name) > 0.45*ColumnWidth }) {
		row = max(row, 2*rowHeight+2)
	}
	return min(vg.Length(len(f.Categories))*row, mostCategoryHeight) + tickRoom
}

// crowded reports that two lines of a panel meet in one category, so that they must step aside.
func (f *Figure) crowded() bool {
	for _, panel := range f.Panels {
		taken := map[float64]int{}
		for i, line := range panel.Lines {
			for _, point := range line.Points {
				if other, met := taken[point.X]; met && other != i && line.Form != Blocks {
					return true
				}
				taken[point.X] = i
			}
		}
	}
	return false
}

func (f *Figure) plot(panel Panel, across, up scale) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Tick.Label.YAlign -= 0.2 // clear of the ticks
	across.apply(&p.X)
	up.apply(&p.Y)
	d := &drawing{lines: panel.Lines, x: across, y: up, zero: f.Y.Zero}
	if f.Categories != nil {
		d.x, d.y, d.sideways, d.dodge = up, across, true, f.crowded()
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
	}
	p.Add(d)
	return p
}

func (s sheet) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	whole := draw.Crop(c, margin, -margin, margin, -margin)
	s.legend.draw(whole)
	c = draw.Crop(whole, s.left(), 0, room(s.below), -s.legend.height()-room(s.above))
	c.FillText(labelStyle(), vg.Point{X: whole.Min.X, Y: c.Max.Y + labelGap}, s.above)
	tiles := draw.Tiles{Cols: s.columns, Rows: s.rows, PadX: panelGap, PadY: panelGap}
	var data vg.Rectangle // around that of all panels
	for i, p := range s.plots {
		column, row := i%s.columns, i/s.columns
		if s.downwards {
			column, row = i/s.rows, i%s.rows
		}
		tile := draw.Crop(tiles.At(c, column, row), 0, 0, 0, -s.titleHeight)
		p.Draw(tile)
		inner := p.DataCanvas(tile)
		if i == 0 {
			data = inner.Rectangle
		}
		data.Max.X, data.Min.Y = max(data.Max.X, inner.Max.X), min(data.Min.Y, inner.Min.Y)
		if column == 0 {
			s.nameCategories(inner, p)
		}
		title := centred(tickStyle())
		c.FillText(title, vg.Point{X: within(inner.Center().X, title.Width(s.titles[i]), tile.Min.X, tile.Max.X), Y: tile.Max.Y + labelGap}, s.titles[i])
	}
	middle, label := data.Min.Add(data.Max).Scale(0.5), centred(labelStyle())
	c.FillText(label, vg.Point{X: within(middle.X, label.Width(s.below), whole.Min.X, whole.Max.X), Y: whole.Min.Y + 2}, s.below)
	at := vg.Point{X: whole.Min.X, Y: within(middle.Y, label.Width(s.beside), whole.Min.Y, c.Max.Y)}
	label.Rotation, label.YAlign = math.Pi/2, draw.YTop
	c.FillText(label, at, s.beside)
}

func (s sheet) nameCategories(data draw.Canvas, p *plot.Plot) {
	name := tickStyle()
	name.XAlign, name.YAlign = draw.XRight, draw.YCenter
	_, toY := p.Transforms(&data)
	for _, tick := range s.categories.ticks {
		data.FillText(name, vg.Point{X: data.Min.X - labelGap, Y: toY(tick.Value) + 1}, tick.Label)
	}
}

// within moves the centre of a text as little as keeps it between two edges.
func within(centre, length, from, to vg.Length) vg.Length {
	return max(min(centre, to-length/2), from+length/2)
}
