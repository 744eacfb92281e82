package geometry

import (
	"slices"
	"time"
)

// search is the scratch space for finding any path among the nodes that are on.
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
func (f *Field) Connected(a, b int32, now time.Duration, w *Witness) bool {
	if len(w.path) > 0 && f.holds(w.path, now) {
		return true
	}
	if w.backward {
		a, b = b, a
	}
	f.headFor(a, b, now)
	if f.search.hops[b] == 0 && len(f.search.visited) > len(f.layout.order)/2 {
		w.backward = !w.backward
	}
	w.path = f.search.finish(b, w.path[:0])
	return len(w.path) > 0
}

// holds reports whether every link of a path still exists.
func (f *Field) holds(path []int32, now time.Duration) bool {
	seconds := f.seconds(now)
	x, y := f.lanes[path[0]].Position(seconds)
	for _, node := range path[1:] {
		lane := f.lanes[node]
		if !(lane.Distance2(x, y, seconds) <= f.range2) { // also if either is nowhere
			return false
		}
		x, y = lane.Position(seconds)
	}
	// That test is enough on a flat field whose nodes have one range.
	for i := 1; (f.deep || f.ranges2 != nil) && i < len(path); i++ {
		if !f.InRange(path[i-1], path[i], now) {
			return false
		}
	}
	return true
}

// headFor searches depth first, always going on from the new neighbour that is nearest the goal,
// as seen from above.
func (f *Field) headFor(from, goal int32, now time.Duration) {
	s, seconds := &f.search, f.seconds(now)
	s.visit(from, from)
	if f.lanes[goal].off() {
		return
	}
	x, y := f.lanes[goal].Position(seconds)
	frontier := append(s.frontier[:0], from)
	for len(frontier) > 0 && s.hops[goal] == 0 {
		at := frontier[len(frontier)-1]
		frontier = frontier[:len(frontier)-1]
		best, nearest := -1, float32(0)
		for _, node := range f.Neighbours(at, now) {
			if s.hops[node] != 0 {
				continue
			}
			s.visit(node, at)
			if d := f.lanes[node].Distance2(x, y, seconds); best < 0 || d < nearest {
				best, nearest = len(frontier), d
			}
			frontier = append(frontier, node)
		}
		if last := len(frontier) - 1; best >= 0 {
			frontier[best], frontier[last] = frontier[last], frontier[best]
		}
	}
}
