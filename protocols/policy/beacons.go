package policy

import (
	"math"

	"manetsweep/kernel"
)

// status is what a node adds to its position, in beacons and in data.
type status struct {
	vx, vy, vz     float32
	queue, battery uint8 // shares, in steps of 1/fullShare
}

const fullShare = math.MaxUint8

// A note is what a node remembers of a neighbour.
type note struct {
	status
	signal float32 // as a multiple of the least that can be decoded
}

func (r *router) fillBeacon(n kernel.Node, p *kernel.Packet) {
	p.Size += 4*r.net.Dimensions() + 2
	if r.net.Lures(n) { // it claims to rest at its false position, idle and fully charged
		*r.status.Of(p) = status{battery: fullShare}
		return
	}
	motion := r.net.Motion(n)
	*r.status.Of(p) = status{
		vx: float32(motion.VX), vy: float32(motion.VY), vz: float32(motion.VZ),
		queue:   inSteps(float64(r.net.QueueLength(n)) / float64(r.net.QueueCapacity())),
		battery: inSteps(r.charge(n)),
	}
}

func (r *router) hearBeacon(n kernel.Node, p *kernel.Packet, latest *note) {
	latest.status = *r.status.Of(p)
	latest.signal = float32(r.net.Signal(n, p))
}

// charge returns the share of a node's battery that is left.
func (r *router) charge(n kernel.Node) float64 {
	left := r.net.Energy(n)
	if math.IsInf(left, 1) {
		return 1
	}
	if left <= 0 {
		return 0
	}
	return left / (left + r.net.EnergyUsed(n))
}

func inSteps(share float64) uint8 { return uint8(math.RoundToEven(min(share, 1) * fullShare)) }
