package grid

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/internal/canon"
	"manetsweep/internal/keys"
	"manetsweep/kernel"
	"manetsweep/store"
)

// An expansion walks through the product of the axes.
type expansion struct {
	*Grid
	identifier *identifier
	axes       []*entry // listed, drawn and derived
	byID       map[string]int

	used    map[*catalog.Key]map[string]bool // for each key that applies somewhere, its values there
	order   map[*catalog.Key][]string        // those values, in the order in which they came
	pending []*catalog.Key                   // the keys that may still show a new value

	deciding map[*entry]bool // the entries that an expression may have read, whether or not they apply to a point

	effects map[*entry]effect // for the entries whose keys have the tag needs
}

// expand validates and names every point, and completes the study's description.
func (g *Grid) expand() error {
	x := &expansion{Grid: g, identifier: newIdentifier(g), byID: map[string]int{},
		used: map[*catalog.Key]map[string]bool{}, order: map[*catalog.Key][]string{}, deciding: map[*entry]bool{}, effects: map[*entry]effect{}}
	protocols := g.entry(catalog.ProtocolKey)
	if protocols.isAxis() {
		x.axes = append(x.axes, protocols)
	}
	for _, e := range g.entries {
		if e.isAxis() && e != protocols || e.derivation != nil {
			x.axes = append(x.axes, e)
		}
	}
	var points float64
	for i := range protocols.texts {
		product := 1.0
		for _, length := range x.lengths(i) {
			product *= float64(length)
		}
		points += product
	}
	if points > canon.MaxPoints {
		return fmt.Errorf("%s: the axes make %.9g points; the limit is %d", g.path, points, canon.MaxPoints)
	}
	if runs := points * float64(g.plan.Replications); runs > canon.MaxRuns {
		return g.errorf("replications", "%d for each of %.0f points make %.0f runs; the limit is %d", g.plan.Replications, points, runs, canon.MaxRuns)
	}
	for i := range protocols.texts {
		if err := x.walk(i); err != nil {
			return err
		}
	}
	if len(g.Study.Points) == 0 {
		return g.errorf(catalog.WhereKey, "leaves out every point")
	}
	x.describe()
	return nil
}

// lengths returns how far each group moves under one of the protocols: not at all for the protocol's
// own group, nor for those that have only other protocols' keys.
func (x *expansion) lengths(protocol int) []int {
	name := x.entry(catalog.ProtocolKey).texts[protocol]
	lengths := slices.Repeat([]int{1}, len(x.groups))
	for _, e := range x.axes {
		if e.group > 0 && (e.key.Protocol == nil || e.key.Protocol.Name() == name) {
			lengths[e.group] = x.groups[e.group]
		}
	}
	return lengths
}

// walk adds one protocol's points. The last axis moves fastest.
func (x *expansion) walk(protocol int) error {
	lengths, choice := x.lengths(protocol), make([]int32, len(x.groups))
	choice[0] = int32(protocol)
	x.pending = slices.DeleteFunc(slices.Clone(x.catalog.Keys), func(key *catalog.Key) bool {
		return key.Scope < catalog.InConfig && key.Name != catalog.ProtocolKey ||
			key.Protocol != nil && key.Protocol.Name() != x.entry(catalog.ProtocolKey).texts[protocol]
	})
	var point Point
	for {
		if err := x.add(&point, choice); err != nil {
			return err
		}
		group := len(choice) - 1
		for ; group > 0 && int(choice[group])+1 == lengths[group]; group-- {
			choice[group] = 0
		}
		if group == 0 {
			return nil
		}
		choice[group]++
	}
}

func (x *expansion) add(point *Point, choice []int32) error {
	if err := x.build(point, choice); err != nil {
		return err
	}
	x.warnIfSplit(point, choice)
	if x.leavesOut(point) {
		for _, e := range x.entries {
			x.deciding[e] = x.deciding[e] || e.key.Scope >= catalog.InConfig && point.applies(e.key)
		}
		return nil
	}
	described := store.Point{ID: x.identifier.name(point, choice), Values: make([]string, len(x.axes))}
	for i, e := range x.axes {
		if point.applies(e.key) {
			described.Values[i] = e.text(point, choice)
			if e.span != nil {
				described.Sample = e.at(choice) + 1
			}
		}
	}
	if err := x.checkDerived(point); err != nil { // before its ID is trusted
		return x.blame(err, described)
	}
	if first, seen := x.byID[described.ID]; seen {
		for i, value := range x.Study.Points[first].Values {
			if e := x.axes[i]; value != described.Values[i] {
				what := "have the same content"
				if strings.Contains(value, "*") && e.key.Plain() != nodeFilesKey {
					what = "begin with the same file, by which a set is known"
				}
				return x.errorf(e.key.Name, "%s and %s %s", value, described.Values[i], what)
			}
		}
		return nil // it differs only in keys that do not apply
	}
	if err := x.check(point, choice, described); err != nil {
		return err
	}
	described.Cost, described.Corrections = point.cost(), x.correct(point)
	x.byID[described.ID] = len(x.Study.Points)
	x.Study.Points = append(x.Study.Points, described)
	x.choices = append(x.choices, choice...)
	return nil
}

// check validates a point, and records its warnings and values.
func (x *expansion) check(point *Point, choice []int32, described store.Point) error {
	if point.varies {
		return x.checkReplications(point, choice, described)
	}
	if err := x.validate(point); err != nil {
		return x.blame(err, described)
	}
	x.warn(point.Config.Warnings()...)
	x.note(point, choice)
	return nil
}

func (x *expansion) validate(point *Point) error {
	config := &point.Config
	if err := config.Validate(); err != nil {
		return x.ofSimulator(point, err)
	}
	if err := checkSamples(config); err != nil {
		return err
	}
	err := keys.Validate(point.Params)
	if err != nil {
		err = fmt.Errorf("%s: %w", point.Protocol.Name(), err)
	} else {
		err = tryToBuild(point)
	}
	return x.ofProtocol(point, err)
}

// tryToBuild asks the protocol's constructor. A panic is no fault of the grid, and is left for the runs to report.
func tryToBuild(point *Point) error {
	defer func() { _ = recover() }()
	return kernel.Check(point.Config, point.Protocol, point.Params)
}

// ofProtocol gives a protocol's error the full name of the key that it blames, or else blames the protocol.
func (x *expansion) ofProtocol(point *Point, err error) error {
	blamed, hasKey := errors.AsType[*keys.Error](err)
	switch {
	case err == nil:
		return nil
	case !hasKey:
		return keys.Errorf(catalog.ProtocolKey, "%v", err)
	}
	own := point.Protocol.Name() + "." + blamed.Key
	if x.catalog.Key(own) == nil && x.catalog.Key(blamed.Key) != nil {
		return blamed
	}
	return keys.Errorf(own, "%s", blamed.Reason)
}

// blame places the error of a point at the line of its key. If the grid leaves that key at its default,
// it takes the line of a key that the reason names.
func (x *expansion) blame(err error, point store.Point) error {
	where := x.path
	if blamed, ok := errors.AsType[*keys.Error](err); ok {
		for _, e := range x.entries {
			if e.key.Name == blamed.Key || where == x.path && strings.Contains(blamed.Reason, e.key.Name) {
				where = e.where
			}
		}
	}
	probe := store.Description{Points: []store.Point{point}}
	for i, e := range x.axes {
		probe.Axes = append(probe.Axes, e.key.Name)
		if e.derivation != nil {
			point.Values[i] = "" // it may be the fault, and the others tell the point
		}
	}
	if label := probe.Label(0); label != "" {
		return fmt.Errorf("%s: %w (at %s)", where, err, label)
	}
	return fmt.Errorf("%s: %w", where, err)
}

// note records the values that the point's keys have.
func (x *expansion) note(point *Point, choice []int32) {
	x.noteEffects(point)
	x.noteBorrowed(point)
	x.warnOfScriptRate(point)
	x.pending = slices.DeleteFunc(x.pending, func(key *catalog.Key) (done bool) {
		if !point.applies(key) {
			return false
		}
		var text string
		e := x.entry(key.Name)
		if e != nil {
			text = e.text(point, choice)
		} else {
			text = canon.Text(point.get(key))
		}
		if x.used[key] == nil {
			x.used[key] = map[string]bool{}
		}
		if !x.used[key][text] {
			x.used[key][text], x.order[key] = true, append(x.order[key], text)
		}
		if e != nil {
			return e.derivation == nil && len(x.order[key]) == len(e.texts)
		}
		return !x.inferred(key)
	})
}

// fromMovement reports whether a key's value may come from a movement file.
func (g *Grid) fromMovement(key *catalog.Key) bool {
	if key.Scope == catalog.InClass {
		return key.Plain() == "count" && g.entry(key.Name) == nil && g.namesMovement(catalog.ClassKey(key.Class, ""))
	}
	return slices.Contains(extentKeys, key.Name) && g.entry(key.Name) == nil && g.namesMovement("")
}

// namesMovement reports whether the grid names movement files under a class's prefix, or with none.
func (g *Grid) namesMovement(prefix string) bool {
	return g.entry(prefix+movementKey) != nil || g.entry(prefix+nodeFilesKey) != nil
}

// cost grows with the frames of a run: every flood reaches all nodes, and there is about one for each
// packet or hello at most.
func (p *Point) cost() int64 {
	config := &p.Config
	const bulkRate = 50 // packets per second, roughly, of TCP over a few hops
	rate := float64(float64(config.Traffic.Flows)*config.Traffic.Rate) + float64(bulkRate*config.Traffic.TCPFlows)
	if config.Traffic.Model == "tcp" {
		rate = float64(bulkRate * config.Traffic.Flows)
	}
	if config.Traffic.Given != nil {
		rate = 0
		for _, flow := range config.Traffic.Given {
			switch {
			case flow.Bulk():
				rate += bulkRate
			case flow.Interval == 0: // a table leaves it to the key
				rate += config.Traffic.Rate
			default:
				rate += 1 / flow.Interval.Seconds()
			}
		}
	}
	nodes := float64(config.AllNodes())
	return 1 + int64(min(config.Duration.Seconds()*nodes*(float64(rate)+nodes/10), 1e17))
}
