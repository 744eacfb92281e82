package grid

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"iter"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/keys"
	"manetsweep/store"
)

// readSet reads the files of a name with *, of which replication k takes the k-th.
//
// A set counts in a point's ID by its first file alone, so that it can grow with the replications. The
// results folder holds the others against those that it has. It keeps them all, and so can be extended
// by itself.
func (g *Grid) readSet(r reading) (*input, error) {
	name := r.name
	_, _, sources := g.match(name)
	switch wanted := g.plan.Replications; {
	case len(sources) == 0:
		return nil, fmt.Errorf("%s: no file has such a name", g.locate(name))
	case len(sources) < wanted:
		return nil, fmt.Errorf("%s has only %d files for %d replications, each of which takes one; add files, or set replications = %[2]d", name, len(sources), wanted)
	}
	set, first := &input{}, map[string]string{}
	for k, source := range sources {
		file, err := g.readFile(r, source)
		if err != nil {
			return nil, err
		}
		if k == 0 {
			sum := sha256.Sum256([]byte("set of " + file.Content))
			set.Content = shortHex(sum[:])
			set.Copy = path.Join("inputs", set.Content, "*", "*")
		}
		set.Members = append(set.Members, file.stored(path.Join("inputs", set.Content, strconv.Itoa(k))))
		if k >= g.plan.Replications {
			continue
		}
		if same, seen := first[file.Content]; seen {
			file.Warnings = append(file.Warnings, fmt.Sprintf("%s: says the same as %s, so their replications are not independent", source, same))
		} else {
			first[file.Content] = source
		}
		g.warnOfMember(name, file.Warnings, source, first[file.Content])
		set.parsed = append(set.parsed, file)
	}
	return set, nil
}

// match lists the files of a name with *, but not BonnMotion's .params beside them. It also splits the name
// into the folder that holds them all, and the pattern below that. A name with no * matches one file.
func (g *Grid) match(name string) (folder, pattern string, sources []string) {
	name = strings.ReplaceAll(name, `\`, "/")
	beforeStar, _, _ := strings.Cut(name, "*")
	fixed := strings.LastIndex(beforeStar, "/") + 1
	folder, err := g.finder.Find(g.locate(name[:fixed]))
	if err != nil {
		return "", "", nil
	}
	return folder, name[fixed:], slices.DeleteFunc(g.finder.Match(folder, name[fixed:]), func(source string) bool {
		return strings.EqualFold(filepath.Ext(source), ".params")
	})
}

var figures = regexp.MustCompile(`s? [\d, .]*\d( and \d+ more)?`)

// warnOfMember gives one warning of each kind for a set, where each of its files might give its own.
func (g *Grid) warnOfMember(set string, warnings []string, sources ...string) {
	for _, warning := range warnings {
		kind := warning
		for _, source := range sources {
			if source != "" {
				kind = strings.ReplaceAll(kind, source, "")
			}
		}
		kind = set + figures.ReplaceAllString(kind, "")
		if first, seen := g.warned[kind]; !seen {
			g.warned[kind] = strings.Join(sources, "")
			g.warn(warning)
		} else if first != strings.Join(sources, "") {
			g.warn(set + ": more of its files give such warnings")
		}
	}
}

// Varies reports whether the point names a set of files, so that each replication has settings of its
// own, which [Grid.Replication] gives.
func (p *Point) Varies() bool { return p.varies }

// Replication returns the settings of one run of one of Study.Points. They are those of [Grid.Point],
// but with the run's own file of any set, and what follows from that.
func (g *Grid) Replication(point, replication int) (*Point, error) {
	settings := g.Point(point)
	if !settings.varies {
		return settings, nil
	}
	if replication < 0 || replication >= g.plan.Replications {
		return nil, fmt.Errorf("a set of files has none for replication %d: the grid has %d", replication, g.plan.Replications)
	}
	settings.replication, settings.ofReplication = replication, true
	return settings, g.build(settings, g.choice(point))
}

// Varying gives the values that one run has in place of those of [Grid.Settings]: with a set of movement
// files, the number of nodes and the like. It is nil for a grid with no set.
func (g *Grid) Varying(point, replication int) iter.Seq2[string, any] {
	if !g.hasSets {
		return nil
	}
	return func(yield func(string, any) bool) {
		settings, err := g.Replication(point, replication)
		if err != nil || !settings.varies {
			return
		}
		for key, value := range g.settingsOf(settings) {
			if !isFileKey(g.catalog.Key(key)) && !yield(key, value) {
				return
			}
		}
	}
}

// checkReplications does for each replication of a point that varies what add does for any other point.
func (x *expansion) checkReplications(point *Point, choice []int32, described store.Point) error {
	x.hasSets = true
	var sets []string
	for _, name := range point.allFileNames() {
		if strings.Contains(*name, "*") && name != &point.Config.Mobility.NodeFiles {
			sets = append(sets, *name)
		}
	}
	run := Point{ofReplication: true}
	for run.replication = range x.plan.Replications {
		if err := x.build(&run, choice); err != nil {
			return err
		}
		if err := cmp.Or(x.checkDerived(&run), x.validate(&run)); err != nil {
			return x.blame(err, described)
		}
		for _, e := range x.entries {
			if run.applies(e.key) && !point.applies(e.key) { // the point's ID would not count it
				return x.blame(keys.Errorf(e.key.Name, "applies with the files of replication %d, but not with the first; make the files of a set alike", run.replication), described)
			}
		}
		var sources []string
		for _, name := range run.allFileNames() {
			sources = append(sources, *name)
		}
		x.warnOfMember(strings.Join(sets, ", "), run.Config.Warnings(), sources...)
		x.note(&run, choice)
	}
	return nil
}

// warnIfSplit looks for a replication that where would judge otherwise than the first, by which it judges the point.
func (x *expansion) warnIfSplit(point *Point, choice []int32) {
	if !point.varies || x.conditions == nil {
		return
	}
	run := Point{ofReplication: true}
	for run.replication = range x.plan.Replications {
		err := x.build(&run, choice) // a fault is reported if the point is kept
		if err == nil && x.leavesOut(&run) != x.leavesOut(point) {
			x.warn(x.entry(catalog.WhereKey).where + ": where holds for only some files of a set, but keeps or leaves out all of them by the first; list the files as an axis")
			return
		}
	}
}
