package pathcache

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"manetsweep/kernel"
)

type path = []kernel.Node

// plain states the rules of one node's [Tiered] cache with no index. Its paths start with the owner.
type plain struct {
	tiers   [2][]path
	victims [2]int
}

func startsWith(whole, start path) bool {
	return len(start) <= len(whole) && slices.Equal(whole[:len(start)], start)
}

func (c *plain) add(tier Tier, p path) {
	slots := c.tiers[tier]
	for i, old := range slots {
		if startsWith(old, p) {
			return
		}
		if startsWith(p, old) {
			slots[i] = p
			return
		}
	}
	slots[c.victims[tier]] = p
	c.victims[tier] = (c.victims[tier] + 1) % len(slots)
}

func (c *plain) cut(from, to kernel.Node) {
	for _, slots := range c.tiers {
		for i, p := range slots {
			if at := slices.Index(p, to); at > 0 && p[at-1] == from {
				slots[i] = p[:at]
			}
		}
	}
}

func (c *plain) find(dst kernel.Node, use bool) (route path) {
	var bestTier, bestSlot int
	for tier, slots := range c.tiers {
		for i, p := range slots {
			if at := slices.Index(p, dst); at > 0 && (route == nil || at+1 < len(route)) {
				route, bestTier, bestSlot = p[:at+1], tier, i
			}
		}
	}
	if use && route != nil && Tier(bestTier) == Secondary {
		c.add(Primary, c.tiers[Secondary][bestSlot])
		c.tiers[Secondary][bestSlot] = nil
	}
	return route
}

// eachScan runs a test with the portable scans, and with the vector ones if this CPU has them.
func eachScan(t *testing.T, test func(t *testing.T, vector bool)) {
	t.Run("portable", func(t *testing.T) { test(t, false) })
	if hasVectors() {
		t.Run("vector", func(t *testing.T) { test(t, true) })
	}
}

func TestTieredEqualsPlain(t *testing.T) {
	eachScan(t, func(t *testing.T, vector bool) {
		// Few enough nodes for paths to overlap. In a large network, some of their numbers end alike.
		for _, few := range []path{{0, 1, 2, 99, 127, 128, 200, 255}, {0, 1, 2, 256, 257, 259, 513, 1025}} {
			compareWithPlain(t, vector, slices.Clone(few), 5, len(few))
			for node := range kernel.Node(maxHops) {
				few = append(few, node+4)
			}
			compareWithPlain(t, vector, slices.Clone(few[:20]), 18, 2)
			compareWithPlain(t, vector, few, maxHops, 2)
		}
	})
}

// maxHops is the most that any protocol allows.
const maxHops = 63

// compareWithPlain draws paths from others, of which it swaps some pairs at each step.
func compareWithPlain(t *testing.T, vector bool, others path, maxHops, swaps int) {
	const owner = 3
	for seed, size := range [][2]int{{1, 1}, {3, 5}, {30, 64}, {64, 2}} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		fast := NewTiered(int(slices.Max(others))+1, size[0], size[1], maxHops)
		fast.tiers[Primary].vector, fast.tiers[Secondary].vector = vector, vector
		for range 2 {
			fast.Reset()
			slow := plain{tiers: [2][]path{make([]path, size[0]), make([]path, size[1])}}
			for step := range 8000 {
				for range random.IntN(swaps) {
					i, j := random.IntN(len(others)), random.IntN(len(others))
					others[i], others[j] = others[j], others[i]
				}
				at := 1 + random.IntN(len(others)-1)
				switch action := random.IntN(10); action {
				case 0:
					link := []path{{owner, others[0]}, others[at-1:], {others[at], others[0]}}[random.IntN(3)]
					fast.Cut(owner, link[0], link[1])
					slow.cut(link[0], link[1])
				case 1, 2, 3:
					find := fast.Find
					if action == 1 {
						find = fast.Use
					}
					if got, want := find(owner, others[at]), slow.find(others[at], action == 1); !slices.Equal(got, want) {
						t.Fatalf("sizes %v, step %d: found %v, want %v", size, step, got, want)
					}
				default:
					tier, hops := Tier(min(random.IntN(4), 1)), others[:1+random.IntN(maxHops+1)]
					fast.AddAll(path{owner - 1, owner, owner + 1}[step%2:], tier, hops)
					slow.add(tier, append(path{owner}, hops[:min(len(hops), maxHops)]...))
				}
			}
		}
	}
}

func TestRated(t *testing.T) { eachScan(t, testRated) }

func testRated(t *testing.T, vector bool) {
	c := NewRated[string](300, 3, 4)
	c.shelves.vector = vector
	want := func(why string, dst kernel.Node, now time.Duration, ratings ...string) {
		t.Helper()
		var got []string
		for route, rating := range c.Routes(0, dst, now) {
			got = append(got, rating)
			if route[0] != 0 || route[len(route)-1] != dst {
				t.Errorf("%s: %v is no route from 0 to %d", why, route, dst)
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, ratings) {
			t.Errorf("%s: routes to %d are %v, want %v", why, dst, got, ratings)
		}
	}
	c.Put(0, path{1, 2, 3}, "a", 30)
	c.Put(0, path{1, 2}, "b", 10)
	c.Put(0, path{4, 3}, "c", 20)
	want("a path leads to all its nodes", 2, 0, "a", "b")
	want("expiry", 2, 10, "a")
	c.Put(0, path{1, 2}, "renewed", 40)
	want("renewal", 2, 10, "a", "renewed")
	c.Put(0, path{5, 3}, "d", 50)
	want("the first to expire gives way", 3, 0, "a", "d")
	c.Cut(0, 2, 3)
	want("beyond a cut", 3, 0, "d")
	want("before a cut", 2, 0, "a", "renewed")
	c.Remove(0, path{1, 2})
	want("removal", 1, 0)
	c.Put(0, path{6, 7}, "e", 60)
	c.Put(0, path{6, 256 + 7}, "f", 60)
	want("numbers that end alike", 7, 0, "e")
	want("numbers that end alike", 6, 0, "e", "f")
}
