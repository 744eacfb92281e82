package obsur

import (
	"math"
	"time"

	"manetsweep/kernel"
)

// A node is what one knows of its own stability. Each measure runs from 0 to 1.
type node struct {
	was    kernel.Motion // when the window began
	self   float64       // Ss
	around float64       // Ns
	factor float64       // Nsf
	hellos uint32        // sent
}

// endWindow estimates a node's stability anew (II.B.1, II.B.2 and II.B.4).
func (r *router) endWindow(n kernel.Node, _ int64) {
	own, now, p := &r.nodes[n], r.net.Motion(n), r.params
	own.self = selfStability(length(now.X-own.was.X, now.Y-own.was.Y), p.StableMovement*r.net.Range())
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

// linkFactor is equations 5 and 6: how long two nodes would stay in range if they were moving
// straight apart, as a share of the horizon. The other's motion is some time old.
func linkFactor(own, other kernel.Motion, age time.Duration, radioRange float64, horizon time.Duration) float64 {
	speed := length(other.VX-own.VX, other.VY-own.VY)
	if speed == 0 {
		return 1
	}
	distance := length(other.X+float64(other.VX*age.Seconds())-own.X, other.Y+float64(other.VY*age.Seconds())-own.Y)
	return min(max(radioRange-distance, 0)/speed/horizon.Seconds(), 1)
}

func length(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

// fromDecibels sums the series of the exponential, as math.Pow can round differently on other CPUs.
func fromDecibels(decibels float64) float64 {
	x, sum, term := decibels*(math.Ln10/10), 1.0, 1.0
	for k := 1.0; k <= 64; k++ {
		term = term * x / k
		sum += term
	}
	return sum
}
