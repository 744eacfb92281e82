package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"manetsweep/internal/canon"
	"manetsweep/internal/formula"
	"manetsweep/store"
)

// A reading is an expression, and the columns that it reads.
type reading struct {
	*formula.Formula
	columns []store.Column
}

func compile(text string, columns []store.Column, want formula.Kind) (*reading, error) {
	variables := make([]formula.Variable, len(columns))
	for i, column := range columns {
		variables[i] = formula.Variable{Name: cmp.Or(column.Key, column.Name), Kind: kindOf(column)}
	}
	compiled, err := formula.Compile(text, variables, want)
	if err != nil {
		return nil, err
	}
	r := &reading{Formula: compiled}
	for _, used := range compiled.Uses {
		r.columns = append(r.columns, columns[used])
	}
	return r, nil
}

func kindOf(column store.Column) formula.Kind {
	switch column.Type {
	case store.String:
		return formula.Text
	case store.Bool:
		return formula.Truth
	}
	return formula.Number
}

// scan calls visit for each row of a table, by point and then by replication, with the values of
// some metrics: NaN for null. The values are valid during the call.
func (s *Study) scan(table string, metrics []string, visit func(point, replication int, values []float64)) error {
	columns, evaluate := s.evaluator(metrics)
	return s.rows(table, columns, func(point, replication int, row []formula.Value) { visit(point, replication, evaluate(row)) })
}

// evaluator returns the columns that some metrics read, and the function that computes the metrics from a row
// of those. Its result is valid until its next call.
func (s *Study) evaluator(metrics []string) (columns []string, evaluate func(row []formula.Value) []float64) {
	starts, formulas := make([]int, len(metrics)), make([]*reading, len(metrics))
	for i, metric := range metrics {
		starts[i], formulas[i] = len(columns), s.formulas[metric]
		if formulas[i] == nil {
			columns = append(columns, metric)
		} else {
			columns = append(columns, columnNames(formulas[i].columns)...)
		}
	}
	values := make([]float64, len(metrics))
	return columns, func(row []formula.Value) []float64 {
		for i, start := range starts {
			if formulas[i] == nil {
				values[i] = row[start].Number
				continue
			}
			values[i] = formulas[i].Eval(row[start:]).Number
			if math.IsInf(values[i], 0) {
				values[i] = math.NaN() // it has no place in a mean
			}
		}
		return values
	}
}

// rows is like [Study.scan], for columns of any type.
func (s *Selection) rows(table string, columns []string, visit func(point, replication int, values []formula.Value)) error {
	values := make([]formula.Value, len(columns))
	for batch, err := range s.stored.Scan(table, slices.Concat([]string{canon.RunIDColumn}, columns)...) {
		if err != nil {
			return err
		}
		ids, isText := batch.Column(0).(*array.String)
		if !isText {
			return fmt.Errorf("the description of %s is damaged: run_id is not text", s.stored.Dir)
		}
		for row := range ids.Len() {
			stored, replication, _ := s.stored.Locate(ids.Value(row)) // the store refuses others' runs
			if s.numbers[stored] == Absent {
				continue
			}
			for i, column := range batch.Columns()[1:] {
				values[i] = valueAt(column, row)
			}
			visit(s.numbers[stored], replication, values)
		}
	}
	return nil
}

func valueAt(column arrow.Array, row int) formula.Value {
	if column.IsValid(row) {
		switch column := column.(type) {
		case *array.Float64:
			return formula.Value{Number: column.Value(row)}
		case *array.Int64:
			return formula.Value{Number: float64(column.Value(row))}
		case *array.Boolean:
			return formula.Bool(column.Value(row))
		case *array.String:
			return formula.Value{Text: column.Value(row)}
		}
	}
	return formula.Null()
}
