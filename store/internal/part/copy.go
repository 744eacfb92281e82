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
	return w.copyFrom(earlier, full)
}

// Copy appends the rows of another part.
func (w *Writer) Copy(other *File) error { return w.copyFrom(other, 0) }

func (w *Writer) copyFrom(other *File, first int) (err error) {
	if err := w.handOver(); err != nil {
		return err
	}
	var values []parquet.Value
	for group := first; group < other.Groups(); group++ {
		rows := other.Rows(group)
		for column, writer := range w.parquet.ColumnWriters() {
			if values, err = other.Read(group, w.columns[column].Name, values); err != nil {
				return err
			}
			for len(values) < rows {
				values = append(values, parquet.NullValue())
			}
			for i, value := range values {
				values[i] = inColumn(value, column)
			}
			for chunk := range slices.Chunk(values, 16*stagedRows) { // a page can end only between calls
				if _, err := writer.WriteRowValues(chunk); err != nil {
					return err
				}
			}
		}
		if err := w.count(rows); err != nil {
			return err
		}
	}
	return nil
}
