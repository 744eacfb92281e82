package results

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"manetsweep/analysis/internal/stats"
	"manetsweep/internal/formula"
	"manetsweep/store"
)

// A study can be split by class of node. Each point then becomes one point for each of its classes, on an
// axis of their own, and the metrics are those of the table nodes or flows. A run's value for a class is the
// mean over its rows of that class. So n still counts replications, which are independent, as nodes are not.

// A classColumn is a column that names a class.
type classColumn struct {
	table    string
	headline []string
}

var classColumns = map[string]classColumn{
	"class":             {"nodes", []string{"forwarded", "energy_used_j", "present_s"}},
	"source_class":      {"flows", flowHeadline},
	"destination_class": {"flows", flowHeadline},
}

var flowHeadline = []string{"delivered / sent", "delay_mean_s", "goodput_bps"}

// numberings are the columns of those tables that only number a node or a flow.
var numberings = []string{"node", "flow", "source", "destination"}

// ordinary stands for the nodes whose class is null.
const ordinary = "ordinary"

// IsClassColumn reports whether [Study.Split] takes a name.
func IsClassColumn(name string) bool { return classColumns[name].table != "" }

// A split says how the points of a study were split.
type split struct {
	classColumn
	column string
	points []map[string]int // for each point of the selection, and each of its classes: the new point
}

// Split makes the classes in a column the study's last axis.
func (s *Study) Split(column string) error {
	by := &split{classColumn: classColumns[column], column: column}
	switch stored := s.Stored.Table(by.table); {
	case !IsClassColumn(column):
		return Refusef("results can be split by class, source_class or destination_class, not by %q", column)
	case s.split != nil:
		return Refusef("results can be split by %s or by %s, but not by both", s.split.column, column)
	case stored == nil:
		return Refusef("%s has no %s table, which %s needs; output.tables in the grid chooses them", s.Stored.Dir, by.table, column)
	case stored.Column(column) == nil:
		return Refusef("%s has no classes of node", s.Stored.Dir)
	}
	names, err := s.findClasses(by)
	if err != nil {
		return err
	}
	axis := Axis{Column: *s.Stored.Table(by.table).Column(column), Values: names}
	axis.Key = column
	var described []int
	var levels [][]int
	for point, classes := range by.points {
		for level, name := range names {
			if _, has := classes[name]; has {
				classes[name] = len(levels)
				described, levels = append(described, s.Points[point]), append(levels, append(slices.Clone(s.Levels[point]), level))
			}
		}
	}
	s.Axes, s.Points, s.Levels, s.split = append(s.Axes, axis), described, levels, by
	return nil
}

// findClasses notes which classes each point has, and returns the names of all, with the ordinary nodes first.
func (s *Study) findClasses(by *split) ([]string, error) {
	for range s.Levels {
		by.points = append(by.points, map[string]int{})
	}
	err := s.rows(by.table, []string{by.column}, func(point, _ int, values []formula.Value) {
		if _, seen := by.points[point][className(values[0])]; !seen {
			by.points[point][strings.Clone(className(values[0]))] = 0
		}
	})
	all := map[string]int{}
	for _, classes := range by.points {
		if len(classes) == 0 { // it has no rows yet, which the notes must tell
			classes[ordinary] = 0
		}
		maps.Copy(all, classes)
	}
	names := slices.Sorted(maps.Keys(all))
	if i := slices.Index(names, ordinary); i > 0 {
		names = slices.Insert(slices.Delete(names, i, i+1), 0, ordinary)
	}
	return names, err
}

func className(value formula.Value) string { return cmp.Or(value.Text, ordinary) }

// SplitRows names the rows whose mean is a run's value, such as "nodes". It is empty unless the study is split.
func (s *Study) SplitRows() string {
	if s.split == nil {
		return ""
	}
	return s.split.table
}

// metricTable returns the table that has the study's metrics.
func (s *Study) metricTable() *store.Table { return s.Stored.Table(cmp.Or(s.SplitRows(), runsTable)) }

// scanRuns calls visit for each run of each point, with the values of some metrics. The runs of one point
// come in the order of their replications.
func (s *Study) scanRuns(metrics []string, visit func(point, replication int, values []float64)) error {
	if s.split == nil {
		return s.scan(runsTable, metrics, visit)
	}
	lastPoint, lastReplication := Absent, Absent
	samples, means := map[int][]stats.Sample{}, make([]float64, len(metrics))
	endRun := func() {
		for _, point := range slices.Sorted(maps.Keys(samples)) {
			for i, sample := range samples[point] {
				means[i] = math.NaN()
				if sample.N() > 0 {
					means[i] = sample.Mean()
				}
			}
			visit(point, lastReplication, means)
		}
		clear(samples)
	}
	columns, evaluate := s.evaluator(metrics)
	err := s.rows(s.split.table, append(columns, s.split.column), func(point, replication int, row []formula.Value) {
		if point != lastPoint || replication != lastReplication {
			endRun()
			lastPoint, lastReplication = point, replication
			for _, ofClass := range s.split.points[point] {
				samples[ofClass] = make([]stats.Sample, len(metrics))
			}
		}
		// A class may be new, if a sweep has added runs since the study was split.
		if ofClass, known := s.split.points[point][className(row[len(columns)])]; known {
			for i, value := range evaluate(row) {
				samples[ofClass][i].Add(value)
			}
		}
	})
	endRun()
	return err
}
