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

// verdicts counts, for each protocol and some metrics, the pairs that differ from the baseline.
type verdicts struct {
	Baseline     string
	Significance float64
	Metrics      []string
	Rows         []verdictRow
}

type verdictRow struct {
	Protocol string
	Cells    []verdict
}

type verdict struct {
	Tested   bool
	Findings []finding // higher, lower, both or neither
}

type finding struct{ Text, Changes string }

// judge gives the verdicts on the first metrics of a comparison.
func judge(c *results.Comparison, metrics int) *verdicts {
	v := &verdicts{Baseline: table.Printable(c.Baseline), Significance: significance}
	for _, metric := range c.Metrics[:metrics] {
		v.Metrics = append(v.Metrics, title(metric))
	}
	for protocol, name := range c.Axes[results.Protocol].Values {
		if name == c.Baseline {
			continue
		}
		row := verdictRow{Protocol: table.Printable(name)}
		for _, differences := range c.Differences[:metrics] {
			var tested []results.Difference
			for pair, difference := range differences {
				if c.Places[pair][results.Protocol] == protocol && !math.IsNaN(difference.PHolm) {
					tested = append(tested, difference)
				}
			}
			row.Cells = append(row.Cells, verdict{tested != nil, slices.Concat(find(tested, "higher", 1), find(tested, "lower", -1))})
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

// find tells of the clear differences that have the given sign, if there are any.
func find(tested []results.Difference, word string, sign float64) []finding {
	var changes []float64
	for _, d := range tested {
		if d.PHolm < significance && d.Mean()*sign > 0 {
			changes = append(changes, d.Change())
		}
	}
	if changes == nil {
		return nil
	}
	found := finding{Text: word}
	if len(tested) > 1 {
		found.Text += fmt.Sprintf(" in %d of %d", len(changes), len(tested))
	}
	span := slices.Compact([]string{table.Percent(slices.Min(changes)), table.Percent(slices.Max(changes))})
	if !slices.Contains(span, table.Undefined) { // the baseline's mean can be 0
		found.Changes = strings.Join(span, " to ")
	}
	return []finding{found}
}
