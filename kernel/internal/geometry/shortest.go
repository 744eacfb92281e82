package geometry

import (
	"math"
	"slices"
	"time"
)

// A label is the best way to a node so far: its hops, and below them the node before it. So the
// least of two labels is the shorter way, or else the one from the lower number.
type label uint64

const unreached label = math.MaxUint64

func newLabel(hops, parent int32) label { return label(hops)<<32 | label(parent) }

func (l label) hops() int32   { return int32(l >> 32) }
func (l label) parent() int32 { return int32(l) }

// shortest is the scratch space of [Field.ShortestPath].
type shortest struct {
	labels  []label // by node; all are unreached outside a search
	reached []int32
	// open holds the nodes that are yet to be expanded. They are filed by the fewest hops that a path through
	// them could have. One hop raises that number by at most 2, so four lists are enough, used in a ring.
	open [4][]stop
}

type stop struct{ node, hops int32 }

// ShortestPath appends to path the nodes of a path of fewest hops, ends included, or nothing if
// there is none. Among equal paths, each node is reached from the lowest-numbered one.
//
// It is an A* search that goes on until it has seen all the shortest paths.
func (f *Field) ShortestPath(from, to int32, now time.Duration, path []int32) []int32 {
	if from == to {
		return append(path, from)
	}
	if f.lanes[from].off() || f.lanes[to].off() {
		return path
	}
	s, goal := &f.shortest, f.aimAt(to, now)
	if s.labels == nil {
		s.labels = slices.Repeat([]label{unreached}, len(f.lanes))
	}
	length := goal.leastHops(f.lanes[from])
	s.labels[from], s.reached = newLabel(0, from), append(s.reached, from)
	s.open[length&3] = append(s.open[length&3], stop{from, 0})
	for last := length; length <= last; length++ {
		open := &s.open[length&3]
		for i := 0; i < len(*open); i++ {
			if at := (*open)[i]; at.hops == s.labels[at.node].hops() && at.node != to {
				f.expand(at, &goal, now)
				last = length + 2
			}
		}
		*open = (*open)[:0]
		if s.labels[to].hops() == length {
			break
		}
	}
	return s.finish(to, path)
}

// expand offers each neighbour of a node the way through that node.
func (f *Field) expand(at stop, goal *aim, now time.Duration) {
	s, hops := &f.shortest, at.hops+1
	labels, offer, longer := s.labels, newLabel(hops, at.node), newLabel(hops+1, 0)
	nodes, count := f.Neighbours(at.node, now), 0
	for _, node := range nodes { // without branches, which could not be foreseen
		old := labels[node]
		labels[node], nodes[count] = min(old, offer), node
		if old >= longer {
			count++
		}
	}
	for _, node := range nodes[:count] {
		open := &s.open[(hops+goal.leastHops(f.lanes[node]))&3]
		*open, s.reached = append(*open, stop{node, hops}), append(s.reached, node)
	}
}

// finish appends to path the way to the goal, if there is one, and clears up.
func (s *shortest) finish(goal int32, path []int32) []int32 {
	first := len(path)
	for left, node := s.labels[goal].hops(), goal; left >= 0; left, node = left-1, s.labels[node].parent() {
		path = append(path, node)
	}
	slices.Reverse(path[first:])
	for _, node := range s.reached {
		s.labels[node] = unreached
	}
	s.reached = s.reached[:0]
	for i := range s.open {
		s.open[i] = s.open[i][:0]
	}
	return path
}

// An aim is the place that a search heads for, as seen from above.
type aim struct{ x, y, seconds, hopsPerMetre float32 }

func (f *Field) aimAt(node int32, now time.Duration) aim {
	seconds := f.seconds(now)
	x, y := f.lanes[node].Position(seconds)
	return aim{x, y, seconds, float32(0.999 / math.Sqrt(float64(f.range2)))}
}

// leastHops is a bound on the hops from a node to the aim. Those of neighbours differ by at most 1:
// up to the limit, rounding is less than the thousandth that hopsPerMetre leaves.
func (a *aim) leastHops(lane *Lane) int32 {
	const limit = 1000
	hops := float32(math.Sqrt(float64(lane.Distance2(a.x, a.y, a.seconds)))) * a.hopsPerMetre
	if hops >= limit {
		return limit
	}
	return int32(hops + 0.999)
}
