package present

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/stats"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
)

// Significance is the level that a p value must be below.
const Significance = 0.05

// Sensitivities returns a table for each metric of a sampled study.
func Sensitivities(c *results.Comparison) (tables []table.Table) {
	for metric := range c.Metrics {
		tables = append(tables, SensitivityOf(c, metric))
	}
	return tables
}

// SensitivityOf returns the table of one metric: how often each protocol beats the baseline, and on
// which drawn keys that depends.
func SensitivityOf(c *results.Comparison, metric int) table.Table {
	found, column, drawn := c.Sensitivities(metric), c.Metrics[metric], c.DrawnAxes()
	better := words.Better(column)
	headings := map[float64][]string{1: {"better (higher)", "worse"}, -1: {"better (lower)", "worse"}, 0: {"higher", "lower"}}[better]
	columns := []table.Column{{Heading: "settings", Numeric: true}, {Heading: headings[0], Numeric: true}, {Heading: headings[1], Numeric: true}}
	for _, axis := range drawn {
		columns = append(columns, table.Column{Heading: c.Axes[axis].Key + " (PRCC)", Numeric: true})
	}
	var places [][]int
	for _, s := range found {
		places = append(places, s.Place)
	}
	t := byPlace(c.Study, c.Listed(c.ReadingOrder()), places, columns, func(row int) []string {
		s := found[row]
		first, second := s.Higher, s.Lower
		if better < 0 {
			first, second = second, first
		}
		cells := []string{strconv.Itoa(s.Settings), table.Share(s.Share(first)), table.Share(s.Share(second))}
		for _, axis := range drawn {
			cells = append(cells, starred(s.On(axis)))
		}
		return cells
	})
	t.Caption = fmt.Sprintf("%s: the share of the drawn settings in which the mean is %s than that of %s, and the partial rank correlation (PRCC)"+
		" of the difference with each drawn key. A star marks p < %g.",
		Heading(column.Name, column), map[bool]string{true: "better or worse", false: "higher or lower"}[better != 0], c.Baseline, Significance) + scope(c.Study)
	return t
}

func starred(c stats.Correlation) string {
	switch {
	case math.IsNaN(c.R):
		return table.Undefined
	case c.P < Significance:
		return table.Signed(c.R, 2) + "*"
	}
	return table.Signed(c.R, 2) + " "
}

// SensitivityCSV writes a row for each combination of the listed axes, metric and drawn key.
func SensitivityCSV(w io.Writer, c *results.Comparison) error {
	axes := c.Listed(c.GridOrder())
	rows := [][]string{nil}
	for _, axis := range axes {
		rows[0] = append(rows[0], c.Axes[axis].Name)
	}
	rows[0] = append(rows[0], "metric", "settings", "higher", "lower", "key", "prcc", "p")
	for metric, column := range c.Metrics {
		for _, s := range c.Sensitivities(metric) {
			for _, key := range c.DrawnAxes() {
				var row []string
				for _, axis := range axes {
					row = append(row, c.Axes[axis].Text(s.Place[axis]))
				}
				rows = append(rows, append(row, column.Name, strconv.Itoa(s.Settings), exact(s.Share(s.Higher)), exact(s.Share(s.Lower)),
					c.Axes[key].Key, exact(s.On(key).R), exact(s.On(key).P)))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
