package grid

import (
	"errors"
	"fmt"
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
	nodeFilesKey = "mobility.node_files"
	activityKey  = "mobility.activity_file"
	trafficKey   = "traffic.file"
	batteriesKey = "energy.file"
)

// fileKeys are in the order in which their files are given to a point.
var fileKeys = [...]string{movementKey, nodeFilesKey, activityKey, trafficKey, batteriesKey}

func fileNames(config *kernel.Config) [len(fileKeys)]*string {
	return [...]*string{&config.Mobility.File, &config.Mobility.NodeFiles, &config.Mobility.ActivityFile, &config.Traffic.File, &config.Batteries.File}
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

// A reading is a file as some point names it. One table may be read in several ways.
type reading struct {
	key, name string
	columns   string
	timeUnit  float64
}

// reading returns how the point reads the file that a key names.
func (p *Point) reading(key *catalog.Key, name string) reading {
	r := reading{key: key.Name, name: name}
	if !givesMovement(key) {
		return r
	}
	m := &p.Config.Mobility
	if key.Scope == catalog.InClass {
		m = &p.Config.Classes[p.classIndex(key)].Mobility
	}
	r.columns, r.timeUnit = m.Columns, m.TimeUnit
	return r
}

func givesMovement(key *catalog.Key) bool {
	return key.Plain() == movementKey || key.Plain() == nodeFilesKey
}

type parsed struct {
	*scenario.File
	source  string
	sums    []uint32                     // of the source and its companions
	extents map[*scenario.Movement][]any // for each movement that it has given, the values of extentKeys
	bytes   string                       // of a protocol's file
}

// attachFiles gives the point the content of the files that it names.
func (g *Grid) attachFiles(point *Point) error {
	config := &point.Config
	point.varies, point.shiftsActivity = false, false
	if err := g.checkOneMovement(&config.Mobility, nodeFilesKey); err != nil {
		return err
	}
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
		point.shiftsActivity = point.shiftsActivity || file.Shifts(config.Mobility.Given)
		if key != movementKey && key != nodeFilesKey {
			continue
		}
		if err := g.takeExtent(config, file); err != nil {
			return g.errorf(key, "%w", err)
		}
	}
	return nil
}

func (g *Grid) checkOneMovement(m *scenario.Mobility, key string) error {
	if m.Model == "file" && m.File != "" && m.NodeFiles != "" {
		return g.errorf(key, "cannot go with %s; a class can add the nodes of a second file", strings.TrimSuffix(key, nodeFilesKey)+movementKey)
	}
	return nil
}

// takeExtent sets those of extentKeys that the grid leaves out.
func (g *Grid) takeExtent(config *kernel.Config, file *parsed) error {
	for i, value := range file.extent(config.Mobility.Given) {
		key := g.catalog.Key(extentKeys[i])
		if g.entry(key.Name) != nil {
			continue
		}
		err := key.Check(value)
		if err != nil && value == int64(1) {
			return fmt.Errorf("%s: its nodes %w; it holds one node, and mobility.node_files takes a name with * for a file of each", file.source, err)
		} else if err != nil {
			return fmt.Errorf("%s: its %s %w", file.source, key.Name, err)
		}
		key.Set(config, value)
	}
	return nil
}

// extent returns the values of extentKeys for a movement that the file has given.
func (file *parsed) extent(m *scenario.Movement) []any {
	if file.extents[m] == nil {
		nodes, width, height := m.Extent()
		file.extents[m] = []any{int64(nodes), width, height}
	}
	return file.extents[m]
}

// fileFor returns the file that a point takes under a name. For one replication of a set, it changes the
// name to that of the member.
func (g *Grid) fileFor(point *Point, key string, name *string) (*parsed, error) {
	declared := g.catalog.Key(key)
	named, err := g.input(point.reading(declared, *name))
	if err != nil && declared.Scope == catalog.InClass { // the reader's advice names the ordinary nodes' keys
		err = errors.New(strings.ReplaceAll(err.Error(), " mobility.", " "+catalog.ClassKey(declared.Class, "mobility.")))
	}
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

func (g *Grid) input(r reading) (*input, error) {
	if known := g.readings[r]; known != nil {
		return known, nil
	}
	source, err := g.finder.Find(g.locate(r.name))
	var in *input
	switch {
	case g.catalog.Key(r.key).Plain() == nodeFilesKey:
		in, err = g.readNodeFiles(r)
	case err == nil:
		in, err = g.readSingle(r, source)
	case strings.Contains(r.name, "*"):
		in, err = g.readSet(r)
	}
	if err != nil {
		return nil, err
	}
	in.Key, in.Name = r.key, r.name
	g.readings[r], g.inputs = in, append(g.inputs, in)
	if named := [2]string{r.key, r.name}; g.files[named] == nil {
		g.files[named], g.Study.Files = in, append(g.Study.Files, in.File)
	}
	return in, nil
}

func (g *Grid) readSingle(r reading, source string) (*input, error) {
	file, err := g.readFile(r, source)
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

func (g *Grid) readFile(r reading, source string) (file *parsed, err error) {
	key := g.catalog.Key(r.key)
	if key.File {
		return readOwnFile(source)
	}
	// The checksum comes first, so that an edit while the file is parsed shows too.
	file = &parsed{source: source, sums: []uint32{textfile.Sum(source)}, extents: map[*scenario.Movement][]any{}}
	if givesMovement(key) {
		file.File, err = g.loader.LoadMovement(source, &scenario.Mobility{Columns: r.columns, TimeUnit: r.timeUnit})
	} else {
		file.File, err = g.loader.Load(key.Plain(), source)
	}
	if err != nil {
		return nil, err
	}
	for _, companion := range file.Companions {
		file.sums = append(file.sums, textfile.Sum(companion))
	}
	return file, nil
}

// FilesRead says what each scenario file was read as, in a line for each. Of a set, it tells of the first few.
func (g *Grid) FilesRead() (told []string) {
	const shown = 3
	for _, in := range g.inputs {
		for k, file := range in.parsed[:min(len(in.parsed), shown)] {
			name := in.Name
			if in.Members != nil {
				name = fmt.Sprintf("%s (%s, for replication %d of %d)", name, filepath.Base(file.source), k, len(in.parsed))
			}
			if summary := file.Summary(); summary != "" {
				told = append(told, fmt.Sprintf("%s = %s: %s", in.Key, name, summary))
			}
		}
	}
	return told
}
