package aomdv

import (
	"testing"

	"manetsweep/kernel"
	"manetsweep/protocols/aomdv/shared"
)

func TestUpdateRule(t *testing.T) {
	r := &Router{params: Params{Params: shared.Params{ExtraHops: 1}}, nodes: make([]node, 1)}
	rt := &route{several: new([mostPaths]Path)}
	for _, step := range []struct {
		why        string
		advertise  bool // first
		sequence   uint32
		next, last kernel.Node
		hops       int32
		want       verdict
		paths      int
	}{
		{"the first path", false, 4, 1, 11, 3, taken, 1},
		{"an older number", false, 2, 2, 12, 1, refused, 1},
		{"the same path", false, 4, 1, 11, 3, taken, 1},
		{"the same first link", false, 4, 1, 12, 3, overlapping, 1},
		{"the same last link", false, 4, 2, 11, 3, overlapping, 1},
		{"two hops longer", false, 4, 2, 12, 5, refused, 1},
		{"one hop longer", false, 4, 2, 12, 4, taken, 2},
		{"as long as the longest, which was advertised", true, 4, 3, 13, 4, taken, 3},
		{"a fourth path", false, 4, 4, 14, 3, noRoom, 3},
		{"a newer number, however long", false, 6, 4, 14, 9, taken, 1},
		{"from a neighbour that advertises as much", true, 6, 1, 11, 10, refused, 1},
	} {
		if step.advertise {
			rt.advertise()
		}
		_, got := r.update(0, rt, step.sequence, offer{next: step.next, last: step.last, hops: step.hops}, 3)
		if got != step.want || len(rt.paths()) != step.paths {
			t.Fatalf("%s: verdict %d and %d paths, want %d and %d", step.why, got, len(rt.paths()), step.want, step.paths)
		}
	}
}
