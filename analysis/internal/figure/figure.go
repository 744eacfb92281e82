// Package figure draws means and their intervals, as SVG and PDF.
package figure

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Figure is one or more panels that share their scales and a legend.
type Figure struct {
	XLabel, YLabel string

	// Categories, if any, name the whole numbers of X. They run down the side, where long names fit,
	// and their points are not joined.
	Categories []string

	Panels []Panel
}

// A Panel is one plot of a figure.
type Panel struct {
	Title string // may have several lines
	Lines []Line
}

// A Line joins points, which are in order of X.
type Line struct {
	Name   string // for the legend, which leaves out a line without one
	Style  int    // lines with different styles can be told apart
	Band   bool   // the intervals are drawn as a band, not as bars
	Points []Point
}

// A Point is a mean and its interval. A Y of NaN leaves a gap, and a NaN interval is not drawn.
type Point struct{ X, Y, Low, High float64 }

// Sizes in points. A lone panel is read at the width of a journal's column or a little more.
const (
	loneWidth, loneHeight = 340, 215
	tileWidth, tileHeight = 235, 180
	mostWidth             = 900
	margin                = 6
	sideLabels            = 20 // the width of an axis and its name, without the labels of its ticks
	titleGap              = 4
	panelGap              = 10
	categoryFrame         = 45 // what a panel of categories needs beside its rows
	mostCategoryHeight    = 640
)

// SVG returns the figure as a file, which can also stand inside an HTML page.
func (f *Figure) SVG() []byte {
	s := f.arrange()
	canvas := vgsvg.New(s.width, s.height)
	s.draw(draw.New(canvas))
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a buffer does not fail
	svg := out.Bytes()
	svg = svg[bytes.Index(svg, []byte("<svg")):]
	// The layout used the widths of Liberation Sans, which Arial and Helvetica share.
	return bytes.ReplaceAll(svg,
		[]byte(`"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal`),
		[]byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif`))
}

// PDF returns the figure as a file with its font embedded.
func (f *Figure) PDF() ([]byte, error) {
	s := f.arrange()
	canvas := newPDFCanvas(s.width, s.height)
	s.draw(draw.NewCanvas(canvas, s.width, s.height))
	return canvas.finish()
}

// A sheet is a figure laid out.
type sheet struct {
	width, height vg.Length
	legend        legend
	plots         []*plot.Plot
	titles        []string
	titleHeight   vg.Length
	columns, rows int
}

func (f *Figure) arrange() sheet {
	n := len(f.Panels)
	x, y := f.scales()
	width, height := f.panelSize(x)
	s := sheet{columns: min(n, 3)}
	if n == 4 || n > 1 && 3*width > mostWidth {
		s.columns = 2
	}
	s.rows = (n + s.columns - 1) / s.columns
	for _, panel := range f.Panels {
		s.plots, s.titles = append(s.plots, f.plot(panel, x, y, width)), append(s.titles, panel.Title)
		if panel.Title != "" {
			s.titleHeight = max(s.titleHeight, labelStyle().Height(panel.Title)+titleGap)
		}
	}
	height += s.titleHeight
	s.width = vg.Length(s.columns)*(width+panelGap) - panelGap + 2*margin
	s.legend = newLegend(f, s.width-2*margin)
	s.height = vg.Length(s.rows)*(height+panelGap) - panelGap + s.legend.height() + 2*margin
	return s
}

func (f *Figure) panelSize(x scale) (width, height vg.Length) {
	width, height = tileWidth, tileHeight
	if len(f.Panels) == 1 {
		width, height = loneWidth, loneHeight
	}
	var lines int
	for _, panel := range f.Panels {
		lines = max(lines, len(panel.Lines))
	}
	if f.Categories == nil {
		if lines > len(colours) {
			width, height = 1.25*width, 1.25*height
		}
		return width, height
	}
	if f.onePointEach() {
		lines = 1
	}
	rows := vg.Length(len(f.Categories) * (10 + 6*lines))
	return max(width, tileWidth+x.widest()), min(rows, mostCategoryHeight) + categoryFrame
}

// onePointEach reports that no two lines of a panel meet at one X, so none need step aside.
func (f *Figure) onePointEach() bool {
	for _, panel := range f.Panels {
		taken := map[float64]bool{}
		for _, line := range panel.Lines {
			for _, point := range line.Points {
				if taken[point.X] {
					return false
				}
				taken[point.X] = true
			}
		}
	}
	return true
}

func (f *Figure) plot(panel Panel, x, y scale, width vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Tick.Label.YAlign -= 0.2 // clear of the ticks
	drawing := &drawing{lines: panel.Lines, x: x, y: y, sideways: f.Categories != nil, dodge: !f.onePointEach()}
	if drawing.sideways {
		x.apply(&p.Y, f.XLabel)
		y.fitted(width-sideLabels-x.widest()).apply(&p.X, f.YLabel)
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
		p.Y.Tick.Length = 0
	} else {
		x.fitted(width-sideLabels-y.widest()).apply(&p.X, shorten(f.XLabel, labelStyle(), width-sideLabels-y.widest()))
		y.apply(&p.Y, f.YLabel)
	}
	p.Add(drawing)
	return p
}

func (s sheet) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	s.legend.draw(c)
	c.Max.Y -= s.legend.height()
	tiles := draw.Tiles{Cols: s.columns, Rows: s.rows, PadX: panelGap, PadY: panelGap}
	for i, p := range s.plots {
		tile := draw.Crop(tiles.At(c, i%s.columns, i/s.columns), 0, 0, 0, -s.titleHeight)
		p.Draw(tile)
		data := p.DataCanvas(tile) // the title is centred over the data, not over the labels too
		title := labelStyle()
		title.XAlign = draw.XCenter
		c.FillText(title, vg.Point{X: data.Center().X, Y: tile.Max.Y + titleGap}, shorten(s.titles[i], title, data.Size().X+panelGap))
	}
}

// Empty reports that the figure has no point to draw.
func (f *Figure) Empty() bool {
	for range f.points {
		return false
	}
	return true
}

// points yields every point that has a mean.
func (f *Figure) points(yield func(Point) bool) {
	for _, panel := range f.Panels {
		for _, line := range panel.Lines {
			for _, point := range line.Points {
				if !math.IsNaN(point.Y) && !yield(point) {
					return
				}
			}
		}
	}
}
