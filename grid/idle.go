package grid

import (
	"fmt"
	"slices"
	"strings"

	"manetsweep/grid/internal/catalog"
	"manetsweep/kernel"
	"manetsweep/protocols"
	aodvshared "manetsweep/protocols/aodv/shared"
	aomdvshared "manetsweep/protocols/aomdv/shared"
	"manetsweep/protocols/dsdv"
	"manetsweep/protocols/dsr"
	"manetsweep/protocols/olsr"
)

// A key with the tag needs can apply to a point and yet be idle there, as the interval of hellos is when
// they are off. Released IDs count such a key, so it still makes points. The grid only warns of it.

// An effect says whether an entry is idle at some points, and whether it acts at some.
type effect struct{ idle, acts bool }

func (x *expansion) noteEffects(point *Point) {
	for _, e := range x.entries {
		if e.key.HasEffect == nil || !point.applies(e.key) {
			continue
		}
		acts := e.key.HasEffect.Holds(point.values()) || point.protocolMayRead(e.key) || point.movesAClass(e.key)
		before := x.effects[e]
		x.effects[e] = effect{idle: before.idle || !acts, acts: before.acts || acts}
	}
}

// protocolMayRead reports whether the protocol may give one of the kernel's keys an effect that its tag does not know.
func (p *Point) protocolMayRead(key *catalog.Key) bool {
	outside := !slices.ContainsFunc(protocols.Builtin(), func(d kernel.Definition) bool { return d.Name() == p.Protocol.Name() })
	switch key.Name {
	case "ns2_quirks":
		return outside || uses[aodvshared.Params](p) || uses[aomdvshared.Params](p) || uses[dsr.SearchParams](p) || uses[dsdv.Params](p)
	case "ns3_quirks":
		return outside || uses[olsr.Params](p)
	}
	return false
}

// warnIfIdle is silent about one value that is the default, since a folder's own grid writes out all of those.
func (x *expansion) warnIfIdle(e *entry) {
	effect, varies := x.effects[e], len(e.values) > 1
	if !effect.idle || x.deciding[e] || len(e.values) == 1 && e.values[0] == e.key.Default {
		return
	}
	var needs []string
	for _, clause := range e.key.Needs {
		needs = append(needs, clause.Text)
	}
	condition := strings.Join(needs, " && ")
	if strings.HasSuffix(e.key.Name, "_quirks") {
		condition += ", or a protocol that has those quirks"
	}
	zipped := slices.ContainsFunc(x.zips, func(zip []*entry) bool { return slices.Contains(zip, e) })
	switch {
	case !effect.acts:
		x.warn(fmt.Sprintf("%s: %s has no effect at any point of this grid: it needs %s", e.where, e.key.Name, condition))
	case varies && !zipped && e.span == nil:
		x.warn(fmt.Sprintf("%s: %s has no effect at some points, which repeat the same runs: it needs %s", e.where, e.key.Name, condition))
	}
}
