package folder

import (
	"iter"
	"math"
	"reflect"
	"slices"

	"manetsweep/internal/catalog"
	"manetsweep/internal/part"
	"manetsweep/internal/study"
	"manetsweep/kernel"
)

// keyColumns gives the column of each key in a table.
type keyColumns map[string]int

func newKeyColumns(table study.Table) keyColumns {
	columns := keyColumns{}
	for i, column := range table.Columns {
		if column.Role == study.Key {
			columns[column.Key] = i
		}
	}
	return columns
}

// set fills in a point's settings, and null for the keys that do not apply to it.
func (k keyColumns) set(writer *part.Writer, settings iter.Seq2[string, any]) {
	for _, column := range k {
		writer.Set(column, nil)
	}
	for key, value := range settings {
		if column, ok := k[key]; ok {
			writer.Set(column, value)
		}
	}
}

// A layout takes the fields of a result to the columns of one stored table. It goes by name, as the
// folder may come from a release with other columns.
type layout struct {
	table   study.Table
	rows    []int // the field of a result that holds the table's rows; nil for the runs table
	metrics []struct{ field, column int }
	keys    keyColumns

	runID, replication, digest int
}

func newLayout(table study.Table) *layout {
	position := func(name string) int {
		return slices.IndexFunc(table.Columns, func(c study.Column) bool { return c.Name == name })
	}
	l := &layout{table: table, keys: newKeyColumns(table),
		runID: position(study.RunIDColumn), replication: position(study.ReplicationColumn), digest: position(study.DigestColumn)}
	row := reflect.TypeFor[kernel.Result]()
	for _, detail := range catalog.Details {
		if field, _ := reflect.TypeFor[kernel.Result]().FieldByName(detail.Field); detail.Table == table.Name {
			l.rows, row = field.Index, field.Type.Elem()
		}
	}
	for field := range row.Fields() {
		if column := position(field.Tag.Get("column")); column >= 0 {
			l.metrics = append(l.metrics, struct{ field, column int }{field.Index[0], column})
		}
	}
	return l
}

// write appends the rows that a run has in the table.
func (l *layout) write(writer *part.Writer, runID string, replication int, result *kernel.Result) error {
	writer.Set(l.runID, runID)
	whole := reflect.ValueOf(result).Elem()
	if l.rows == nil {
		writer.SetInt(l.replication, int64(replication))
		writer.Set(l.digest, study.DigestText(result.Digest))
		return l.writeRow(writer, whole)
	}
	rows := whole.FieldByIndex(l.rows)
	for i := range rows.Len() {
		if err := l.writeRow(writer, rows.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) writeRow(writer *part.Writer, row reflect.Value) error {
	for _, metric := range l.metrics {
		if field := row.Field(metric.field); field.CanInt() {
			writer.SetInt(metric.column, field.Int())
		} else {
			writer.SetFloat(metric.column, field.Float())
		}
	}
	return writer.Append()
}

// metric returns the value that a column of the runs table has for a result: NaN for null.
func (l *layout) metric(result *kernel.Result, column string) float64 {
	for _, metric := range l.metrics {
		if l.table.Columns[metric.column].Name != column {
			continue
		}
		if field := reflect.ValueOf(result).Elem().Field(metric.field); field.CanInt() {
			return float64(field.Int())
		} else if !math.IsInf(field.Float(), 0) {
			return field.Float()
		}
	}
	return math.NaN()
}
