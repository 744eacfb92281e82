package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"manetsweep/internal/rounded"
	"manetsweep/internal/spelling"
)

// A compiler turns a syntax tree into closures. It keeps its first error, and goes on with nulls.
type compiler struct {
	text      string
	variables []Variable
	uses      []int
	steps     int
	err       *Error
}

// A term is a compiled part of an expression.
type term struct {
	kind     Kind
	evaluate evaluator
}

func constant(kind Kind, value Value) term { return term{kind, func([]Value) Value { return value }} }

func (c *compiler) failf(at ast.Node, format string, args ...any) term {
	if c.err == nil {
		c.err = &Error{Expression: c.text, Position: at.Location().From + 1, Reason: fmt.Sprintf(format, args...)}
	}
	return constant(nothing, Null())
}

func (c *compiler) compile(node ast.Node) term {
	// The parser repeats the middle of a < b < c, so nesting could double the work at each level.
	c.steps++
	if c.steps > 2*longest {
		return c.failf(node, "the expression is too involved")
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		return constant(Number, Value{Number: float64(n.Value)})
	case *ast.FloatNode:
		return constant(Number, Value{Number: n.Value})
	case *ast.StringNode:
		return constant(Text, Value{Text: n.Value})
	case *ast.BoolNode:
		return constant(Truth, Bool(n.Value))
	case *ast.NilNode:
		return constant(nothing, Null())
	case *ast.IdentifierNode, *ast.MemberNode:
		return c.name(node)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		return c.choice(n)
	case *ast.BuiltinNode:
		return c.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		name, first := dotted(n.Callee)
		return c.call(first, name, n.Arguments)
	}
	return c.failf(node, "this is not a number, text, name, operator or function that can stand here")
}

// operand compiles what must be of one kind.
func (c *compiler) operand(node ast.Node, want Kind, of string) evaluator {
	t := c.compile(node)
	if t.kind != want && t.kind != nothing {
		c.failf(start(node), "%s needs %s, and this is %s", of, want, t.kind)
	}
	return t.evaluate
}

// alike compiles two operands that must be of the same kind, and returns that kind.
func (c *compiler) alike(at, left, right ast.Node) (a, b term, kind Kind) {
	a, b = c.compile(left), c.compile(right)
	if a.kind != b.kind && a.kind != nothing && b.kind != nothing {
		c.failf(at, "one side is %s, and the other %s", a.kind, b.kind)
	}
	return a, b, min(a.kind, b.kind)
}

// dotted joins a.b.c into one name, which is empty if the node is anything else.
func dotted(node ast.Node) (name string, first ast.Node) {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return n.Value, n
	case *ast.MemberNode:
		property, isName := n.Property.(*ast.StringNode)
		if owner, first := dotted(n.Node); isName && owner != "" {
			return owner + "." + property.Value, first
		}
	}
	return "", node
}

func start(node ast.Node) ast.Node {
	_, first := dotted(node)
	return first
}

var (
	underscores = strings.NewReplacer(".", "_", "-", "_")
	constants   = map[string]term{
		"null": constant(nothing, Null()),
		"inf":  constant(Number, Value{Number: math.Inf(1)}),
		"pi":   constant(Number, Value{Number: math.Pi}),
	}
)

func (c *compiler) name(node ast.Node) term {
	name, first := dotted(node)
	if name == "" {
		return c.failf(node, "this is no name")
	}
	variable := slices.IndexFunc(c.variables, func(v Variable) bool {
		return name == strings.ReplaceAll(v.Name, "-", "_") || name == underscores.Replace(v.Name)
	})
	if variable < 0 {
		if t, known := constants[name]; known {
			return t
		}
		return c.unknown(first, name)
	}
	slot := slices.Index(c.uses, variable)
	if slot < 0 {
		slot, c.uses = len(c.uses), append(c.uses, variable)
	}
	return term{c.variables[variable].Kind, func(values []Value) Value { return values[slot] }}
}

func (c *compiler) unknown(at ast.Node, name string) term {
	if c.err != nil {
		return constant(nothing, Null())
	}
	var hint string
	for _, v := range c.variables {
		if spelling.Close(name, v.Name) || strings.HasSuffix(v.Name, "."+name) {
			hint = "; did you mean " + v.Name + "?"
			break
		}
	}
	t := c.failf(at, "%s is unknown%s", name, hint)
	c.err.Unknown = name
	return t
}

func (c *compiler) choice(n *ast.ConditionalNode) term {
	condition := c.operand(n.Cond, Truth, "a condition")
	a, b, kind := c.alike(start(n.Exp2), n.Exp1, n.Exp2)
	return term{kind, func(values []Value) Value {
		switch chosen := condition(values); {
		case chosen.IsNull():
			return chosen
		case chosen.Holds():
			return a.evaluate(values)
		}
		return b.evaluate(values)
	}}
}

var (
	ofOne = map[string]func(float64) float64{
		"abs": math.Abs, "floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "sqrt": math.Sqrt,
		"exp": rounded.Exp, "log": logTo(math.E), "log2": logTo(2), "log10": logTo(10),
	}
	ofTwo = map[string]func(a, b float64) float64{
		"pow": rounded.Pow,
		"min": func(a, b float64) float64 { return min(a, b) },
		"max": func(a, b float64) float64 { return max(a, b) },
	}
)

func (c *compiler) call(at ast.Node, name string, arguments []ast.Node) term {
	one, two := ofOne[name], ofTwo[name]
	switch n := len(arguments); {
	case one == nil && two == nil:
		known := slices.AppendSeq(slices.Collect(maps.Keys(ofOne)), maps.Keys(ofTwo))
		slices.Sort(known)
		return c.failf(at, "there is no function %s, only %s", name, strings.Join(known, ", "))
	case one != nil && n != 1:
		return c.failf(at, "%s takes one number", name)
	case two != nil && (n < 2 || n > 2 && name == "pow"):
		return c.failf(at, "%s takes two numbers", name)
	}
	result := c.operand(arguments[0], Number, name)
	if one != nil {
		return term{Number, func(values []Value) Value { return Value{Number: one(result(values).Number)} }}
	}
	for _, next := range arguments[1:] {
		result = combine(two, result, c.operand(next, Number, name))
	}
	return term{Number, result}
}

func logTo(base float64) func(float64) float64 {
	return func(x float64) float64 { return rounded.Log(x, base) }
}
