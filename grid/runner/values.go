package runner

import (
	"maps"
	"math"
	"reflect"

	"manetsweep/grid"
	"manetsweep/internal/canon"
	"manetsweep/kernel"
	"manetsweep/store"
)

// Row returns what [Run] would store of a result in the runs table. It has a value for each column of that
// table in the grid's Study: a bool, an int64, a float64, a string, or nil for null.
//
// Deprecated: only sweep itself needs this.
func Row(g *grid.Grid, point, replication int, result *kernel.Result) []any {
	table := g.Study.Tables[0]
	row := make([]any, len(table.Columns))
	settings := maps.Collect(g.Settings(point))
	if varying := g.Varying(point, replication); varying != nil {
		maps.Insert(settings, varying)
	}
	identity := map[string]any{
		canon.RunIDColumn:       g.Study.RunID(point, replication),
		canon.ReplicationColumn: int64(replication),
		canon.DigestColumn:      canon.DigestText(result.Digest),
		canon.ProgramColumn:     g.Study.Builds[0].Hash,
	}
	for i, column := range table.Columns {
		switch column.Role {
		case store.Identity:
			row[i] = identity[column.Name]
		case store.Key:
			row[i] = cell(column, settings[column.Key])
		}
	}
	fields := newLayout(g, table)
	for _, metric := range fields.metrics {
		row[metric.column] = cell(table.Columns[metric.column], reflect.ValueOf(result).Elem().Field(metric.field).Interface())
	}
	own := fields.own
	own.moveTo(nil, point, result.Metrics)
	for i, column := range own.columns {
		if column >= 0 {
			row[column] = cell(table.Columns[column], result.Metrics[i].Value)
		}
	}
	return row
}

// cell returns a value as its column holds it.
func cell(column store.Column, value any) any {
	number, isFloat := value.(float64)
	switch {
	case !isFloat:
		return value
	case math.IsNaN(number) || math.IsInf(number, 0):
		return nil
	case column.Type == store.Int:
		return int64(number)
	}
	return number
}
