package catalog

import (
	"maps"
	"math"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/store"
)

// The functions in this file describe the declarations to a reader. Each gives a heading row first.

// ProtocolRows describes the protocols.
func (c *Catalog) ProtocolRows() [][]string {
	rows := [][]string{{"protocol", "what it is"}}
	for _, protocol := range c.Protocols {
		rows = append(rows, []string{protocol.Name(), protocol.Summary()})
	}
	return rows
}

// KeyRows describes some keys.
func KeyRows(list []*Key) [][]string {
	rows := [][]string{{"key", "default", "unit", "meaning"}}
	for _, key := range list {
		value := canon.Text(key.Default)
		if value == "" || key.Name == "stop.half_width" || key.Name == "sample.points" {
			value = "none"
		} else if value == "inf" {
			value = "unlimited"
		}
		rows = append(rows, []string{key.Name, value, key.Unit, key.Doc + key.elsewhere() + key.allowed()})
	}
	return rows
}

func (k *Key) elsewhere() (text string) {
	for _, simulator := range slices.Sorted(maps.Keys(k.Elsewhere)) {
		text += "; with " + simulator + "'s defaults, " + canon.Text(k.Elsewhere[simulator])
	}
	return text
}

func (k *Key) allowed() string {
	switch {
	case len(k.Choices) > 0:
		return " (" + strings.Join(k.Choices, ", ") + ")"
	case k.Kind != keys.Int && k.Kind != keys.Float, math.IsInf(k.Min, -1) && math.IsInf(k.Max, 1):
		return ""
	case math.IsInf(k.Max, 1):
		return " (from " + canon.Text(k.Min) + ")"
	}
	return " (" + canon.Text(k.Min) + " to " + canon.Text(k.Max) + ")"
}

// MetricRows describes the results in every table.
func (c *Catalog) MetricRows() [][]string {
	rows := [][]string{{"metric", "table", "unit", "meaning"}}
	for _, table := range c.Tables {
		for _, column := range table.Columns {
			if column.Role == store.Metric || table.Name != canon.Runs && column.Name != canon.RunIDColumn {
				rows = append(rows, []string{column.Name, table.Name, column.Unit, column.Doc})
			}
		}
	}
	return rows
}
