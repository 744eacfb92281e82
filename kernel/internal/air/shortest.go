package air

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

// shortest is the scratch space of [Channel.ShortestPath].
type shortest struct {
	labels  []label // by node; all are unreached outside a search
	reached []int32
	// open has the nodes to go on from, by the least length of a path through them. A hop adds at most
	// 2 to that, so the lists take turns.
	open [4][]stop
}

type stop struct{ node, hops int32 }

// ShortestPath appends to path the nodes of a path of fewest hops, ends included, or nothing if
// there is none. Among equal paths, each node is reached from the lowest-numbered one.
//
// It is an A* search that goes on until it has seen all the shortest paths.
func (c *Channel) ShortestPath(from, to int32, now time.Duration, path []int32) []int32 {
	if from == to {
		return append(path, from)
	}
	if c.radios[from].off() || c.radios[to].off() {
		return path
	}
	s, goal := &c.shortest, c.aimAt(to, now)
	if s.labels == nil {
		s.labels = slices.Repeat([]label{unreached}, len(c.radios))
	}
	length := goal.leastHops(c.radios[from])
	s.labels[from], s.reached = newLabel(0, from), append(s.reached, from)
	s.open[length&3] = append(s.open[length&3], stop{from, 0})
	for last := length; length <= last; length++ {
		open := &s.open[length&3]
		for i := 0; i < len(*open); i++ {
			if at := (*open)[i]; at.hops == s.labels[at.node].hops() && at.node != to {
				c.goOn(at, &goal, now)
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

// goOn offers the way through a node to its neighbours.
func (c *Channel) goOn(at stop, goal *aim, now time.Duration) {
	s, hops := &c.shortest, at.hops+1
	labels, offer, longer := s.labels, newLabel(hops, at.node), newLabel(hops+1, 0)
	nodes, count := c.Neighbours(at.node, now), 0
	for _, node := range nodes { // without branches, which could not be foreseen
		old := labels[node]
		labels[node], nodes[count] = min(old, offer), node
		if old >= longer {
			count++
		}
	}
	for _, node := range nodes[:count] {
		open := &s.open[(hops+goal.leastHops(c.radios[node]))&3]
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

func (c *Channel) aimAt(node int32, now time.Duration) aim {
	seconds := c.tick(now).seconds()
	x, y := c.radios[node].position(seconds)
	return aim{x, y, seconds, float32(0.999 / math.Sqrt(float64(c.pass.hear2)))}
}

// leastHops is a bound on the hops from a radio to the aim. Those of neighbours differ by at most 1:
// up to the limit, rounding is less than the thousandth that hopsPerMetre leaves.
func (a *aim) leastHops(r *radio) int32 {
	const limit = 1000
	hops := float32(math.Sqrt(float64(r.distance2(a.x, a.y, a.seconds)))) * a.hopsPerMetre
	if hops >= limit {
		return limit
	}
	return int32(hops + 0.999)
}
