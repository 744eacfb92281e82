// Package present arranges summaries and comparisons as tables.
package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/stats"
	"manetsweep/analysis/internal/table"
	"manetsweep/store"
)

// metricsAcross is the number of metrics that fit side by side.
const metricsAcross = 5

// Summary returns tables with a row for each point and a column for each metric.
func Summary(s *results.Summary) (tables []table.Table) {
	for first := 0; first < len(s.Metrics); first += metricsAcross {
		tables = append(tables, SummaryOf(s, first, min(first+metricsAcross, len(s.Metrics))))
	}
	return tables
}

// SummaryOf returns the table of the metrics from first up to end.
func SummaryOf(s *results.Summary, first, end int) table.Table {
	columns := []table.Column{{Heading: "n", Numeric: true}}
	var formats []precision
	for metric := first; metric < end; metric++ {
		columns = append(columns, table.Column{Heading: Heading(s.Metrics[metric].Name, s.Metrics[metric]), Numeric: true})
		formats = append(formats, precisionOf(len(s.Levels), func(point int) stats.Sample { return s.Samples[metric][point] }))
	}
	t := byPlace(s.Study, s.ReadingOrder(), s.Levels, columns, func(point int) []string {
		cells := []string{strconv.Itoa(s.Runs[point])}
		for i, format := range formats {
			sample := s.Samples[first+i][point]
			cell := table.PlusMinus(sample.Mean(), sample.HalfWidth(), format.decimals(sample))
			if sample.N() > 0 && sample.N() < s.Runs[point] {
				cell += fmt.Sprintf(" (n=%d)", sample.N())
			}
			cells = append(cells, cell)
		}
		return cells
	})
	t.Caption = "Mean ± half width of the 95% Student t interval, over n replications." + scope(s.Study)
	return t
}

// Comparison returns a table for each metric, with a row for each pair.
func Comparison(c *results.Comparison) (tables []table.Table) {
	for metric := range c.Metrics {
		tables = append(tables, ComparisonOf(c, metric))
	}
	return tables
}

// ComparisonOf returns the table of one metric.
func ComparisonOf(c *results.Comparison, metric int) table.Table {
	t := comparison(c, metric, c.ReadingOrder(), []string{"difference", "95% interval"}, func(d stats.Sample, decimals int) []string {
		low, high := d.Interval()
		return []string{table.Signed(d.Mean(), decimals), table.Span(low, high, decimals)}
	})
	telling := slices.DeleteFunc(c.ReadingOrder(), func(axis int) bool { return c.Axes[axis].Derived && axis != c.Along })
	t.Narrow = new(comparison(c, metric, telling, []string{"difference (95% interval)"}, func(d stats.Sample, decimals int) []string {
		cell := table.PlusMinus(d.Mean(), d.HalfWidth(), decimals)
		if d.Mean() > 0 {
			cell = "+" + cell
		}
		return []string{cell}
	}))
	return t
}

// comparison makes a metric's table, given how to show a difference with its interval.
func comparison(c *results.Comparison, metric int, axes []int, headings []string,
	show func(d stats.Sample, decimals int) []string,
) table.Table {
	differences := c.Differences[metric]
	format := precisionOf(len(differences), func(pair int) stats.Sample { return differences[pair].Sample })
	var columns []table.Column
	for _, heading := range slices.Concat([]string{"n", c.BaseHeading()}, headings, []string{"change", "p", "p (Holm)"}) {
		columns = append(columns, table.Column{Heading: heading, Numeric: true})
	}
	t := byPlace(c.Study, axes, c.Places, columns, func(pair int) []string {
		d := differences[pair]
		decimals := format.decimals(d.Sample)
		return slices.Concat([]string{strconv.Itoa(d.N()), table.Fixed(d.BaseMean(), decimals)}, show(d.Sample, decimals),
			[]string{table.Percent(d.Change()), table.PValue(d.P()), table.PValue(d.PHolm)})
	})
	var tests int
	for _, d := range differences {
		if !math.IsNaN(d.PHolm) {
			tests++
		}
	}
	t.Caption = fmt.Sprintf("%s: difference from %s, paired over n replications. Holm's correction is for %s.",
		Heading(c.Metrics[metric].Name, c.Metrics[metric]), c.Baseline, table.Count(tests, "test")) + scope(c.Study)
	return t
}

// Heading writes a name with its column's unit.
func Heading(name string, column store.Column) string {
	if column.Unit == "" {
		return name
	}
	return name + " (" + column.Unit + ")"
}

// settled reports that the condition has left an axis with one value, so that its column would say nothing.
func settled(s *results.Study, axis int) bool {
	return s.Where != "" && axis != results.Protocol && len(s.Axes[axis].Values) == 1 && !results.IsClassColumn(s.Axes[axis].Key)
}

// scope ends a caption with what a split by class means, and with the condition, which stands for the settled axes.
func scope(s *results.Study) (text string) {
	if rows := s.SplitRows(); rows != "" {
		text = " A replication's value is the mean over the " + rows + " of the class."
	}
	if s.Where != "" {
		text += " Only where " + s.Where + "."
	}
	return text
}

// byPlace makes a table whose rows begin with their place in the grid.
func byPlace(s *results.Study, axes []int, places [][]int, columns []table.Column, cells func(place int) []string) table.Table {
	axes = slices.DeleteFunc(slices.Clone(axes), func(axis int) bool { return settled(s, axis) })
	t := table.Table{Keys: len(axes)}
	for _, axis := range axes {
		t.Columns = append(t.Columns, table.Column{Heading: Heading(s.Axes[axis].Key, s.Axes[axis].Column), Numeric: s.Axes[axis].Numbers != nil})
	}
	t.Columns = append(t.Columns, columns...)
	t.Rows = func(yield func([]string) bool) {
		for _, place := range results.Sorted(places, axes) {
			var row []string
			for _, axis := range axes {
				row = append(row, cmp.Or(s.Axes[axis].Brief(places[place][axis]), table.Undefined))
			}
			if !yield(append(row, cells(place)...)) {
				return
			}
		}
	}
	return t
}

// A precision is the number of decimals that suits most cells of a column.
type precision int

func precisionOf(cells int, sample func(cell int) stats.Sample) precision {
	var wanted []int
	for cell := range cells {
		// A whole number without spread is content with any precision.
		if s := sample(cell); s.HalfWidth() > 0 || s.N() > 0 && s.Mean() != math.Trunc(s.Mean()) {
			wanted = append(wanted, table.Decimals(s.Mean(), s.HalfWidth()))
		}
	}
	if wanted == nil {
		return 0
	}
	slices.Sort(wanted)
	return precision(wanted[len(wanted)/2])
}

// decimals gives a cell more than the column's if its half width would otherwise read as 0.
func (p precision) decimals(s stats.Sample) int {
	return max(int(p), table.Decimals(s.Mean(), s.HalfWidth())-1)
}
