package claim

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A change is a folder in its claim, whose name begins with its state. Its process renames it from
// open to committed, and an evicting one from open to dropped: only one of them can succeed.
const (
	open      = "open-"
	committed = "committed-"
	dropped   = "dropped-"

	targetsFile = "targets"
)

// A Change puts some files into the folder: in their order, and in the end all or none.
type Change struct {
	held    *Held
	number  string
	targets []string
}

// Begin opens a change.
func (h *Held) Begin() (*Change, error) {
	h.changes++
	c := &Change{held: h, number: strconv.Itoa(h.changes)}
	return c, os.Mkdir(c.path(open), 0o777)
}

func (c *Change) path(state string) string { return c.held.path(state + c.number) }

// Stage returns the path at which to write and sync what is to become target, a path in the folder.
func (c *Change) Stage(target string) string {
	c.targets = append(c.targets, target)
	return filepath.Join(c.path(open), strconv.Itoa(len(c.targets)-1))
}

// Write stages a file with the given content.
func (c *Change) Write(target string, content io.Reader) error {
	return writeFile(c.Stage(target), content)
}

func writeFile(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if _, err = io.Copy(file, content); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Commit moves the staged files to their targets. If it is cut short, whoever evicts the claim moves the rest.
func (c *Change) Commit() error {
	if err := writeFile(filepath.Join(c.path(open), targetsFile), strings.NewReader(strings.Join(c.targets, "\x00"))); err != nil {
		return err
	}
	SyncDir(c.path(open))
	if err := Rename(c.path(open), c.path(committed)); err != nil {
		return err
	}
	return complete(c.held.root, c.path(committed))
}

// Discard drops the change, unless it has been committed.
func (c *Change) Discard() { _ = drop(c.path(open)) }

// complete moves what is left of a committed change.
func complete(root, change string) error {
	var text []byte
	err := unlessTaken(change, targetsFile, func(path string) (err error) {
		text, err = os.ReadFile(path)
		return err
	})
	if err != nil {
		return err
	}
	for i, target := range strings.FieldsFunc(string(text), func(r rune) bool { return r == 0 }) {
		if !filepath.IsLocal(target) {
			return fmt.Errorf("%s is damaged: it names %q", change, target)
		}
		target = filepath.Join(root, target)
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		err := unlessTaken(change, strconv.Itoa(i), func(path string) error { return Rename(path, target) })
		if err != nil {
			return err
		}
	}
	if err := os.RemoveAll(change); !gone(err) {
		return err
	}
	return nil
}

// unlessTaken uses a file of a change. It is no error if another process has taken the file away. But
// NFS also says that a file is gone when only its own handle is out of date, so the folder is asked too.
func unlessTaken(change, name string, use func(path string) error) (err error) {
	for range 5 {
		if err = use(filepath.Join(change, name)); !gone(err) {
			return err
		}
		entries, listErr := os.ReadDir(change)
		listed := slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return entry.Name() == name })
		if errors.Is(listErr, os.ErrNotExist) || listErr == nil && !listed {
			return nil
		}
	}
	return err
}

// drop removes anything but a committed change from a claim.
func drop(path string) error {
	if number, isOpen := strings.CutPrefix(filepath.Base(path), open); isOpen {
		from := path
		path = filepath.Join(filepath.Dir(path), dropped+number)
		if err := os.Rename(from, path); err != nil {
			return err
		}
	}
	return os.RemoveAll(path)
}

// Rename moves a file for good: later changes cannot reach the disk before it.
func Rename(from, to string) error {
	Step()
	if err := os.Rename(from, to); err != nil {
		return err
	}
	SyncDir(filepath.Dir(to))
	return nil
}

// SyncDir waits until a folder's names are on the disk.
func SyncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync() // some network file systems cannot, and keep the order anyway
		_ = dir.Close()
	}
}
