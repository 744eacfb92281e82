package keys

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"manetsweep/internal/formula"
)

// A Name is something that a condition may read from a subject of the type T.
type Name[T any] struct {
	formula.Variable
	Read func(subject T) any // gives a bool, an int64, a float64 or a string
}

// Variable returns the key as expressions know it.
func (k Key) Variable() formula.Variable {
	kinds := [...]formula.Kind{Bool: formula.Truth, Int: formula.Number, Float: formula.Number, String: formula.Text}
	return formula.Variable{Name: k.Name, Kind: kinds[k.Kind]}
}

// A Clause is one tag when or needs: that of a key, or of a table that holds it.
type Clause struct {
	Text string
	// Outer counts the tables that lie between the tag and the key.
	Outer int
}

// A Condition is some compiled clauses. It holds if all of them do, and so the nil Condition always holds.
type Condition[T any] []func(subject T) bool

// Holds reports whether the condition is true of a subject.
func (c Condition[T]) Holds(subject T) bool {
	for _, clause := range c {
		if !clause(subject) {
			return false
		}
	}
	return true
}

// Compile checks the clauses of a key. A clause finds a name first in the table where its tag stands, and
// then in the tables around that.
func Compile[T any](key string, clauses []Clause, names []Name[T]) (condition Condition[T], err error) {
	for _, clause := range clauses {
		var visible []Name[T]
		var variables []formula.Variable
		path := strings.SplitAfter(key, ".")
		for depth := len(path) - 1 - clause.Outer; depth >= 0; depth-- {
			table := strings.Join(path[:depth], "")
			for _, name := range names {
				short, inside := strings.CutPrefix(name.Name, table)
				if inside {
					visible = append(visible, name)
					variables = append(variables, formula.Variable{Name: short, Kind: name.Kind})
				}
			}
		}
		compiled, err := formula.Compile(clause.Text, variables, formula.Truth)
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", key, err)
		}
		var reads []func(T) any
		for _, i := range compiled.Uses {
			reads = append(reads, visible[i].Read)
		}
		condition = append(condition, func(subject T) bool {
			values := make([]formula.Value, len(reads))
			for i, read := range reads {
				values[i] = operand(read(subject))
			}
			return compiled.Eval(values).Holds()
		})
	}
	return condition, nil
}

func operand(value any) formula.Value {
	switch v := value.(type) {
	case bool:
		return formula.Bool(v)
	case int64:
		return formula.Value{Number: float64(v)}
	case float64:
		return formula.Value{Number: v}
	}
	return formula.Value{Text: value.(string)}
}

// Facts are names that a tag when may use beside the keys, for what those cannot say, such as the content of
// a file. A fact is told which key is in question.
type Facts[T any] map[string]func(settings *T, key string) bool

// Rules say when the keys of the struct T apply.
type Rules[T any] struct {
	conditions func() map[string]Condition[*T]
}

// NewRules returns the rules in the tags of T. They leave out the keys of any structs that T embeds and
// that have rules of their own. A faulty tag is a bug, and panics when the rules are first asked.
func NewRules[T any](facts Facts[T], embedded ...any) Rules[T] {
	return Rules[T]{sync.OnceValue(func() map[string]Condition[*T] {
		declared := mustDeclare(new(T))
		var names []Name[*T]
		for _, key := range declared {
			names = append(names, Name[*T]{key.Variable(), func(settings *T) any { return key.Get(settings) }})
		}
		for _, part := range embedded {
			for _, theirs := range mustDeclare(part) {
				declared = slices.DeleteFunc(slices.Clone(declared), func(key Key) bool { return key.Name == theirs.Name })
			}
		}
		conditions := map[string]Condition[*T]{}
		for _, key := range declared {
			known := slices.Clip(names)
			for _, fact := range slices.Sorted(maps.Keys(facts)) {
				holds := facts[fact]
				known = append(known, Name[*T]{formula.Variable{Name: fact, Kind: formula.Truth}, func(settings *T) any { return holds(settings, key.Name) }})
			}
			condition, err := Compile(key.Name, key.When, known)
			if err != nil {
				panic(err)
			}
			conditions[key.Name] = condition
		}
		return conditions
	})}
}

// Applies reports whether a key has a bearing on some settings. It is true of a key that T lacks.
func (r Rules[T]) Applies(settings *T, key string) bool { return r.conditions()[key].Holds(settings) }
