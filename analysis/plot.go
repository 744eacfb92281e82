package analysis

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"manetsweep/analysis/internal/chart"
	"manetsweep/analysis/internal/figure"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
)

// The widths of a two-column paper, in points.
const (
	ColumnWidth = figure.ColumnWidth
	PageWidth   = figure.PageWidth
)

// The sizes of a figure, in points.
const leastSize, mostSize = 100, 1200

// A Figure says what [Plot] draws.
type Figure struct {
	// Y is a metric, or an expression. X is an axis of the grid, by default the first that varies. It may
	// also be time_s, node or flow, and Y is then of the table that has that column.
	X, Y Axis

	// Lines and Panels are other axes. Of those that are not named, protocols and their own keys make
	// lines, and the rest panels. Here or as X, a value of [Query.By] splits the points by class.
	Lines, Panels []string

	Where    string // as in [Query]
	Baseline string // if set, the paired differences from it are drawn, as [Compare] takes them

	// Names replaces the names of lines, panels and protocols: {"AODV": "Baseline"}.
	Names map[string]string

	Width, Height float64 // in points; by default a column's width, and the height that suits it
	Format        string  // "pdf" (the default), "svg" or "png"

	// CDF, in place of what X and Y show, is a column or an expression whose cumulative distribution is
	// drawn. It is of the first of the tables packets, flows, nodes and runs that has it, or of the one
	// that it names, as "flows:delivered" does.
	CDF string
}

// An Axis is one side of a [Figure]. What is left out follows from the data.
type Axis struct {
	Of       string // what it shows
	Label    string
	Min, Max *float64
	Scale    string // "linear" or "log"
}

// Plot writes one figure of means and their 95% intervals, with type of at least 8 points.
func Plot(w io.Writer, dir string, f Figure) (notes []string, err error) {
	encode := encoders[cmp.Or(f.Format, "pdf")]
	if encode == nil {
		return nil, results.Refusef("the format is pdf, svg or png, not %q", f.Format)
	}
	if err := cmp.Or(f.X.check("x"), f.Y.check("y"), checkSize("width", f.Width), checkSize("height", f.Height)); err != nil {
		return nil, err
	}
	study, err := results.Open(dir, f.Where)
	if err != nil {
		return nil, err
	}
	c, notes, err := chart.Request{X: f.X.Of, Y: f.Y.Of, CDF: f.CDF, Lines: f.Lines, Panels: f.Panels, Baseline: f.Baseline}.Draw(study)
	if err != nil {
		return nil, err
	}
	hidden, err := f.dress(&c)
	if err != nil {
		return nil, err
	}
	file, err := encode(&c.Figure)
	if err == nil {
		_, err = w.Write(file)
	}
	return append(notes, hidden...), err
}

var encoders = map[string]func(*figure.Figure) ([]byte, error){
	"pdf": (*figure.Figure).PDF,
	"png": (*figure.Figure).PNG,
	"svg": func(f *figure.Figure) ([]byte, error) { return f.SVG(), nil },
}

// dress gives a chart the user's labels, limits and size, and tells what they hide.
func (f Figure) dress(c *chart.Chart) (notes []string, err error) {
	if c.Categories != nil && (f.X.Min != nil || f.X.Max != nil || f.X.Scale != "") {
		return nil, results.Refusef("x has names, not numbers, so it takes no limits and no scale")
	}
	if c.Categories != nil && f.X.Label != "" {
		c.Heading = table.Printable(f.X.Label)
	}
	f.X.apply(&c.X)
	f.Y.apply(&c.Y)
	c.Width, c.Height = cmp.Or(f.Width, ColumnWidth), f.Height
	if err := c.Rename(f.Names); err != nil {
		return nil, err
	}
	switch all, shown := c.Count(); {
	case all == 0:
		return nil, results.Refusef("there is nothing to draw: %s is null at every point of the figure", cmp.Or(f.CDF, f.Y.Of))
	case shown == 0:
		return nil, results.Refusef("there is nothing to draw: every mean lies beyond the limits or the scale")
	case !c.Fits():
		return nil, results.Refusef("a height of %g pt leaves the panels no room", f.Height)
	case shown < all && f.CDF != "":
		notes = append(notes, "the limits or the scale leave out a part of the distribution")
	case shown < all:
		notes = append(notes, fmt.Sprintf("the limits or the scale leave out %s", results.Share(all-shown, all, "mean")))
	}
	return notes, nil
}

func (a Axis) check(side string) error {
	if a.Scale != "" && a.Scale != figure.Linear && a.Scale != figure.Log {
		return results.Refusef("the scale of %s is linear or log, not %q", side, a.Scale)
	}
	for _, limit := range []*float64{a.Min, a.Max} {
		const largest = 1e100 // far from any overflow
		switch {
		case limit == nil:
		case !(math.Abs(*limit) < largest):
			return results.Refusef("%v cannot be a limit of %s", *limit, side)
		case a.Scale == figure.Log && *limit < 1/largest:
			return results.Refusef("a logarithmic %s needs limits above 0", side)
		}
	}
	if a.Min != nil && a.Max != nil && *a.Min >= *a.Max {
		return results.Refusef("the lower limit of %s must be below the upper one", side)
	}
	return nil
}

func checkSize(what string, points float64) error {
	if points != 0 && !(points >= leastSize && points <= mostSize) {
		return results.Refusef("a figure's %s is from %d to %d pt, not %.4g", what, leastSize, mostSize, points)
	}
	return nil
}

func (a Axis) apply(to *figure.Axis) {
	to.Label, to.Scale = cmp.Or(table.Printable(a.Label), to.Label), cmp.Or(a.Scale, to.Scale)
	to.Min, to.Max, to.Verbatim = a.Min, a.Max, a.Label != ""
}
