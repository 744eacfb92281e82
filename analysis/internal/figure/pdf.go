package figure

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas is a [vg.Canvas] for what figures consist of: straight strokes, polygons and text in
// one font. The one in gonum/plot garbles all text but ASCII, and puts a whole font in each file.
//
// Heights run up in vg and down in fpdf, so each is taken from the page's height.
type pdfCanvas struct {
	page   *fpdf.Fpdf
	height vg.Length
}

const pdfFont = "LiberationSans"

func newPDFCanvas(width, height vg.Length) pdfCanvas {
	page := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	// The same results give the same file.
	page.SetCatalogSort(true)
	page.SetCreationDate(time.Unix(0, 0).UTC())
	page.SetModificationDate(time.Unix(0, 0).UTC())
	page.AddUTF8FontFromBytes(pdfFont, "", slices.Clone(liberationsansregular.TTF)) // fpdf writes to its copy
	page.AddPage()
	return pdfCanvas{page, height}
}

func (c pdfCanvas) finish() ([]byte, error) {
	var out bytes.Buffer
	err := c.page.Output(&out)
	return out.Bytes(), err
}

func (c pdfCanvas) place(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c pdfCanvas) SetLineWidth(width vg.Length) { c.page.SetLineWidth(width.Points()) }

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, length := range pattern {
		lengths[i] = length.Points()
	}
	c.page.SetDashPattern(lengths, offset.Points())
}

func (c pdfCanvas) SetColor(colour color.Color) {
	plain := color.NRGBAModel.Convert(colour).(color.NRGBA)
	r, g, b := int(plain.R), int(plain.G), int(plain.B)
	c.page.SetDrawColor(r, g, b)
	c.page.SetFillColor(r, g, b)
	c.page.SetTextColor(r, g, b)
	c.page.SetAlpha(float64(plain.A)/0xff, "Normal")
}

func (c pdfCanvas) Push() { c.page.TransformBegin() }
func (c pdfCanvas) Pop()  { c.page.TransformEnd() }

func (c pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.page.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c pdfCanvas) Translate(by vg.Point) {
	c.page.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c pdfCanvas) Scale(x, y float64) { c.page.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c pdfCanvas) Stroke(path vg.Path) { c.paint(path, "D") }
func (c pdfCanvas) Fill(path vg.Path)   { c.paint(path, "F") }

func (c pdfCanvas) paint(path vg.Path, operation string) {
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.page.MoveTo(c.place(step.Pos))
		case vg.LineComp:
			c.page.LineTo(c.place(step.Pos))
		case vg.CloseComp:
			c.page.ClosePath()
		default:
			c.page.SetError(errors.New("a PDF figure cannot hold curves"))
		}
	}
	c.page.DrawPath(operation)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	text = strings.Map(func(r rune) rune {
		if glyph, err := face.Face.GlyphIndex(nil, r); err != nil || glyph == 0 {
			return '?'
		}
		return r
	}, text)
	c.page.SetFont(pdfFont, "", face.Font.Size.Points())
	x, y := c.place(at)
	c.page.Text(x, y, text)
}

func (c pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.page.SetError(errors.New("a PDF figure cannot hold images"))
}
