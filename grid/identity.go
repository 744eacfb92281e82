package grid

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
)

// Identities are promised for good: nothing in this file may change what it computes.

func shortHex(sum []byte) string { return hex.EncodeToString(sum[:8]) }

// An identifier names points.
//
// A point's ID is a hash of the lines "key=value", sorted by key, for its protocol, its seed and
// every key that applies and is not at its default. So it does not depend on the rest of the grid, on
// how a value was written, or on keys that a later release adds. A file counts by its content.
type identifier struct {
	grid  *Grid
	terms []term
	text  []byte
}

// A term is a key that can be off its default.
type term struct {
	key       *catalog.Key
	entry     *entry // nil for the seed, and for a value that is inferred from other settings
	isDefault string
}

func newIdentifier(g *Grid) *identifier {
	id := &identifier{grid: g}
	for _, key := range g.catalog.Keys {
		e := g.entry(key.Name)
		switch {
		case key.Name == "seed" || key.Name == catalog.ProtocolKey:
			id.terms = append(id.terms, term{key: key, entry: e})
		case key.Ordinary != nil && e != nil: // no value of it is the same as leaving it out
			id.terms = append(id.terms, term{key: key, entry: e})
		case key.Scope >= catalog.InConfig && (e != nil || g.inferred(key)):
			id.terms = append(id.terms, term{key, e, canon.Text(key.Default)})
		}
	}
	slices.SortFunc(id.terms, func(a, b term) int { return strings.Compare(a.key.Name, b.key.Name) })
	return id
}

func (id *identifier) name(point *Point, choice []int32) string {
	id.text = id.text[:0]
	for _, t := range id.terms {
		var value string
		switch {
		case !point.applies(t.key):
			continue
		case t.entry != nil:
			value = t.entry.text(point, choice)
		case t.key.Name == "seed":
			value = canon.Text(id.grid.Seed)
		default:
			value = canon.Text(point.get(t.key))
		}
		if isFileKey(t.key) {
			value = id.grid.readings[point.reading(t.key, value)].Content
		}
		if value != t.isDefault {
			id.text = append(append(append(append(id.text, t.key.Name...), '='), value...), '\n')
		}
	}
	id.text = append(id.text, id.grid.classLine()...)
	sum := sha256.Sum256(id.text)
	return shortHex(sum[:])
}
