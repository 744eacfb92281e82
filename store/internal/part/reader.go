package part

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"github.com/parquet-go/parquet-go"

	"manetsweep/internal/canon"
	"manetsweep/store/internal/runs"
)

// A File is a part that is open for reading.
type File struct {
	// Count is the number of runs that a verified part is for, and 0 if it does not say. Parts of one
	// name have the same, unless a commit is under way or they were copied at different times.
	Count int

	file    *os.File
	parquet *parquet.File
}

// OpenVerified opens a part if it passes [Verify].
func OpenVerified(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{file: file}
	if f.Count, err = verify(file); err != nil {
		f.Close()
		return nil, err
	}
	return f.readFooter()
}

// Open reads the footer of a part that is known to be sound.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return (&File{file: file}).readFooter()
}

func (f *File) readFooter() (*File, error) {
	file := f.file
	info, err := file.Stat()
	if err == nil {
		f.parquet, err = parquet.OpenFile(file, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	}
	if err != nil {
		file.Close()
		return nil, f.blame(err)
	}
	return f, nil
}

// blame puts an error down to the part's content, unless it came from the file system.
func (f *File) blame(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	return &Damage{f.file.Name(), err}
}

// Close releases the file.
func (f *File) Close() { _ = f.file.Close() }

// Groups returns the number of row groups.
func (f *File) Groups() int { return len(f.parquet.RowGroups()) }

// Rows returns the number of rows in a row group.
func (f *File) Rows(group int) int { return int(f.parquet.RowGroups()[group].NumRows()) }

// Full reports that the part should grow no further.
func (f *File) Full() bool { return full(f.parquet.Size(), f.Groups()) }

// Has reports whether the part has a column.
func (f *File) Has(column string) bool {
	_, ok := f.parquet.Schema().Lookup(column)
	return ok
}

// Read returns one column of a row group, in buffer's memory if that suffices. The result is empty
// if every value is null, or the part lacks the column.
func (f *File) Read(group int, column string, buffer []parquet.Value) ([]parquet.Value, error) {
	leaf, ok := f.parquet.Schema().Lookup(column)
	if !ok {
		return buffer[:0], nil
	}
	chunk := f.parquet.RowGroups()[group].ColumnChunks()[leaf.ColumnIndex].(*parquet.FileColumnChunk)
	if chunk.NullCount() == chunk.NumValues() {
		return buffer[:0], nil
	}
	values := slices.Grow(buffer[:0], int(chunk.NumValues()))[:chunk.NumValues()]
	pages := chunk.Pages()
	defer pages.Close()
	for rest := values; len(rest) > 0; {
		page, err := pages.ReadPage()
		if err != nil {
			return nil, f.blame(err)
		}
		n, err := page.Values().ReadValues(rest)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, f.blame(err)
		}
		if chunk.Type().Kind() == parquet.ByteArray {
			detach(rest[:n])
		}
		parquet.Release(page)
		rest = rest[n:]
	}
	return values, nil
}

// detach copies strings out of their page, once for each run of equal ones.
func detach(values []parquet.Value) {
	for i, value := range values {
		if i > 0 && value.Kind() == values[i-1].Kind() && bytes.Equal(value.ByteArray(), values[i-1].ByteArray()) {
			values[i] = values[i-1]
		} else {
			values[i] = value.Clone()
		}
	}
}

// IDs returns the run_id of each row of a row group.
func (f *File) IDs(group int) ([]parquet.Value, error) {
	ids, err := f.Read(group, canon.RunIDColumn, nil)
	if err == nil && len(ids) != f.Rows(group) {
		return nil, f.blame(errors.New("it has no run_id column"))
	}
	return ids, err
}

// Stranger returns the error for a run that the part should not hold.
func (f *File) Stranger(id parquet.Value) error {
	return f.blame(fmt.Errorf("run %s is not of this study", id))
}

// Runs returns the run that each row of a row group belongs to.
func (f *File) Runs(group int, index runs.Index) ([]runs.Run, error) {
	ids, err := f.IDs(group)
	if err != nil {
		return nil, err
	}
	found := make([]runs.Run, len(ids))
	for row, id := range ids {
		var known bool
		found[row], known = index.Run(string(id.ByteArray()))
		if !known {
			return nil, f.Stranger(id)
		}
	}
	return found, nil
}

// Number returns a numeric value as a float, and NaN for null.
func Number(value parquet.Value) float64 {
	switch value.Kind() {
	case parquet.Int64:
		return float64(value.Int64())
	case parquet.Double:
		return value.Double()
	}
	return math.NaN()
}
