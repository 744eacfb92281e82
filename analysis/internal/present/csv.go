package present

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"manetsweep/analysis/internal/results"
	"manetsweep/store"
)

// SummaryCSV writes a row for each point and metric, with every digit.
func SummaryCSV(w io.Writer, s *results.Summary) error {
	return writeCSV(w, s.Study, s.Levels, s.Metrics, []string{"mean", "stddev", "ci_low", "ci_high"},
		func(metric, point int) (int, []float64) {
			sample := s.Samples[metric][point]
			low, high := sample.Interval()
			return sample.N(), []float64{sample.Mean(), sample.Stddev(), low, high}
		})
}

// ComparisonCSV writes a row for each pair and metric, with every digit.
func ComparisonCSV(w io.Writer, c *results.Comparison) error {
	return writeCSV(w, c.Study, c.Places, c.Metrics, []string{"diff", "ci_low", "ci_high", "p", "p_holm"},
		func(metric, pair int) (int, []float64) {
			difference := c.Differences[metric][pair]
			low, high := difference.Interval()
			return difference.N(), []float64{difference.Mean(), low, high, difference.P(), difference.PHolm}
		})
}

func writeCSV(w io.Writer, s *results.Study, places [][]int, metrics []store.Column, headings []string,
	figures func(metric, place int) (n int, values []float64),
) error {
	out, axes := csv.NewWriter(w), s.GridOrder()
	var row []string
	for _, axis := range axes {
		row = append(row, s.Axes[axis].Name)
	}
	if err := out.Write(append(append(row, "metric", "n"), headings...)); err != nil {
		return err
	}
	for _, place := range results.Sorted(places, axes) {
		for i, axis := range axes {
			row[i] = s.Axes[axis].Text(places[place][axis])
		}
		for metric, column := range metrics {
			n, values := figures(metric, place)
			row = append(row[:len(axes)], column.Name, strconv.Itoa(n))
			for _, value := range values {
				row = append(row, exact(value))
			}
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func exact(value float64) string {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return ""
	case size >= 1 && size < 1e15:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
