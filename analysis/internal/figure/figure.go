// Package figure draws means and their intervals, as SVG, PDF and PNG, at the size at which they are printed.
package figure

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// The widths of a two-column paper, in points.
const (
	ColumnWidth = 252
	PageWidth   = 516
)

const pngResolution = 600 // dots per inch, as journals ask for line art

// A Figure is one or more panels that share their scales and a legend.
type Figure struct {
	X, Y Axis

	// Categories, if any, name the whole numbers of X. They run down the side, where long names fit,
	// and their points are not joined.
	Categories []string
	Heading    string // stands above the figure, and says what the categories are

	Panels []Panel
	Group  int // if so many successive panels belong together, they share a row or a column where there is room

	// Width and Height are in points. Type has the same size at any. Without a width, one panel takes
	// a column and several take a page; without a height, it follows from the panels.
	Width, Height float64
}

// An Axis is what is asked of a scale. What is left out follows from the data.
type Axis struct {
	Label    string
	Min, Max *float64
	Scale    string // Linear, Log, or empty

	Verbatim bool // the label is not to say that the scale is logarithmic
	Ratio    bool // it ends at 1
	Zero     bool // it includes 0, which is marked
}

// The scales.
const (
	Linear = "linear"
	Log    = "log"
)

// A Panel is one plot of a figure.
type Panel struct {
	Title string // may have several lines
	Lines []Line
}

// A Line has points, which are in order of X.
type Line struct {
	Name   string // for the legend, which leaves out a line without one
	Style  Style
	Form   Form
	Points []Point
}

// A Form is a way to draw a line.
type Form int

// The forms.
const (
	Bars    Form = iota // joined marks, with a bar for each interval
	Band                // a line within a band of intervals
	Scatter             // small marks alone
	Blocks              // in a figure of categories, a block from each point's Low to its High
)

// A Style is a line's look. Dashes and markers are numbered from 0, and repeat after [Dashes] and [Markers].
type Style struct {
	Colour       color.NRGBA
	Dash, Marker int
}

// A Point is a mean and its interval. A Y of NaN leaves a gap, and a NaN interval is not drawn.
type Point struct{ X, Y, Low, High float64 }

// PDF returns the figure as a file with its font embedded.
func (f *Figure) PDF() ([]byte, error) {
	s := f.arrange()
	canvas := newPDFCanvas(s.width, s.height)
	s.draw(draw.NewCanvas(canvas, s.width, s.height))
	return canvas.finish()
}

// PNG returns the figure as a picture.
func (f *Figure) PNG() ([]byte, error) {
	s := f.arrange()
	canvas := vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(pngResolution))
	s.draw(draw.New(canvas))
	var out bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&out); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes()), nil
}

// Count returns the number of points that have a mean, and how many of them lie within the scales.
func (f *Figure) Count() (all, shown int) {
	if f.Empty() {
		return 0, 0
	}
	x, y := f.scales()
	for point := range f.points {
		all++
		if x.holds(point.X) && y.holds(point.Y) {
			shown++
		}
	}
	return all, shown
}

// Empty reports that the figure has no point to draw.
func (f *Figure) Empty() bool {
	for range f.points {
		return false
	}
	return true
}

// Flat reports that no line rises or falls.
func (f *Figure) Flat() bool {
	for line := range f.lines {
		for _, point := range line.Points {
			if math.Abs(point.Y-line.Points[0].Y) > 0 {
				return false
			}
		}
	}
	return true
}

func (f *Figure) lines(yield func(Line) bool) {
	for _, panel := range f.Panels {
		for _, line := range panel.Lines {
			if !yield(line) {
				return
			}
		}
	}
}

// points yields every point that has a mean.
func (f *Figure) points(yield func(Point) bool) {
	for line := range f.lines {
		for _, point := range line.Points {
			if !math.IsNaN(point.Y) && !yield(point) {
				return
			}
		}
	}
}
