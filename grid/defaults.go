package grid

import (
	"cmp"
	"slices"

	"manetsweep/grid/internal/catalog"
	"manetsweep/kernel"
)

// dependentDefaults lists the keys whose default depends on other keys. Each gives the key's value for a
// point whose grid leaves it out, or nil for the declared default.
//
// A point's ID counts such a value as if the grid had given it. So the declared default must stay as
// it was released, and must be the value of every point that a release could run.
var dependentDefaults = []dependentDefault{
	{"radio.model", func(p *Point) any { return ofStandard(p).Radio.Model }},
	{"radio.cutoff", cutoffOfDisk},
	{"mac.data_rate", func(p *Point) any { return ofStandard(p).MAC.DataRate }},
	{"mac.basic_rate", func(p *Point) any { return ofStandard(p).MAC.BasicRate }},
	{"mac.rts_threshold", func(p *Point) any { return int64(ofStandard(p).MAC.RTSThreshold) }},
	{"mac.queue", func(p *Point) any { return int64(ofStandard(p).MAC.Queue) }},
}

// cutoffOfDisk writes out the cutoff that the kernel gives a disk, so that the column shows it.
func cutoffOfDisk(p *Point) any {
	if p.Config.Radio.Model == "disk" {
		return 250.0
	}
	return nil
}

// ofStandard returns settings that hold the defaults of a point's link layer.
func ofStandard(p *Point) (config kernel.Config) {
	config.UseStandard(p.Config.MAC.Standard)
	return config
}

type dependentDefault struct {
	key   string
	value func(*Point) any // a bool, an int64, a float64 or a string
}

func (g *Grid) setDependentDefaults(point *Point) {
	g.setOwnDependentDefaults(point)
	g.borrowDependentDefaults(point)
}

// setOwnDependentDefaults sets the values of dependentDefaults, which owe nothing to another simulator.
func (g *Grid) setOwnDependentDefaults(point *Point) {
	for _, dependent := range dependentDefaults {
		key := g.catalog.Key(dependent.key)
		if holder := point.holder(key); holder != nil && g.entry(key.Name) == nil {
			key.Set(holder, cmp.Or(dependent.value(point), key.Default))
		}
	}
}

// inferred reports whether a key that the grid leaves out can be off its declared default.
func (g *Grid) inferred(key *catalog.Key) bool {
	return g.fromMovement(key) || slices.Contains(g.borrowed, key) ||
		g.entry(key.Name) == nil && slices.ContainsFunc(dependentDefaults, func(d dependentDefault) bool { return d.key == key.Name })
}
