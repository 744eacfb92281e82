package gpsr

import (
	"slices"

	"manetsweep/kernel"
)

const nobody = DeadEnd

// A view is all that a node knows when it chooses a hop. It is gathered from the shared table each time.
// An array of neighbours at each node would be 22% faster at 500 nodes, but 19% slower at 50.
type view struct {
	self       neighbour
	neighbours []neighbour
	rng        bool // walks keep to the relative neighbourhood graph, not the Gabriel graph
}

type neighbour struct {
	node kernel.Node
	at   position
}

func (v *view) has(node kernel.Node) bool {
	return slices.ContainsFunc(v.neighbours, func(near neighbour) bool { return near.node == node })
}

// nearest returns the neighbour that is nearest to a target, if it is nearer than the node itself.
func (v *view) nearest(target position) kernel.Node {
	best, least := nobody, v.self.at.SquaredDistance(target)
	for _, near := range v.neighbours {
		if distance := near.at.SquaredDistance(target); distance < least {
			best, least = near.node, distance
		}
	}
	return best
}

// counterclockwise returns the first edge of the planar graph after the direction of a place; an
// edge to that place itself comes last. Nodes in one place are one vertex, for which the lowest stands.
func (v *view) counterclockwise(from position) neighbour {
	here, best := v.self.at, neighbour{node: nobody}
	start := between(here, from)
	for _, near := range v.neighbours {
		switch {
		case near.at == here:
		case best.node != nobody && near.at == best.at:
			best.node = min(best.node, near.node)
		case (best.node == nobody || sooner(start, between(here, near.at), between(here, best.at))) && v.planar(near.at):
			best = near
		}
	}
	return best
}

// planar reports whether the link to a place is an edge of the planar graph: it is, unless a third
// node lies between its ends. That node has shorter links to both, so the graph stays connected.
func (v *view) planar(there position) bool {
	here := v.self.at
	length := here.SquaredDistance(there)
	for _, witness := range v.neighbours {
		a, b := witness.at.SquaredDistance(here), witness.at.SquaredDistance(there)
		// For the Gabriel graph, the circle itself must count, or a square would keep both its diagonals.
		if a < length && b < length && (v.rng || a+b <= length) {
			return false
		}
	}
	return true
}
