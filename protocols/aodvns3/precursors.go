package aodvns3

import (
	"iter"

	"manetsweep/kernel"
)

// addPrecursor notes a neighbour that must be told if a route breaks. The route may be nil.
//
// A route's precursors form a chain. The route names the first, and the table has, under the destination
// and a precursor, the next one.
func (t *table) addPrecursor(n kernel.Node, rt *route, neighbour kernel.Node) {
	if rt == nil || neighbour == nobody {
		return
	}
	next, added := t.precursors.Ensure(n, precursorKey(rt, neighbour))
	if added {
		*next, rt.precursors = rt.precursors, neighbour
	}
}

func (t *table) precursorsOf(n kernel.Node, rt *route) iter.Seq[kernel.Node] {
	return func(yield func(kernel.Node) bool) {
		for p := rt.precursors; p != nobody && yield(p); {
			p = *t.precursors.Get(n, precursorKey(rt, p))
		}
	}
}

func (t *table) clearPrecursors(n kernel.Node, rt *route) {
	for rt.precursors != nobody {
		key := precursorKey(rt, rt.precursors)
		rt.precursors = *t.precursors.Get(n, key)
		t.precursors.Delete(n, key)
	}
}

func precursorKey(rt *route, neighbour kernel.Node) int64 {
	return int64(rt.dst)<<32 | int64(neighbour)
}
