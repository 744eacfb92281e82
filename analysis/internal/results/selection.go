package results

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"manetsweep/analysis/internal/table"
	"manetsweep/internal/canon"
	"manetsweep/internal/formula"
	"manetsweep/store"
)

// A Selection is the points of a stored study at which an expression holds.
type Selection struct {
	Where  string // empty if all were taken
	Points []int  // their places in the description

	stored    *store.Study
	numbers   []int               // for each described point, its place in Points, or Absent
	loaded    map[string][]string // the values of some keys that are no axes, for each described point
	undecided int                 // points at which the expression is null
	mixed     []string            // the keys that differ among the runs of a point
}

// Select chooses points by their keys.
func Select(stored *store.Study, where string) (*Selection, error) {
	s := &Selection{Where: where, stored: stored, loaded: map[string][]string{}}
	for point := range stored.Points {
		s.Points, s.numbers = append(s.Points, point), append(s.numbers, point)
	}
	var keys, varying []store.Column
	for _, column := range stored.Table(runsTable).Columns {
		if column.Role == store.Key {
			keys = append(keys, column)
		}
		if setting := stored.Setting(column.Key); setting != nil && len(setting.Values) > 1 {
			varying = append(varying, column)
		}
	}
	if err := s.findMixed(varying); err != nil {
		return nil, err
	}
	if where == "" {
		return s, s.load(varying)
	}
	condition, err := compile(where, keys, formula.Truth)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		if stored.Table(runsTable).Column(fault.Unknown) != nil {
			fault.Reason = fault.Unknown + " differs from run to run, and points are chosen by their keys"
		}
		return nil, Refusef("the condition %v", err)
	}
	if err := s.load(append(varying, condition.columns...)); err != nil {
		return nil, err
	}
	if err := s.refuseSplit(condition); err != nil {
		return nil, err
	}
	s.narrow(condition)
	if s.Points == nil {
		return nil, Refusef("%s has no point where %s%s", stored.Dir, table.Printable(where), s.offer(condition.columns))
	}
	return s, nil
}

// load takes from each point's first run the keys that are no axes. The description gives their values,
// but not which point has which, nor where they do not apply.
func (s *Selection) load(keys []store.Column) error {
	keys = slices.DeleteFunc(keys, func(key store.Column) bool { return slices.Contains(s.stored.Axes, key.Key) })
	if len(keys) == 0 {
		return nil
	}
	for _, key := range keys {
		described, values := s.Setting(key.Key), make([]string, len(s.Points))
		for point := range values {
			values[point] = described(point)
		}
		s.loaded[key.Key] = values
	}
	last := Absent
	return s.rows(runsTable, columnNames(keys), func(point, _ int, values []formula.Value) {
		if point == last {
			return
		}
		last = point
		for i, key := range keys {
			s.loaded[key.Key][point] = textOf(values[i], key.Type)
		}
	})
}

func textOf(value formula.Value, of store.Type) string {
	switch {
	case value.IsNull():
		return ""
	case of == store.String:
		return strings.Clone(value.Text)
	case of == store.Bool:
		return strconv.FormatBool(value.Holds())
	}
	return canon.Text(value.Number)
}

func (s *Selection) narrow(condition *reading) {
	var settings []func(point int) string
	for _, key := range condition.columns {
		settings = append(settings, s.Setting(key.Key))
	}
	var kept []int
	values := make([]formula.Value, len(settings))
	for point := range s.Points {
		for i, key := range condition.columns {
			values[i] = kindOf(key).Parse(settings[i](point))
		}
		s.numbers[point] = Absent
		if holds := condition.Eval(values); holds.Holds() {
			s.numbers[point], kept = len(kept), append(kept, point)
		} else if holds.IsNull() {
			s.undecided++
		}
	}
	s.Points = kept
}

// offer tells what values some keys have, for a condition that none meets.
func (s *Selection) offer(keys []store.Column) (text string) {
	const most = 20
	for _, key := range keys {
		if setting := s.stored.Setting(key.Key); setting != nil && len(setting.Values) <= most {
			text += fmt.Sprintf("; %s is %s", key.Key, table.Printable(strings.Join(setting.Values, ", ")))
		}
	}
	return text
}

// SelectionNotes tells of points that may have been left out unawares.
func (s *Selection) SelectionNotes() []string {
	if s.undecided == 0 {
		return s.mixedNotes()
	}
	return append(s.mixedNotes(), fmt.Sprintf("the condition leaves out %s, as a key in it does not apply there; (CONDITION) ?? true would keep them",
		Share(s.undecided, len(s.numbers), "point")))
}

// Setting returns the function that gives a key's value at a point. It is empty where the key does not
// apply, unless the key has only one value.
func (s *Selection) Setting(key string) func(point int) string {
	if axis := slices.Index(s.stored.Axes, key); axis >= 0 {
		return func(point int) string { return s.stored.Points[s.Points[point]].Values[axis] }
	}
	if values := s.loaded[key]; values != nil {
		return func(point int) string { return values[s.Points[point]] }
	}
	var fixed string
	if setting := s.stored.Setting(key); setting != nil && len(setting.Values) == 1 {
		fixed = setting.Values[0]
	}
	return func(int) string { return fixed }
}

// Values lists those of a key's values that the chosen points have.
func (s *Selection) Values(key string) []string {
	setting := s.stored.Setting(key)
	if setting == nil {
		return nil
	} else if s.Where == "" || slices.Contains(s.mixed, key) || s.stored.Table(runsTable).Column(key) == nil {
		return setting.Values
	}
	value, taken := s.Setting(key), map[string]bool{}
	for point := range s.Points {
		taken[value(point)] = true
	}
	return slices.DeleteFunc(slices.Clone(setting.Values), func(value string) bool { return !taken[value] })
}

func (s *Selection) planned() ([]int, error) {
	all, err := s.stored.Planned()
	if err != nil {
		return nil, err
	}
	planned := make([]int, len(s.Points))
	for point, described := range s.Points {
		planned[point] = all[described]
	}
	return planned, nil
}
