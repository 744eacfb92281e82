package positions

import (
	"manetsweep/kernel/scenario/internal/roster"
	"manetsweep/kernel/scenario/internal/samples"
	"manetsweep/kernel/scenario/internal/table"
)

// A table of ships or aircraft may have both their call numbers and a column name. The numbers tell the nodes
// apart, since a name may be missing or shared. But if each node has a name of its own, it goes by that name,
// which is a part of the run_id that such a table has been promised.

// names collects the name beside each call number.
type names struct {
	place int               // among the cells
	of    map[string]string // nil if the names cannot serve
}

func newNames(t *layout) names {
	place := t.SecondBest(id)
	if t.oneNode || !t.Called(id, callNumbers...) || place < 0 || place != t.PlaceOf(t.Other(justName)) {
		return names{}
	}
	return names{place, map[string]string{}}
}

func (n *names) note(row *table.Table, number string) {
	if n.of == nil {
		return
	}
	name := roster.Plain(row.CellAt(n.place))
	before, known := n.of[number]
	if known && name != before {
		n.of = nil
	} else {
		n.of[number] = name
	}
}

// give renames the nodes, and reports whether it could.
func (n *names) give(set *samples.Set) bool {
	var renamed roster.Roster
	for _, number := range set.IDs {
		_, isNew, err := renamed.Place(n.of[number])
		if err != nil || !isNew {
			return false
		}
	}
	set.Roster = renamed
	return true
}
