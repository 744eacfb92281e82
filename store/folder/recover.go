package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
	"manetsweep/store/internal/part"
)

const setAsideDir = "set-aside"

// The first release fills its files in place, under hidden names, and then renames them.
const hiddenSuffix = ".tmp"

func hidden(name string) string { return "." + name + hiddenSuffix }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// recoverHidden clears up after killed processes of the first release. It commits the batches that they
// had written in full, and removes their other hidden files, but not those of a shard that may be running.
func (f *Folder) recoverHidden() error {
	for _, dir := range append(f.study.TableNames(), ".") { // runs comes first, and decides for the whole batch
		entries, err := os.ReadDir(f.path(dir))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for _, entry := range entries {
			if !strings.HasSuffix(entry.Name(), hiddenSuffix) {
				continue
			}
			name := strings.TrimSuffix(entry.Name()[1:], hiddenSuffix)
			shard, _ := writerOf(strings.Replace(name, "new-", "new--", 1)) // what is not a part has no time in its name
			switch {
			case entry.Name() != hidden(name) || shard.Count == 0 || shard.besides(f.request.Shard):
			case dir == canon.Runs && strings.HasSuffix(name, part.Extension) && f.complete(name):
				err = f.publish(name)
			default:
				err = os.RemoveAll(f.path(dir, entry.Name()))
			}
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

// complete reports whether every part of a hidden batch was written to its end, with the columns that its
// table has now.
func (f *Folder) complete(name string) bool {
	return !slices.ContainsFunc(f.study.Tables, func(table store.Table) bool {
		file, err := part.OpenVerified(f.path(table.Name, hidden(name)))
		if errors.Is(err, fs.ErrNotExist) {
			file, err = part.OpenVerified(f.path(table.Name, name))
		}
		if err != nil {
			return true
		}
		defer file.Close()
		return !hasAll(file, table)
	})
}

// publish gives a hidden batch's parts their names. The rename in the runs table commits it.
func (f *Folder) publish(name string) error {
	for _, table := range slices.Backward(f.study.Tables) {
		target := f.path(table.Name, name)
		if err := claim.Rename(f.path(table.Name, hidden(name)), target); err != nil && !exists(target) {
			return err
		}
	}
	return nil
}

// orphans finds the parts whose runs are gone, and will be done again.
func (f *Folder) orphans(parts *part.Listing) (found []fault, err error) {
	known := map[string]bool{part.ColumnsOnly: true}
	for _, name := range slices.Concat(parts.Names, parts.Merge.Sources) {
		known[name] = true
	}
	for _, table := range f.study.Tables[1:] {
		names, err := part.List(f.request.Dir, table.Name)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if known[name] || f.ofSibling(name) || exists(f.path(canon.Runs, hidden(name))) || exists(f.path(canon.Runs, name)) {
				continue
			}
			known[name] = true
			found = append(found, fault{name, fmt.Errorf("%s has no part in the runs table", f.path(table.Name, name))})
		}
	}
	return found, nil
}

// setAside moves a part out of every table. It begins with runs, which undoes the commit.
func (f *Folder) setAside(faulty fault) error {
	if err := f.claim.Check(); err != nil { // or what looked like a fault may be a successor's commit
		return err
	}
	for _, table := range f.study.Tables {
		if err := f.moveAside(table.Name, faulty.part); err != nil {
			return err
		}
	}
	if errors.Is(faulty.cause, errRepeated) {
		f.warnf("%v; moved to %s", faulty.cause, f.path(setAsideDir))
	} else {
		f.warnf("%v; moved to %s, and any runs that it held count as missing", faulty.cause, f.path(setAsideDir))
	}
	return nil
}

func (f *Folder) moveAside(table, name string) error {
	source, target := f.path(table, name), f.path(setAsideDir, table+"-"+name+".damaged")
	if err := os.MkdirAll(f.path(setAsideDir), 0o777); err != nil {
		return err
	}
	if exists(target) {
		target += "-" + randomText()
	}
	if err := claim.Rename(source, target); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil // there was no such part, or another shard has moved it
}
