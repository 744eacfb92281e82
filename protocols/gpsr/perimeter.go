package gpsr

import "manetsweep/kernel"

// A walk is the state of a packet in perimeter mode. It ends at a node that is nearer to the target
// than the dead end at which it began.
type walk struct {
	deadEnd position // the paper's Lp
	entered float64  // Lf, where it entered this face, as a share of the line from deadEnd to the target
	first   edge     // e0, the first edge that it took on this face
	hops    int32    // on this face

	// Where nodes move or disagree about the graph, a packet may circle without meeting the first edge.
	// So the edges of hops 1, 2, 4, 8... are marked in turn, and one of those must come round (Brent).
	marked edge
}

type edge struct{ from, to kernel.Node }

// step returns the next hop by the right-hand rule, or nobody and the reason. The packet has come
// from behind; at a dead end, the line to the target stands in for that edge.
func (w *walk) step(v *view, behind, target position) (kernel.Node, kernel.Cause) {
	next := v.counterclockwise(behind)
	if next.node == nobody {
		return nobody, kernel.NoRoute
	}
	// An edge that crosses the line nearer to the target is the border of the next face.
	for {
		share := crossing(w.deadEnd, target, v.self.at, next.at)
		if share <= w.entered {
			break
		}
		w.entered, w.hops = share, 0
		next = v.counterclockwise(next.at)
	}

	taken := edge{v.self.node, next.node}
	switch {
	case w.hops == 0:
		w.first = taken
	case w.closedBy(taken, v.self.at):
		return nobody, kernel.NoRoute
	case taken == w.marked:
		return nobody, kernel.Looped
	}
	w.hops++
	if w.hops&(w.hops-1) == 0 {
		w.marked = taken
	}
	return next.node, 0
}

// closedBy reports whether an edge is the first again, so that the whole face has no way out. Another
// node in the very place of the dead end counts as that node.
func (w *walk) closedBy(taken edge, here position) bool {
	return taken == w.first || taken.to == w.first.to && w.entered == 0 && here == w.deadEnd
}
