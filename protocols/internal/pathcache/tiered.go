package pathcache

import "manetsweep/kernel"

// A Tier is one of the two parts of a [Tiered] cache.
type Tier int

const (
	// Primary is for paths that the node asked for or uses.
	Primary Tier = iota
	// Secondary is for those that it only came across, so that they cannot push the others out.
	Secondary
)

// Tiered is DSR's cache at every node. Nothing in it expires.
type Tiered struct {
	shelves [2][]shelf
	slots   [2]int
	hops    int
	packed  Path
	route   []kernel.Node
}

// NewTiered builds a cache for paths of up to some hops.
func NewTiered(nodes, primary, secondary, hops int) *Tiered {
	return &Tiered{
		shelves: [2][]shelf{newShelves(nodes, primary, hops), newShelves(nodes, secondary, hops)},
		slots:   [2]int{primary, secondary},
		hops:    hops,
		route:   make([]kernel.Node, 0, hops+1),
	}
}

// Reset empties the cache.
func (c *Tiered) Reset() {
	for _, shelves := range c.shelves {
		for n := range shelves {
			shelves[n].reset()
		}
	}
}

// Pack fills path with as many hops as fit the cache. It is valid for as long as they are.
func (c *Tiered) Pack(path *Path, hops []kernel.Node) { path.set(hops[:min(len(hops), c.hops)]) }

// Add stores as much of a loop-free path as fits, in the first slot that is empty, holds the start
// of it or already covers it. Failing that, the slots take turns to give way. It returns the hops
// that were new to the slot.
func (c *Tiered) Add(n kernel.Node, tier Tier, hops []kernel.Node) (added []kernel.Node) {
	if len(hops) == 0 {
		return nil
	}
	c.Pack(&c.packed, hops)
	return c.AddPacked(n, tier, &c.packed)
}

// AddPacked is Add for a path, of at least one hop, that many nodes learn.
func (c *Tiered) AddPacked(n kernel.Node, tier Tier, path *Path) (added []kernel.Node) {
	s := &c.shelves[tier][n]
	free := s.all &^ s.used
	beforeFree := free&-free - 1
	for slots := s.alike(path.hops) & beforeFree; slots != 0; slots &= slots - 1 {
		if slot := lowest(slots); s.agrees(slot, path) {
			if known := s.hops(slot); known < len(path.hops) {
				s.put(slot, path)
				return path.hops[known:]
			}
			return nil
		}
	}
	slot := lowest(free)
	if free == 0 {
		slot = s.victim
		if s.victim++; s.victim == c.slots[tier] {
			s.victim = 0
		}
		s.remove(slot)
	}
	s.put(slot, path)
	return path.hops
}

// Cut ends node n's paths where they would cross a link in one direction.
func (c *Tiered) Cut(n, from, to kernel.Node) {
	primary, secondary := &c.shelves[Primary][n], &c.shelves[Secondary][n]
	if first, second := primary.crossing(n, from, to), secondary.crossing(n, from, to); first|second != 0 {
		primary.cut(first, n, from, to)
		secondary.cut(second, n, from, to)
	}
}

// Find returns node n's shortest route to dst, or nil. Ties go to the primary tier, and then to the
// lowest slot. The route is valid until the next Find or Use.
func (c *Tiered) Find(n, dst kernel.Node) []kernel.Node {
	tier, slot, hops := c.nearest(n, dst)
	if hops == 0 {
		return nil
	}
	return c.shelves[tier][n].appendRoute(c.route, n, slot, hops)
}

// Use is Find that also moves the whole path to the primary tier.
func (c *Tiered) Use(n, dst kernel.Node) []kernel.Node {
	tier, slot, hops := c.nearest(n, dst)
	if hops == 0 {
		return nil
	}
	s := &c.shelves[tier][n]
	whole := s.appendRoute(c.route, n, slot, s.hops(slot))
	if tier == Secondary {
		c.Add(n, Primary, whole[1:])
		s.remove(slot)
	}
	return whole[:hops+1]
}

func (c *Tiered) nearest(n, dst kernel.Node) (bestTier Tier, bestSlot, bestHops int) {
	// Each route is ranked by its hops, tier and slot. Less one, no hops wrap round to the most.
	best := ^uint(0)
	for tier := Primary; tier <= Secondary; tier++ {
		s := &c.shelves[tier][n]
		for slots := s.through(dst); slots != 0; slots &= slots - 1 {
			slot := lowest(slots)
			best = min(best, uint(s.distance(slot, dst)-1)<<7|uint(tier)<<6|uint(slot))
		}
	}
	return Tier(best >> 6 & 1), int(best & 63), int(best)>>7 + 1
}
