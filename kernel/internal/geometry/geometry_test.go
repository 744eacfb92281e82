package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel/scenario"
)

// A network is a random field, with what a plain search needs to know of it.
type network struct {
	*Field
	ranges []float64 // by node
	off    []bool
}

func randomNetwork(seed uint64, path Path) network {
	rng := rand.New(rand.NewPCG(seed, 0))
	nodes, depth := []int{2, 9, 16, 33, 64, 65, 270}[seed%7], float64(seed%3%2)
	side, speed := math.Sqrt(float64(nodes))*(20+200*rng.Float64()), []float64{0, 20, 300}[rng.IntN(3)]
	tracks := make([][]scenario.Leg, nodes)
	for node := range tracks {
		for start := time.Duration(0); start < 5*time.Second; start += time.Duration(1 + rng.Int64N(6e9)) {
			tracks[node] = append(tracks[node], scenario.Leg{ // each leg is also a jump
				Start: start, X: 5e6 + side*rng.Float64(), Y: -side * rng.Float64(), Z: depth * (9e3 + 400*rng.Float64()),
				VX: speed * (rng.Float64() - 0.5), VY: speed * (rng.Float64() - 0.5), VZ: depth * speed * (rng.Float64() - 0.5),
			})
		}
	}
	n := network{New(Config{Nodes: nodes, Range: 300, Deep: depth > 0}), slices.Repeat([]float64{300}, nodes), make([]bool, nodes)}
	n.Use(path)
	n.Reset(tracks)
	if seed%2 == 1 {
		classOf, ranges := make([]uint8, nodes), []float64{150, 300, 250}
		for node := range classOf {
			classOf[node] = uint8(rng.IntN(len(ranges)))
			n.ranges[node] = ranges[classOf[node]]
		}
		n.SetRanges(classOf, ranges)
	}
	return n
}

func (n network) advance(now time.Duration) {
	for {
		for node := range int32(len(n.off)) {
			for at, ok := n.NextTurn(node); ok && at <= min(now, n.base+Epoch-1); at, ok = n.NextTurn(node) {
				n.Turn(node)
			}
		}
		if now < n.base+Epoch {
			return
		}
		n.NextEpoch()
	}
}

func (n network) linked(a, b int32, now time.Duration) bool {
	return !n.off[a] && !n.off[b] && math.Sqrt(n.Distance2(a, b, now)) <= min(n.ranges[a], n.ranges[b])+RoundingMargin
}

// plainPath is a shortest path, in which each node is reached from the lowest that it can be, or nil.
func (n network) plainPath(from, to int32, now time.Duration) []int32 {
	paths := map[int32][]int32{from: {from}}
	for level := []int32{from}; len(level) > 0; {
		var next []int32
		for _, at := range slices.Sorted(slices.Values(level)) {
			for node := range int32(len(n.off)) {
				if paths[node] == nil && n.linked(at, node, now) {
					paths[node], next = append(slices.Clone(paths[at]), node), append(next, node)
				}
			}
		}
		level = next
	}
	return paths[to]
}

func TestPathsEqualPlainSearch(t *testing.T) {
	for seed := range uint64(28) {
		for _, path := range Paths() {
			n := randomNetwork(seed, path)
			from, to := int32(0), int32(len(n.off)-1)
			var witness Witness
			for step := range 20 {
				now := time.Duration(step) * 230 * time.Millisecond
				n.advance(now)
				if victim := int32(step * 7 % len(n.off)); step%4 == 3 {
					n.off[victim] = true
					n.SwitchOff(victim)
				}
				want, found := n.plainPath(from, to, now), n.ShortestPath(from, to, now, nil)
				if !slices.Equal(found, want) || n.Connected(from, to, now, &witness) != (want != nil) {
					t.Fatalf("seed %d, %v, at %v: path %v, want %v", seed, path, now, found, want)
				}
			}
		}
	}
}

func TestNodeExactlyAtRangeIsInRange(t *testing.T) {
	f := New(Config{Nodes: 3, Range: 250})
	f.Reset([][]scenario.Leg{{{X: 10.1}}, {{X: 260.1}}, {{X: 510.2}}})
	if !f.InRange(0, 1, 0) || f.InRange(1, 2, 0) {
		t.Errorf("in range at 250 m: %v; at 250.1 m: %v", f.InRange(0, 1, 0), f.InRange(1, 2, 0))
	}
}
