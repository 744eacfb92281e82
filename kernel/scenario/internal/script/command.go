// Package script reads the Tcl commands of ns-2's files, for the readers of their movement and of their
// traffic.
package script

import (
	"fmt"
	"strings"
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/script/tcl"
)

// A Command is one Tcl command of an ns-2 file, with any `$ns_ at TIME` taken off.
type Command struct {
	Words []tcl.Word
	Line  int
	When  string // TIME as written; empty if the command runs as the file is read
	Late  bool   // its variables are looked up when it runs, not where it stands
}

// Word returns the word at an index, or "" if there is none.
func (c *Command) Word(index int) string {
	if index >= len(c.Words) {
		return ""
	}
	return c.Words[index].Text
}

// Is reports whether the word at an index is one of names, in any letter case.
func (c *Command) Is(index int, names ...string) bool { return lines.OneOf(c.Word(index), names...) }

func (c *Command) String() string {
	words := make([]string, len(c.Words))
	for i, word := range c.Words {
		words[i] = word.Text
		if word.Braced {
			words[i] = "{" + word.Text + "}"
		}
	}
	return strings.Join(words, " ")
}

// Time returns when the command runs.
func (c *Command) Time() (time.Duration, error) {
	if c.When == "" {
		return 0, nil
	}
	seconds, err := lines.NonNegative("time", c.When)
	return limit.FromSeconds(seconds), err
}

// Variable returns the name in $name, ${name} or \$name, or "" for any other word.
func Variable(word string) string {
	name, ok := strings.CutPrefix(strings.TrimPrefix(word, `\`), "$")
	if !ok {
		return ""
	}
	if len(name) > 2 && name[0] == '{' && name[len(name)-1] == '}' {
		return name[1 : len(name)-1]
	}
	return name
}

// IsSimulator reports whether a word names the simulator.
func IsSimulator(word string) bool { return lines.OneOf(Variable(word), "ns_", "ns") }

// nodeID returns the id in a variable such as node_(3), node(3), node3, n3 or node_(car7), or "".
func nodeID(name string) string {
	switch {
	case len(name) > 4 && lines.OneOf(name[:4], "node"):
		name = name[4:]
	case len(name) > 1 && lines.OneOf(name[:1], "n"):
		name = name[1:]
	default:
		return ""
	}
	name = strings.TrimPrefix(name, "_")
	if len(name) > 2 && name[0] == '(' && name[len(name)-1] == ')' && !strings.ContainsAny(name, "$[") {
		return name[1 : len(name)-1]
	}
	if name == "" || name[0] < '0' || name[0] > '9' {
		return ""
	}
	return name
}

// IsNode reports whether a word names a node.
func IsNode(word string) bool { return nodeID(Variable(word)) != "" }

// NodeID reads the number or the name of the node that a word names.
func NodeID(word string) (string, error) {
	id := nodeID(Variable(word))
	if id == "" || strings.ContainsAny(id, "$[") {
		return "", fmt.Errorf("%s does not name a node as $node_(3), $n3 and $node_(car7) do", lines.Excerpt(word))
	}
	return roster.Plain(id), nil
}
