package folder

import (
	"iter"
	"slices"

	"manetsweep/store"
	"manetsweep/store/internal/part"
)

// Rows takes a run's rows in one table. Columns are numbered as in [Folder.Tables]. A column is null
// until it is set, and then keeps its value, also from run to run. The folder itself sets run_id,
// replication and the keys.
type Rows struct {
	part *part.Writer
	err  error
}

// SetInt sets a column of the type [store.Int].
func (r *Rows) SetInt(column int, value int64) { r.part.SetInt(column, value) }

// SetFloat sets a column of the type [store.Float]. NaN or an infinity sets a column of any type to null.
func (r *Rows) SetFloat(column int, value float64) { r.part.SetFloat(column, value) }

// SetString sets a column of the type [store.String].
func (r *Rows) SetString(column int, value string) { r.part.Set(column, value) }

// Append adds a row with the values that are set. [Folder.Add] returns its error.
func (r *Rows) Append() {
	if r.err == nil {
		r.err = r.part.Append()
	}
}

// Fail has [Folder.Add] return err, unless it is nil, so that a run is not stored with rows missing.
func (r *Rows) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func position(table store.Table, name string) int {
	return slices.IndexFunc(table.Columns, func(c store.Column) bool { return c.Name == name })
}

func createPart(path string, table store.Table) (*part.Writer, error) {
	columns := make([]part.Column, len(table.Columns))
	for i, column := range table.Columns {
		columns[i] = part.Column{Name: column.Name, Type: string(column.Type)}
	}
	return part.Create(path, columns)
}

// keyColumns gives the column of each key in a table.
type keyColumns map[string]int

func newKeyColumns(table store.Table) keyColumns {
	columns := keyColumns{}
	for i, column := range table.Columns {
		if column.Role == store.Key {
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
	k.change(writer, settings)
}

func (k keyColumns) change(writer *part.Writer, settings iter.Seq2[string, any]) {
	for key, value := range settings {
		if column, ok := k[key]; ok {
			writer.Set(column, value)
		}
	}
}
