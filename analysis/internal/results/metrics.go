package results

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/store"
)

// AllMetrics, given as a name, stands for every metric.
const AllMetrics = "all"

// Metrics returns the columns with the given names, each once.
func (s *Study) Metrics(names ...string) ([]store.Column, error) {
	var chosen []store.Column
	for _, name := range names {
		matches := s.metricsNamed(name)
		if len(matches) == 0 {
			var known []string
			for _, metric := range s.metricsNamed(AllMetrics) {
				known = append(known, metric.Name)
			}
			return nil, RequestError(fmt.Sprintf("%s has no metric %q; it has %s", s.Stored.Dir, name, strings.Join(known, ", ")))
		}
		for _, metric := range matches {
			if !slices.Contains(chosen, metric) {
				chosen = append(chosen, metric)
			}
		}
	}
	return chosen, nil
}

func (s *Study) metricsNamed(name string) (matches []store.Column) {
	for _, column := range s.Stored.Table(runsTable).Columns {
		if column.Role == store.Metric && (name == column.Name || name == AllMetrics) {
			matches = append(matches, column)
		}
	}
	return matches
}

// Headline names the metrics that most studies report, some more if there is room, and the one that
// this study stops on.
func (s *Study) Headline(more ...string) []string {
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
