package formula

import (
	"cmp"
	"math"
	"strings"

	"github.com/expr-lang/expr/ast"

	"manetsweep/internal/rounded"
)

// Each operation is a function of its own, so the compiler cannot fuse a product with a sum.
var arithmetic = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": divide, "%": math.Mod, "^": rounded.Pow, "**": rounded.Pow,
}

func divide(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

var relations = map[string]func(order int) bool{
	"==": func(order int) bool { return order == 0 },
	"!=": func(order int) bool { return order != 0 },
	"<":  func(order int) bool { return order < 0 },
	"<=": func(order int) bool { return order <= 0 },
	">":  func(order int) bool { return order > 0 },
	">=": func(order int) bool { return order >= 0 },
}

var textTests = map[string]func(text, part string) bool{
	"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix,
}

func combine(operation func(a, b float64) float64, a, b evaluator) evaluator {
	return func(values []Value) Value { return Value{Number: operation(a(values).Number, b(values).Number)} }
}

// test is null if either side is.
func test(holds func(a, b Value) bool, a, b evaluator) evaluator {
	return func(values []Value) Value {
		left, right := a(values), b(values)
		if left.IsNull() || right.IsNull() {
			return Null()
		}
		return Bool(holds(left, right))
	}
}

// connect is "or" if true decides it, and "and" if false does. A side that decides outweighs a null.
func connect(deciding Value, a, b evaluator) evaluator {
	return func(values []Value) Value {
		left, right := a(values), b(values)
		if left == deciding || left.IsNull() && right != deciding {
			return left
		}
		return right
	}
}

func (c *compiler) unary(n *ast.UnaryNode) term {
	switch n.Operator {
	case "+":
		return term{Number, c.operand(n.Node, Number, n.Operator)}
	case "-":
		return term{Number, combine(arithmetic["-"], constant(Number, Value{}).evaluate, c.operand(n.Node, Number, n.Operator))}
	}
	return term{Truth, combine(arithmetic["-"], constant(Truth, Bool(true)).evaluate, c.operand(n.Node, Truth, n.Operator))}
}

func (c *compiler) binary(n *ast.BinaryNode) term {
	both := func(kind Kind) (a, b evaluator) {
		return c.operand(n.Left, kind, n.Operator), c.operand(n.Right, kind, n.Operator)
	}
	switch op := n.Operator; {
	case arithmetic[op] != nil:
		a, b := both(Number)
		return term{Number, combine(arithmetic[op], a, b)}
	case relations[op] != nil:
		return term{Truth, c.relation(n, op, n.Left, n.Right)}
	case textTests[op] != nil:
		a, b := both(Text)
		return term{Truth, test(func(a, b Value) bool { return textTests[op](a.Text, b.Text) }, a, b)}
	case op == "&&", op == "and", op == "||", op == "or":
		a, b := both(Truth)
		return term{Truth, connect(Bool(op == "||" || op == "or"), a, b)}
	case op == "in":
		return c.among(n)
	case op == "??":
		a, b, kind := c.alike(n, n.Left, n.Right)
		return term{kind, func(values []Value) Value {
			if value := a.evaluate(values); !value.IsNull() {
				return value
			}
			return b.evaluate(values)
		}}
	}
	return c.failf(n, "there is no operator %s", n.Operator)
}

func (c *compiler) relation(at ast.Node, op string, left, right ast.Node) evaluator {
	faultless := c.err == nil
	a, b, kind := c.alike(at, left, right)
	if faultless && c.err != nil && c.err.Unknown != "" && kind == Text {
		c.err.Reason = c.err.Unknown + " is unknown; text stands in quotes"
	}
	holds := relations[op]
	if op != "==" && op != "!=" && kind != Number {
		c.failf(at, "%s needs numbers", op)
	}
	if a.kind == nothing || b.kind == nothing { // asks whether the other side is null
		return func(values []Value) Value {
			return Bool(holds(0) == (a.evaluate(values).IsNull() && b.evaluate(values).IsNull()))
		}
	}
	return test(func(a, b Value) bool {
		return holds(cmp.Or(cmp.Compare(a.Number, b.Number), cmp.Compare(a.Text, b.Text)))
	}, a.evaluate, b.evaluate)
}

// among compiles its left side once: once for each item, nested lists would take exponential time.
func (c *compiler) among(n *ast.BinaryNode) term {
	list, isList := n.Right.(*ast.ArrayNode)
	if !isList {
		return c.failf(n, "in needs a list, such as [1, 2]")
	}
	sought := c.compile(n.Left)
	var items []evaluator
	for _, item := range list.Nodes {
		items = append(items, c.operand(item, sought.kind, "this list"))
	}
	return term{Truth, func(values []Value) Value {
		value := sought.evaluate(values)
		if value.IsNull() {
			return value
		}
		for _, item := range items {
			if item(values) == value {
				return Bool(true)
			}
		}
		return Bool(false)
	}}
}
