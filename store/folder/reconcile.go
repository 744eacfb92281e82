package folder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/store"
)

// reconcile returns the study that a folder holds once the wanted one has run in it.
//
// That is stored itself if it has all the wanted runs, and a new description if wanted has all the
// stored runs and more. Otherwise they are two studies, and the error names a key that differs.
//
// With renew, the folder takes what it can of wanted's description, even if it has all the runs.
func reconcile(stored, wanted *store.Description, renew bool) (*store.Description, error) {
	if err := sameGround(stored, wanted); err != nil {
		return nil, err
	}
	switch {
	case renew && covers(wanted, stored):
		return extend(stored, wanted)
	case covers(stored, wanted):
		// A key's column needs the settings of every stored point, which wanted may not have.
		return withColumns(stored, wanted, func(column store.Column) bool {
			return column.Name == canon.ProgramColumn || renew && column.Role != store.Key
		}), nil
	case covers(wanted, stored):
		return extend(stored, wanted)
	}
	return nil, difference(stored, wanted)
}

func covers(whole, some *store.Description) bool {
	index := newIndex(whole)
	return whole.Replications >= some.Replications && !slices.ContainsFunc(some.Points, func(p store.Point) bool {
		_, known := index.Point(p.ID)
		return !known
	})
}

// sameDefaults makes sure that IDs name the same settings, as they leave out the keys at their defaults.
func sameDefaults(stored, wanted *store.Description) error {
	for _, is := range wanted.Settings {
		if was := stored.Setting(is.Key); was != nil && !ofOutput(is.Key) && was.Default != is.Default {
			var hint string
			if table, _, _ := strings.Cut(is.Key, "."); protocolsOf(wanted)[table] {
				hint = fmt.Sprintf(` (--rerun 'protocol == "%s"' replaces that protocol's rows)`, table)
			}
			return fmt.Errorf("the default of %s was %s, and is %s in this program%s", is.Key, was.Default, is.Default, hint)
		}
	}
	return nil
}

// ofOutput reports whether a key only says which rows to keep.
func ofOutput(key string) bool {
	return strings.HasPrefix(key, "output.") || strings.HasPrefix(key, "stop.")
}

// sameValues counts a key that one release lacks as being at its default there.
func sameValues(was, is *store.Setting) bool {
	if was == nil || is == nil {
		only := cmp.Or(was, is)
		return slices.Equal(only.Values, []string{only.Default})
	}
	return slices.Equal(was.Values, is.Values)
}

// sameGround compares what a run_id does not show.
func sameGround(stored, wanted *store.Description) error {
	for _, setting := range slices.Concat(stored.Settings, wanted.Settings) {
		if was, is := stored.Setting(setting.Key), wanted.Setting(setting.Key); ofOutput(setting.Key) && !sameValues(was, is) {
			return changed(setting.Key, was, is)
		}
	}
	if err := cmp.Or(sameDefaults(stored, wanted), sameSets(stored, wanted)); err != nil {
		return err
	}
	for _, table := range wanted.Tables {
		for _, column := range table.Columns {
			if was := stored.Table(table.Name); was == nil {
				return fmt.Errorf("it has no %s table", table.Name)
			} else if old := was.Column(column.Name); old != nil && old.Type != column.Type {
				return fmt.Errorf("column %s is a %s there, and a %s in this program", column.Name, old.Type, column.Type)
			}
		}
	}
	return nil
}

// withColumns returns stored with the chosen ones of wanted's columns, or stored itself if it has them all.
func withColumns(stored, wanted *store.Description, chosen func(store.Column) bool) *store.Description {
	wider, gained := *stored, false
	wider.Tables = slices.Clone(stored.Tables)
	for i := range wider.Tables {
		table := &wider.Tables[i]
		for _, column := range cmp.Or(wanted.Table(table.Name), table).Columns {
			if chosen(column) && table.Column(column.Name) == nil {
				column.Partial, gained = true, true
				table.Columns = append(slices.Clip(table.Columns), column)
			}
		}
	}
	if !gained {
		return stored
	}
	return &wider
}

// extend returns wanted, with the columns and file names that stored rows already use.
func extend(stored, wanted *store.Description) (*store.Description, error) {
	grown := *wanted
	grown.Programs, grown.Builds, grown.Agreements, grown.Reruns = stored.Programs, stored.Builds, stored.Agreements, stored.Reruns
	grown.Tables = slices.Clone(withColumns(stored, wanted, func(store.Column) bool { return true }).Tables)
	for i := range grown.Tables {
		table := &grown.Tables[i]
		table.Columns = slices.Clone(table.Columns)
		for _, column := range cmp.Or(wanted.Table(table.Name), table).Columns {
			old := table.Column(column.Name)
			column.Partial = old.Partial
			*old = column // it may have the labels of new choices
		}
	}
	var err error
	if grown.Files, err = extendFiles(stored, wanted); err != nil {
		return nil, err
	}
	storedName := storedNames(stored, wanted)
	grown.Settings = slices.Clone(wanted.Settings)
	for i, setting := range wanted.Settings {
		grown.Settings[i].Values = nil
		for _, value := range setting.Values {
			grown.Settings[i].Values = append(grown.Settings[i].Values, storedName(setting.Key, value))
		}
	}
	grown.Points = slices.Clone(wanted.Points)
	for i, point := range wanted.Points {
		grown.Points[i].Values = slices.Clone(point.Values)
		for axis, value := range point.Values {
			grown.Points[i].Values[axis] = storedName(wanted.Axes[axis], value)
		}
	}
	return inUTF8(grown), nil
}

// difference explains why neither study covers the other.
func difference(stored, wanted *store.Description) error {
	var lost, gained error
	files, storedName := inputsOf(stored), storedNames(stored, wanted)
	// Files come first, as other keys can take their values from them.
	for _, file := range wanted.Files {
		if old := files.named(file.Key, canon.UTF8(file.Name)); old != nil && old.Content != file.Content {
			return fmt.Errorf("%s: %s has changed since it was copied to %s, or is read in another way", file.Key, file.Name, old.Copy)
		}
	}
	for _, is := range wanted.Settings {
		was := stored.Setting(is.Key)
		if was == nil {
			if !sameValues(nil, &is) {
				gained = cmp.Or(gained, changed(is.Key, nil, &is))
			}
			continue
		}
		unmatched := map[string]bool{}
		for _, value := range was.Values {
			unmatched[value] = true
		}
		gains := false
		for _, value := range is.Values {
			value = storedName(is.Key, value)
			gains = gains || !unmatched[value]
			delete(unmatched, value)
		}
		switch err := changed(is.Key, was, &is); {
		case is.Key == "replications":
			if wanted.Replications < stored.Replications {
				lost = cmp.Or(lost, err)
			}
		case len(unmatched) > 0 && gains:
			return err
		case len(unmatched) > 0:
			lost = cmp.Or(lost, err)
		case gains:
			gained = cmp.Or(gained, err)
		}
	}
	for _, was := range stored.Settings {
		if wanted.Setting(was.Key) == nil && !sameValues(&was, nil) {
			lost = cmp.Or(lost, changed(was.Key, &was, nil))
		}
	}
	return cmp.Or(lost, gained, errors.New("zip pairs the values of the axes differently there"))
}

func changed(key string, was, is *store.Setting) error {
	return fmt.Errorf("%s is %s there, and %s in this grid", key, brief(was), brief(is))
}

// brief writes the values of a setting, leaving out the middle of a long list.
func brief(setting *store.Setting) string {
	if setting == nil {
		return "not set"
	}
	values := setting.Values
	if n := len(values); n == 1 {
		return values[0]
	} else if n > 16 {
		values = slices.Concat(values[:8], []string{fmt.Sprintf("%d more", n-10)}, values[n-2:])
	}
	return "[" + strings.Join(values, ", ") + "]"
}
