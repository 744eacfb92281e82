package results

import (
	"fmt"
	"math"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// scan calls visit for each row of a table, by point and then by replication, with the values of
// some numeric columns: NaN for null. The values are valid during the call.
func (s *Study) scan(table string, columns []string, visit func(point, replication int, values []float64)) error {
	values := make([]float64, len(columns))
	for batch, err := range s.Stored.Scan(table, append([]string{"run_id"}, columns...)...) {
		if err != nil {
			return err
		}
		ids, isText := batch.Column(0).(*array.String)
		if !isText {
			return fmt.Errorf("the description of %s is damaged: run_id is not text", s.Stored.Dir)
		}
		for row := range ids.Len() {
			for i, column := range batch.Columns()[1:] {
				values[i] = numberAt(column, row)
			}
			point, replication, _ := s.Stored.Locate(ids.Value(row)) // the store refuses others' runs
			visit(point, replication, values)
		}
	}
	return nil
}

func numberAt(column arrow.Array, row int) float64 {
	switch column := column.(type) {
	case *array.Float64:
		if column.IsValid(row) {
			return column.Value(row)
		}
	case *array.Int64:
		if column.IsValid(row) {
			return float64(column.Value(row))
		}
	}
	return math.NaN()
}
