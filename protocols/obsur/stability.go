package obsur

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/estimate"
)

// A node holds what a node knows of its own stability. Each measure runs from 0 to 1.
type node struct {
	was    kernel.Motion // when the window began
	moved  float64       // d, in the last window
	self   float64       // Ss
	around float64       // Ns
	factor float64       // Nsf
	hellos uint32        // sent

	// The rows of its table of neighbours, oldest first. In a large network this is far quicker to go through.
	neighbours []*neighbour
}

// endWindow estimates a node's stability anew (II.B.1, II.B.2 and II.B.4).
func (r *router) endWindow(n kernel.Node, _ int64) {
	own, now, p := &r.nodes[n], r.net.Motion(n), r.params
	own.moved = estimate.Distance(now, own.was)
	own.self = selfStability(own.moved, p.StableMovement*r.net.LinkRange(n, n))
	own.around = float64(p.Alpha*r.meanSelfStability(n)) + float64((1-p.Alpha)*own.around) // equation 3
	room := max(1-float64(r.net.QueueLength(n))/float64(r.net.QueueCapacity()), 0)
	own.was, own.factor = now, p.nodeFactor(own.self, own.around, room)
	r.windowOver.After(n, p.StabilityWindow, 0)
}

// selfStability is equation 2.
func selfStability(moved, limit float64) float64 { return max(1-moved/limit, 0) }

// nodeFactor is equation 4.
func (p *Params) nodeFactor(self, around, room float64) float64 {
	if self == 0 || around == 0 {
		return 0
	}
	return (float64(p.Beta*self) + float64(p.Gamma*around) + float64(p.Delta*room)) / (p.Beta + p.Gamma + p.Delta)
}

// lasting is the factor of node n's link to a neighbour. The text has d as the distance that the node
// has moved, although the range less the distance between the two is what remains of a link.
func (r *router) lasting(n kernel.Node, other *neighbour) float64 {
	own, distance := r.net.Motion(n), r.nodes[n].moved
	if r.params.LinkDistance == "between" {
		there := estimate.Advance(other.motion, r.net.Now()-other.heard)
		distance = estimate.Distance(there, own)
	}
	return linkFactor(r.net.LinkRange(n, other.id)-distance, estimate.RelativeSpeed(other.motion, own), r.params.LinkHorizon)
}

// linkFactor is equations 5 and 6: how long the distance that remains lasts at the relative speed, as a
// share of the horizon.
func linkFactor(remaining, speed float64, horizon time.Duration) float64 {
	if speed == 0 {
		return 1
	}
	return min(max(remaining, 0)/speed/horizon.Seconds(), 1)
}
