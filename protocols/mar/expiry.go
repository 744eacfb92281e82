package mar

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/estimate"
)

// A fix is a node's motion, as its GPS gave it at some time.
type fix struct {
	motion kernel.Motion
	at     time.Duration
}

func (r *router) ownFix(n kernel.Node) fix { return fix{r.net.Motion(n), r.net.Now()} }

func (r *router) fixSize() int { return estimate.MotionSize(r.net) + fixTimeSize }

// linkExpiry predicts when node n will lose a neighbour, from the neighbour's fix. Packets carry whole milliseconds, which
// also keeps two predictions for one link from differing by rounding error.
func (r *router) linkExpiry(n, neighbour kernel.Node, latest fix) time.Duration {
	now := r.net.Now()
	there := estimate.Advance(latest.motion, now-latest.at)
	life := estimate.LinkLifetime(r.net.Motion(n), there, r.net.LinkRange(n, neighbour), r.params.MaxLifetime)
	return (now + life + time.Millisecond/2) / time.Millisecond * time.Millisecond
}

// expiryAfter returns the expiry of a request's or reply's path, with the link that it has just
// crossed to node n (section III.A).
func (r *router) expiryAfter(n kernel.Node, p *kernel.Packet) time.Duration {
	carried := r.fields.Of(p)
	if r.beacons != nil {
		return min(carried.expiry, r.beacons.linkExpiry(n, p.From))
	}
	return min(carried.expiry, r.linkExpiry(n, p.From, carried.sender))
}

// stamp readies a request or reply of some basic size for its next hop from node n.
func (r *router) stamp(n kernel.Node, p *kernel.Packet, size int, expiry time.Duration) {
	carried := r.fields.Of(p)
	carried.expiry, p.Size = expiry, size+addressSize*len(p.Path)
	if r.beacons == nil {
		carried.sender = r.ownFix(n)
		p.Size += r.fixSize()
	}
}

// announce broadcasts a message that holds only node n's motion.
func (r *router) announce(n kernel.Node, kind *kernel.Message) {
	p := kind.New(n, kernel.Broadcast, announceSize+r.fixSize())
	r.fields.Of(p).sender = r.ownFix(n)
	r.net.Send(n, kernel.Broadcast, p)
}
