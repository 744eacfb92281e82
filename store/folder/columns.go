package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/parquet-go/parquet-go"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/part"
)

// tablesReady reports whether [Folder.ensureColumns] has nothing to do for a study.
func (f *Folder) tablesReady(d *store.Description) bool {
	return !slices.ContainsFunc(d.Tables, func(table store.Table) bool {
		file, err := part.OpenVerified(f.path(table.Name, part.ColumnsOnly))
		if err != nil {
			return true
		}
		defer file.Close()
		return !hasAll(file, table)
	})
}

// ensureColumns gives every part of a table all of its columns. Parts lack some when a program with
// more keys, protocols or metrics has extended the study.
//
// Pandas and DuckDB want each part to have at least the columns of the first. So the part without
// rows, which is the first, is replaced last, and thereby also marks the work as done.
func (f *Folder) ensureColumns(table store.Table) error {
	if !exists(f.path(table.Name)) {
		return f.createTable(table)
	}
	first := f.path(table.Name, part.ColumnsOnly)
	file, err := part.OpenVerified(first)
	if part.Damaged(err) {
		f.warnf("%v; moved to %s, and written again", err, f.path(setAsideDir))
		err = f.moveAside(table.Name, part.ColumnsOnly)
	} else if err == nil {
		defer file.Close()
		if hasAll(file, table) {
			return nil
		}
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	names, err := part.List(f.request.Dir, table.Name)
	if err != nil {
		return err
	}
	for _, name := range slices.Backward(names) {
		if name == part.ColumnsOnly {
			continue
		}
		if err := f.widen(table, name); err != nil {
			return err
		}
	}
	return f.install(filepath.Join(table.Name, part.ColumnsOnly), func(temporary string) error { return writePart(temporary, table, noRows) })
}

// createTable lets a table's folder appear with its first part in it, as DuckDB refuses an empty one.
func (f *Folder) createTable(table store.Table) error {
	return f.install(table.Name, func(temporary string) error {
		if err := os.Mkdir(temporary, 0o777); err != nil {
			return err
		}
		return writePart(filepath.Join(temporary, part.ColumnsOnly), table, noRows)
	})
}

func noRows(*part.Writer) error { return nil }

func hasAll(file *part.File, table store.Table) bool {
	return !slices.ContainsFunc(table.Columns, func(column store.Column) bool { return !file.Has(column.Name) })
}

func writePart(path string, table store.Table, fill func(*part.Writer) error) error {
	writer, err := createPart(path, table)
	if err != nil {
		return err
	}
	if err := fill(writer); err != nil {
		writer.Discard()
		return err
	}
	return writer.Close()
}

// widen replaces a part by one with the same values and the columns that it lacked. A new key has
// the value that the run in effect had, its default. A new metric is null.
func (f *Folder) widen(table store.Table, name string) error {
	path := f.path(table.Name, name)
	file, err := part.OpenVerified(path)
	if err == nil {
		defer file.Close()
		if hasAll(file, table) {
			return nil
		}
		err = f.install(filepath.Join(table.Name, name), func(temporary string) error {
			return writePart(temporary, table, func(writer *part.Writer) error { return f.copyRows(file, table, writer) })
		})
	}
	if part.Damaged(err) {
		return f.setAside(fault{name, err})
	}
	return err
}

func (f *Folder) copyRows(file *part.File, table store.Table, writer *part.Writer) error {
	writer.Runs = file.Count
	keys := newKeyColumns(table)
	gainsKeys := slices.ContainsFunc(table.Columns, func(c store.Column) bool { return c.Role == store.Key && !file.Has(c.Name) })
	columns := make([][]parquet.Value, len(table.Columns))
	for group := range file.Groups() {
		owners, err := file.Runs(group, f.index)
		if err != nil {
			return err
		}
		for i, column := range table.Columns {
			if columns[i], err = file.Read(group, column.Name, columns[i]); err != nil {
				return err
			}
		}
		for row, run := range owners {
			if gainsKeys && (row == 0 || run.Point != owners[row-1].Point) {
				settings := f.settings(run.Point)
				if settings == nil {
					return fmt.Errorf("an extension of %s was interrupted: run its whole grid, %s, first", f.request.Dir, f.path(canon.GridFile))
				}
				keys.set(writer, settings)
			}
			for i, values := range columns {
				if len(values) > 0 {
					writer.SetValue(i, values[row])
				} else if table.Columns[i].Role != store.Key {
					writer.Set(i, nil)
				}
			}
			if err := writer.Append(); err != nil {
				return err
			}
		}
	}
	return nil
}
