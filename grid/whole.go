package grid

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/store"
)

// Whole serves a grid that is a part of the study in a results folder, but for more replications or new
// values on one axis. It returns the grid of that study with those added, and for any other grid or folder g itself.
func (g *Grid) Whole(dir string) *Grid {
	stored, err := store.Open(dir)
	if err != nil || has(&stored.Description, g.Study) || has(g.Study, &stored.Description) {
		return g
	}
	held, err := g.Held(stored)
	if err != nil {
		return g
	}
	whole := newGrid(g.path, held.catalog) // which also has the keys of the held classes
	for _, c := range held.classes {
		whole.classes = append(whole.classes, &class{name: c.name, added: c.added})
	}
	whole.entries = whole.inClassOrder(join(held, g))
	if whole.entries == nil {
		return g
	}
	// Whether the two are one study is for the IDs to say.
	if whole, err = whole.complete(); err != nil || !has(whole.Study, g.Study) || !has(whole.Study, &stored.Description) {
		return g
	}
	return whole
}

// Held returns the grid of the study in a results folder, read with the protocols that g was.
func (g *Grid) Held(results *store.Study) (*Grid, error) {
	return parse(filepath.Join(results.Dir, canon.GridFile), []byte(results.Grid), nil, g.catalog)
}

// has reports whether one study has all the runs of another.
func has(whole, some *store.Description) bool {
	ids := make(map[string]bool, len(whole.Points))
	for _, point := range whole.Points {
		ids[point.ID] = true
	}
	return whole.Replications >= some.Replications && !slices.ContainsFunc(some.Points, func(p store.Point) bool { return !ids[p.ID] })
}

// join returns the entries of a held study with what a part adds, or nil if that is nothing or values on
// several axes. Where both say the same, the part's entry is taken: it leaves out the defaults that may follow
// a new value.
func join(held, part *Grid) (entries []*entry) {
	add := func(e *entry) {
		if !slices.ContainsFunc(entries, func(other *entry) bool { return other.key == e.key }) {
			entries = append(entries, new(*e))
			entries[len(entries)-1].group = -1
		}
	}
	grown, zips := 0, []any{}
	for _, keys := range jointGroups(held, part) {
		axes, gains := joinAxes(held, part, keys)
		var names []any
		for _, e := range axes {
			add(e)
			names = append(names, e.key.Name)
		}
		if len(names) > 1 {
			zips = append(zips, names)
		}
		if gains {
			grown++
		}
	}
	add(&entry{key: held.catalog.Key(catalog.ZipKey), values: []any{zips}})
	add(&entry{key: held.catalog.Key(catalog.WhereKey), values: []any{held.conditionTexts()}})
	longer := part.Study.Replications > held.Study.Replications
	if longer {
		add(&entry{key: held.catalog.Key("replications"), where: part.path, values: []any{int64(part.Study.Replications)}})
	}
	for _, e := range held.entries {
		if e.span != nil || e.derivation != nil || e.key.Name == "replications" || e.key.Name == samplePointsKey ||
			e.key.Scope >= catalog.InConfig && part.Study.Setting(e.key.Name) == nil {
			add(held.anywhere(e))
		}
	}
	for _, e := range part.entries {
		add(e)
	}
	if grown > 1 || grown == 0 && !longer {
		return nil
	}
	return entries
}

// jointGroups lists the keys that move together: the held study's axes, and then the part's own.
func jointGroups(held, part *Grid) (groups [][]*catalog.Key) {
	taken := map[*catalog.Key]bool{}
	for _, g := range []*Grid{held, part} {
		members := map[int][]*catalog.Key{}
		for _, e := range g.entries {
			if e.isAxis() && e.span == nil && !taken[e.key] {
				members[e.group], taken[e.key] = append(members[e.group], e.key), true
			}
		}
		for _, group := range slices.Sorted(maps.Keys(members)) {
			groups = append(groups, members[group])
		}
	}
	return groups
}

// joinAxes returns keys that move together, with the held values and then those that the part adds.
func joinAxes(held, part *Grid, keys []*catalog.Key) (axes []*entry, gains bool) {
	for _, key := range keys {
		axes = append(axes, &entry{key: key, where: part.path, listed: true})
	}
	places := map[string]int{}
	for _, g := range []*Grid{held, part} {
		for _, row := range g.rows(keys) {
			name := g.rowName(keys, row)
			place, known := places[name]
			if !known {
				place, places[name], gains = len(places), len(places), g == part
			}
			for i, e := range axes {
				if !known {
					e.values, e.texts = append(e.values, nil), append(e.texts, "")
				}
				if g == held {
					row[i] = held.absolute(e.key, row[i])
				}
				e.values[place], e.texts[place] = row[i], canon.Text(row[i])
			}
		}
	}
	return axes, gains
}

// rows lists the values that keys have together: along their axis, or else the one that they have. It is
// empty if the grid neither gives nor uses them.
func (g *Grid) rows(keys []*catalog.Key) (rows [][]any) {
	length := 0
	for _, key := range keys {
		if e := g.entry(key.Name); e != nil {
			length = max(length, len(e.values))
		} else if g.Study.Setting(key.Name) != nil {
			length = max(length, 1)
		}
	}
	for i := range length {
		var row []any
		for _, key := range keys {
			row = append(row, g.valueAt(key, i))
		}
		rows = append(rows, row)
	}
	return rows
}

func (g *Grid) valueAt(key *catalog.Key, place int) any {
	if e := g.entry(key.Name); e != nil && e.values != nil {
		return e.values[min(place, len(e.values)-1)]
	}
	for i := 0; g.inferred(key) && i < len(g.Study.Points); i++ {
		if point := g.Point(i); point.applies(key) {
			return point.get(key)
		}
	}
	return key.Default
}

// rowName tells rows apart. A file counts by its content.
func (g *Grid) rowName(keys []*catalog.Key, row []any) string {
	texts := make([]string, len(row))
	for i, value := range row {
		texts[i] = canon.Text(value)
		if file := g.files[[2]string{keys[i].Name, texts[i]}]; file != nil {
			texts[i] = file.Content
		}
	}
	return strings.Join(texts, "\n")
}

// anywhere returns an entry that means the same in a grid of another folder.
func (g *Grid) anywhere(e *entry) *entry {
	e = new(*e)
	if isFileKey(e.key) {
		e.values = []any{g.absolute(e.key, e.values[0])}
		e.texts = []string{canon.Text(e.values[0])}
	}
	return e
}

func (g *Grid) absolute(key *catalog.Key, value any) any {
	if name, _ := value.(string); isFileKey(key) && name != "" {
		if path, err := filepath.Abs(g.locate(name)); err == nil {
			return path
		}
	}
	return value
}

func (g *Grid) conditionTexts() []any {
	texts := []any{}
	for _, condition := range g.conditions {
		texts = append(texts, condition.text)
	}
	return texts
}
