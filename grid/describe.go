package grid

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/store"
)

// describe fills in the study's axes, settings and resolved grid. Keys that apply to no point are
// left out of all three.
func (x *expansion) describe() {
	for _, key := range x.catalog.Keys {
		if key.Scope == catalog.InPlan && x.planUses(key) {
			x.order[key] = []string{canon.Text(key.Get(&x.plan))}
		} else if key.Name == catalog.TablesKey {
			x.order[key] = x.Study.TableNames()
		}
		if values := x.order[key]; values != nil {
			x.Study.Settings = append(x.Study.Settings, store.Setting{Key: key.Name, Values: values, Default: canon.Text(key.Default)})
		}
	}
	for _, e := range slices.Backward(x.derivations) {
		for _, key := range e.derivation.reads {
			if read := x.entry(key.Name); read != nil && key.Scope >= catalog.InConfig && x.matters(e) {
				x.deciding[read] = true
			}
		}
	}
	for _, e := range x.entries {
		if !x.matters(e) && e.key.Scope != catalog.Special && (e.derivation != nil || e.values[0] != "") {
			x.warn(fmt.Sprintf("%s: %s has no effect: it applies to no point of this grid%s", e.where, e.key.Name, useInstead[e.key.Name]))
		}
		x.warnIfIdle(e)
	}
	written := slices.DeleteFunc(slices.Clone(x.axes), func(e *entry) bool { return !x.matters(e) })
	for i, e := range slices.Backward(x.axes) {
		if x.order[e.key] == nil {
			x.axes = slices.Delete(x.axes, i, i+1)
			for p := range x.Study.Points {
				x.Study.Points[p].Values = slices.Delete(x.Study.Points[p].Values, i, i+1)
			}
		}
	}
	for _, e := range x.axes {
		x.Study.Axes = append(x.Study.Axes, e.key.Name)
		if e.span != nil {
			x.Study.Drawn = append(x.Study.Drawn, e.key.Name)
		} else if e.derivation != nil {
			x.Study.Derived = append(x.Study.Derived, e.key.Name)
		}
	}
	x.Study.Grid = x.resolve(x.withSizeKeys(written))
}

// matters reports whether the study could be another without an entry.
func (x *expansion) matters(e *entry) bool { return x.order[e.key] != nil || x.deciding[e] }

// resolve writes a grid file that gives the same study from inside its results folder. It uses dotted
// keys, since tables could not keep the axes in their order.
func (x *expansion) resolve(axes []*entry) string {
	var text strings.Builder
	text.WriteString("# This folder's grid, with every default written out. sweep rewrites this file.\n\n")
	line := func(key, value string) { fmt.Fprintf(&text, "%s = %s\n", key, value) }
	for _, e := range axes {
		line(e.key.Name, x.written(e))
	}
	var zips []string
	for _, zip := range x.zips {
		zip = slices.DeleteFunc(slices.Clone(zip), func(e *entry) bool { return !slices.Contains(axes, e) })
		if len(zip) > 1 {
			zips = append(zips, list(zip, func(e *entry) string { return canon.Quote(e.key.Name) }))
		}
	}
	if zips != nil {
		line(catalog.ZipKey, "["+strings.Join(zips, ", ")+"]")
	}
	if x.conditions != nil {
		line(catalog.WhereKey, list(x.conditions, func(condition *expression) string { return canon.Quote(condition.text) }))
	}
	for _, e := range x.entries {
		if x.deciding[e] && x.order[e.key] == nil && !slices.Contains(axes, e) {
			line(e.key.Name, x.written(e))
		}
	}
	table := "\x00"
	for _, setting := range x.Study.Settings {
		key := x.catalog.Key(setting.Key)
		if slices.Contains(x.Study.Axes, key.Name) || slices.Contains(axes, x.entry(key.Name)) || x.fromMovement(key) || x.inferred(key) && (len(setting.Values) > 1 || x.conditions != nil) {
			continue
		}
		if prefix := key.Name[:strings.Index(key.Name, ".")+1]; prefix != table {
			table = prefix
			text.WriteString("\n")
		}
		switch {
		case key.Name == catalog.TablesKey:
			line(key.Name, list(setting.Values, canon.Quote))
		case key.Type() == store.String:
			line(key.Name, x.literal(key, setting.Values[0]))
		default:
			line(key.Name, setting.Values[0])
		}
	}
	return text.String()
}

// written returns an entry's value as a grid file has it.
func (x *expansion) written(e *entry) string {
	switch {
	case e.derivation != nil:
		return "{ expr = " + canon.Quote(e.derivation.text) + " }"
	case e.span != nil:
		return e.span.String()
	case !e.listed:
		return x.literal(e.key, e.values[0])
	}
	return list(e.values, func(value any) string { return x.literal(e.key, value) })
}

func (x *expansion) literal(key *catalog.Key, value any) string {
	text, isText := value.(string)
	if !isText {
		return canon.Text(value)
	}
	if file := x.files[[2]string{key.Name, text}]; file != nil {
		text = file.Copy
	}
	return canon.Quote(text)
}

func list[T any](items []T, write func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = write(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// useInstead ends the warning about a key that applies to no point, where another key does its job.
var useInstead = map[string]string{
	"radio.range": `; under the 802.11 standards, a fixed range is radio.cutoff with radio.model = "disk"`,
}
