package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/figure"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/words"
	"manetsweep/store"
)

// cdfTables are those over whose rows a distribution is taken, in the order in which a column is looked for.
var cdfTables = []string{"packets", "flows", "nodes", "runs"}

// drawCDF draws the cumulative distribution of a column, with a line for each point.
func (r Request) drawCDF(study *results.Study) (Chart, []string, error) {
	switch {
	case r.X != "" || r.Y != "" || r.Baseline != "":
		return Chart{}, nil, results.Refusef("a distribution has its column along x and the share along y, so it takes no x, y or baseline")
	case study.Sampled():
		return Chart{}, nil, results.Refusef("each drawn setting has a distribution of its own; choose one with a condition")
	}
	roles, err := r.roles(study)
	if err != nil {
		return Chart{}, nil, err
	}
	table, column, err := findColumn(study, r.CDF)
	if err != nil {
		return Chart{}, nil, err
	}
	v := DesignOf(study).View(roles)
	distributions, err := study.Distributions(table, column.Name, v.Shown())
	if err != nil {
		return Chart{}, nil, err
	}
	progress, err := study.Summarise(nil)
	if err != nil {
		return Chart{}, nil, err
	}
	c := v.chart("", func(l line) figure.Line {
		return figure.Line{Name: l.name, Style: l.style, Form: figure.Band, Points: staircase(distributions[l.points[0]])}
	})
	c.X = figure.Axis{Label: words.Label(column), Scale: scaleOf(distributions)}
	notes := append(progress.RunNotes(), v.cutNotes()...)
	var values, nulls int
	for _, d := range distributions {
		values, nulls = values+d.Values, nulls+d.Nulls
	}
	c.Y = figure.Axis{Label: "Cumulative share of " + rowsCounted(table, column, nulls), Scale: figure.Linear, Ratio: true}
	if nulls > 0 {
		notes = append(notes, fmt.Sprintf("%s is null in %d of the %d rows of %s, which the shares leave out", column.Name, nulls, nulls+values, table))
	}
	return c, notes, nil
}

// rowsCounted names the rows that a distribution is of: those that have a value.
func rowsCounted(table string, column store.Column, nulls int) string {
	switch {
	case table == "packets" && column.Name == "delay_s":
		return "delivered packets"
	case nulls > 0:
		return table + " with a value"
	}
	return table
}

// findColumn returns the first table that has a column or an expression. "flows:delivered" names the table.
func findColumn(study *results.Study, text string) (table string, column store.Column, err error) {
	tables := cdfTables
	if named, rest, found := strings.Cut(text, ":"); found && slices.Contains(cdfTables, named) {
		tables, text = []string{named}, rest
	}
	var searched, absent []string
	for _, table := range tables {
		if study.Stored.Table(table) == nil {
			absent = append(absent, table)
			continue
		}
		found, refusal := study.Metric(table, text)
		if refusal == nil {
			return table, found, nil
		}
		if searched == nil {
			err = refusal
		}
		searched = append(searched, table)
	}
	if searched == nil {
		return "", column, results.Refusef("%s has no %s table; output.tables in the grid chooses them", study.Stored.Dir, tables[0])
	}
	if len(searched) > 1 {
		err = fmt.Errorf("%w. It is not in %s either", err, words.List(searched[1:], "or"))
	}
	if absent != nil {
		err = fmt.Errorf("%w. The folder has no table %s; output.tables in the grid chooses them", err, words.List(absent, "or"))
	}
	return "", column, err
}

// staircase returns the share of the values that are at most x. It is exact at both ends of each bin.
func staircase(d *results.Distribution) (points []figure.Point) {
	var below int
	corner := func(x float64) figure.Point {
		return figure.Point{X: x, Y: float64(below) / float64(d.Values), Low: math.NaN(), High: math.NaN()}
	}
	for _, bin := range d.Bins() {
		points = append(points, corner(bin.Low))
		below += bin.Count
		points = append(points, corner(bin.High))
	}
	return points
}

// scaleOf chooses a logarithmic scale where a long tail would squeeze half of a line's values against the axis.
func scaleOf(distributions map[int]*results.Distribution) string {
	least, leastMedian, most := math.Inf(1), math.Inf(1), 0.0
	for _, d := range distributions {
		for _, corner := range staircase(d) {
			least, most = min(least, corner.X), max(most, corner.X)
			if corner.Y >= 0.5 {
				leastMedian = min(leastMedian, corner.X)
			}
		}
	}
	const longTail = 50
	if least > 0 && most >= longTail*leastMedian {
		return figure.Log
	}
	return figure.Linear
}
