package grid

import (
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/realpath"
	"manetsweep/internal/textfile"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/store"
)

// The keys that name scenario files.
const (
	movementKey  = "mobility.file"
	activityKey  = "mobility.activity_file"
	trafficKey   = "traffic.file"
	batteriesKey = "energy.file"
)

// fileKeys are in the order in which their files are given to a point.
var fileKeys = [...]string{movementKey, activityKey, trafficKey, batteriesKey}

func fileNames(config *kernel.Config) [len(fileKeys)]*string {
	return [...]*string{&config.Mobility.File, &config.Mobility.ActivityFile, &config.Traffic.File, &config.Batteries.File}
}

// isFileKey is true of those, and of a protocol's keys of the type [kernel.File].
func isFileKey(key *catalog.Key) bool { return key.File || slices.Contains(fileKeys[:], key.Plain()) }

// extentKeys are taken from a movement file, unless the grid gives them.
var extentKeys = []string{"nodes", "width", "height"}

// An input is a scenario file or a set of them, parsed once for all the points that name it.
type input struct {
	store.File
	parsed []*parsed // the one file, or one for each replication
}

type parsed struct {
	*scenario.File
	source string
	sums   []uint32 // of the source and its companions
	extent []any    // of a movement file: the values of extentKeys
	bytes  string   // of a protocol's file
}

// attachFiles gives the point the content of the files that it names.
func (g *Grid) attachFiles(point *Point) error {
	config := &point.Config
	point.varies = false
	for i, name := range fileNames(config) {
		key := fileKeys[i]
		if *name == "" || !config.Applies(key) {
			continue
		}
		file, err := g.fileFor(point, key, name)
		if err != nil {
			return err
		}
		if err := file.Give(&config.Settings); err != nil {
			return g.errorf(key, "%w", err)
		}
		for i, value := range file.extent {
			if g.entry(extentKeys[i]) == nil {
				g.catalog.Key(extentKeys[i]).Set(config, value)
			}
		}
	}
	return nil
}

// fileFor returns the file that a point takes under a name. For one replication of a set, it changes the
// name to that of the member.
func (g *Grid) fileFor(point *Point, key string, name *string) (*parsed, error) {
	named, err := g.input(key, *name)
	if err != nil {
		return nil, g.errorf(key, "%w", err)
	}
	if named.Members == nil {
		return named.parsed[0], nil
	}
	file := named.parsed[point.replication]
	point.varies = true
	if point.ofReplication {
		*name = file.source
	}
	return file, nil
}

// locate returns the path of a file that the grid names.
func (g *Grid) locate(name string) string {
	folder, _ := filepath.Split(g.path)
	return realpath.Join(folder, strings.ReplaceAll(name, `\`, "/"))
}

func (g *Grid) input(key, name string) (*input, error) {
	if known := g.files[[2]string{key, name}]; known != nil {
		return known, nil
	}
	source, err := g.finder.Find(g.locate(name))
	var in *input
	switch {
	case err == nil:
		in, err = g.readSingle(key, source)
	case strings.Contains(name, "*"):
		in, err = g.readSet(key, name)
	}
	if err != nil {
		return nil, err
	}
	in.Key, in.Name = key, name
	g.files[[2]string{key, name}], g.Study.Files = in, append(g.Study.Files, in.File)
	return in, nil
}

func (g *Grid) readSingle(key, source string) (*input, error) {
	file, err := g.readFile(key, source)
	if err != nil {
		return nil, err
	}
	g.warn(file.Warnings...)
	return &input{file.stored(path.Join("inputs", file.Content)), []*parsed{file}}, nil
}

// stored describes the file's copy in a folder below the results'.
func (file *parsed) stored(folder string) store.File {
	return store.File{
		Content: file.Content, Copy: path.Join(folder, canon.UTF8(filepath.Base(file.source))),
		Sources: append([]string{file.source}, file.Companions...), Sums: file.sums,
	}
}

func (g *Grid) readFile(key, source string) (*parsed, error) {
	declared := g.catalog.Key(key)
	if declared.File {
		return readOwnFile(source)
	}
	key = declared.Plain()
	sums := []uint32{textfile.Sum(source)} // first, so that an edit while it is parsed shows too
	content, err := g.loader.Load(key, source)
	if err != nil {
		return nil, err
	}
	for _, companion := range content.Companions {
		sums = append(sums, textfile.Sum(companion))
	}
	file := &parsed{File: content, source: source, sums: sums}
	if key != movementKey {
		return file, nil
	}
	var settings scenario.Settings
	if err := content.Give(&settings); err != nil {
		return nil, err
	}
	nodes, width, height := settings.Mobility.Given.Extent()
	file.extent = []any{int64(nodes), math.Max(width, 1), math.Max(height, 1)}
	if declared.Scope == catalog.InClass { // the field is that of the ordinary nodes
		return file, nil
	}
	for i, name := range extentKeys {
		if err := g.catalog.Key(name).Check(file.extent[i]); err != nil && g.entry(name) == nil {
			return nil, fmt.Errorf("%s: its %s %w", source, name, err)
		}
	}
	return file, nil
}
