package part

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"manetsweep/internal/canon"
)

// Extension ends the name of every part that readers see.
const Extension = ".parquet"

// ColumnsOnly names each table's part without rows. It lets readers open a table before the first
// commit. It also sorts first, and pandas and DuckDB take a table's columns from its first part.
const ColumnsOnly = "columns" + Extension

// List returns the sorted names of the parts in a table's folder. Like pyarrow, it passes over
// names that begin with a dot or an underscore.
func List(dir, table string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(dir, table))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, Extension) && name[0] != '.' && name[0] != '_' {
			names = append(names, name)
		}
	}
	return slices.Compact(names), nil // a part that was replaced meanwhile can come twice
}

// MergeFile holds a folder's latest [Merge].
const MergeFile = ".merge.json"

// A Merge replaces some parts by one. It counts from the moment that it is recorded, when the new part
// waits in each table under a hidden name. It is over when that of the runs table has its own name.
type Merge struct {
	Part    string   `json:"part"`
	Sources []string `json:"sources"`
}

// WaitingSuffix ends the hidden name of a merged part.
const WaitingSuffix = ".merged"

// Waiting returns the hidden name of the new part.
func (m Merge) Waiting() string { return "." + m.Part + WaitingSuffix }

func lastMerge(dir string) (m Merge, err error) {
	refresh(dir)
	path := filepath.Join(dir, MergeFile)
	var text []byte
	if err = Retry(func() error { text, err = os.ReadFile(path); return err }); errors.Is(err, fs.ErrNotExist) {
		return m, nil
	} else if err != nil {
		return m, err
	}
	err = json.Unmarshal(text, &m)
	if err != nil || slices.ContainsFunc(append(m.Sources, m.Part), func(name string) bool { return filepath.Base(name) != name }) {
		return Merge{}, fmt.Errorf("%s is damaged; delete it, and run the grid again", path)
	}
	return m, nil
}

// refresh makes an NFS client forget what it has cached of a folder, if that has changed.
func refresh(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = file.Close()
	}
}

// Retry calls read again if a file was replaced under it, which NFS does not hide from its readers.
func Retry(read func() error) error {
	for range 4 {
		if err := read(); !errors.Is(err, syscall.ESTALE) {
			return err
		}
	}
	return read()
}

// A Listing names the parts that count: a part of any table does once the runs table has one of the
// same name. What was read through it holds only if it is not stale afterwards.
type Listing struct {
	Dir   string
	Names []string

	Merge   Merge
	Merging bool // Merge is not over
}

// Committed lists the parts of a folder as they are when any merge is over.
func Committed(dir string) (*Listing, error) {
	merge, err := lastMerge(dir)
	if err != nil {
		return nil, err
	}
	l := &Listing{Dir: dir, Merge: merge}
	if merge.Part != "" {
		refresh(filepath.Join(dir, canon.Runs))
		_, err := os.Stat(filepath.Join(dir, canon.Runs, merge.Waiting()))
		l.Merging = err == nil
	}
	if l.Names, err = List(dir, canon.Runs); err != nil {
		return nil, err
	}
	left := map[string]bool{ColumnsOnly: true}
	if l.Merging {
		l.Names = slices.Compact(slices.Sorted(slices.Values(append(l.Names, merge.Part))))
		for _, name := range merge.Sources {
			left[name] = true
		}
	}
	l.Names = slices.DeleteFunc(l.Names, func(name string) bool { return left[name] })
	return l, nil
}

// Stale reports whether another merge has begun since the listing was made.
func (l *Listing) Stale() bool {
	merge, err := lastMerge(l.Dir)
	return err == nil && merge.Part != l.Merge.Part
}

// Replaced reports whether the latest merge has replaced a part. If it is still listed, it is left from
// an earlier copy of the folder.
func (l *Listing) Replaced(name string) bool { return slices.Contains(l.Merge.Sources, name) }

// Path returns where a listed part is, or is about to be.
func (l *Listing) Path(table, name string) string { return filepath.Join(l.Dir, table, name) }

// At calls use with the path of a listed part, and returns its result.
func At[T any](l *Listing, table, name string, use func(path string) (T, error)) (T, error) {
	if l.Merging && name == l.Merge.Part {
		if result, err := use(l.Path(table, l.Merge.Waiting())); !errors.Is(err, fs.ErrNotExist) {
			return result, err
		}
	}
	return use(l.Path(table, name))
}
