// Package batteries reads a table of the nodes' energy.
package batteries

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/table"
)

// A Table is indexed by node.
type Table struct {
	Joules []float64 // NaN for a node that is left out
	Lines  []int     // where each node stands, or 0
}

// The columns.
const (
	nodeColumn = iota
	energyColumn
)

var (
	columns = []table.Column{
		nodeColumn:   {Names: []string{"node", "nodeid", "id"}},
		energyColumn: {Names: []string{"joules", "energy", "initialenergy"}, Units: map[string]float64{"j": 1, "joules": 1, "kj": 1e3, "wh": 3600}},
	}
	labels = regexp.MustCompile(`^(name|label|notes?|comments?)$`)
)

// Read reads a table with the columns node and joules.
func Read(l *lines.Reader) (read Table, err error) {
	t := findTable(l)
	if t == nil {
		return read, l.ErrorAt(0, "expected a header with the columns node and joules, and a row for each battery")
	}
	if err := t.Begin(); err != nil {
		return read, err
	}
	if err := t.CheckNames(labels); err != nil {
		return read, err
	}
	err = t.Rows(func() error { return read.addRow(t) })
	if err == nil && read.Joules == nil {
		err = l.ErrorAt(0, "lists no battery")
	}
	return read, err
}

// findTable also finds a header that is a comment below a title, by passing over the title's lines.
func findTable(l *lines.Reader) *table.Table {
	const longestTitle = 20 // lines
	for range longestTitle {
		l.SkipHeader()
		if t := table.Find(l, columns); t != nil {
			return t
		}
		if !l.Next() || !strings.ContainsFunc(l.Text, unicode.IsLetter) {
			break
		}
	}
	return nil
}

func (read *Table) addRow(t *table.Table) error {
	node, errNode := lines.Whole("node", t.ID(nodeColumn), 0, limit.Nodes-1)
	joules, errJoules := readJoules(t)
	if err := cmp.Or(errNode, errJoules); err != nil {
		return err
	}
	for len(read.Joules) <= node {
		read.Joules, read.Lines = append(read.Joules, math.NaN()), append(read.Lines, 0)
	}
	if before := read.Lines[node]; before != 0 {
		return fmt.Errorf("node %d is given twice, first on line %d", node, before)
	}
	read.Joules[node], read.Lines[node] = joules, t.Number
	return nil
}

func readJoules(t *table.Table) (float64, error) {
	text := t.Cell(energyColumn)
	if lines.OneOf(text, "inf", "infinity", "unlimited") {
		return math.Inf(1), nil
	}
	joules, err := t.Value(energyColumn, "energy")
	if err == nil && joules < 0 {
		err = fmt.Errorf("the energy %s is negative", lines.Excerpt(text))
	}
	return joules, err
}
