package aomrlm

import (
	"manetsweep/kernel"
	"manetsweep/protocols/internal/multipath"
)

// A class grades a node's battery, or a path by its weakest relay. It is the path's Cost.
type class = int32

const (
	high class = iota
	average
	low
	ungraded // a path learnt from a request, before anyone knew beta
)

// classOf compares the energy level of equation 5, joules/beta, with 1 and with alpha (4.3). It
// does not divide, so that unlimited batteries are high.
func (r *router) classOf(joules, beta float32) class {
	switch {
	case joules >= beta:
		return high
	case float64(joules) >= r.params.Alpha*float64(beta):
		return average
	}
	return low
}

// mismatch orders a node's neighbours for a reply (4.3): those of its own class, then the classes
// above from the nearest, then those below from the nearest.
func mismatch(own, neighbour class) int32 {
	if neighbour <= own {
		return own - neighbour
	}
	return low + neighbour - own
}

// matchClass returns the way back, not yet marked by a reply, whose next hop best suits a class.
// The request's origin suits any. The result is nil if all are marked.
func (r *router) matchClass(back *multipath.Route, origin kernel.Node, flood kernel.Flood, own class, beta float32) *multipath.Path {
	var best *multipath.Path
	var least int32
	paths := back.Paths()
	for i := range paths {
		path := &paths[i]
		if path.Marked == flood {
			continue
		}
		if path.Next == origin {
			return path
		}
		if m := mismatch(own, r.classOf(path.Energy, beta)); best == nil || m < least {
			best, least = path, m
		}
	}
	return best
}

// bestPath is the oldest of the highest class, so data stays on it until it breaks (4.4).
func bestPath(_ kernel.Node, rt *multipath.Route, _ *kernel.Packet) *multipath.Path {
	paths := rt.Paths()
	best := &paths[0]
	for i := range paths {
		if paths[i].Cost < best.Cost {
			best = &paths[i]
		}
	}
	return best
}
