package olsr

import (
	"slices"
	"time"

	"manetsweep/kernel"
	"manetsweep/protocols/olsr/internal/nodeset"
)

const tcTTL = 255

// A heardTC is a TC that a node has taken. The TC must not be read once it has expired.
type heardTC struct {
	tc    *message
	until time.Duration
}

// topology is a node's tuples from one originator (4.4): the links in its latest TC.
type topology struct {
	heardTC
	learnt stamp // when the first TC with this ANSN came
	// lingers says that earlier TCs with this ANSN listed other links, which hold until they expire.
	// Only quirks.looseANSN brings that about.
	lingers bool
}

// selectorsChanged is told of the events at which ns-3 raises the ANSN.
func (r *Router) selectorsChanged(n kernel.Node) {
	if r.quirks.looseANSN {
		r.nodes[n].ansnRises = true
	}
}

// onTCDue makes a TC, if there is anything to say or to withdraw (9.3).
func (r *Router) onTCDue(n kernel.Node) {
	now, self, adverts := r.net.Now(), &r.nodes[n], r.advertisedSet(n)
	if len(adverts) > 0 {
		self.tcsUntil = now + r.topologyHold
	}
	if len(adverts) > 0 || now < self.tcsUntil && !r.quirks.noEmptyTC {
		r.advertise(self, adverts)
		each := addressSize
		if r.hooks.LinkCost != nil {
			each += numberSize
		}
		tc := r.newMessage(n, self.ansn, messageHeader+len(adverts)*each, adverts)
		tc.heardBy = r.messages.sets.Take(nodeset.Words(len(r.nodes)))
		clear(tc.heardBy)
		tc.heardBy.Add(n)
		r.post(n, tc, tcTTL)
	}
}

// advertisedSet lists the links that go into a TC (9.2 and 15.1).
func (r *Router) advertisedSet(n kernel.Node) []advert {
	if r.net.Lures(n) {
		return r.claimAllLinks(n)
	}
	adverts, redundancy := r.scratch.adverts[:0], r.params.TCRedundancy
	for l := range r.allLinks(n) {
		if l.isSelector() || l.symmetric && (redundancy == 2 || redundancy == 1 && l.mpr) {
			adverts = append(adverts, advert{node: l.neighbour, role: symmetricNeighbour, cost: l.cost})
		}
	}
	r.scratch.adverts = adverts
	return adverts
}

// advertise raises a node's ANSN if what it lists has changed (9.2).
func (r *Router) advertise(self *node, adverts []advert) {
	added := !slices.Equal(adverts, self.advertised) && // the usual case, and quick to see
		slices.ContainsFunc(adverts, func(a advert) bool { return !slices.Contains(self.advertised, a) })
	if self.ansnRises || added || len(adverts) < len(self.advertised) && !r.quirks.looseANSN {
		self.ansn++
	}
	r.messages.adverts.Free(&self.advertised)
	self.advertised, self.ansnRises = r.messages.adverts.Clone(adverts), false
}

// onTC takes a TC that is not in node n's duplicate set, and relays it for an MPR selector (3.4.1).
func (r *Router) onTC(n kernel.Node, tc *message, sender kernel.Node, ttl int) {
	l := r.link(n, sender)
	if l == nil || l.symmetricUntil <= r.net.Now() {
		return
	}
	tc.heardBy.Add(n)
	r.learnTopology(n, tc)
	if l.isSelector() && ttl > 1 && !r.net.Selfish(n) {
		r.postLater(n, tc, ttl-1)
	}
}

// learnTopology follows 9.5.
func (r *Router) learnTopology(n kernel.Node, tc *message) {
	now, self := r.net.Now(), &r.nodes[n]
	t := self.topology.Ensure(&r.topologies, tc.originator)
	switch held := t.until > now && len(t.tc.adverts) > 0; {
	case !held || t.tc.number < tc.number:
		self.clock++
		r.dropLingering(n, tc.originator, t)
		t.learnt = self.clock
	case t.tc.number > tc.number:
		return
	case len(t.tc.adverts) != len(tc.adverts):
		self.clock++
		earlier, _ := r.lingering.Ensure(n, tc.originator)
		*earlier, t.lingers = r.heardTCs.Append(*earlier, t.heardTC), true
	}
	t.heardTC = heardTC{tc, now + r.topologyHold}
}

func (r *Router) dropLingering(n, originator kernel.Node, t *topology) {
	if t.lingers {
		r.heardTCs.Free(r.lingering.Get(n, originator))
		r.lingering.Delete(n, originator)
		t.lingers = false
	}
}
