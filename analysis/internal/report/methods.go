package report

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
)

// A setting is one row of the table for a methods section.
type setting struct {
	Key, Values, Meaning string
	Chosen               bool // not just the default
}

// A settingGroup has the scenario's settings, or one protocol's own.
type settingGroup struct {
	Protocol string
	Rows     []setting
	Chosen   bool // some row is
}

func settings(s *results.Study) []settingGroup {
	protocols := s.Axes[results.Protocol].Values
	groups := make([]settingGroup, 1+len(protocols))
	for i, protocol := range protocols {
		groups[1+i].Protocol = table.Printable(protocol)
	}
	for _, stored := range s.Stored.Settings {
		row := setting{Key: stored.Key, Chosen: !slices.Equal(stored.Values, []string{stored.Default})}
		row.Values = table.Printable(strings.Join(stored.Values, ", "))
		if column := s.Stored.Tables[0].Column(stored.Key); column != nil {
			row.Meaning = column.Doc
			if row.Values == "inf" {
				row.Values = "unlimited"
			} else if row.Values != "" && column.Unit != "" {
				row.Values += " " + column.Unit
			}
		}
		owner, _, _ := strings.Cut(stored.Key, ".")
		group := &groups[1+slices.Index(protocols, owner)]
		group.Rows, group.Chosen = append(group.Rows, row), group.Chosen || row.Chosen
	}
	return slices.DeleteFunc(groups, func(group settingGroup) bool { return group.Rows == nil })
}

// extent says in a sentence what the study consists of.
func extent(d design, s *results.Summary) string {
	var protocols, axes []string
	for level := range d.Axes[results.Protocol].Values {
		protocols = append(protocols, d.Axes[results.Protocol].Quantity(level))
	}
	for _, axis := range d.free {
		axes = append(axes, table.Count(len(d.Axes[axis].Values), "value")+" of "+d.Axes[axis].Key)
	}
	sentence := list(protocols)
	if axes != nil {
		sentence += ", over " + list(axes)
	}
	return fmt.Sprintf("%s: %s at %s.", sentence, table.Count(results.Sum(s.Runs), "run"), table.Count(len(s.Levels), "point"))
}

// method describes how the figures were obtained, in words that a paper could take over.
func method(s *results.Summary, compared bool) string {
	stored := s.Stored
	replications := table.Count(slices.Max(s.Runs), "independent replication")
	if least := slices.Min(s.Runs); least < slices.Max(s.Runs) {
		replications = table.Count(least, "") + " to " + replications
	}
	text := fmt.Sprintf("The runs were simulated with sweep %s (model version %d). Each point has %s.", list(stored.Programs), stored.Model, replications)
	if stop := stored.Stop; stop != nil {
		text += fmt.Sprintf(" A point stopped at the first count, from %d up to %d, at which the half width of its interval for %s was at most %g.",
			stop.MinReplications, stored.Replications, stop.Metric, stop.HalfWidth)
	}
	text += " Figures are means over replications with 95% Student t intervals; a run in which a metric is undefined is left out of that metric."
	if compared {
		text += " Within a replication, all protocols meet the same movement, flows and batteries. Protocols are therefore compared by two-sided" +
			" paired t tests, with Holm's correction over all comparisons of one metric. The intervals of differences are not corrected."
	}
	return text
}
