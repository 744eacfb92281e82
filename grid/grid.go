// Package grid turns a grid file into validated points, each with a lasting identity.
//
// A grid file is TOML. Any key that is given a list, or { from, to, step }, is an axis, and the
// points are the product of the axes. A key that does not apply to a point, such as one of another
// protocol, multiplies nothing. Keys that are given { min, max } are drawn together, and make one more axis;
// those with { expr } are derived from the others; and where leaves points out. Package runner runs a grid.
package grid

import (
	"fmt"
	"iter"
	"slices"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/memory"
	"manetsweep/internal/textfile"
	"manetsweep/kernel"
	"manetsweep/kernel/scenario"
	"manetsweep/store"
)

// Options say how to read a grid file.
type Options struct {
	// Set overrides keys of the file. Each is KEY=VALUE, with the value as in the file; strings and
	// lists may go without quotes and brackets.
	Set []string

	// Protocols are known beside the built-in ones.
	Protocols []kernel.Definition
}

// A Grid is a validated study. It is safe for concurrent use, and must not be changed.
type Grid struct {
	// Study lists the axes, points, settings and tables, as a results folder records them.
	Study *store.Description
	Seed  int64

	// Warnings name what is valid, but may not be what the author meant.
	Warnings []string

	path     string
	catalog  *catalog.Catalog
	defaults kernel.Config
	plan     catalog.Plan
	entries  []*entry   // in the order of the file
	values   int        // in all entries
	zips     [][]*entry // as the file groups them
	groups   []int      // the length of each group of entries that move together
	choices  []int32    // for each point, its place in each group

	classes   []*class        // in the order of their nodes
	classKeys map[string]bool // the keys of classes that the grid assigns, known before their entries are made

	derivations []*entry // the derived keys, each after those that it reads
	conditions  []*expression

	borrowed []*catalog.Key      // the keys that may have another simulator's default
	implied  map[string][]string // for each simulator, the settings that it has given

	inputs   []*input // in the order in which they were read
	readings map[reading]*input
	files    map[[2]string]*input // the first reading of each, by key and name
	finder   textfile.Finder
	loader   scenario.Loader
	hasSets  bool
	warned   map[string]string // for each kind of warning about a set, the files that gave it first
}

// Load reads and validates a grid file, with the scenario files that it names. An error gives the
// file, the line, the key and the cause.
func Load(path string, options Options) (*Grid, error) {
	declared, err := catalog.New(options.Protocols)
	if err != nil {
		return nil, err
	}
	text, path, err := readText(path)
	if err != nil {
		return nil, err
	}
	return parse(path, text, options.Set, declared)
}

func parse(path string, text []byte, overrides []string, declared *catalog.Catalog) (*Grid, error) {
	g := newGrid(path, declared)
	assignments, err := decode(path, text, g.isTable)
	if err != nil {
		return nil, err
	}
	if err := g.accept(assignments, overrides); err != nil {
		return nil, err
	}
	return g.complete()
}

func newGrid(path string, declared *catalog.Catalog) *Grid {
	return &Grid{path: path, catalog: declared, defaults: kernel.DefaultConfig(), readings: map[reading]*input{}, files: map[[2]string]*input{}, warned: map[string]string{}, implied: map[string][]string{}}
}

// complete makes the study of the grid's entries.
func (g *Grid) complete() (_ *Grid, err error) {
	defer func() {
		if shortage, short := err.(*memory.Shortage); short { //nolint:errorlint // one that is wrapped names its file
			err = fmt.Errorf("%s: its scenario does not fit: %w", g.path, shortage)
		}
	}()
	defer memory.Catch(&err)
	g.sortClassKeys()
	for _, step := range []func() error{g.readPlan, g.findBorrowed, g.readConditions, g.orderDerived, g.drawSample, g.group, g.expand} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// A Point holds all that a simulator needs.
type Point struct {
	Config   kernel.Config
	Protocol kernel.Definition
	Params   any

	varies, ofReplication bool
	shiftsActivity        bool // an activity file's times are moved along with the movement's
	replication           int
	derived               *derived
	classes               []*class
}

// Point returns the settings of one of Study.Points; of a set of files, they have the first.
func (g *Grid) Point(i int) *Point {
	point := &Point{}
	if err := g.build(point, g.choice(i)); err != nil {
		panic(err) // Load has built every point, and has kept the files that it read
	}
	return point
}

// Settings gives every key that applies to one of Study.Points and has a column, with its value: a
// bool, an int64, a float64 or a string.
func (g *Grid) Settings(i int) iter.Seq2[string, any] { return g.settingsOf(g.Point(i)) }

func (g *Grid) settingsOf(point *Point) iter.Seq2[string, any] {
	return func(yield func(string, any) bool) {
		if !yield(catalog.ProtocolKey, point.Protocol.Name()) || !yield("seed", g.Seed) {
			return
		}
		for _, key := range g.catalog.Keys {
			if key.Scope >= catalog.InConfig && point.applies(key) && !yield(key.Name, point.get(key)) {
				return
			}
		}
	}
}

func (g *Grid) choice(point int) []int32 {
	return g.choices[point*len(g.groups) : (point+1)*len(g.groups)]
}

// build sets point to one choice from each group. It keeps the point's parameters if it has any.
func (g *Grid) build(point *Point, choice []int32) error {
	point.Config = g.defaults
	if point.Params == nil {
		point.Protocol = g.catalog.Protocol(g.entry(catalog.ProtocolKey).value(choice).(string)).Definition
		point.Params = point.Protocol.Params()
	}
	g.askForSamples(&point.Config)
	g.addClasses(point)
	for _, e := range g.entries {
		if holder := point.holder(e.key); holder != nil && e.derivation == nil {
			e.key.Set(holder, e.value(choice))
		}
	}
	g.borrowDefaults(point)
	if err := g.attachFiles(point); err != nil {
		return err
	}
	g.setDependentDefaults(point)
	point.inherit()
	if err := g.attachClassFiles(point); err != nil {
		return err
	}
	if g.derivations != nil {
		g.derive(point)
		g.setDependentDefaults(point)
		point.inherit()
	}
	return g.attachOwnFiles(point)
}

// holder returns the struct in which the point keeps a key, or nil if it has no such key.
func (p *Point) holder(key *catalog.Key) any {
	switch {
	case key.Scope == catalog.InConfig:
		return &p.Config
	case key.Scope == catalog.InClass && p.classIndex(key) >= 0:
		return &p.Config.Classes[p.classIndex(key)]
	case key.Scope == catalog.InProtocol && key.Protocol.Name() == p.Protocol.Name():
		return p.Params
	}
	return nil
}

func (p *Point) get(key *catalog.Key) any { return key.Get(p.holder(key)) }

func (p *Point) values() catalog.Values { return catalog.Values{Config: &p.Config, Params: p.Params} }

// applies reports whether a key has a bearing on the point.
func (p *Point) applies(key *catalog.Key) bool {
	switch {
	case key.Scope == catalog.InProtocol:
		return p.holder(key) != nil && (!key.File || p.get(key) != "") && key.Applies.Holds(p.values())
	case key.Scope == catalog.InClass:
		return p.appliesToClass(key)
	case key.Scope != catalog.InConfig:
		return true
	case isFileKey(key) && p.get(key) == "":
		return false
	}
	return p.Config.Applies(key.Name) || p.movesAClass(key)
}

// entry returns what the grid says of a key, or nil.
func (g *Grid) entry(key string) *entry {
	for _, e := range g.entries {
		if e.key.Name == key {
			return e
		}
	}
	return nil
}

// errorf blames a key, at its line if the grid gives it.
func (g *Grid) errorf(key, format string, args ...any) error {
	where := g.path
	if e := g.entry(key); e != nil {
		where = e.where
	}
	return fmt.Errorf("%s: %s: %w", where, key, fmt.Errorf(format, args...))
}

// maxWarnings keeps a warning that differs at each point from flooding the terminal.
const maxWarnings = 50

func (g *Grid) warn(messages ...string) {
	for _, message := range messages {
		if len(g.Warnings) < maxWarnings && !slices.Contains(g.Warnings, message) {
			g.Warnings = append(g.Warnings, message)
		}
	}
}
