package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/formula"
	"manetsweep/internal/keys"
)

// An expression is that of a derived key, or one condition of where.
type expression struct {
	*formula.Formula
	text  string
	reads []*catalog.Key // in the order in which Eval takes their values
}

// maxConditions bounds the work for each point.
const maxConditions = 100

// compile checks an expression over the keys that have columns.
func (g *Grid) compile(text string, want formula.Kind) (*expression, error) {
	var known []*catalog.Key
	var variables []formula.Variable
	for _, key := range g.catalog.Keys {
		if g.readable(key) {
			known, variables = append(known, key), append(variables, key.Variable())
		}
	}
	compiled, err := formula.Compile(text, variables, want)
	if err != nil {
		return nil, err
	}
	x := &expression{Formula: compiled, text: text}
	for _, i := range compiled.Uses {
		x.reads = append(x.reads, known[i])
	}
	return x, nil
}

func (x *expression) eval(value func(*catalog.Key) formula.Value) formula.Value {
	values := make([]formula.Value, len(x.reads))
	for i, key := range x.reads {
		values[i] = value(key)
	}
	return x.Eval(values)
}

// choosingKeys decide which files are read and which defaults hold, and so come before any expression.
var choosingKeys = []string{catalog.ProtocolKey, "mobility.model", "traffic.model", "mac.standard", defaultsKey, "mobility.columns", "mobility.time_unit"}

// readDerived takes { expr = "..." }.
func (g *Grid) readDerived(e *entry, table map[string]any) (err error) {
	text, isText := part(table, "expr").(string)
	switch {
	case !isText || len(table) > 1:
		return errors.New(`a derived key is { expr = "EXPRESSION" }`)
	case slices.Contains(choosingKeys, e.key.Plain()) || isFileKey(e.key):
		return errors.New("cannot be derived, as other keys depend on it; give it a list, and zip that with another axis")
	case e.key.Scope < catalog.InConfig:
		return errors.New("takes one value: it cannot be derived")
	}
	e.derivation, err = g.compile(text, e.key.Variable().Kind)
	return err
}

// readConditions compiles where, which is one condition or a list of them.
func (g *Grid) readConditions() error {
	e := g.entry(catalog.WhereKey)
	if e == nil {
		return nil
	}
	items, isList := e.values[0].([]any)
	if !isList && e.values[0] != "" {
		items = e.values
	}
	if len(items) > maxConditions {
		return g.errorf(catalog.WhereKey, "has %d conditions; the limit is %d", len(items), maxConditions)
	}
	for i, item := range items {
		text, isText := item.(string)
		if !isText {
			return g.errorf(catalog.WhereKey, `must be a list of conditions in quotes, as in ["nodes <= 100"]`)
		}
		condition, err := g.compile(text, formula.Truth)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", cmp.Or(e.items[i], e.where), catalog.WhereKey, err)
		}
		g.conditions = append(g.conditions, condition)
	}
	return nil
}

// orderDerived puts each derived key after those that it reads, whatever the order of the file.
func (g *Grid) orderDerived() error {
	var visit func(e *entry, path []string) error
	visit = func(e *entry, path []string) error {
		if e == nil || e.derivation == nil || slices.Contains(g.derivations, e) {
			return nil
		}
		if start := slices.Index(path, e.key.Name); start >= 0 {
			return g.errorf(e.key.Name, "is derived from itself, in a circle: %s needs %s", strings.Join(path[start:], " needs "), e.key.Name)
		}
		for _, key := range e.derivation.reads {
			if err := visit(g.entry(key.Name), append(path, e.key.Name)); err != nil {
				return err
			}
		}
		g.derivations = append(g.derivations, e)
		return nil
	}
	for _, key := range g.catalog.Keys {
		if err := visit(g.entry(key.Name), nil); err != nil {
			return err
		}
	}
	return nil
}

// derived holds what each of a grid's derivations gave at a point.
type derived struct{ values []formula.Value }

// derive computes a point's derived keys. A value that its key cannot take is no error yet, as where may
// leave the point out: see checkDerived.
func (g *Grid) derive(point *Point) {
	point.derived = &derived{make([]formula.Value, len(g.derivations))}
	for i, e := range g.derivations {
		point.derived.values[i] = e.derivation.eval(func(key *catalog.Key) formula.Value { return g.operand(point, key) })
		if holder := point.holder(e.key); holder != nil {
			value, err := settle(e.key, point.derived.values[i])
			if err != nil {
				value = e.key.Default
			}
			e.key.Set(holder, value)
		}
	}
}

// operand returns a key's value for an expression. An axis has none where it does not apply, since one
// point stands for all of its values there.
func (g *Grid) operand(point *Point, key *catalog.Key) formula.Value {
	value, e := key.Default, g.entry(key.Name)
	switch {
	case key.Name == catalog.ProtocolKey:
		value = point.Protocol.Name()
	case e != nil && e.derivation != nil:
		computed := point.derived.values[slices.Index(g.derivations, e)]
		value, _ = settle(key, computed)
		if value == nil {
			return computed
		}
	case e != nil && e.listed && !point.applies(key):
		return formula.Null()
	case point.holder(key) != nil:
		value = point.get(key)
	case e != nil:
		value = e.values[0]
	}
	return key.Variable().Kind.Parse(canon.Text(value))
}

var errUndefined = errors.New("is undefined: it divides by 0, takes an impossible root or logarithm, or reads an axis that does not apply there")

// settle returns what an expression gave as the key's kind, and an error if the key does not allow it.
func settle(key *catalog.Key, value formula.Value) (any, error) {
	switch whole := math.Round(value.Number); {
	case value.IsNull():
		return nil, errUndefined
	case key.Kind == keys.Bool:
		return value.Holds(), nil
	case key.Kind == keys.String:
		return convert(key, value.Text)
	case key.Kind == keys.Float:
		return convert(key, value.Number)
	case math.Abs(value.Number-whole) > 1e-9: // 0.07 * 100 is 7, but for its last bit
		return nil, fmt.Errorf("must be a whole number, not %v; use round, floor or ceil", value.Number)
	default:
		return convert(key, whole)
	}
}

func (g *Grid) checkDerived(point *Point) error {
	for i, e := range g.derivations {
		if _, err := settle(e.key, point.derived.values[i]); err != nil && point.applies(e.key) {
			return keys.Errorf(e.key.Name, "%.100q %v", e.derivation.text, err)
		}
	}
	return nil
}

// leavesOut reports whether a condition is false at a point. One that is null, as it is about a key that
// does not apply, has no bearing on the point either.
func (g *Grid) leavesOut(point *Point) bool {
	return slices.ContainsFunc(g.conditions, func(condition *expression) bool {
		holds := condition.eval(func(key *catalog.Key) formula.Value {
			if !point.applies(key) {
				return formula.Null()
			}
			return g.operand(point, key)
		})
		return !holds.IsNull() && !holds.Holds()
	})
}
