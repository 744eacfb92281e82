package results

import (
	"fmt"
	"slices"

	"manetsweep/internal/formula"
	"manetsweep/store"
)

// With a set of files, each replication has a file of its own. Keys that follow from it, such as nodes, can
// then differ among the runs of one point. Such a key is called mixed here.

const whyMixed = "differs among the runs of one point, as each replication takes its own file of a set"

func (s *Selection) hasSets() bool {
	return slices.ContainsFunc(s.stored.Files, func(file store.File) bool { return file.Members != nil })
}

// findMixed looks among the keys that have several values.
func (s *Selection) findMixed(keys []store.Column) error {
	if !s.hasSets() || keys == nil {
		return nil
	}
	last, first := Absent, make([]string, len(keys))
	return s.rows(runsTable, columnNames(keys), func(point, _ int, values []formula.Value) {
		for i, key := range keys {
			text := textOf(values[i], key.Type)
			if point != last {
				first[i] = text
			} else if text != first[i] && !slices.Contains(s.mixed, key.Key) {
				s.mixed = append(s.mixed, key.Key)
			}
		}
		last = point
	})
}

// refuseSplit fails if a condition holds for only some runs of a point.
func (s *Selection) refuseSplit(condition *reading) error {
	mixed := slices.IndexFunc(condition.columns, func(key store.Column) bool { return slices.Contains(s.mixed, key.Key) })
	if mixed < 0 {
		return nil
	}
	last, first, split := Absent, false, false
	err := s.rows(runsTable, columnNames(condition.columns), func(point, _ int, values []formula.Value) {
		holds := condition.Eval(values).Holds()
		if point != last {
			last, first = point, holds
		}
		split = split || holds != first
	})
	if split {
		return Refusef("the condition chooses whole points, but %s %s; export all rows and filter those, or list the files as an axis",
			condition.columns[mixed].Key, whyMixed)
	}
	return err
}

// mixedNotes warns of the derived axes, for which a point shows one value.
func (s *Selection) mixedNotes() (notes []string) {
	for _, key := range s.mixed {
		if slices.Contains(s.stored.Axes, key) {
			notes = append(notes, fmt.Sprintf("%s %s; the value shown is that of the first", key, whyMixed))
		}
	}
	return notes
}
