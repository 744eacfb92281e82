package pathcache

import (
	"iter"
	"time"

	"manetsweep/kernel"
)

// Rated is a cache at every node in which each path has a rating R and a time at which it expires.
// A path that is cut short keeps both.
type Rated[R any] struct {
	shelves []shelf
	slots   int
	labels  []label[R]
	packed  Path
	route   []kernel.Node
}

type label[R any] struct {
	expires time.Duration
	rating  R
}

// NewRated builds a cache for paths of up to some hops.
func NewRated[R any](nodes, slots, hops int) *Rated[R] {
	return &Rated[R]{
		shelves: newShelves(nodes, slots, hops),
		slots:   slots,
		labels:  make([]label[R], nodes*slots),
		route:   make([]kernel.Node, 0, hops+1),
	}
}

// Reset empties the cache.
func (c *Rated[R]) Reset() {
	for n := range c.shelves {
		c.shelves[n].reset()
	}
}

func (c *Rated[R]) labelsOf(n kernel.Node) []label[R] { return c.labels[int(n)*c.slots:][:c.slots] }

// Put stores a loop-free path, or renews it. If there is no room, the first to expire gives way.
func (c *Rated[R]) Put(n kernel.Node, hops []kernel.Node, rating R, expires time.Duration) {
	if len(hops) == 0 {
		return
	}
	s, labels, path := &c.shelves[n], c.labelsOf(n), c.packed.set(hops)
	for slots := s.alike(hops); slots != 0; slots &= slots - 1 {
		if slot := lowest(slots); s.hops(slot) == len(hops) && s.agrees(slot, path) {
			labels[slot] = label[R]{expires, rating}
			return
		}
	}
	slot := 0
	if free := s.all &^ s.used; free != 0 {
		slot = lowest(free)
	} else {
		for other := range labels {
			if labels[other].expires < labels[slot].expires {
				slot = other
			}
		}
		s.remove(slot)
	}
	s.put(slot, path)
	labels[slot] = label[R]{expires, rating}
}

// Cut ends node n's paths where they would cross a link in one direction.
func (c *Rated[R]) Cut(n, from, to kernel.Node) {
	s := &c.shelves[n]
	s.cut(s.crossing(n, from, to), n, from, to)
}

// Routes visits node n's routes to dst that have not expired, with their paths' ratings. A route is
// valid only in its turn of the loop.
func (c *Rated[R]) Routes(n, dst kernel.Node, now time.Duration) iter.Seq2[[]kernel.Node, R] {
	return func(yield func([]kernel.Node, R) bool) {
		s, labels := &c.shelves[n], c.labelsOf(n)
		for slots := s.through(dst); slots != 0; slots &= slots - 1 {
			slot := lowest(slots)
			hops := s.distance(slot, dst)
			if hops > 0 && now < labels[slot].expires && !yield(s.appendRoute(c.route, n, slot, hops), labels[slot].rating) {
				return
			}
		}
	}
}

// Remove forgets every path of node n's that starts with some hops.
func (c *Rated[R]) Remove(n kernel.Node, hops []kernel.Node) {
	s, path := &c.shelves[n], c.packed.set(hops)
	for slots := s.alike(hops); slots != 0; slots &= slots - 1 {
		if slot := lowest(slots); s.hops(slot) >= len(hops) && s.agrees(slot, path) {
			s.remove(slot)
		}
	}
}
