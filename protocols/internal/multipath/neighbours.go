package multipath

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/internal/ondemand"
)

// helloLives say how long what a hello tells is believed.
type helloLives struct {
	newNeighbour, neighbour, path time.Duration
}

func newHelloLives(params *Params) helloLives {
	silence := time.Duration(params.AllowedHelloLoss) * params.HelloInterval
	return helloLives{newNeighbour: silence, neighbour: silence * 3 / 2, path: silence + params.HelloInterval}
}

// sayHello runs every 0.75 to 1.25 intervals. Only a node that has a route speaks; but a hello gives
// routes, so once a first request has gone round, hellos keep each other going.
func (r *Router) sayHello(n kernel.Node, _ int64) {
	if r.hasRoute(n) {
		p := r.hello.New(n, kernel.Broadcast, helloSize)
		r.fields.Of(p).sequence = r.nodes[n].sequence
		r.net.Send(n, kernel.Broadcast, p)
	}
	interval := r.params.HelloInterval
	r.helloDue.After(n, interval*3/4+r.net.Jitter(n, interval/2), 0)
}

func (r *Router) hasRoute(n kernel.Node) bool {
	for _, rt := range r.nodes[n].active {
		if r.age(rt); rt.Up() {
			return true
		}
	}
	return false
}

// onHello notes a neighbour, and takes its hello as a reply of one hop.
func (r *Router) onHello(n kernel.Node, p *kernel.Packet) {
	rt := r.entry(n, p.From)
	if rt.heardUntil == 0 {
		rt.heardUntil = r.after(r.helloLives.newNeighbour)
		r.activate(n, rt)
	} else {
		rt.heardUntil = r.after(r.helloLives.neighbour)
	}
	direct := offer{r.fields.Of(p).sequence, p.From, n, 1, r.after(r.helloLives.path)}
	if path, _ := r.update(n, rt, direct, r.params.MaxPaths); path != nil {
		r.Found(n, rt)
	}
}

// checkNeighbours gives up the neighbours that have fallen silent. Of the checks at each multiple
// of the hello interval, it leaves out those that could find none.
func (r *Router) checkNeighbours(n kernel.Node, _ int64) {
	self, now := &r.nodes[n], r.net.Now()
	next := now + r.helloLives.newNeighbour
	for _, rt := range self.active {
		if rt.heardUntil > now {
			next = min(next, rt.heardUntil)
		} else if rt.heardUntil != 0 {
			rt.heardUntil = 0
			self.sequence += 2
			r.breakLink(n, rt.dst)
			r.salvageQueue(n, rt.dst)
		}
	}
	self.active = slices.DeleteFunc(self.active, func(rt *Route) bool {
		if rt.heardUntil == 0 {
			r.age(rt)
			rt.active = rt.Up()
		}
		return !rt.active
	})
	r.rollCall.At(n, ondemand.NextMultiple(next-1, r.params.HelloInterval), 0)
}
