package results

import (
	"slices"
	"strings"
)

// sources says from which column each protocol takes each metric in a comparison: from[protocol][metric]
// is a place in columns.
//
// A protocol's own metric is null for all others, and so would have no differences. Hence the
// baseline's own metric of the same name stands against it.
func (s *Study) sources(baseline string, metrics []string) (columns []string, from [][]int) {
	columns = slices.Clone(metrics)
	for _, protocol := range s.Axes[Protocol].Values {
		places := make([]int, len(metrics))
		for i, metric := range metrics {
			owner, name := s.owner(metric)
			if twin := ownPrefix(protocol) + name; owner != "" && (protocol == baseline || owner == baseline) && s.metricsNamed(twin) != nil {
				metric = twin
			}
			places[i] = slices.Index(columns, metric)
			if places[i] < 0 {
				places[i], columns = len(columns), append(columns, metric)
			}
		}
		from = append(from, places)
	}
	return columns, from
}

// owner splits the column of a protocol's own metric. Both parts are empty for any other column.
func (s *Study) owner(column string) (protocol, name string) {
	if s.sharers(column) != nil {
		return "", ""
	}
	return ownerAmong(s.Axes[Protocol].Values, column)
}

// sharers lists the protocols that share a column. It is nil for any other column.
func (s *Study) sharers(name string) []string {
	if column := s.Stored.Table(runsTable).Column(name); column != nil && column.SharedBy != "" {
		return strings.Split(column.SharedBy, ",")
	}
	return nil
}

func ownerAmong(protocols []string, column string) (protocol, name string) {
	for _, candidate := range protocols {
		if rest, ok := strings.CutPrefix(column, ownPrefix(candidate)); ok && len(candidate) > len(protocol) {
			protocol, name = candidate, rest
		}
	}
	return protocol, name
}

func ownPrefix(protocol string) string { return strings.ReplaceAll(protocol, "-", "_") + "_" }

// accounted counts the runs of a point that do not lack a metric. None lacks another protocol's own.
func (s *Summary) accounted(metric, point int) int {
	n, protocol := s.Samples[metric][point].N(), s.Axes[Protocol].Values[s.Levels[point][Protocol]]
	if n == 0 {
		owner, _ := s.owner(s.Metrics[metric].Name)
		sharers := s.sharers(s.Metrics[metric].Name)
		if owner != "" && owner != protocol || sharers != nil && !slices.Contains(sharers, protocol) {
			return s.Runs[point]
		}
	}
	return n
}
