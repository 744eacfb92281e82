package grid

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/spelling"
)

// An entry is a known key with its checked values.
type entry struct {
	key    *catalog.Key
	where  string
	values []any
	texts  []string // the values, as canon.Text writes them
	listed bool     // it was given a list or a range, or is drawn
	group  int      // of the entries with which it moves; -1 if it is not an axis

	span       *span          // nil unless it is drawn
	derivation *expression    // nil unless it is derived, and then it has no values
	items      map[int]string // the file and line of each text in its list
}

func (e *entry) at(choice []int32) int {
	if e.group < 0 {
		return 0
	}
	return int(choice[e.group])
}

func (e *entry) value(choice []int32) any { return e.values[e.at(choice)] }

// text returns the entry's value at a point to which it applies.
func (e *entry) text(point *Point, choice []int32) string {
	if e.derivation != nil {
		return canon.Text(point.get(e.key))
	}
	return e.texts[e.at(choice)]
}

func (e *entry) isAxis() bool {
	return e.listed && (e.key.Scope >= catalog.InConfig || e.key.Name == catalog.ProtocolKey)
}

const (
	maxErrors = 10        // faulty keys that are reported at once
	maxValues = 500_000   // in all the lists and ranges of a grid
	maxDrawn  = 2_000_000 // with those that it draws
)

// accept makes entries of the file's assignments, and of the overrides in their place.
func (g *Grid) accept(assignments []assignment, overrides []string) error {
	for _, text := range overrides {
		override, err := decodeOverride(text)
		if err != nil {
			return err
		}
		earlier := slices.IndexFunc(assignments, func(a assignment) bool { return strings.EqualFold(a.name, override.name) })
		if earlier >= 0 && assignments[earlier].where == override.where {
			return fmt.Errorf("--set: %s: is given twice; for an axis, write %[1]s=A,B", override.name)
		} else if earlier >= 0 {
			assignments[earlier] = override
		} else {
			assignments = append(assignments, override)
		}
	}
	classes, err := g.declareClasses(assignments)
	if err != nil {
		return err
	}
	var errs []error
	for _, a := range assignments {
		if err := g.acceptOne(a); err != nil {
			errs = append(errs, fmt.Errorf("%s: %.100s: %w", a.where, a.name, err))
		}
		if len(errs) == maxErrors || g.values > maxValues {
			break
		}
	}
	if errs != nil {
		return errors.Join(errs...)
	}
	if g.entry(catalog.ProtocolKey) == nil {
		return g.errorf(catalog.ProtocolKey, "is required: one of %s", strings.Join(g.catalog.Key(catalog.ProtocolKey).Choices, ", "))
	}
	if err := g.readClasses(classes); err != nil {
		return err
	}
	tables := []string{"mobility", "traffic"}
	for _, c := range g.classes {
		tables = append(tables, catalog.ClassKey(c.name, "mobility"))
	}
	for _, table := range tables {
		for _, key := range []string{".file", ".node_files"} {
			if file := g.entry(table + key); file != nil && file.values[0] != "" && g.entry(table+".model") == nil {
				errs = append(errs, g.acceptOne(assignment{name: table + ".model", where: file.where, value: "file"}))
			}
		}
	}
	return errors.Join(errs...)
}

func (g *Grid) acceptOne(a assignment) error {
	key := g.catalog.Key(a.name)
	if key == nil {
		return g.unknown(a)
	}
	if first := g.entry(key.Name); first != nil {
		return fmt.Errorf("is given twice; first at %s", first.where)
	}
	e := &entry{key: key, where: a.where, group: -1, items: a.items}
	if err := g.read(e, a.value); err != nil {
		return err
	}
	if e.listed && key.Scope == catalog.InPlan {
		return errors.New("takes one value: it cannot be an axis")
	}
	g.values += len(e.values)
	if g.values > maxValues {
		return fmt.Errorf("brings the grid's lists to %d values; the limit is %d", g.values, maxValues)
	}
	g.entries = append(g.entries, e)
	return nil
}

// read takes what a key was given, in any of its forms.
func (g *Grid) read(e *entry, value any) error {
	switch table, _ := value.(map[string]any); {
	case e.key.Name == catalog.ZipKey || e.key.Name == catalog.WhereKey:
		e.values = []any{value}
		return nil
	case isRange(table):
	case part(table, "expr") != nil:
		return g.readDerived(e, table)
	case isSpan(table):
		return e.readSpan(table)
	}
	return e.read(value)
}

// receiverWords are in other simulators' names for a receiver's settings.
var receiverWords = regexp.MustCompile(`noise|sensitivity|thresh|cca`)

// unknown explains an assignment to no key. It lets an empty table of known keys pass.
func (g *Grid) unknown(a assignment) error {
	name := strings.ToLower(a.name)
	if err := g.unknownOfClass(name); err != nil {
		return err
	}
	last := name[strings.LastIndex(name, ".")+1:]
	var names, inside, elsewhere []string
	for _, key := range g.catalog.Keys {
		names = append(names, key.Name)
		if strings.HasPrefix(key.Name, name+".") {
			inside = append(inside, key.Name)
		} else if key.Name == last || strings.HasSuffix(key.Name, "."+last) {
			elsewhere = append(elsewhere, key.Name)
		}
	}
	table, isTable := a.value.(map[string]any)
	switch {
	case isTable && len(table) == 0 && g.isTable(name):
		return nil
	case name == catalog.ClassTable:
		return errors.New("is a table of classes, each with a name of your choice, as in [class.bad]")
	case inside != nil:
		return fmt.Errorf("is a table, with keys such as %s", inside[0])
	case strings.Contains(name, ".") && g.catalog.Key(name[:len(name)-len(last)-1]) != nil:
		return fmt.Errorf("%s is not a table; a range has from, to and step, a drawn key min and max, and a derived key expr", name[:len(name)-len(last)-1])
	case strings.HasPrefix(name, "radio.") && strings.Contains(last, "power"):
		return errors.New("unknown key; how far a frame carries is radio.range, or under an 802.11 standard radio.tx_dbm; energy.tx_power only drains the battery")
	case strings.HasPrefix(name, "radio.") && receiverWords.MatchString(last) && spelling.Hint(name, names) == "":
		return errors.New("unknown key; the noise follows from the standard's bandwidth and a noise figure of 7 dB, and what a receiver detects is set by radio.detect_dbm and radio.detect_snr_db, or on ns-2's link layer by radio.range and radio.sense_range")
	case slices.Contains(elsewhere, last) && a.where != "--set":
		return fmt.Errorf("unknown key; did you mean %s? It must stand above the first [table]", last)
	}
	hint := spelling.Hint(name, names)
	if hint == "" && len(elsewhere) == 1 {
		hint = "; did you mean " + elsewhere[0] + "?"
	} else if hint == "" && elsewhere != nil {
		hint = "; keys of that name are " + strings.Join(elsewhere, ", ")
	}
	return fmt.Errorf("unknown key%s", cmp.Or(hint, "; sweep list keys names them all"))
}

// group sorts the axes into groups that move together: those of zip, the drawn ones, and every
// other one by itself. The protocol's group comes first, and the others in the order of the file.
func (g *Grid) group() error {
	if zip := g.entry(catalog.ZipKey); zip != nil {
		if err := g.readZip(zip.values[0]); err != nil {
			return g.errorf(catalog.ZipKey, "%w", err)
		}
	}
	protocol := g.entry(catalog.ProtocolKey)
	for _, e := range slices.Concat([]*entry{protocol}, g.entries) {
		if e.group >= 0 || e != protocol && !e.isAxis() {
			continue
		}
		if e.span != nil {
			g.groupDrawn()
			continue
		}
		members := []*entry{e}
		if i := slices.IndexFunc(g.zips, func(zip []*entry) bool { return slices.Contains(zip, e) }); i >= 0 {
			members = g.zips[i]
		}
		seen := make(map[string]bool, len(e.values))
		for i := range e.values {
			var texts []string
			for _, member := range members {
				member.group, texts = len(g.groups), append(texts, member.texts[i])
			}
			text := strings.Join(texts, " with ")
			if seen[text] {
				return g.errorf(e.key.Name, "has %s twice", text)
			}
			seen[text] = true
		}
		g.groups = append(g.groups, len(e.values))
	}
	return nil
}

func (g *Grid) groupDrawn() {
	for _, e := range g.entries {
		if e.span != nil {
			e.group = len(g.groups)
		}
	}
	g.groups = append(g.groups, g.plan.Sample.Points)
}

func (g *Grid) readZip(value any) error {
	errForm := errors.New(`must be a list of lists of keys, as in [["nodes", "width"]]`)
	groups, ok := value.([]any)
	if !ok {
		return errForm
	}
	if len(groups) > 0 {
		if _, flat := groups[0].(string); flat {
			groups = []any{groups}
		}
	}
	var zipped []*entry
	for _, group := range groups {
		names, ok := group.([]any)
		if !ok || len(names) < 2 {
			return errForm
		}
		var members []*entry
		for _, item := range names {
			name, ok := item.(string)
			if !ok {
				return errForm
			}
			key := g.catalog.Key(name)
			if key == nil {
				return fmt.Errorf("%.100s: %w", name, g.unknown(assignment{name: name}))
			}
			switch e := g.entry(key.Name); {
			case e == nil || !e.isAxis() || e.span != nil:
				return fmt.Errorf("%s is not an axis: give it a list", key.Name)
			case slices.Contains(zipped, e):
				return fmt.Errorf("names %s twice", key.Name)
			case members != nil && len(e.values) != len(members[0].values):
				return fmt.Errorf("%s has %d values, but %s has %d", members[0].key.Name, len(members[0].values), key.Name, len(e.values))
			default:
				members, zipped = append(members, e), append(zipped, e)
			}
		}
		g.zips = append(g.zips, members)
	}
	return nil
}

// tables returns the names of the tables to store.
func (g *Grid) tables() []string {
	if e := g.entry(catalog.TablesKey); e != nil {
		return e.texts
	}
	return []string{canon.Runs}
}
