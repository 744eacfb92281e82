package report

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/chart"
	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
	"manetsweep/analysis/internal/words"
)

// extent says in a sentence what the study consists of.
func extent(d chart.Design, s *results.Summary) string {
	var axes []string
	for _, axis := range d.Free {
		axes = append(axes, table.Count(len(d.Axes[axis].Values), "value")+" of "+nouns(d.Study, axis))
	}
	if d.Sampled() {
		axes = append(axes, "drawn values of "+nouns(d.Study, d.DrawnAxes()...))
	}
	sentence := protocolNames(d.Study)
	if axes != nil {
		sentence += ", over " + words.List(axes, "and")
	}
	if d.Where != "" {
		sentence += ", where " + table.Printable(d.Where)
	}
	return fmt.Sprintf("%s: %s at %s.", sentence, table.Count(results.Sum(s.Runs), "run"), table.Count(len(s.Levels), "point"))
}

func protocolNames(s *results.Study) string {
	var names []string
	for _, protocol := range s.Axes[results.Protocol].Values {
		names = append(names, s.ProtocolTitle(protocol))
	}
	return words.List(names, "and")
}

func nouns(s *results.Study, axes ...int) string {
	var titles []string
	for _, axis := range axes {
		titles = append(titles, words.Lower(words.Title(s.Axes[axis].Column)))
	}
	return words.List(titles, "and")
}

// methods describes how the figures were obtained, in paragraphs that a paper could take over. The
// comparison may be nil.
func methods(s *results.Summary, c *results.Comparison) []string {
	paragraphs := []string{scenario(s.Study), classes(s.Study), statistics(s, c), corrections(s.Study)}
	return slices.DeleteFunc(paragraphs, func(text string) bool { return text == "" })
}

func statistics(s *results.Summary, c *results.Comparison) string {
	stored := s.Stored
	replications := table.Count(slices.Max(s.Runs), "independent replication")
	if least := slices.Min(s.Runs); least < slices.Max(s.Runs) {
		replications = table.Count(least, "") + " to " + replications
	}
	text := fmt.Sprintf("The runs were simulated with sweep %s (model version %d).", words.List(stored.Programs, "and"), stored.Model)
	if s.Sampled() {
		text += fmt.Sprintf(" The settings are a Latin hypercube sample over %s, which all protocols share.", nouns(s.Study, s.DrawnAxes()...))
	}
	text += fmt.Sprintf(" Each point has %s.", replications)
	if stop := stored.Stop; stop != nil {
		text += fmt.Sprintf(" A point stopped at the first count, from %d up to %d, at which the half width of its interval for %s was at most %g.",
			stop.MinReplications, stored.Replications, stop.Metric, stop.HalfWidth)
	}
	text += " Figures are means over replications with 95% Student t intervals; a run in which a metric is undefined is left out of that metric."
	if c == nil {
		return text
	}
	if c.Along == results.Protocol {
		text += " Within a replication, all protocols meet the same movement, flows and batteries. Protocols are therefore"
	} else {
		text += fmt.Sprintf(" Within a replication, all values of %s have the same seed. They are therefore", nouns(s.Study, c.Along))
	}
	text += " compared by two-sided paired t tests, with Holm's correction over all comparisons of one metric." +
		" The intervals of differences are not corrected."
	if s.Sampled() {
		text += " The dependence of a mean difference on each drawn key is their partial rank correlation over the settings."
	}
	return text
}

// corrections names those that apply to some chosen point.
func corrections(s *results.Study) string {
	var told []string
	for _, c := range s.Stored.Corrections {
		if slices.ContainsFunc(s.Points, func(point int) bool { return slices.Contains(s.Stored.Points[point].Corrections, c.Name) }) {
			told = append(told, table.Printable(c.Name+": "+c.Change))
		}
	}
	if told == nil {
		return ""
	}
	return "These corrections to the first model apply. " + strings.Join(told, " ")
}
