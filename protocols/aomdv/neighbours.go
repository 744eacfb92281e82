package aomdv

import (
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/toolkit"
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
func (r *Router) sayHello(n kernel.Node) {
	if r.routes.purge.Due() {
		r.forgetDeadRoutes()
	}
	if r.hasRoute(n) {
		p := r.hello.New(n, kernel.Broadcast, helloSize)
		r.fields.Of(p).sequence = r.nodes[n].sequence
		r.net.Send(n, kernel.Broadcast, p)
	}
}

func (r *Router) hasRoute(n kernel.Node) bool {
	for self := &r.nodes[n]; len(self.live) > 0; self.unlist(0) {
		r.age(self.live[0])
		if self.live[0].up() {
			return true
		}
	}
	return false
}

// onHello notes a neighbour, and takes its hello as a reply of one hop.
func (r *Router) onHello(n kernel.Node, p *kernel.Packet) {
	now, sequence, rt := r.net.Now(), r.fields.Of(p).sequence, r.routes.get(n, p.From)
	if rt == nil || rt.heardUntil == 0 {
		rt = r.entry(n, p.From)
		rt.heardUntil = now + r.helloLives.newNeighbour
		r.nodes[n].neighbours = append(r.nodes[n].neighbours, rt)
	} else {
		rt.heardUntil = now + r.helloLives.neighbour
	}
	direct := offer{p.From, n, 1, now + r.helloLives.path}
	// Nearly every hello finds just the path that the one before it left. The first two cases are
	// what the update rule does with that.
	path := &rt.only[0]
	steady := rt.count == 1 && path.Next == p.From && path.expires >= now && !rt.sought
	switch {
	case steady && sequence == rt.sequence:
		path.expires = max(path.expires, direct.expires)
	case steady && sequence > rt.sequence:
		rt.restart(sequence, direct)
	default:
		r.age(rt)
		if _, verdict := r.update(n, rt, sequence, direct, r.params.MaxPaths); verdict == taken {
			r.found(n, rt)
		}
	}
}

// checkNeighbours gives up the neighbours that have fallen silent. Of the checks at each multiple
// of the hello interval, it leaves out those that could find none.
func (r *Router) checkNeighbours(n kernel.Node, _ int64) {
	self, now := &r.nodes[n], r.net.Now()
	next, kept := now+r.helloLives.newNeighbour, self.neighbours[:0]
	for _, rt := range self.neighbours {
		if rt.heardUntil > now {
			next, kept = min(next, rt.heardUntil), append(kept, rt)
			continue
		}
		rt.heardUntil = 0
		self.sequence += 2
		r.breakLink(n, rt.dst)
		r.salvageQueue(n, rt.dst)
	}
	self.neighbours = kept
	r.neighbourCheck.After(n, toolkit.NextMultiple(next-1, r.params.HelloInterval)-now, 0)
}
