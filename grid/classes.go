package grid

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/kernel/scenario"
)

// A class of node is a table class.NAME. Some of its keys are its own, such as share, and have defaults like
// any other key. The rest repeat keys of the ordinary nodes. Such a key applies, and has a column, only if the
// grid gives it. Otherwise the class follows the ordinary nodes' key, be that an axis or derived.

// A class is what a grid says of one class.
type class struct {
	name  string
	added bool
	given map[*catalog.Key]bool
	// inherited has the keys that the grid leaves out, by the key of the ordinary nodes that each follows.
	inherited map[*catalog.Key]*catalog.Key
}

// maxClasses bounds the work of declaring them.
const maxClasses = 100

// className returns the name of the class that an assignment is about, or "".
func className(assigned string) string {
	parts := strings.Split(strings.ToLower(assigned), ".")
	if len(parts) < 2 || parts[0] != catalog.ClassTable {
		return ""
	}
	return parts[1]
}

// isTable reports whether a name is that of a table of keys, in any class as well.
func (g *Grid) isTable(name string) bool {
	parts := strings.SplitN(strings.ToLower(name), ".", 3)
	switch {
	case parts[0] != catalog.ClassTable || g.catalog.Protocol(catalog.ClassTable) != nil:
		return g.catalog.IsTable(name)
	case len(parts) < 3:
		return true
	}
	return parts[2] == "attack" || g.catalog.IsTable(parts[2])
}

// declareClasses adds the keys of every class that the assignments name. It returns where each is first named.
func (g *Grid) declareClasses(assignments []assignment) (named []assignment, err error) {
	if g.catalog.Protocol(catalog.ClassTable) != nil { // an outside protocol had the name first
		return nil, nil
	}
	g.classKeys = map[string]bool{}
	for _, a := range assignments {
		name := className(a.name)
		g.classKeys[strings.ToLower(a.name)] = name != ""
		if name == "" || slices.ContainsFunc(named, func(first assignment) bool { return first.name == name }) {
			continue
		}
		_, isTable := a.value.(map[string]any)
		switch {
		case strings.Count(a.name, ".") == 1 && !isTable:
			err = errors.New("a class is a table with a name of your choice, as in [class.bad], that has keys such as share")
		case len(named) == maxClasses:
			err = fmt.Errorf("a grid may have at most %d classes", maxClasses)
		default:
			g.catalog, err = g.catalog.WithClass(name)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %.100s: %w", a.where, a.name, err)
		}
		named = append(named, assignment{name: name, where: a.where})
	}
	return named, nil
}

// isSizeKey reports whether a key says which nodes a class has.
func isSizeKey(key *catalog.Key) bool {
	return key.Scope == catalog.InClass && slices.Contains([]string{"count", "share", movementKey, nodeFilesKey}, key.Plain())
}

// readClasses lists the classes, in the order in which the grid says which nodes they have.
func (g *Grid) readClasses(named []assignment) error {
	for _, e := range g.entries {
		if isSizeKey(e.key) && g.class(e.key.Class) == nil {
			g.classes = append(g.classes, &class{name: e.key.Class, added: e.key.Plain() != "share"})
		}
	}
	for _, first := range named {
		if g.class(first.name) == nil {
			return fmt.Errorf("%s: class.%.100s: needs count or mobility.file, to add nodes, or share, to take some of the ordinary nodes", first.where, first.name)
		}
	}
	for _, e := range g.entries {
		if e.key.Scope != catalog.InClass {
			continue
		}
		share := catalog.ClassKey(e.key.Class, "share")
		switch plain := e.key.Plain(); {
		case g.entry(share) == nil:
		case plain == "count":
			return g.errorf(e.key.Name, "cannot go with %s: a class either adds nodes or takes a share of the ordinary ones", share)
		case strings.HasPrefix(plain, "mobility."):
			return g.errorf(e.key.Name, "cannot go with %s: the nodes of a share move as the ordinary nodes do; a class with count may have its own movement", share)
		}
	}
	return nil
}

func indexOfClass(classes []*class, name string) int {
	return slices.IndexFunc(classes, func(c *class) bool { return c.name == name })
}

func (g *Grid) class(name string) *class {
	if i := indexOfClass(g.classes, name); i >= 0 {
		return g.classes[i]
	}
	return nil
}

// sortClassKeys notes which keys of each class the grid gives, and which the class inherits.
func (g *Grid) sortClassKeys() {
	for _, c := range g.classes {
		c.given, c.inherited = map[*catalog.Key]bool{}, map[*catalog.Key]*catalog.Key{}
		for _, key := range g.catalog.Keys {
			switch {
			case key.Class != c.name:
			case g.entry(key.Name) != nil:
				c.given[key] = true
			case key.Inherited():
				c.inherited[key.Ordinary] = key
			}
		}
	}
}

// readable reports whether an expression may name a key. In place of a key that a class leaves out, it must
// name the ordinary nodes' key.
func (g *Grid) readable(key *catalog.Key) bool {
	return key.Column() != "" && (key.Ordinary == nil || g.classKeys[key.Name] || g.entry(key.Name) != nil)
}

// hasColumn is false for the keys that have no column, and for those of classes that can apply to no point.
func (g *Grid) hasColumn(key *catalog.Key) bool {
	if key.Scope != catalog.InClass {
		return key.Column() != ""
	}
	switch c := g.class(key.Class); {
	case c == nil:
		return false
	case key.Ordinary != nil:
		return g.entry(key.Name) != nil
	case isSizeKey(key):
		return c.added == (key.Plain() == "count")
	}
	return true
}

// addClasses gives a point the grid's classes, without their settings.
func (g *Grid) addClasses(point *Point) {
	point.classes = g.classes
	for _, c := range g.classes {
		if c.added {
			point.Config.AddNodes(c.name, 0)
		} else {
			point.Config.TakeShare(c.name, 0)
		}
	}
}

// inherit gives each class the ordinary nodes' values of the keys that it leaves out.
func (p *Point) inherit() {
	for i, c := range p.classes {
		for ordinary, own := range c.inherited {
			own.Set(&p.Config.Classes[i], ordinary.Get(&p.Config))
		}
	}
}

// classIndex returns where the point has the class of a key, or -1.
func (p *Point) classIndex(key *catalog.Key) int { return indexOfClass(p.classes, key.Class) }

// appliesToClass reports whether a class's key has a bearing on the point.
func (p *Point) appliesToClass(key *catalog.Key) bool {
	i := p.classIndex(key)
	if i < 0 || key.Ordinary != nil && !p.classes[i].given[key] || isFileKey(key) && p.get(key) == "" {
		return false
	}
	return p.Config.Settings.Applies(key.Name)
}

// movesAClass reports whether a class's movement follows one of the ordinary nodes' keys.
func (p *Point) movesAClass(key *catalog.Key) bool {
	return slices.ContainsFunc(p.classes, func(c *class) bool {
		own := c.inherited[key]
		return own != nil && strings.HasPrefix(key.Name, "mobility.") && p.Config.Settings.Applies(own.Name)
	})
}

// attachClassFiles gives each class the content of its movement files.
func (g *Grid) attachClassFiles(point *Point) error {
	for i, c := range g.classes {
		own := &point.Config.Classes[i]
		counted := !c.added || g.entry(catalog.ClassKey(c.name, "count")) != nil
		if err := g.checkOneMovement(&own.Mobility, catalog.ClassKey(c.name, nodeFilesKey)); err != nil {
			return err
		}
		for _, plain := range []string{movementKey, nodeFilesKey, activityKey} {
			key := g.catalog.Key(catalog.ClassKey(c.name, plain))
			if !point.applies(key) {
				continue
			}
			name := point.get(key).(string)
			file, err := g.fileFor(point, key.Name, &name)
			if err != nil {
				return err
			}
			key.Set(own, name)
			alone := scenario.Settings{Mobility: own.Mobility, Duration: point.Config.Duration}
			if err := file.Give(&alone); err != nil {
				return g.errorf(key.Name, "%w", err)
			}
			own.Mobility = alone.Mobility
			point.shiftsActivity = point.shiftsActivity || file.Shifts(own.Mobility.Given)
			if givesMovement(key) && !counted {
				own.Count, counted = int(file.extent(own.Mobility.Given)[0].(int64)), true
			}
		}
		if !counted {
			file := catalog.ClassKey(c.name, movementKey)
			return g.errorf(file, "is not read where the class's mobility.model is %q, so the class needs a count", own.Mobility.Model)
		}
	}
	return nil
}

// allFileNames lists the names of the point's scenario files, with those of its classes.
func (p *Point) allFileNames() []*string {
	ordinary := fileNames(&p.Config)
	names := ordinary[:]
	for i := range p.Config.Classes {
		m := &p.Config.Classes[i].Mobility
		names = append(names, &m.File, &m.ActivityFile)
	}
	return names
}

// withSizeKeys returns some axes with the keys that say which nodes the classes have, all in the order of
// the file. Written out in that order, they give the classes their order again.
func (g *Grid) withSizeKeys(axes []*entry) []*entry {
	if g.classes == nil {
		return axes
	}
	return slices.DeleteFunc(slices.Clone(g.entries), func(e *entry) bool { return !isSizeKey(e.key) && !slices.Contains(axes, e) })
}

// inClassOrder rearranges the keys that say which nodes the classes have, so that they follow the order of
// the classes. The other entries keep their places.
func (g *Grid) inClassOrder(entries []*entry) []*entry {
	sizes := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !isSizeKey(e.key) })
	slices.SortStableFunc(sizes, func(a, b *entry) int {
		return indexOfClass(g.classes, a.key.Class) - indexOfClass(g.classes, b.key.Class)
	})
	for i, e := range entries {
		if isSizeKey(e.key) {
			entries[i], sizes = sizes[0], sizes[1:]
		}
	}
	return entries
}

// classLine is the part of a point's ID that names its classes, whose order decides the numbers of their nodes.
func (g *Grid) classLine() string {
	if g.classes == nil {
		return ""
	}
	var names []string
	for _, c := range g.classes {
		if c.added {
			names = append(names, c.name+"+")
		} else {
			names = append(names, c.name)
		}
	}
	return "classes=" + strings.Join(names, ",") + "\n"
}

// unknownOfClass explains a key that the ordinary nodes have, but no class can have. It is nil for any other.
func (g *Grid) unknownOfClass(name string) error {
	class := className(name)
	if class == "" || g.catalog.Key(strings.TrimPrefix(name, catalog.ClassKey(class, ""))) == nil {
		return nil
	}
	return errors.New("is the same for all nodes, and so cannot stand in a class's table; sweep list keys class names the keys that can")
}
