package dsr

import (
	"math/rand/v2"
	"slices"
	"testing"

	"manetsweep/kernel"
)

func TestEachNodeOverhearsAPacketOnce(t *testing.T) {
	const nodes = 70
	o := newOverheard(nodes)
	first := func(n kernel.Node, packet uint32) bool { return len(o.first([]kernel.Node{n}, packet, nodes)) == 1 }
	for _, want := range []bool{true, false} {
		for n := range kernel.Node(nodes) {
			for packet := uint32(1); packet <= 100; packet++ {
				if first(n, packet) != want {
					t.Fatalf("packet %d at node %d: new is %t", packet, n, !want)
				}
			}
		}
	}
	o.reset()
	if !first(0, 1) {
		t.Error("a packet is remembered after a reset")
	}
}

func TestOverheardIsTheSameInASmallNetwork(t *testing.T) {
	small, large, random := newOverheard(64), newOverheard(65), rand.New(rand.NewPCG(1, 1))
	for step := range 100_000 {
		var listeners []kernel.Node
		for n := random.IntN(40); n < 64; n += 1 + random.IntN(30) {
			listeners = append(listeners, kernel.Node(n))
		}
		// There are more packets than places, so that some are forgotten.
		packet, source := 1+random.Uint32N(3<<placeBits), kernel.Node(random.IntN(64))
		got, want := small.first(slices.Clone(listeners), packet, source), large.first(listeners, packet, source)
		if !slices.Equal(got, want) {
			t.Fatalf("step %d: new to %v, want %v", step, got, want)
		}
	}
}
