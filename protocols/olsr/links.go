package olsr

import (
	"iter"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
)

// A link is all that a node knows about one neighbour: with one interface, its link, neighbour, 2-hop
// and MPR selector tuples (4.2 and 4.3). Each time is the first instant at which something does not hold.
type link struct {
	neighbour   kernel.Node
	symmetric   bool // N_status
	mpr         bool // as the node's last HELLO said
	willingness uint8

	due            time.Duration // when the link is next looked at
	symmetricUntil time.Duration // L_SYM_time
	heardUntil     time.Duration // L_ASYM_time
	lostUntil      time.Duration // L_LOST_LINK_time (13)
	until          time.Duration // L_time
	selectorUntil  time.Duration // MS_time, or notSelector

	// The 2-hop tuples are the symmetric neighbours in a HELLO.
	hello       *message
	twoHopUntil time.Duration
	batches     []batch // the oldest first; only under quirks

	helloNumber    int
	cost, measured float32
}

// twoHops returns the neighbour's symmetric neighbours, among which is the node itself.
func (l *link) twoHops(at time.Duration) nodeset.Packed {
	if l.twoHopUntil <= at {
		return nil
	}
	return l.hello.reach
}

// notSelector is a time that never comes, so that no expiry needs to ask whether there is a selector.
const notSelector = kernel.Forever

func (l *link) isSelector() bool { return l.selectorUntil != notSelector }

// link returns node n's link to a neighbour, brought up to date, or nil.
func (r *Router) link(n, neighbour kernel.Node) *link {
	if l := r.links.Get(n, neighbour); l != nil && (l.ageQuickly(r.net.Now()) || r.age(n, l)) {
		return l
	}
	return nil
}

// allLinks visits node n's links, oldest first, each brought up to date.
func (r *Router) allLinks(n kernel.Node) iter.Seq[*link] {
	return func(yield func(*link) bool) {
		now := r.net.Now()
		for _, l := range r.links.All(n) {
			if (l.ageQuickly(now) || r.age(n, l)) && !yield(l) {
				return
			}
		}
	}
}

// ageQuickly is a shortcut for the usual case. If the link is symmetric and nothing of it has expired, it does
// what [Router.age] would, and returns true.
func (l *link) ageQuickly(now time.Duration) bool {
	if min(l.symmetricUntil, l.selectorUntil) <= now {
		return false
	}
	due := l.due
	if due <= now {
		due = l.symmetricUntil
	}
	l.due = due
	return true
}

// age does what a link's timers would have done by now, and reports whether the link still exists.
func (r *Router) age(n kernel.Node, l *link) bool {
	now := r.net.Now()
	for l.due <= now {
		switch {
		case l.until <= l.due:
			r.expireSelector(n, l, l.due)
			r.deleteLink(n, l)
			return false
		case l.symmetricUntil > l.due:
			l.due = l.symmetricUntil
		default:
			r.expireSelector(n, l, l.due-1) // in one instant, the loss comes first
			r.lose(n, l, l.due)
			l.due = l.until
		}
	}
	r.expireSelector(n, l, now)
	return true
}

func (r *Router) expireSelector(n kernel.Node, l *link, by time.Duration) {
	if l.selectorUntil <= by {
		l.selectorUntil = notSelector
		r.selectorsChanged(n)
	}
}

// lose handles the loss of a neighbour (8.5).
func (r *Router) lose(n kernel.Node, l *link, at time.Duration) {
	l.symmetric, l.twoHopUntil, l.selectorUntil = false, 0, notSelector
	self := &r.nodes[n]
	self.clock++
	self.linksChanged = self.clock
	self.mprsAsOf, self.routesAsOf = max(self.mprsAsOf, at), max(self.routesAsOf, at)
}

func (r *Router) deleteLink(n kernel.Node, l *link) {
	r.batches.Free(&l.batches)
	r.links.Delete(n, l.neighbour)
}

// sense updates a link from what a HELLO says about it (7.1.1 and 8.1).
func (r *Router) sense(l *link, said linkType) {
	now := r.net.Now()
	l.heardUntil = now + r.neighbourHold
	switch {
	case said == lostLink:
		l.symmetricUntil = 0
	case said != unlisted && l.lostUntil <= now:
		l.symmetricUntil, l.until = l.heardUntil, l.heardUntil+r.neighbourHold
	}
	l.until = max(l.until, l.heardUntil)
	l.symmetric = l.symmetricUntil > now
	if !r.quirks.lateLoss {
		l.due = now
	}
}

// breakLink ends a link that the link layer has found broken (13).
func (r *Router) breakLink(n, neighbour kernel.Node) {
	if now, l := r.net.Now(), r.link(n, neighbour); l != nil {
		l.symmetricUntil, l.lostUntil, l.until, l.due = 0, now+r.neighbourHold, now+r.neighbourHold, now
		r.age(n, l)
	}
}
