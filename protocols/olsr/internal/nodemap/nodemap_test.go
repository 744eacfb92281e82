package nodemap

import (
	"maps"
	"math/rand/v2"
	"testing"

	"manetsweep/kernel"
)

func TestAgainstAGoMap(t *testing.T) {
	for _, nodes := range []int{1900, 50_000} { // the map is at times direct, or never
		testAgainstAGoMap(t, nodes)
	}
}

func testAgainstAGoMap(t *testing.T, nodes int) {
	var (
		store  = Store[int]{Nodes: nodes}
		m      Map[int]
		plain  = map[kernel.Node]int{}
		random = rand.New(rand.NewPCG(1, 2))
	)
	for step := range 30_000 {
		n := kernel.Node(step/20 + random.IntN(400))
		if got := m.Get(n); (got != nil) != (plain[n] > 0) || got != nil && *got != plain[n] {
			t.Fatalf("at step %d node %d has %v, want %d", step, n, got, plain[n])
		}
		*m.Ensure(&store, n)++
		plain[n]++
		if every := 1 + random.IntN(3); random.IntN(500) == 0 {
			m.DeleteFunc(&store, func(n kernel.Node, _ *int) bool { return int(n)%every == 0 })
			maps.DeleteFunc(plain, func(n kernel.Node, _ int) bool { return int(n)%every == 0 })
		}
	}
}
