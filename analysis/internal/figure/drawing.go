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
	barSpacing  = 3
	capLength   = 2 // of the stroke across each end of a bar, from its middle
	mostMarkers = 8 // on a line with a band
)

// A drawing is the [plot.Plotter] for the lines of one panel.
type drawing struct {
	lines    []Line
	x, y     scale
	sideways bool // X runs down the side
	dodge    bool // lines that share an X are set side by side
}

// A pen draws one line in data coordinates.
type pen struct {
	draw.Canvas
	style
	y  scale
	at func(x, y float64) vg.Point
}

// Plot implements [plot.Plotter].
func (d *drawing) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	place := func(x, y float64) vg.Point {
		if x, y = d.x.place(x), d.y.place(y); d.sideways {
			x, y = y, x
		}
		return vg.Point{X: toX(x), Y: toY(y)}
	}
	d.drawGrid(c, place)
	pens := make([]pen, len(d.lines))
	for i, line := range d.lines {
		aside := d.aside(c, i)
		pens[i] = pen{c, style(line.Style), d.y, func(x, y float64) vg.Point { return place(x, y).Add(aside) }}
		if line.Band && !d.sideways {
			pens[i].drawBand(line.Points)
		}
	}
	for i, line := range d.lines {
		if !d.sideways {
			pens[i].join(line.Points)
		}
		if line.Band && !d.sideways {
			pens[i].markSome(line.Points, float64(i)/float64(len(d.lines)))
		} else {
			pens[i].drawBars(line.Points, d.sideways)
		}
	}
}

// aside is how far a line is moved along X, so that its bars do not hide those of the others.
func (d *drawing) aside(c draw.Canvas, line int) vg.Point {
	n := vg.Length(len(d.lines))
	fromMiddle := (vg.Length(line)+0.5)/n - 0.5
	switch {
	case d.dodge && d.sideways:
		return vg.Point{Y: -fromMiddle * 0.75 * c.Size().Y / vg.Length(d.x.max-d.x.min)}
	case d.dodge && !d.lines[line].Band:
		return vg.Point{X: fromMiddle * min(n*barSpacing, 0.05*c.Size().X)}
	}
	return vg.Point{}
}

func (d *drawing) drawGrid(c draw.Canvas, place func(x, y float64) vg.Point) {
	faint := draw.LineStyle{Color: color.Gray{Y: 0xe2}, Width: 0.5}
	for _, tick := range d.y.ticks {
		if !tick.IsMinor() {
			c.StrokeLines(faint, []vg.Point{place(d.x.min, tick.Value), place(d.x.max, tick.Value)})
		}
	}
	if d.dodge && d.sideways && d.x.max < mostCategories {
		for border := 0.5; border < d.x.max; border++ {
			c.StrokeLines(faint, []vg.Point{place(border, d.y.min), place(border, d.y.max)})
		}
	}
}

// stretches splits points where defined gives NaN.
func stretches(points []Point, defined func(Point) float64) (found [][]Point) {
	start := 0
	for i := range len(points) + 1 {
		if i == len(points) || math.IsNaN(defined(points[i])) {
			if i-start > 1 {
				found = append(found, points[start:i])
			}
			start = i + 1
		}
	}
	return found
}

func (p pen) join(points []Point) {
	for _, stretch := range stretches(points, func(point Point) float64 { return point.Y }) {
		var path []vg.Point
		for _, point := range stretch {
			path = append(path, p.at(point.X, point.Y))
		}
		p.StrokeLines(p.line(), path)
	}
}

func (p pen) drawBand(points []Point) {
	for _, stretch := range stretches(points, func(point Point) float64 { return point.Low }) {
		var outline []vg.Point
		for _, point := range stretch {
			outline = append(outline, p.at(point.X, point.Low))
		}
		for _, point := range slices.Backward(stretch) {
			outline = append(outline, p.at(point.X, point.High))
		}
		p.FillPolygon(p.band(), outline)
	}
}

// markSome marks a few points. Each line has its own phase, so that lines which coincide all show.
func (p pen) markSome(points []Point, phase float64) {
	stride := 1 + (len(points)-1)/mostMarkers
	for i := int(phase * float64(stride)); i < len(points); i += stride {
		if !math.IsNaN(points[i].Y) {
			p.mark(p.Canvas, p.at(points[i].X, points[i].Y))
		}
	}
}

func (p pen) drawBars(points []Point, sideways bool) {
	half := vg.Point{X: capLength}
	if sideways {
		half = vg.Point{Y: capLength}
	}
	var bars vg.Path
	stroke := func(from, to vg.Point) {
		bars.Move(from)
		bars.Line(to)
	}
	for _, point := range points {
		if point.Low < point.High {
			low, high := p.at(point.X, point.Low), p.at(point.X, point.High)
			stroke(low, high)
			if point.Low >= p.y.min { // a bar that runs off the scale stays open
				stroke(low.Sub(half), low.Add(half))
			}
			stroke(high.Sub(half), high.Add(half))
		}
	}
	if len(bars) > 0 {
		p.SetLineStyle(p.thinLine())
		p.Stroke(bars)
	}
	for _, point := range points {
		if !math.IsNaN(point.Y) {
			p.mark(p.Canvas, p.at(point.X, point.Y))
		}
	}
}
