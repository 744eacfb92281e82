package textfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Find returns path if it exists, or else the one existing path that differs from it only in
// letter case, as names from Windows and macOS do. If there is none, the error wraps
// [fs.ErrNotExist].
func Find(path string) (string, error) {
	_, err := os.Stat(path)
	if err == nil {
		return path, nil
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return "", named(path, err)
	}
	switch found := spellings(filepath.Clean(path)); len(found) {
	case 0:
		return "", named(path, err)
	case 1:
		return found[0], nil
	default:
		return "", fmt.Errorf("%s: could be %s; write the name in its exact letter case", path, strings.Join(found, " or "))
	}
}

func spellings(path string) (found []string) {
	if _, err := os.Stat(path); err == nil {
		return []string{path}
	}
	parent, name := filepath.Dir(path), norm.NFC.String(filepath.Base(path))
	if parent == path {
		return nil
	}
	for _, folder := range spellings(parent) {
		entries, _ := os.ReadDir(folder) // a folder that cannot be listed offers no match
		for _, entry := range entries {
			if strings.EqualFold(norm.NFC.String(entry.Name()), name) {
				found = append(found, filepath.Join(folder, entry.Name()))
			}
		}
	}
	return found
}
