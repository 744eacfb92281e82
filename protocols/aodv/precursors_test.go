package aodv

import (
	"slices"
	"testing"

	"manetsweep/kernel"
)

func TestPrecursorsAreTakenOnceAtTheirOwnNodeAndKey(t *testing.T) {
	sim, r := purging(t, kernel.DefaultConfig(), 1, func(*Params) {})
	sim.Start(1, 0)
	added := []Key{0, 63, 64, 511, 512, 1500}
	for _, key := range added {
		r.precursors.add(1, key)
	}
	for key := range Key(2000) {
		if r.precursors.take(0, key) || r.precursors.take(1, key) != slices.Contains(added, key) || r.precursors.take(1, key) {
			t.Errorf("key %d is wrong, of %v added at node 1", key, added)
		}
	}
}
