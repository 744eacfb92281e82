package report

import (
	"bytes"
	_ "embed"
	"html/template"

	"manetsweep/analysis/internal/chart"
	"manetsweep/analysis/internal/table"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

// These keep the page of a large study under 20 MB. The commands give every row, and the figures' files every mark.
const (
	mostRows  = 200    // in a table
	mostMarks = 20_000 // in the figures of all metrics together
)

// A page is all that the template shows.
type page struct {
	Title, Extent      string
	Warnings           []warning
	Notes              []string
	Verdicts           *verdicts
	Sampled            *sampleVerdicts
	Means              *pageTable
	Main, Others       []section
	Unvarying          []unvarying
	Breakdowns, Curves []picture
	Method             []string // paragraphs
	Grid               string
	Settings           []settingGroup
}

// A section has all that is known of one metric.
type section struct {
	Name, Title, Meaning string
	Pictures             []picture
	Means, Differences   *pageTable
	Sensitivity          *pageTable
}

// An unvarying metric has one value in all runs, or none in any, and needs no figure.
type unvarying struct{ Name, Value, Meaning string }

type picture struct {
	SVG           template.HTML
	Path, Caption string // the path has no extension
}

func newPicture(path string, svg []byte, c chart.Chart) picture {
	// The SVG writer has escaped all text.
	return picture{SVG: template.HTML(svg), Path: path, Caption: c.Caption()}
}

type pageTable struct {
	Caption  string
	Headings []cell
	Rows     [][]cell
}

type cell struct {
	Text    string
	Numeric bool
}

func newPageTable(t table.Table) *pageTable {
	t = t.Head(mostRows)
	shown := &pageTable{Caption: table.Printable(t.Caption)}
	for _, column := range t.Columns {
		shown.Headings = append(shown.Headings, cell{table.Printable(column.Heading), column.Numeric})
	}
	for row := range t.Rows {
		cells := make([]cell, len(row))
		for i, text := range row {
			cells[i] = cell{table.Printable(text), t.Columns[i].Numeric}
		}
		shown.Rows = append(shown.Rows, cells)
	}
	return shown
}

func (p *page) render() ([]byte, error) {
	parsed, err := template.New(pageFile).Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(pageStyle) },
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = parsed.Execute(&out, p)
	return out.Bytes(), err
}
