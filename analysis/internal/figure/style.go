package figure

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The palette of Okabe and Ito, "Color universal design", without its yellow, which is faint on white.
var colours = [...]color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x00, 0x00, 0x00, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

// A marker is a regular polygon: its corners, the angle of the first, and a radius that evens out areas.
type marker struct {
	corners      int
	turn, radius float64
}

var markers = [...]marker{
	{12, 0, 2.4}, {4, math.Pi / 4, 3}, {3, math.Pi / 2, 3.3}, {4, 0, 3.1}, {3, -math.Pi / 2, 3.3}, {3, 0, 3.3}, {3, math.Pi, 3.3},
}

var dashes = [...][]vg.Length{nil, {5, 2.5}, {1.2, 2}, {6, 2, 1.2, 2}}

// A style numbers a line's look. Within a round of the colours each has its own marker, and each round
// has its own dash and fill, so colour is never all that tells two lines apart.
type style int

func (s style) colour() color.NRGBA { return colours[int(s)%len(colours)] }
func (s style) shape() int          { return (int(s) + s.round()) % len(markers) }
func (s style) round() int          { return int(s) / len(colours) }

func (s style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour(), Width: 1.1, Dashes: dashes[s.round()%len(dashes)]}
}

func (s style) thinLine() draw.LineStyle { return draw.LineStyle{Color: s.colour(), Width: 0.7} }

func (s style) band() color.Color {
	faint := s.colour()
	faint.A = 0x28
	return faint
}

func (s style) mark(c draw.Canvas, at vg.Point) {
	m := markers[s.shape()]
	var outline vg.Path
	for i := range m.corners {
		sin, cos := math.Sincos(m.turn + 2*math.Pi*float64(i)/float64(m.corners))
		corner := at.Add(vg.Point{X: vg.Length(m.radius * cos), Y: vg.Length(m.radius * sin)})
		if i == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	if s.round()%2 == 0 {
		c.SetColor(s.colour())
		c.Fill(outline)
		return
	}
	c.SetColor(color.White)
	c.Fill(outline)
	c.SetLineStyle(s.thinLine())
	c.Stroke(outline)
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

func labelStyle() text.Style { return textStyle(9.5) }
func tickStyle() text.Style  { return textStyle(8.5) }

// shorten fits each line of a label into a width. It cuts from the middle, as the names of files
// mostly differ at their ends.
func shorten(label string, style text.Style, width vg.Length) string {
	lines := strings.Split(label, "\n")
	for i, line := range lines {
		runes := []rune(line)
		for keep := min(len(runes)-1, int(width/2)); keep > 0 && style.Width(lines[i]) > width; keep-- {
			lines[i] = string(runes[:keep/3]) + "…" + string(runes[len(runes)-(keep-keep/3):])
		}
	}
	return strings.Join(lines, "\n")
}
