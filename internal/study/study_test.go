package study

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShardsHaveEvenCost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		d := &Description{Replications: 1 + random.IntN(12), Points: make([]Point, 1+random.IntN(30))}
		var dearest int64
		for i := range d.Points {
			d.Points[i].Cost = 1 << random.IntN(10)
			dearest = max(dearest, d.Points[i].Cost)
		}
		if random.IntN(2) == 0 {
			d.Stop, dearest = &Stop{}, dearest*int64(d.Replications)
		}
		loads := make([]int64, 1+random.IntN(20))
		deal := NewDeal(d, len(loads))
		for point := range d.Points {
			for replication := range d.Replications {
				shard := deal.Shard(Run{point, replication})
				loads[shard] += d.Points[point].Cost
				if d.Stop != nil && shard != deal.Shard(Run{Point: point}) {
					t.Fatal("a point that may stop is split over shards")
				}
			}
		}
		if slices.Max(loads)-slices.Min(loads) > dearest {
			t.Fatalf("loads %v differ by more than %d", loads, dearest)
		}
	}
}

func TestStoppingRule(t *testing.T) {
	// From tables of Student's t, the half-widths of the first 2 to 6 numbers are 12.71, 2.484,
	// 1.299, 0.878 and 3.492.
	null := math.NaN()
	values := []float64{1, 3, null, 2, 2, 2, 10}
	for _, test := range []struct {
		halfWidth     float64
		least, wanted int
	}{{13, 2, 2}, {12.7, 2, 4}, {2.485, 2, 4}, {2.483, 2, 5}, {0.88, 2, 6}, {0.87, 2, 9}, {13, 4, 5}, {3.4, 6, 9}, {3.5, 6, 7}} {
		d := &Description{Replications: 9, Points: make([]Point, 1), Stop: &Stop{HalfWidth: test.halfWidth, MinReplications: test.least}}
		for seed := range uint64(20) {
			tally := NewTally(d)
			for _, replication := range rand.New(rand.NewPCG(seed, 0)).Perm(len(values)) {
				if certain := tally.Certain(0); certain > test.wanted {
					t.Fatalf("%+v: %d replications count as certain", test, certain)
				}
				tally.Add(Run{0, replication}, values[replication])
			}
			if got := tally.Planned(0); got != test.wanted {
				t.Fatalf("%+v: stops at %d", test, got)
			}
		}
	}
}

func TestRunIDsOutsideTheStudyAreUnknown(t *testing.T) {
	index := NewIndex(&Description{Replications: 3, Points: []Point{{ID: "a"}, {ID: "b"}}})
	if run, ok := index.Run("b-2"); !ok || run != (Run{1, 2}) {
		t.Errorf("b-2 is %v, %t", run, ok)
	}
	for _, id := range []string{"b-3", "b--1", "c-0", "b", "", "b-x"} {
		if _, ok := index.Run(id); ok {
			t.Errorf("%q is known", id)
		}
	}
}
