package air

import (
	"slices"
	"time"
)

// search is the scratch space for finding any path among the radios that are on.
type search struct {
	visited      []int32 // in the order of their discovery
	frontier     []int32
	parent, hops []int32 // by node; hops counts from 1, and is 0 outside a search
}

func newSearch(nodes int) search {
	return search{make([]int32, 0, nodes), make([]int32, 0, nodes), make([]int32, nodes), make([]int32, nodes)}
}

func (s *search) visit(node, parent int32) {
	s.parent[node], s.hops[node] = parent, s.hops[parent]+1
	s.visited = append(s.visited, node)
}

// finish appends to path the way from the first node visited to goal, if there is one.
func (s *search) finish(goal int32, path []int32) []int32 {
	first := len(path)
	for left, node := s.hops[goal], goal; left > 0; left, node = left-1, s.parent[node] {
		path = append(path, node)
	}
	slices.Reverse(path[first:])
	for _, node := range s.visited {
		s.hops[node] = 0
	}
	s.visited = s.visited[:0]
	return path
}

// A Witness remembers why two nodes were last found connected or not, which makes asking again cheap.
type Witness struct {
	path     []int32
	backward bool // the far end seemed to be in the smaller part of the network
}

// Reset forgets what was found.
func (w *Witness) Reset() {
	w.path, w.backward = slices.Grow(w.path[:0], 32), false
}

// Connected reports whether any path joins two nodes. Each pair needs a witness of its own.
func (c *Channel) Connected(a, b int32, now time.Duration, w *Witness) bool {
	if len(w.path) > 0 && c.holds(w.path, now) {
		return true
	}
	if w.backward {
		a, b = b, a
	}
	c.headFor(a, b, now)
	if c.search.hops[b] == 0 && len(c.search.visited) > len(c.layout.order)/2 {
		w.backward = !w.backward
	}
	w.path = c.search.finish(b, w.path[:0])
	return len(w.path) > 0
}

func (c *Channel) holds(path []int32, now time.Duration) bool {
	seconds := c.tick(now).seconds()
	x, y := c.radios[path[0]].position(seconds)
	for _, node := range path[1:] {
		r := c.radios[node]
		if !(r.distance2(x, y, seconds) <= c.pass.hear2) { // also if either is nowhere
			return false
		}
		x, y = r.position(seconds)
	}
	for i := 1; (c.pass.deep || c.ranges2 != nil) && i < len(path); i++ {
		if !c.InRange(path[i-1], path[i], now) {
			return false
		}
	}
	return true
}

// headFor searches depth first, always going on from the new neighbour that is nearest the goal,
// as seen from above.
func (c *Channel) headFor(from, goal int32, now time.Duration) {
	s, seconds := &c.search, c.tick(now).seconds()
	s.visit(from, from)
	if c.radios[goal].off() {
		return
	}
	x, y := c.radios[goal].position(seconds)
	frontier := append(s.frontier[:0], from)
	for len(frontier) > 0 && s.hops[goal] == 0 {
		at := frontier[len(frontier)-1]
		frontier = frontier[:len(frontier)-1]
		best, nearest := -1, float32(0)
		for _, node := range c.Neighbours(at, now) {
			if s.hops[node] != 0 {
				continue
			}
			s.visit(node, at)
			if d := c.radios[node].distance2(x, y, seconds); best < 0 || d < nearest {
				best, nearest = len(frontier), d
			}
			frontier = append(frontier, node)
		}
		if last := len(frontier) - 1; best >= 0 {
			frontier[best], frontier[last] = frontier[last], frontier[best]
		}
	}
}
