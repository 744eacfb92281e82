package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	capLength   = 2    // of the stroke across each end of a bar, from its middle
	mostMarkers = 8    // on a line with a band
	blockShare  = 0.7  // of its row's height
	scatterSize = 0.55 // of a full marker
)

// A drawing is the [plot.Plotter] for the lines of one panel.
type drawing struct {
	lines    []Line
	x, y     scale
	zero     bool // y = 0 is marked
	sideways bool // X runs down the side
	dodge    bool // lines that share a category are set side by side; on a scale, each point stands at its true X
}

// A pen draws one line in data coordinates. It leaves out what lies beyond the scales.
type pen struct {
	draw.Canvas
	Style
	x, y scale
	at   func(x, y float64) vg.Point
}

// Plot implements [plot.Plotter].
func (d *drawing) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	place := func(x, y float64) vg.Point {
		x, y = d.x.place(x), d.y.place(y)
		if d.sideways {
			x, y = y, x
		}
		return vg.Point{X: toX(x), Y: toY(y)}
	}
	d.drawGrid(c, place)
	const hair = 0.01 // keeps a line that runs along an edge
	clipped := draw.Crop(c, -hair, hair, -hair, hair)
	pens := make([]pen, len(d.lines))
	for i, line := range d.lines {
		var aside float64
		if d.dodge {
			aside = 0.75 * ((float64(i)+0.5)/float64(len(d.lines)) - 0.5)
		}
		pens[i] = pen{clipped, line.Style, d.x, d.y, func(x, y float64) vg.Point { return place(x+aside, y) }}
		if line.Form == Band && !d.sideways {
			pens[i].drawBand(line.Points)
		}
	}
	for i, line := range d.lines {
		switch pen := pens[i]; {
		case line.Form == Blocks:
			pen.drawBlocks(line.Points)
		case line.Form == Scatter:
			pen.markEach(line.Points, 0, 1, scatterSize)
		case d.sideways:
			pen.drawBars(line.Points, vg.Point{Y: capLength})
		case line.Form == Band:
			pen.join(line.Points)
			// Each line has its own phase, so that lines which coincide all show.
			stride := 1 + (len(line.Points)-1)/mostMarkers
			pen.markEach(line.Points, i*stride/len(d.lines), stride, 1)
		default:
			pen.join(line.Points)
			pen.drawBars(line.Points, vg.Point{X: capLength})
		}
	}
}

func (d *drawing) drawGrid(c draw.Canvas, place func(x, y float64) vg.Point) {
	faint := draw.LineStyle{Color: color.Gray{Y: 0xe2}, Width: 0.5}
	for _, tick := range d.y.ticks {
		if !tick.IsMinor() {
			c.StrokeLines(faint, []vg.Point{place(d.x.min, tick.Value), place(d.x.max, tick.Value)})
		}
	}
	if d.zero && d.y.holds(0) {
		c.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 0x70}, Width: 0.6}, []vg.Point{place(d.x.min, 0), place(d.x.max, 0)})
	}
	if d.dodge && d.x.max < mostCategories {
		for border := 0.5; border < d.x.max; border++ {
			c.StrokeLines(faint, []vg.Point{place(border, d.y.min), place(border, d.y.max)})
		}
	}
}

// stretches splits points where they have no place.
func (p pen) stretches(points []Point, height func(Point) float64) (found [][]Point) {
	start := 0
	for i := range len(points) + 1 {
		if i == len(points) || !p.x.defined(points[i].X) || !p.y.defined(height(points[i])) {
			if i-start > 1 {
				found = append(found, points[start:i])
			}
			start = i + 1
		}
	}
	return found
}

func (p pen) join(points []Point) {
	for _, stretch := range p.stretches(points, func(point Point) float64 { return point.Y }) {
		var path []vg.Point
		for _, point := range stretch {
			path = append(path, p.at(point.X, point.Y))
		}
		p.StrokeLines(p.line(), p.ClipLinesXY(path)...)
	}
}

func (p pen) drawBand(points []Point) {
	for _, stretch := range p.stretches(points, func(point Point) float64 { return point.High }) {
		var outline []vg.Point
		for _, point := range stretch {
			outline = append(outline, p.at(point.X, point.Low))
		}
		for _, point := range slices.Backward(stretch) {
			outline = append(outline, p.at(point.X, point.High))
		}
		p.FillPolygon(p.band(), p.ClipPolygonXY(outline))
	}
}

func (p pen) drawBlocks(points []Point) {
	for _, point := range points {
		if top, bottom := point.X-blockShare/2, point.X+blockShare/2; point.Low < point.High {
			p.block(p.Canvas, p.at(top, point.Low), p.at(bottom, point.High))
		}
	}
}

func (p pen) markEach(points []Point, first, stride int, size float64) {
	for i := first; i < len(points); i += stride {
		if point := points[i]; p.x.holds(point.X) && p.y.holds(point.Y) {
			p.mark(p.Canvas, p.at(point.X, point.Y), size)
		}
	}
}

func (p pen) drawBars(points []Point, halfCap vg.Point) {
	var bars vg.Path
	stroke := func(from, to vg.Point) {
		bars.Move(from)
		bars.Line(to)
	}
	for _, point := range points {
		low, high := math.Max(point.Low, p.y.min), math.Min(point.High, p.y.max)
		if !(low < high) || !p.x.holds(point.X) {
			continue
		}
		stroke(p.at(point.X, low), p.at(point.X, high))
		for _, end := range []float64{point.Low, point.High} {
			if at := p.at(point.X, end); p.y.holds(end) { // a bar that runs off the scale stays open
				stroke(at.Sub(halfCap), at.Add(halfCap))
			}
		}
	}
	if len(bars) > 0 {
		p.SetLineStyle(p.thinLine())
		p.Stroke(bars)
	}
	p.markEach(points, 0, 1, 1)
}
