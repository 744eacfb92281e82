package rsqr

import (
	"time"

	"manetsweep/kernel"
)

// A hello is a reply that a node sends about itself (RFC 3561, 6.9).
const helloSize = 44

// helloMemory is for how many intervals a hello says something about a link.
const helloMemory = 3

// A signal is the strength of a neighbour's latest hello.
type signal struct {
	strength float64
	heard    time.Duration
}

func (r *router) sendHello(n kernel.Node) {
	r.net.Send(n, kernel.Broadcast, r.hello.New(n, kernel.Broadcast, helloSize))
}

func (r *router) onHello(n kernel.Node, p *kernel.Packet) {
	latest, _ := r.signals.Ensure(n, p.From)
	*latest = signal{strength: r.net.Signal(n, p), heard: r.net.Now()}
}

// linkStability scores the link that a request has just crossed from 0 to 1, or refuses it.
func (r *router) linkStability(n kernel.Node, request *kernel.Packet) (stability float64, ok bool) {
	switch strength := r.net.Signal(n, request); {
	case strength >= r.params.StrongSignal:
		return 1, true
	case strength < r.params.WeakSignal:
		return 0, false
	default:
		return 1 - min(max(r.fade(n, request.From, strength)/r.params.FastFade, 0), 1), true
	}
}

// fade returns how fast a neighbour's signal has fallen since its latest hello, per second. Without
// a recent hello the neighbour has just come into range, so it is not fading.
func (r *router) fade(n, neighbour kernel.Node, strength float64) float64 {
	now, latest := r.net.Now(), r.signals.Get(n, neighbour)
	if latest == nil || now-latest.heard > helloMemory*r.params.HelloInterval {
		return 0
	}
	return (latest.strength - strength) / (now - latest.heard).Seconds()
}
