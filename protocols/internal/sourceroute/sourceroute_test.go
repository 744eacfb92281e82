package sourceroute

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel"
)

// Skipping checks is exact only if the same ones come whichever are asked for.
func TestChecksAreOneToTwoPeriodsApartFromAnyStart(t *testing.T) {
	const period = 30 * time.Millisecond
	c := checks{phase: 17 * time.Millisecond, salt: 99}
	for at := c.after(0, period); at < time.Minute; {
		next := c.after(at, period)
		if gap := next - at; gap < period || gap > 2*period {
			t.Fatalf("checks at %v and %v", at, next)
		}
		if from := (at + next) / 2; c.after(from, period) != next || c.after(next-1, period) != next {
			t.Fatalf("the check at %v is missed from %v", next, from)
		}
		at = next
	}
}

func TestEachNodeOverhearsAPacketOnce(t *testing.T) {
	const nodes = 70
	o := NewOverheard(nodes)
	first := func(n kernel.Node, packet uint32) bool { return len(o.First([]kernel.Node{n}, packet, nodes)) == 1 }
	for _, want := range []bool{true, false} {
		for n := range kernel.Node(nodes) {
			for packet := uint32(1); packet <= 100; packet++ {
				if first(n, packet) != want {
					t.Fatalf("packet %d at node %d: new is %t", packet, n, !want)
				}
			}
		}
	}
	if o.Reset(); !first(0, 1) {
		t.Error("a packet is remembered after a reset")
	}
}

func TestOverheardIsTheSameInASmallNetwork(t *testing.T) {
	small, large, random := NewOverheard(64), NewOverheard(65), rand.New(rand.NewPCG(1, 1))
	for step := range 100_000 {
		var listeners []kernel.Node
		for n := random.IntN(40); n < 64; n += 1 + random.IntN(30) {
			listeners = append(listeners, kernel.Node(n))
		}
		// There are more packets than places, so that some are forgotten.
		packet, source := 1+random.Uint32N(3<<placeBits), kernel.Node(random.IntN(64))
		got, want := small.First(slices.Clone(listeners), packet, source), large.First(listeners, packet, source)
		if !slices.Equal(got, want) {
			t.Fatalf("step %d: new to %v, want %v", step, got, want)
		}
	}
}
