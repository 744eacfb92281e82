package dsdv

import (
	"time"

	"manetsweep/kernel"
)

// countLimit is where ns-2's count of an update's routes wraps round: it has one byte.
const countLimit = 256

// onUpdate compares each advert with the node's own route.
func (r *router) onUpdate(n kernel.Node, p *kernel.Packet) {
	t, adverts := r.nodes[n].table, p.List
	if r.net.Quirks() {
		adverts = adverts[:len(adverts)%countLimit]
	}
	r.unknown = t.dropKnown(adverts, r.unknown)
	r.preloaded = t.preload(r.unknown)
	for _, a := range r.unknown {
		if row := t.find(a.dst()); row == absent {
			r.learn(n, p.From, a)
		} else if rt := &t.routes[row]; a.beats(rt.advert()) && rt.dst != n {
			r.improve(n, p.From, row, a)
		} else if a.broken() != rt.broken() {
			r.contradict(n, p.From, row, a)
		}
	}
	r.hear(n, p.From)
	if r.buffer.Len(n) > 0 {
		r.release(n)
	}
}

func (r *router) addRow(t *table, dst kernel.Node, metric uint8) int {
	return t.add(dst, metric, history{settling: r.params.SettlingTime, firstHeard: r.net.Now(), bestHeard: r.net.Now()})
}

// learn takes an advert for a destination that the node has never heard of.
func (r *router) learn(n, from kernel.Node, a advert) {
	t := r.nodes[n].table
	row := r.addRow(t, a.dst(), a.metric())
	t.set(row, from, a)
	if !a.broken() {
		t.holds[row], t.routes[row].news = r.net.Now()+2*r.params.SettlingTime, newMetric
		r.setTrigger(n, row, t.holds[row])
	} else if r.net.Quirks() { // ns-2 passes the break on, though no route can lead through this node
		t.holds[row] = r.net.Now()
	}
}

// improve takes an advert that is better than the route.
func (r *router) improve(n, from kernel.Node, row int, a advert) {
	t := r.nodes[n].table
	rt := &t.routes[row]
	fresher := a.number() > rt.number
	r.adopt(t, row, from, a)
	rt.news &^= newMetric
	if rt.metric != rt.advertised {
		rt.news |= newMetric
	}
	if fresher {
		rt.news |= newNumber
	}
	if fresher && r.params.SequenceTrigger || !fresher && rt.news&newMetric != 0 {
		r.setTrigger(n, row, t.holds[row])
	}
}

// adopt replaces a route, and holds it back until a better one would have come. A break is not held
// back, nor is its repair.
func (r *router) adopt(t *table, row int, from kernel.Node, a advert) {
	rt, past, now := &t.routes[row], &t.histories[row], r.net.Now()
	if a.number() != rt.number {
		weight, lag := r.params.SettlingWeight, past.bestHeard-past.firstHeard
		past.settling = time.Duration(float64(weight*float64(past.settling)) + float64((1-weight)*float64(lag)))
		past.firstHeard = now
	}
	t.holds[row] = now
	if !rt.broken() && !a.broken() {
		t.holds[row] += 2 * past.settling
	}
	t.set(row, from, a)
	past.bestHeard = now
}

// contradict takes an advert that is wrong about whether a destination can be reached.
func (r *router) contradict(n, from kernel.Node, row int, a advert) {
	t, now := r.nodes[n].table, r.net.Now()
	switch rt := &t.routes[row]; {
	case rt.dst == n: // the advert says that this node is unreachable; only a new sequence number corrects that
		r.periodic.advance(n, now)
	case a.number() == rt.number: // the route is merely too long for the sender
	case a.broken():
		t.holds[row], rt.news = now, rt.news|newMetric
		r.setTrigger(n, row, now)
	case !r.net.Quirks(): // the sender has missed the break, so it is advertised afresh
		t.holds[row] = now
	case r.buffer.Holds(n, rt.dst) && r.loseRelayed(n, rt.dst): // ns-2 then stores the stale route, which can make a loop
		r.adopt(t, row, from, a)
	}
}
