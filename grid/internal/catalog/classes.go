package catalog

import (
	"maps"
	"slices"
	"strings"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario"
)

// ClassTable is the table that holds a table for each class of node.
const ClassTable = "class"

// ClassKey returns the full name of one of a class's keys.
func ClassKey(class, key string) string { return ClassTable + "." + class + "." + key }

// WithClass returns a catalog that also has the keys and columns of a class. A grid chooses the names of
// its classes, so they cannot be declared beforehand. The keys of c stay the same values.
func (c *Catalog) WithClass(name string) (*Catalog, error) {
	if c.Key(ClassKey(name, "count")) != nil {
		return c, nil
	}
	wider := &Catalog{Protocols: c.Protocols, Keys: slices.Clone(c.Keys), byName: maps.Clone(c.byName)}
	for _, key := range c.classKeys(name) {
		wider.Keys, wider.byName[key.Name] = append(wider.Keys, key), key
	}
	return wider, wider.declareTables()
}

func (c *Catalog) classKeys(class string) (list []*Key) {
	declared, _ := keys.Of(new(scenario.Class)) // the kernel's tests would find a faulty declaration
	for _, declaration := range declared {
		key := &Key{Key: declaration, Scope: InClass, Class: class, Ordinary: c.Key(declaration.Name)}
		key.Name = ClassKey(class, key.Name)
		list = append(list, key)
	}
	return list
}

// Inherited reports whether a class that leaves the key out has the value of the ordinary nodes.
// Their files, the way to read those, and their ground station are theirs alone.
func (k *Key) Inherited() bool {
	own := []string{"mobility.file", "mobility.node_files", "mobility.columns", "mobility.time_unit", "mobility.activity_file", "mobility.ground_station"}
	return k.Ordinary != nil && !slices.Contains(own, k.Ordinary.Name)
}

// Plain returns the key's name, or for a class's key the part after the class's name.
func (k *Key) Plain() string { return strings.TrimPrefix(k.Name, ClassKey(k.Class, "")) }

// ClassRows describes the keys of a class, without a heading.
func (c *Catalog) ClassRows() (rows [][]string) {
	const anyName, asOrdinary = "NAME", "as ordinary"
	for _, key := range c.classKeys(anyName) {
		if strings.HasPrefix(key.Plain(), "mobility.") {
			continue
		}
		row := KeyRows([]*Key{key})[1]
		if key.Inherited() {
			row[1] = asOrdinary
		} else if key.Plain() == "leave_at" {
			row[1] = "never"
		}
		rows = append(rows, row)
	}
	return append(rows, []string{ClassKey(anyName, "mobility.*"), asOrdinary, "", "any key of the table mobility, for a class that adds nodes"})
}
