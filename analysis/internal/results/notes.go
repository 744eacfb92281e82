package results

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/analysis/internal/table"
	"manetsweep/store"
)

// enough is the number of values from which the t interval is fairly safe for a skewed metric.
const enough = 10

// Notes says what the reader of a summary must know: missing runs, nulls and small samples.
func (s *Summary) Notes() []string {
	return slices.Concat(s.RunNotes(), tooFew(s.Runs, "point", "run"), nulls(s.Metrics, s.Runs, "point", "run", s.accounted))
}

// RunNotes are those of the notes that say which runs there are, and nothing of means or intervals.
func (s *Summary) RunNotes() []string {
	return slices.Concat(s.programNotes(), s.SelectionNotes(), s.missing())
}

// Notes is like [Summary.Notes], and also tells of points that could not be paired.
func (c *Comparison) Notes() []string {
	const unit, item = "comparison", "paired replication"
	return slices.Concat(c.programNotes(), c.SelectionNotes(), c.missing(), c.UnpairedNote(), tooFew(c.Matched, unit, item), nulls(c.Metrics, c.Matched, unit, item,
		func(metric, pair int) int { return c.Differences[metric][pair].N() }))
}

// UnpairedNote names the points that the comparison leaves out, if there are any.
func (c *Comparison) UnpairedNote() []string {
	if len(c.Unpaired) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s has no point with the same settings for %s, which the comparison leaves out, such as %s",
		table.Printable(c.Baseline), table.Count(len(c.Unpaired), "other point"), c.Name(c.Unpaired[0]))}
}

// Name describes a point by its axes.
func (s *Study) Name(point int) string {
	axes := make([]int, len(s.Axes))
	for axis := range axes {
		axes[axis] = axis
	}
	return strings.Join(s.Describe(s.Levels[point], axes), ", ")
}

// Share writes a part of a whole, as in "3 of 10 points" and "every point".
func Share(part, whole int, thing string) string {
	if part == whole {
		return "every " + thing
	}
	return table.Count(part, "") + " of " + table.Count(whole, thing)
}

func (p Progress) missing() []string {
	var runs, points int
	for point, planned := range p.Planned {
		if p.Runs[point] < planned {
			runs += planned - p.Runs[point]
			points++
		}
	}
	if runs == 0 {
		return nil
	}
	return []string{fmt.Sprintf("runs are missing: %s planned, at %s; running the grid again adds them",
		Share(runs, Sum(p.Planned), ""), Share(points, len(p.Runs), "point"))}
}

// tooFew tells of units, such as points, that have too few items, such as runs.
func tooFew(items []int, unit, item string) (notes []string) {
	var none, few int
	for _, n := range items {
		if n < 2 {
			none++
		} else if n < enough {
			few++
		}
	}
	if none > 0 {
		notes = append(notes, fmt.Sprintf("n is too small for an interval at %s: it takes 2 %ss", Share(none, len(items), unit), item))
	}
	if few > 0 {
		notes = append(notes, fmt.Sprintf("n is small at %s: with fewer than %d %ss, the interval holds only for values that are nearly normal",
			Share(few, len(items), unit), enough, item))
	}
	return notes
}

// nulls tells of metrics that some items lack. Metrics of which the same is true share a note.
func nulls(metrics []store.Column, items []int, unit, item string, values func(metric, unit int) int) (notes []string) {
	var facts []string
	names := map[string][]string{}
	for metric, column := range metrics {
		var lacking, thinned int
		for i, n := range items {
			left := values(metric, i)
			lacking += n - left
			if left < n && left < enough {
				thinned++
			}
		}
		if lacking == 0 {
			continue
		}
		fact := "null in " + Share(lacking, Sum(items), item)
		if lacking < Sum(items) {
			fact += ", which n and the mean leave out"
			if thinned > 0 {
				fact += fmt.Sprintf("; n is then below %d at %s", enough, Share(thinned, len(items), unit))
			}
		}
		if names[fact] == nil {
			facts = append(facts, fact)
		}
		names[fact] = append(names[fact], column.Name)
	}
	for _, fact := range facts {
		notes = append(notes, strings.Join(names[fact], ", ")+": "+fact)
	}
	return notes
}
