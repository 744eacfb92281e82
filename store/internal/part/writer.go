// Package part writes and reads one Parquet file of a table.
//
// A part has flat, nullable columns. Its footer holds a checksum of the whole file, so that damage
// anywhere is noticed, also where a reader would not stumble over it.
package part

import (
	"bufio"
	"errors"
	"math"
	"os"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"manetsweep/internal/canon"
)

const (
	// groupValues is the number of values in a row group, which a writer holds in memory.
	groupValues = 1 << 20
	// stagedRows are handed to Parquet together, a column at a time: its cost is mostly by the call.
	stagedRows = 64

	// A part is full at either of these sizes. Each commit writes a growing part anew, and its footer,
	// which grows with each row group, is held in memory by its writer and by every reader.
	fullBytes  = 32 << 20
	fullGroups = 64
)

// A Column has a name and a type: bool, int64, float64 or string.
type Column struct{ Name, Type string }

// A Writer fills one part. A value that is set stays for the following rows, until it is set again.
type Writer struct {
	Runs int // how many runs the part is for, with or without rows; see [File.Count]

	columns []Column
	file    *os.File
	sink    sink
	parquet *parquet.GenericWriter[any]
	row     []parquet.Value

	// A column is staged lazily, when its value changes, since most stay the same from row to row.
	staged [][]parquet.Value
	rows   int // appended since the last hand-over
	buffer [stagedRows]parquet.Value

	written         int // rows that have been handed over
	inGroup, groups int // values in the open row group, and the row groups before it

	kept  []format.RowGroup // copied as bytes from an earlier part
	shift int64             // their size
}

// Create begins a part at path, which must not exist.
func Create(path string, columns []Column) (*Writer, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	w := &Writer{columns: columns, file: file, row: make([]parquet.Value, len(columns)), staged: make([][]parquet.Value, len(columns))}
	w.sink = sink{out: bufio.NewWriterSize(file, 32<<10), size: int64(len(magic)), skip: len(magic)}
	_, _ = w.sink.out.WriteString(magic) // into the buffer
	w.parquet = parquet.NewGenericWriter[any](&w.sink, schema(columns),
		parquet.Compression(&parquet.Snappy),
		parquet.PageBufferSize(16<<10),
		parquet.WriteBufferSize(0),
		parquet.DataPageStatistics(false))
	for column := range columns {
		w.Set(column, nil)
	}
	return w, nil
}

// Set gives a column a bool, an int64, a float64, a string or, for nil, null.
func (w *Writer) Set(column int, value any) {
	switch value := value.(type) {
	case float64:
		w.SetFloat(column, value)
	case string:
		w.SetValue(column, parquet.ValueOf(canon.UTF8(value)))
	default:
		w.SetValue(column, parquet.ValueOf(value))
	}
}

// SetInt gives a column a whole number.
func (w *Writer) SetInt(column int, value int64) { w.SetValue(column, parquet.Int64Value(value)) }

// SetFloat gives a column a number. What is undefined or unlimited is stored as null.
func (w *Writer) SetFloat(column int, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		w.SetValue(column, parquet.NullValue())
	} else {
		w.SetValue(column, parquet.DoubleValue(value))
	}
}

// SetValue gives a column a value as [File.Read] returns it.
func (w *Writer) SetValue(column int, value parquet.Value) {
	if !value.IsNull() || !w.row[column].IsNull() {
		w.staged[column] = w.fill(w.staged[column], column)
	}
	w.row[column] = inColumn(value, column)
}

func inColumn(value parquet.Value, column int) parquet.Value {
	if value.IsNull() {
		return value.Level(0, 0, column)
	}
	return value.Level(0, 1, column)
}

// Value returns the value that a column has been given.
func (w *Writer) Value(column int) parquet.Value { return w.row[column] }

// fill repeats a column's present value for the rows that values lacks.
func (w *Writer) fill(values []parquet.Value, column int) []parquet.Value {
	for len(values) < w.rows {
		values = append(values, w.row[column])
	}
	return values
}

// Append adds a row with the values that are set.
func (w *Writer) Append() error {
	w.rows++
	if w.rows < stagedRows {
		return nil
	}
	return w.handOver()
}

func (w *Writer) handOver() error {
	if w.rows == 0 {
		return nil
	}
	for column, writer := range w.parquet.ColumnWriters() {
		values := append(w.buffer[:0], w.staged[column]...)
		if _, err := writer.WriteRowValues(w.fill(values, column)); err != nil {
			return err
		}
		w.staged[column] = w.staged[column][:0]
	}
	rows := w.rows
	w.rows = 0
	return w.count(rows)
}

// count ends the row group if the rows that were just written have filled it.
func (w *Writer) count(rows int) error {
	w.written += rows
	w.inGroup += rows * len(w.row)
	if w.inGroup < groupValues {
		return nil
	}
	w.inGroup, w.groups = 0, w.groups+1
	return w.parquet.Flush()
}

// Full reports that the part should grow no further.
func (w *Writer) Full() bool { return full(w.sink.size, w.groups) }

func full(size int64, groups int) bool { return size >= fullBytes || groups >= fullGroups }

// Close ends the part and waits until it is on the disk.
func (w *Writer) Close() error {
	err := w.end()
	if err == nil {
		err = seal(w.file)
	}
	if err == nil {
		err = w.file.Sync()
	}
	return errors.Join(err, w.file.Close())
}

func (w *Writer) end() error {
	if err := w.handOver(); err != nil {
		return err
	}
	if err := w.parquet.Flush(); err != nil {
		return err
	}
	w.sink.ended = true
	if err := w.parquet.Close(); err != nil {
		return err
	}
	text, err := footer(*w.parquet.File().Metadata(), w.kept, w.shift, w.Runs)
	if err != nil {
		return err
	}
	_, _ = w.sink.out.Write(text) // Flush returns the error
	return w.sink.out.Flush()
}

// Discard removes a part that was not finished.
func (w *Writer) Discard() {
	_ = w.file.Close()
	_ = os.Remove(w.file.Name())
}

var nodes = map[string]parquet.Node{
	"bool":    parquet.Leaf(parquet.BooleanType),
	"int64":   parquet.Int(64),
	"float64": parquet.Leaf(parquet.DoubleType),
	"string":  parquet.String(),
}

// An orderedGroup keeps its columns in the order given, where a [parquet.Group] sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func schema(columns []Column) *parquet.Schema {
	root := orderedGroup{Group: parquet.Group{}}
	for _, column := range columns {
		node := parquet.Optional(nodes[column.Type])
		root.Group[column.Name] = node
		root.fields = append(root.fields, parquet.Group{column.Name: node}.Fields()...)
	}
	return parquet.NewSchema("sweep", root)
}
