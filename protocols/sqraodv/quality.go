package sqraodv

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/estimate"
)

// path is what a request carries besides its hop count, HC.
type path struct {
	motion   kernel.Motion // PMI: of the node that sent it
	lifetime time.Duration // RLT: of its shortest-lived link
	energy   float64       // RME: joules in the emptiest battery of the source and the relays
}

// r is equation 2. Unlimited batteries leave energy out of it.
func (p path) r(hops int) float64 {
	energy := p.energy
	if math.IsInf(energy, 1) {
		energy = unlimitedEnergy
	}
	return p.lifetime.Seconds() * energy / float64(hops)
}

// unlimitedEnergy is finite, so that R can rank paths, and more joules than a real battery holds.
const unlimitedEnergy = 1e15

// quality sums up paths.
type quality struct {
	net         *kernel.Net
	maxLifetime time.Duration
}

// start is stage 1.
func (q *quality) start(source kernel.Node) path {
	return path{motion: q.net.Motion(source), lifetime: q.maxLifetime, energy: q.net.Energy(source)}
}

// extend is stages 2 and 3, with equation 1 for the link that the request has just crossed.
// The RLT so far caps that link's lifetime.
func (q *quality) extend(n kernel.Node, request *kernel.Packet, p path) (path, bool) {
	here := q.net.Motion(n)
	p.lifetime, p.motion = estimate.LinkLifetime(p.motion, here, q.net.LinkRange(n, request.From), p.lifetime), here
	if n != request.Dst {
		p.energy = min(p.energy, q.net.Energy(n))
	}
	return p, true
}
