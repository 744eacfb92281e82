package arp

import (
	"math/rand/v2"
	"testing"

	"manetsweep/kernel/internal/link"
)

func TestPairsAgreeWithAMapAndStayWithinABitEach(t *testing.T) {
	for _, nodes := range []int{1, 70, 256, 257, 1000} {
		s, random := newPairs(nodes), rand.New(rand.NewPCG(1, 2))
		for range 2 {
			want := map[[2]link.Node]bool{}
			for range 100 * nodes {
				pair := [2]link.Node{link.Node(random.IntN(nodes)), link.Node(random.IntN(nodes))}
				if s.has(pair[0], pair[1]) != want[pair] {
					t.Fatalf("%d nodes, after %d pairs: has%v is not %v", nodes, len(want), pair, want[pair])
				}
				if !want[pair] {
					s.add(pair[0], pair[1])
					want[pair] = true
				}
			}
			if words := len(s.bits) + len(s.slots); words > nodes*(nodes/64+7) {
				t.Errorf("%d nodes take %d words", nodes, words)
			}
			s.reset()
		}
	}
}
