package results

import (
	"fmt"

	"manetsweep/analysis/internal/stats"
	"manetsweep/store"
)

// A Summary has a sample of each metric at each point.
type Summary struct {
	*Study
	Progress
	Metrics []store.Column
	Samples [][]stats.Sample // by metric, then point
}

// Progress says how far a study has come.
type Progress struct {
	Runs, Planned []int // for each point
}

// Summarise reads the runs table once. Its memory does not grow with the number of replications.
func (s *Study) Summarise(metrics []store.Column) (*Summary, error) {
	summary := &Summary{Study: s, Metrics: metrics}
	for range metrics {
		summary.Samples = append(summary.Samples, make([]stats.Sample, len(s.Levels)))
	}
	runs := make([]int, len(s.Levels))
	err := s.scanRuns(columnNames(metrics), func(point, _ int, values []float64) {
		runs[point]++
		for metric, value := range values {
			summary.Samples[metric][point].Add(value)
		}
	})
	if err != nil {
		return nil, err
	}
	if err := s.requireRuns(runs); err != nil {
		return nil, err
	}
	summary.Runs = runs
	summary.Planned, err = s.planned()
	return summary, err
}

func (s *Study) requireRuns(runs []int) error {
	if Sum(runs) == 0 && s.Where != "" {
		return fmt.Errorf("%s holds no runs yet where %s", s.Stored.Dir, s.Where)
	} else if Sum(runs) == 0 {
		return fmt.Errorf("%s holds no runs yet", s.Stored.Dir)
	}
	return nil
}

// Of returns a metric's samples, or nil if it was not summarised.
func (s *Summary) Of(name string) []stats.Sample {
	for i, metric := range s.Metrics {
		if metric.Name == name {
			return s.Samples[i]
		}
	}
	return nil
}

// Sum adds up counts.
func Sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}
