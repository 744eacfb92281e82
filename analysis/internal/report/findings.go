package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
)

// significance is the level that a corrected p value must be below.
const significance = 0.05

// verdicts counts, for each protocol and each of the first metrics, the pairs that differ from the baseline.
func verdicts(c *results.Comparison, metrics int) table.Table {
	t := table.Table{
		Caption: fmt.Sprintf("Where each protocol differs from %s on the same scenarios: paired t tests, with p below %g after Holm's correction. "+
			"The percentages span those differences.", c.Baseline, significance),
		Columns: []table.Column{{Heading: "protocol"}},
	}
	for metric := range metrics {
		t.Columns = append(t.Columns, table.Column{Heading: title(c.Metrics[metric])})
	}
	var rows [][]string
	for protocol, name := range c.Axes[results.Protocol].Values {
		if name == c.Baseline {
			continue
		}
		row := []string{name}
		for metric := range metrics {
			var tested []results.Difference
			for pair, difference := range c.Differences[metric] {
				if c.Places[pair][results.Protocol] == protocol && !math.IsNaN(difference.PHolm) {
					tested = append(tested, difference)
				}
			}
			row = append(row, verdict(tested))
		}
		rows = append(rows, row)
	}
	t.Rows = slices.Values(rows)
	return t
}

func verdict(tested []results.Difference) string {
	if len(tested) == 0 {
		return "not tested"
	}
	var findings []string
	for _, side := range []struct {
		word string
		sign float64
	}{{"higher", 1}, {"lower", -1}} {
		var changes []float64
		for _, d := range tested {
			if d.PHolm < significance && d.Mean()*side.sign > 0 {
				changes = append(changes, d.Change())
			}
		}
		if changes == nil {
			continue
		}
		finding := side.word
		if len(tested) > 1 {
			finding += fmt.Sprintf(" in %d of %d", len(changes), len(tested))
		}
		span := slices.Compact([]string{table.Percent(slices.Min(changes)), table.Percent(slices.Max(changes))})
		if !slices.Contains(span, table.Undefined) {
			finding += " (" + strings.Join(span, " to ") + ")"
		}
		findings = append(findings, finding)
	}
	if findings == nil {
		return "no clear difference"
	}
	return strings.Join(findings, "; ")
}
