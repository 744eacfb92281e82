package toolkit

import (
	"slices"
	"testing"
	"time"

	"manetsweep/protocols/search"
)

func TestSearchWidensThenFloodsThenGivesUp(t *testing.T) {
	ring := search.RingParams{FloodParams: search.FloodParams{Diameter: 30, Floods: 2}, TTLThreshold: 7, TTLIncrement: 2}
	narrow, ringless := ring, search.RingParams{FloodParams: ring.FloodParams}
	narrow.Diameter = 5
	for _, c := range []struct {
		name     string
		ring     search.RingParams
		search   Search
		lastHops int
		want     []int32
	}{
		{"never had a route", ring, Search{}, 0, []int32{30, 30}},
		{"never lost the route", ring, Search{TTL: 2}, 0, []int32{30, 30}},
		{"lost a short route", ring, Search{}, 4, []int32{6, 8, 30, 30}},
		{"had found a longer one", ring, Search{TTL: 5}, 1, []int32{7, 30, 30}},
		{"lost a long route", ring, Search{}, 7, []int32{30, 30}},
		{"small network", narrow, Search{}, 2, []int32{4, 5, 5, 5}},
		{"no rings", ringless, Search{}, 1, []int32{30, 30}},
	} {
		var ttls []int32
		for want := Begin; ; want = Repeat {
			step := c.search.Next(0, &c.ring, c.lastHops)
			if step == GiveUp {
				break
			}
			ttls = append(ttls, c.search.TTL)
			if step != want {
				t.Fatalf("%s: step %d after the TTLs %v, want %d", c.name, step, ttls, want)
			}
		}
		if !slices.Equal(ttls, c.want) {
			t.Errorf("%s: TTLs %v, want %v", c.name, ttls, c.want)
		}
		if step := c.search.Next(0, &c.ring, c.lastHops); step != Begin {
			t.Errorf("%s: step %d after giving up, want a new search", c.name, step)
		}
	}
}

func TestSearchWaitsForItsDeadlineUnlessFound(t *testing.T) {
	ring := &search.RingParams{FloodParams: search.FloodParams{Diameter: 30, Floods: 4}}
	s := Search{Deadline: time.Second, Open: true}
	if before, at := s.Next(time.Second-1, ring, 0), s.Next(time.Second, ring, 0); before != Wait || at != Repeat {
		t.Errorf("steps %d before the deadline and %d at it", before, at)
	}
	s.Found(3)
	if s.Next(0, ring, 0) != Begin || s.Floods != 1 {
		t.Errorf("a found route left the search as %+v", s)
	}
}

func TestBackoffGrowsToItsLimit(t *testing.T) {
	for tries, want := range map[int]time.Duration{0: 500, 1: 1000, 3: 4000, 5: 10000, 1 << 30: 10000} {
		if got := Backoff(500, 2, tries, 10000); got != want {
			t.Errorf("after %d tries: %d, want %d", tries, got, want)
		}
	}
}
