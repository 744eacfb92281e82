// Package draft replaces a file in one step, so that a write that fails leaves the older file whole.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// A File is written beside the file that it is to replace. A device or a pipe is written directly.
type File struct {
	file   *os.File
	path   string // as the user gave it
	target string // the file to replace; empty if it is written directly
	failed error  // the first error of a write
}

// Create begins a new version of a file. It follows a symbolic link, and keeps an older file's permissions.
func Create(path string) (*File, error) {
	older, err := os.Stat(path)
	if err == nil && !older.Mode().IsRegular() {
		file, err := os.Create(path)
		return &File{file: file, path: path}, err
	}
	f := &File{path: path, target: path}
	if older != nil {
		if f.target, err = writable(path); err != nil {
			return nil, err
		}
	}
	folder, _ := filepath.Split(f.target)
	f.file, err = os.OpenFile(fmt.Sprintf("%s.draft-%x", folder, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && older != nil {
		_ = f.file.Chmod(older.Mode().Perm()) // some file systems have no permissions
	}
	return f, f.named(err)
}

// writable returns where a path leads, unless the user has protected that file from writing.
func writable(path string) (string, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return "", err
	}
	_ = file.Close()
	return filepath.EvalSymlinks(path)
}

// named has an error speak of the user's file, and not of the draft.
func (f *File) named(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		failure.Path = f.path
	}
	return err
}

func (f *File) Write(content []byte) (int, error) {
	n, err := f.file.Write(content)
	f.failed = cmp.Or(f.failed, f.named(err))
	return n, err
}

// Commit puts the new version in place of the older one. If a write has failed, it removes the new version instead.
func (f *File) Commit() error {
	err := cmp.Or(f.failed, f.named(f.file.Close()))
	if f.target == "" {
		return err
	}
	if err == nil {
		err = os.Rename(f.file.Name(), f.target)
	}
	if err != nil {
		_ = os.Remove(f.file.Name())
	}
	return err
}

// WriteFile replaces a file's content.
func WriteFile(path string, content []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	_, _ = f.Write(content) // Commit reports the error
	return f.Commit()
}
