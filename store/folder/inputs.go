package folder

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"manetsweep/internal/canon"
	"manetsweep/internal/textfile"
	"manetsweep/store"
)

// inputs finds a study's scenario files by key and name, and by key and content.
type inputs struct{ byName, byContent map[[2]string]*store.File }

func inputsOf(d *store.Description) inputs {
	in := inputs{map[[2]string]*store.File{}, map[[2]string]*store.File{}}
	for i := range slices.Backward(d.Files) { // the first of a content counts
		file := &d.Files[i]
		in.byName[[2]string{file.Key, file.Name}], in.byContent[[2]string{file.Key, file.Content}] = file, file
	}
	return in
}

func (in inputs) named(key, name string) *store.File { return in.byName[[2]string{key, name}] }

// like returns the file that says the same as one of another study, or nil.
func (in inputs) like(file *store.File) *store.File {
	return in.byContent[[2]string{file.Key, file.Content}]
}

// storedNames returns a function that gives the name under which stored knows the content of one of
// wanted's scenario files. It returns any other value of any key as it is.
func storedNames(stored, wanted *store.Description) func(key, value string) string {
	old, given := inputsOf(stored), inputsOf(wanted)
	return func(key, value string) string {
		if file := given.named(key, value); file != nil && old.like(file) != nil {
			return old.like(file).Name
		}
		return value
	}
}

// inUTF8 returns a study with its files' names as they can be stored.
func inUTF8(d store.Description) *store.Description {
	if !slices.ContainsFunc(d.Files, func(file store.File) bool { return canon.UTF8(file.Name) != file.Name }) {
		return &d
	}
	all := func(names []string) (stored []string) {
		for _, name := range names {
			stored = append(stored, canon.UTF8(name))
		}
		return stored
	}
	d.Files, d.Settings, d.Points = slices.Clone(d.Files), slices.Clone(d.Settings), slices.Clone(d.Points)
	for i, file := range d.Files {
		d.Files[i].Name = canon.UTF8(file.Name)
	}
	for i, setting := range d.Settings {
		d.Settings[i].Values = all(setting.Values)
	}
	for i, point := range d.Points {
		d.Points[i].Values = all(point.Values)
	}
	return &d
}

// sameSets compares the sets of files beyond the first of each, which alone counts in a run_id.
func sameSets(stored, wanted *store.Description) error {
	old := inputsOf(stored)
	for _, set := range wanted.Files {
		was := old.like(&set)
		if was == nil {
			continue
		}
		for k, file := range set.Members[:min(len(set.Members), len(was.Members))] {
			if file.Content != was.Members[k].Content {
				return fmt.Errorf("%s: replication %d of %s takes %s there, and %s in this grid, which says something else",
					set.Key, k, set.Name, was.Members[k].Copy, filepath.Base(file.Copy))
			}
		}
	}
	return nil
}

// extendFiles returns wanted's files, under the names that stored rows already use. A set keeps the
// copies that it has, as its name would find any second copy too.
func extendFiles(stored, wanted *store.Description) ([]store.File, error) {
	old, files, contents := inputsOf(stored), slices.Clone(wanted.Files), map[[2]string]string{}
	for i := range files {
		file := &files[i]
		if was := old.like(file); was != nil {
			file.Name = was.Name
			file.Members = slices.Concat(was.Members, file.Members[min(len(was.Members), len(file.Members)):])
		}
		name := [2]string{file.Key, file.Name}
		if content, taken := contents[name]; taken && content != file.Content {
			return nil, fmt.Errorf("%s: the name %s stands for other content there", file.Key, file.Name)
		}
		contents[name] = file.Content
	}
	return files, nil
}

// singleFiles lists a study's files, with the members of each set in its place.
func singleFiles(d *store.Description) (files []store.File) {
	for _, file := range d.Files {
		files = append(files, file.Members...)
		if file.Members == nil {
			files = append(files, file)
		}
	}
	return files
}

// copyInputs stores the scenario files that the folder lacks.
func (f *Folder) copyInputs() error {
	kept := map[string]bool{}
	for _, file := range singleFiles(f.study) {
		kept[file.Copy] = true
	}
	for _, file := range singleFiles(f.request.Study) {
		if !kept[file.Copy] {
			continue // the folder has the same content under another name, or does not need it yet
		}
		for i, source := range file.Sources {
			target := filepath.Join(filepath.Dir(file.Copy), canon.UTF8(filepath.Base(source)))
			if file.Copies != nil {
				target = filepath.FromSlash(file.Copies[i])
			}
			if exists(f.path(target)) {
				continue
			}
			original, err := os.Open(source)
			if err != nil {
				return err
			}
			var content io.Reader = original
			if file.Sums != nil {
				content = textfile.Unchanged(original, file.Sums[i])
			}
			if err := errors.Join(f.replace(target, content), original.Close()); err != nil {
				return err
			}
		}
	}
	return nil
}
