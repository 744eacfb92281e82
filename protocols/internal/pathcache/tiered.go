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
	victims [][2]uint8
	route   []kernel.Node
}

// NewTiered builds a cache for paths of up to maxHops.
func NewTiered(nodes, primary, secondary, maxHops int) *Tiered {
	return &Tiered{
		shelves: [2][]shelf{newShelves(nodes, primary, maxHops), newShelves(nodes, secondary, maxHops)},
		slots:   [2]int{primary, secondary},
		victims: make([][2]uint8, nodes),
		route:   make([]kernel.Node, 0, maxHops+1),
	}
}

// Reset empties the cache.
func (c *Tiered) Reset() {
	clear(c.victims)
	for _, shelves := range c.shelves {
		for n := range shelves {
			shelves[n].reset()
		}
	}
}

// Add stores as much of a loop-free path as fits, in the first slot that is empty, holds the start
// of it or already covers it. Failing that, the slots take turns to give way. It returns the hops
// that were new to the slot.
func (c *Tiered) Add(n kernel.Node, tier Tier, hops []kernel.Node) (added []kernel.Node) {
	if len(hops) == 0 {
		return nil
	}
	s := &c.shelves[tier][n]
	hops = hops[:min(len(hops), s.stride)]
	free := s.all &^ s.used
	beforeFree := free&-free - 1
	for slots := s.alike(hops) & beforeFree; slots != 0; slots &= slots - 1 {
		slot := lowest(slots)
		switch shared := s.shared(slot, hops); shared {
		case len(hops):
			return nil
		case int(s.length[slot]):
			s.extend(slot, hops[shared:])
			return hops[shared:]
		}
	}
	slot := lowest(free)
	if free == 0 {
		victim := &c.victims[n][tier]
		slot = int(*victim)
		if *victim++; int(*victim) == c.slots[tier] {
			*victim = 0
		}
		s.truncate(slot, 0)
	}
	s.extend(slot, hops)
	return hops
}

// Cut ends node n's paths where they would cross a link in one direction.
func (c *Tiered) Cut(n, from, to kernel.Node) {
	primary, secondary := &c.shelves[Primary][n], &c.shelves[Secondary][n]
	if primary.crossing(n, from, to)|secondary.crossing(n, from, to) != 0 {
		primary.cut(n, from, to)
		secondary.cut(n, from, to)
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
	whole := s.appendRoute(c.route, n, slot, int(s.length[slot]))
	if tier == Secondary {
		c.Add(n, Primary, whole[1:])
		s.truncate(slot, 0)
	}
	return whole[:hops+1]
}

func (c *Tiered) nearest(n, dst kernel.Node) (bestTier Tier, bestSlot, bestHops int) {
	for tier := Primary; tier <= Secondary; tier++ {
		s := &c.shelves[tier][n]
		for slots := s.through(dst); slots != 0; slots &= slots - 1 {
			slot := lowest(slots)
			if hops := s.distance(slot, dst); hops > 0 && (hops < bestHops || bestHops == 0) {
				bestTier, bestSlot, bestHops = tier, slot, hops
			}
		}
	}
	return bestTier, bestSlot, bestHops
}
