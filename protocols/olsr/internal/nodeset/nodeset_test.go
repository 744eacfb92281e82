package nodeset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"manetsweep/kernel"
)

const nodes = 300

// draw returns a set that leaves some words empty, and its members.
func draw(random *rand.Rand) (Packed, []kernel.Node) {
	set, members := New(nodes), []kernel.Node{}
	for n, skipped := kernel.Node(0), random.Uint64(); n < nodes; n++ {
		if skipped>>(n/64)&1 == 0 && random.IntN(3) == 0 {
			set.Add(n)
			members = append(members, n)
		}
	}
	return set.Pack(nil), members
}

func TestAgainstLists(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		before, old := draw(random)
		after, members := draw(random)
		var added []kernel.Node
		for n := range kernel.Node(nodes) {
			was, is := slices.Contains(old, n), slices.Contains(members, n)
			var inside, outside bool
			for _, w := range after {
				in, out := w.Split(before)
				inside, outside = inside || in.Has(n), outside || out.Has(n)
			}
			if after.Has(n) != is || inside != (is && was) || outside != (is && !was) {
				t.Fatalf("node %d, from %v to %v", n, old, members)
			}
			if outside {
				added = append(added, n)
			}
		}
		set, fresh := New(nodes), New(nodes)
		set.AddAll(before)
		fresh.AddAll(after)
		if !slices.Equal(slices.Collect(after.All()), members) || after.Outside(set) != len(added) ||
			set.Absorb(fresh) != (len(added) > 0) || !slices.Equal(slices.Collect(fresh.All()), added) || after.Outside(set) > 0 {
			t.Fatalf("from %v to %v", old, members)
		}
	}
}
