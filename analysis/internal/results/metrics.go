package results

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/words"
	"manetsweep/internal/formula"
	"manetsweep/store"
)

// AllMetrics, given as a name, stands for every metric.
const AllMetrics = "all"

// Metrics returns the columns with the given names, each once. What is no name is an expression.
func (s *Study) Metrics(names ...string) ([]store.Column, error) {
	var chosen []store.Column
	for _, name := range names {
		matches := s.metricsNamed(name)
		if len(matches) == 0 {
			metric, err := s.Metric(s.metricTable().Name, name)
			if err != nil {
				return nil, err
			}
			matches = []store.Column{metric}
		}
		for _, metric := range matches {
			if !slices.Contains(chosen, metric) {
				chosen = append(chosen, metric)
			}
		}
	}
	return chosen, nil
}

// Metric returns one metric of a table that the study has, or an expression of its columns.
func (s *Study) Metric(table, text string) (store.Column, error) {
	text = strings.TrimSpace(text)
	var known []string
	var columns []store.Column
	for _, column := range s.Stored.Table(table).Columns {
		if column.Role == store.Metric {
			known = append(known, column.Name)
			if column.Name == text {
				return column, nil
			}
		}
		if column.Role != store.Identity {
			columns = append(columns, column)
		}
	}
	if words.IsName(text) || text == "" {
		return store.Column{}, Refusef("the %s table of %s has no metric %q; it has %s", table, s.Stored.Dir, text, strings.Join(known, ", "))
	}
	compiled, err := compile(text, columns, formula.Number)
	if err != nil {
		return store.Column{}, Refusef("the metric %v", inTable(table, err))
	}
	if strings.ContainsAny(text[:1], "+-") {
		text = "(" + text + ")" // a spreadsheet would take it for a formula of its own
	}
	s.formulas[text] = compiled
	return store.Column{Name: text, Type: store.Float, Role: store.Metric, Title: words.SpellOut(text, s.Stored.Table(table))}, nil
}

// inTable adds to an error in an expression the table whose columns it may read, unless that is the usual one.
func inTable(table string, err error) error {
	if table == runsTable {
		return err
	}
	return fmt.Errorf("%w (in the %s table)", err, table)
}

func (s *Study) metricsNamed(name string) (matches []store.Column) {
	for _, column := range s.metricTable().Columns {
		numbers := s.split != nil && slices.Contains(numberings, column.Name)
		if column.Role == store.Metric && (name == column.Name || name == AllMetrics && !numbers) {
			matches = append(matches, column)
		}
	}
	return matches
}

// Headline names the metrics that most studies report, some more if there is room, and the one that
// this study stops on.
func (s *Study) Headline(more ...string) []string {
	if s.split != nil {
		return s.split.headline
	}
	names := append([]string{"pdr", "delay_mean_s", "routing_load", "energy_per_delivered_j"}, more...)
	if stop := s.Stored.Stop; stop != nil && !slices.Contains(names, stop.Metric) {
		names = append(names, stop.Metric)
	}
	return slices.DeleteFunc(names, func(name string) bool { return s.metricsNamed(name) == nil })
}

func columnNames(columns []store.Column) (names []string) {
	for _, column := range columns {
		names = append(names, column.Name)
	}
	return names
}
