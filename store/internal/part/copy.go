package part

import (
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// Continue gives a new part the rows of an earlier one. Full row groups are copied as bytes, so a part that
// grows by being written again and again costs little more than its last group each time.
func (w *Writer) Continue(earlier *File) error {
	groups, full := earlier.parquet.Metadata().RowGroups, 0
	if slices.EqualFunc(earlier.parquet.Schema().Fields(), w.columns, func(f parquet.Field, c Column) bool { return f.Name() == c.Name }) {
		for full < len(groups) && groups[full].NumRows*int64(len(w.columns)) >= groupValues {
			full++
		}
	}
	if full > 0 {
		last := groups[full-1].Columns[len(w.columns)-1].MetaData
		w.kept, w.shift, w.groups = groups[:full], last.DataPageOffset+last.TotalCompressedSize-int64(len(magic)), full
		copied, err := io.Copy(w.sink.out, io.NewSectionReader(earlier.file, int64(len(magic)), w.shift))
		w.sink.size += copied
		if err != nil {
			return err
		}
	}
	return w.copyFrom(earlier, full, nil)
}

// A Filter says which rows of a row group are wanted.
type Filter func(group int) ([]bool, error)

// Copy appends the rows of another part: all of them if filter is nil. It returns their number.
func (w *Writer) Copy(other *File, filter Filter) (rows int, err error) {
	before := w.written + w.rows
	err = w.copyFrom(other, 0, filter)
	return w.written - before, err
}

// only removes the values that are not wanted. If wanted is nil, all are.
func only(values []parquet.Value, wanted []bool) []parquet.Value {
	if wanted == nil {
		return values
	}
	kept := values[:0]
	for row, value := range values {
		if wanted[row] {
			kept = append(kept, value)
		}
	}
	return kept
}

func (w *Writer) copyFrom(other *File, first int, filter Filter) (err error) {
	if err := w.handOver(); err != nil {
		return err
	}
	var values []parquet.Value
	for group := first; group < other.Groups(); group++ {
		var wanted []bool
		if filter != nil {
			if wanted, err = filter(group); err != nil {
				return err
			}
		}
		for column, writer := range w.parquet.ColumnWriters() {
			if values, err = other.Read(group, w.columns[column].Name, values); err != nil {
				return err
			}
			for len(values) < other.Rows(group) {
				values = append(values, parquet.NullValue())
			}
			values = only(values, wanted)
			for i, value := range values {
				values[i] = inColumn(value, column)
			}
			for chunk := range slices.Chunk(values, 16*stagedRows) { // a page can end only between calls
				if _, err := writer.WriteRowValues(chunk); err != nil {
					return err
				}
			}
		}
		if err := w.count(len(values)); err != nil {
			return err
		}
	}
	return nil
}
