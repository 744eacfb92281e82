package grid

import (
	"crypto/sha256"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/internal/realpath"
	"manetsweep/internal/textfile"
	"manetsweep/kernel/scenario"
	"manetsweep/store"
)

// readNodeFiles reads the files of mobility.node_files, which together are one movement.
//
// Their copies keep their paths below the first *, so that the same pattern finds them in the results folder,
// in the same order and with the same names for the nodes.
func (g *Grid) readNodeFiles(r reading) (*input, error) {
	folder, pattern, sources := g.match(r.name)
	if len(sources) == 0 {
		return nil, fmt.Errorf("%s: no file has such a name", g.locate(r.name))
	}
	file := &parsed{source: r.name, extents: map[*scenario.Movement][]any{}}
	names := make([]string, len(sources))
	for i, source := range sources {
		name, err := filepath.Rel(realpath.Clean(folder), source)
		if err != nil || !filepath.IsLocal(name) || strings.Contains(pattern, "../") {
			return nil, fmt.Errorf("%s: .. cannot follow a *", r.name)
		}
		names[i], file.sums = filepath.ToSlash(name), append(file.sums, textfile.Sum(source))
	}
	var err error
	file.File, err = g.loader.LoadNodeFiles(realpath.Clean(folder), names, &scenario.Mobility{NodeFiles: r.name, Columns: r.columns, TimeUnit: r.timeUnit})
	if err != nil {
		return nil, err
	}
	g.warn(file.Warnings...)

	// The same content under other names, such as gzipped, needs another folder, or a pattern could find both.
	sum := sha256.Sum256([]byte(file.Content + strings.Join(names, "\n")))
	copies := path.Join("inputs", shortHex(sum[:]))
	stored := store.File{Content: file.Content, Copy: path.Join(copies, canon.UTF8(pattern)), Sources: sources, Sums: file.sums}
	for _, name := range names {
		stored.Copies = append(stored.Copies, path.Join(copies, canon.UTF8(name)))
	}
	return &input{stored, []*parsed{file}}, nil
}
