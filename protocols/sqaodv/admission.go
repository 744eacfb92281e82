package sqaodv

import (
	"math"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/aodvbase"
	"manetsweep/protocols/internal/scored"
)

// path is what a request carries.
type path struct {
	duration time.Duration // that the session has left, or unknown
	lifetime time.Duration // of the bottleneck: the relay that will run out first
	energy   float64       // joules in the relays' emptiest battery
}

const unknown = -1

// Start passes on what the application says of its session. A relay that repairs the route knows
// that from the request that it admitted.
func (r *router) Start(_ kernel.Node, flow aodvbase.Key) path {
	p := path{duration: unknown, lifetime: r.params.MaxLifetime, energy: math.Inf(1)}
	if end := r.Net.Flow(int(flow)).End; r.params.KnownDuration && end != kernel.Forever {
		p.duration = max(end-r.Net.Now(), 0)
	}
	return p
}

// Extend is Algorithm 1, with both of its tests divided by the drain rate.
func (r *router) Extend(n kernel.Node, request *kernel.Packet, p path) (path, scored.Score, bool) {
	if n != request.Dst {
		needed := p.duration
		if needed == unknown {
			needed = r.params.AdmitLifetime
		}
		lifetime := r.drain.Lifetime(n, kernel.Forever)
		// A relay that has raised the alarm must not offer itself again, however short the session.
		if lifetime <= needed || lifetime < r.params.AlarmLifetime {
			return p, scored.Score{}, false
		}
		p.lifetime, p.energy = min(p.lifetime, lifetime), min(p.energy, r.Net.Energy(n))
	}
	return p, scored.Score{Value: p.lifetime.Seconds(), Tie: p.energy}, true
}
