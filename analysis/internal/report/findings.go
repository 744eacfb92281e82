package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/present"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
)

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

// baselineName words a comparison's baseline.
func baselineName(c *results.Comparison) string { return rivalName(c, c.Level) }

// rivalName words one value of the axis along which a comparison is made.
func rivalName(c *results.Comparison, level int) string {
	axis := &c.Axes[c.Along]
	if c.Along == results.Protocol {
		return c.ProtocolTitle(axis.Text(level))
	}
	return words.Lower(words.Title(axis.Column)) + " = " + words.Value(axis.Column, axis.Text(level))
}

// judge gives the verdicts on the first metrics of a comparison.
func judge(c *results.Comparison, metrics int) *verdicts {
	v := &verdicts{Baseline: baselineName(c), Significance: present.Significance}
	for _, metric := range c.Metrics[:metrics] {
		v.Metrics = append(v.Metrics, words.Title(metric))
	}
	rivals := slices.CompactFunc(results.Sorted(c.Places, []int{results.Protocol, c.Along}), func(a, b int) bool { return sameRival(c, a, b) })
	for _, rival := range rivals {
		row := verdictRow{Protocol: c.ProtocolTitle(c.Axes[results.Protocol].Text(c.Places[rival][results.Protocol]))}
		if c.Along != results.Protocol {
			row.Protocol += ", " + rivalName(c, c.Places[rival][c.Along])
		}
		for _, differences := range c.Differences[:metrics] {
			var tested []results.Difference
			for pair, difference := range differences {
				if sameRival(c, pair, rival) && !math.IsNaN(difference.PHolm) {
					tested = append(tested, difference)
				}
			}
			row.Cells = append(row.Cells, verdict{tested != nil, slices.Concat(find(tested, "higher", 1), find(tested, "lower", -1))})
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

func sameRival(c *results.Comparison, a, b int) bool {
	return c.Places[a][results.Protocol] == c.Places[b][results.Protocol] && c.Places[a][c.Along] == c.Places[b][c.Along]
}

// find tells of the clear differences that have the given sign, if there are any.
func find(tested []results.Difference, word string, sign float64) []finding {
	var changes []float64
	for _, d := range tested {
		if d.PHolm < present.Significance && d.Mean()*sign > 0 {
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
