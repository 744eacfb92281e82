// Package results reduces the stored rows of a study to samples: of each point, of the differences
// between points, and of the curves in the series and nodes tables.
//
// The store yields rows by point and replication, so sums are taken in one order, and no result
// depends on how workers and shards spread the rows over parts.
package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"manetsweep/analysis/internal/table"
	"manetsweep/store"
)

const (
	runsTable = "runs"

	// Protocol is the index of the protocol among the axes. It is there even if the grid has only one.
	Protocol = 0
	// Absent is a point's level on an axis that does not apply to it.
	Absent = -1
)

// A Study is the chosen points of a results folder, laid out on axes. Points are numbered among those chosen.
type Study struct {
	Stored *store.Study
	Axes   []Axis
	Levels [][]int // for each point, its place on each axis

	*Selection
	formulas map[string]*reading // the metrics that are expressions, by their text
	split    *split              // nil unless the points are split by class
}

// An Axis is a key that the grid varies.
type Axis struct {
	store.Column
	Values  []string  // numbers rise; other values keep the grid's order
	Numbers []float64 // the values, if all are finite numbers
	Own     bool      // some protocol does not have this key
	Drawn   bool      // its values are random, and come with those of the other drawn keys
	Derived bool      // its values follow from other keys
}

// A RequestError asks for what a study does not have.
type RequestError string

func (e RequestError) Error() string { return string(e) }

// Refusef formats a [RequestError].
func Refusef(format string, args ...any) error { return RequestError(fmt.Sprintf(format, args...)) }

// Open reads the description of the study in dir. It takes the points at which where holds, or all if it is empty.
func Open(dir, where string) (*Study, error) {
	stored, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	entitle(&stored.Description)
	selection, err := Select(stored, where)
	if err != nil {
		return nil, err
	}
	s := &Study{Stored: stored, Selection: selection, Levels: make([][]int, len(selection.Points)), formulas: map[string]*reading{}}
	others := slices.DeleteFunc(slices.Clone(stored.Axes), func(key string) bool { return key == "protocol" })
	for _, key := range append([]string{"protocol"}, others...) {
		column := stored.Table(runsTable).Column(key)
		if column == nil {
			return nil, fmt.Errorf("the description of %s is damaged: the key %s has no column", dir, key)
		}
		s.addAxis(*column)
	}
	if slices.ContainsFunc(s.Levels, func(levels []int) bool { return levels[Protocol] == Absent }) {
		return nil, fmt.Errorf("the description of %s is damaged: a point has no protocol", dir)
	}
	for _, applies := range s.Applicable(Protocol) {
		for axis := range s.Axes {
			s.Axes[axis].Own = s.Axes[axis].Own || !applies[axis]
		}
	}
	return s, nil
}

func (s *Study) addAxis(column store.Column) {
	axis, value := Axis{Column: column}, s.Setting(column.Key)
	axis.Drawn, axis.Derived = slices.Contains(s.Stored.Drawn, column.Key), slices.Contains(s.Stored.Derived, column.Key)
	level := map[string]int{"": Absent}
	for point := range s.Levels {
		if _, seen := level[value(point)]; !seen {
			level[value(point)] = 0
			axis.Values = append(axis.Values, value(point))
		}
	}
	if column.Type == "int64" || column.Type == "float64" {
		slices.SortStableFunc(axis.Values, func(a, b string) int { return cmp.Compare(Number(a), Number(b)) })
		for _, text := range axis.Values {
			axis.Numbers = append(axis.Numbers, Number(text))
		}
		if slices.ContainsFunc(axis.Numbers, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) }) {
			axis.Numbers = nil
		}
	}
	for i, text := range axis.Values {
		level[text] = i
	}
	for point := range s.Levels {
		s.Levels[point] = append(s.Levels[point], level[value(point)])
	}
	s.Axes = append(s.Axes, axis)
}

// Number reads the value of a setting, and gives NaN for one that is no number.
func Number(text string) float64 {
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		return v
	}
	return math.NaN()
}

// Axis finds an axis by its key or its column.
func (s *Study) Axis(name string) (int, error) {
	if column := s.Stored.Table(runsTable).Column(strings.ToLower(name)); column != nil && slices.Contains(s.mixed, column.Key) {
		return 0, Refusef("%s is no axis: it %s; list the files as an axis", column.Key, whyMixed)
	}
	axis := slices.IndexFunc(s.Axes, func(a Axis) bool { return strings.EqualFold(a.Key, name) || strings.EqualFold(a.Name, name) })
	if axis < 0 {
		var keys []string
		for _, a := range s.Axes {
			keys = append(keys, a.Key)
		}
		return 0, Refusef("%s has no axis %q; it has %s", s.Stored.Dir, name, strings.Join(keys, ", "))
	}
	return axis, nil
}

// Include makes a derived axis of a key that varies although it is no axis, as nodes does with movement files.
func (s *Study) Include(name string) {
	if column := s.Stored.Table(runsTable).Column(name); column != nil && len(s.Values(column.Key)) > 1 {
		if _, err := s.Axis(name); err != nil {
			s.addAxis(*column)
			s.Axes[len(s.Axes)-1].Derived = true
		}
	}
}

// Sampled reports that some key is drawn.
func (s *Study) Sampled() bool {
	return slices.ContainsFunc(s.Axes, func(a Axis) bool { return a.Drawn && len(a.Values) > 1 })
}

// Decides reports that wherever the follower applies, the leader's value tells the follower's.
func (s *Study) Decides(leader, follower int) bool {
	if len(s.Axes[follower].Values) < 2 {
		return false
	}
	told := map[int]int{}
	for _, levels := range s.Levels {
		if levels[follower] == Absent {
			continue
		}
		if before, seen := told[levels[leader]]; levels[leader] == Absent || seen && before != levels[follower] {
			return false
		}
		told[levels[leader]] = levels[follower]
	}
	return true
}

// Applicable says, for each value of one axis, which axes apply to some point with that value.
func (s *Study) Applicable(by int) [][]bool {
	applies := make([][]bool, len(s.Axes[by].Values))
	for level := range applies {
		applies[level] = make([]bool, len(s.Axes))
	}
	for _, levels := range s.Levels {
		for axis, level := range levels {
			if level != Absent && levels[by] != Absent {
				applies[levels[by]][axis] = true
			}
		}
	}
	return applies
}

// Text is the value at a level, and empty for [Absent].
func (a *Axis) Text(level int) string {
	if level == Absent {
		return ""
	}
	return a.Values[level]
}

// Quantity is the value at a level with its unit, fit to be shown.
func (a *Axis) Quantity(level int) string {
	return strings.TrimSpace(table.Printable(a.Brief(level)) + " " + a.Unit)
}

// Brief is Text, but rounds a number that nobody typed.
func (a *Axis) Brief(level int) string {
	if text := a.Text(level); a.Listed() || a.Numbers == nil || len(text) <= table.LongestTyped {
		return text
	}
	return table.Brief(a.Numbers[level])
}

// Listed reports that the grid lists the axis's values.
func (a *Axis) Listed() bool { return !a.Drawn && !a.Derived }

// ReadingOrder lists the axes as people read them best: the scenario's, the protocol, and then its
// own keys. Sorted so, the points that are to be compared stand together.
func (s *Study) ReadingOrder() []int {
	var shared, derived, own []int
	for axis := Protocol + 1; axis < len(s.Axes); axis++ {
		switch a := &s.Axes[axis]; {
		case a.Values == nil: // it applies to none of the chosen points
		case a.Own:
			own = append(own, axis)
		case a.Derived:
			derived = append(derived, axis)
		default:
			shared = append(shared, axis)
		}
	}
	return slices.Concat(shared, derived, []int{Protocol}, own)
}

// GridOrder lists the axes that the grid gave, in its order.
func (s *Study) GridOrder() []int {
	var order []int
	for _, key := range s.Stored.Axes {
		order = append(order, slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Key == key }))
	}
	if s.split != nil {
		order = append(order, slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Key == s.split.column }))
	}
	return order
}

// Sorted returns the indices of some places in the grid, sorted by their levels on the given axes.
func Sorted(places [][]int, axes []int) []int {
	order := make([]int, len(places))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		for _, axis := range axes {
			if places[a][axis] != places[b][axis] {
				return cmp.Compare(places[a][axis], places[b][axis])
			}
		}
		return 0
	})
	return order
}

// Key names a place in the grid by some of its axes, for use in a map.
func Key(levels, axes []int) string {
	var key []byte
	for _, axis := range axes {
		key = append(strconv.AppendInt(key, int64(levels[axis]), 10), ' ')
	}
	return string(key)
}

// Describe writes the settings that a place in the grid has on some axes, as "key = value unit".
func (s *Study) Describe(levels, axes []int) []string {
	var settings []string
	var named string // the protocol, which need not be said again before its own keys
	for _, axis := range axes {
		switch a := &s.Axes[axis]; {
		case axis == Protocol:
			settings = append(settings, a.Quantity(levels[axis]))
			named = a.Text(levels[axis]) + "."
		case levels[axis] != Absent:
			settings = append(settings, strings.TrimPrefix(a.Key, named)+" = "+a.Quantity(levels[axis]))
		}
	}
	return settings
}
